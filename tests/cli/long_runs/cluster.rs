//! The example scripts, with local stand-ins for `ssh` and for Slurm.

use crate::run::{assert_has, shell};

/// Like the real one, it starts in the login folder with a plain `PATH`, and sets `SHELL`, without
/// which a remote job of `parallel` does nothing.
const SSH: &str = r#"#!/bin/sh
while [ "$1" != -- ]; do shift; done
shift
cd / && exec env SHELL=/bin/sh PATH="$(getconf PATH):$PARALLEL_FOLDER" sh -c "$*"
"#;

/// It runs each job at once, and refuses an index of MaxArraySize or more.
const SBATCH: &str = r#"#!/bin/sh
echo "$@" >>requests
while [ "$1" != /dev/stdin ]; do
    case $1 in
    --array=*) last=${1#*=1-} ;;
    --cpus-per-task=*) export SLURM_CPUS_PER_TASK=${1#*=} ;;
    --output=*) output=${1#*=} ;;
    esac
    shift
done
shift
[ "${last:=1}" -lt 4 ] || exit 1
cat >job
for index in $(seq "$last"); do SLURM_ARRAY_TASK_ID=$index sh job "$@" >"$output" 2>&1; done
echo "$(grep -c . requests);cluster"
"#;

/// A script's lines that make a program, and put it on the path.
fn stand_in(name: &str, text: &str) -> String {
    format!("cat >{name} <<'END'\n{text}END\nchmod +x {name}; PATH=$PWD:$PATH\n")
}

#[test]
fn parallel_runs_shards_on_other_machines_with_relative_paths() {
    if shell(0, "command -v parallel || true").out.is_empty() {
        return eprintln!("skipped: GNU parallel is not installed");
    }
    let script = stand_in("ssh", SSH)
        + r#"export PARALLEL_FOLDER=$(dirname "$(command -v parallel)") PARALLEL_HOME=$PWD
        dance gen queens 8 >'my queens'
        PARALLEL="--ssh $PWD/ssh --sshlogin 2/localhost" "$ROOT/examples/parallel.sh" 3 'my results' count 'my queens'"#;
    assert_eq!(shell(0, &script).out, "92\n");
}

#[test]
fn slurm_is_asked_for_cpus_and_for_arrays_that_it_allows() {
    let script = stand_in("sbatch", SBATCH)
        + &stand_in("scontrol", "echo 'MaxArraySize            = 4'\n")
        + r#"dance gen queens 8 >q
        CPUS=3 "$ROOT/examples/slurm.sh" 7 results count q >/dev/null
        cat results/answer.txt; cat requests >&2"#;
    let printed = shell(0, &script);
    assert_eq!(printed.out, "92\n");
    assert_has(&printed.err, "--cpus-per-task=3 --mem=2G");
    assert_has(&printed.err, "--dependency=afterany:1:2:3");
}

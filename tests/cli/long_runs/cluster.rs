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

#[test]
fn a_rerun_that_is_refused_keeps_the_results_and_gives_no_answer() {
    let has_parallel = !shell(0, "command -v parallel || true").out.is_empty();
    for name in ["slurm", "parallel"].into_iter().take(1 + usize::from(has_parallel)) {
        let script = stand_in("sbatch", SBATCH)
            + &format!(
                r#"export PARALLEL_HOME=$PWD
                run() {{ dance gen queens $1 >q; "$ROOT/examples/{name}.sh" 2 results count q; }}
                run 8 >&2; run 9 >second; dance merge results/*.json; ! grep -x 92 second results/answer.txt"#
            );
        assert_eq!(shell(0, &script).out, "92\n", "{name}");
    }
}

/// It warns the job as soon as that has printed something, and starts it again if it asks for that.
const SBATCH_WITH_LIMIT: &str = r#"#!/bin/sh
while [ "$1" != /dev/stdin ]; do shift; done
shift
cat >job
for warning in USR1 USR1 0; do
    : >part; sh job "$@" >part 2>&1 &
    until grep -q after part; do sleep 0.01; done
    kill -$warning $!; wait; cat part >>results/answer.txt
    mv requeued was-requeued 2>/dev/null || break
done
"#;

#[test]
fn slurm_requeues_a_whole_run_until_it_ends() {
    let script = stand_in("sbatch", SBATCH_WITH_LIMIT)
        + &stand_in("scontrol", "[ $1 = requeue ] && touch requeued\n")
        + r#"dance gen queens 14 >q; "$ROOT/examples/slurm.sh" whole results ssmcc-wtd d9000000 q
        grep -c 'resuming from' results/answer.txt
        dance ssmcc-wtd d9000000 q 2>whole; grep -v '^dance:' results/answer.txt | cmp - whole"#;
    assert_eq!(shell(0, &script).out, "2\n");
}

//! Runs that are short of memory.

use crate::run::shell;

/// From too little to read the problem to enough for some searches, so that the refusal falls on
/// the heap, on a thread's stack and on a growing stack in turn.
#[test]
fn a_shortage_is_status_3_wherever_it_strikes() {
    let script = r#"dance gen dominoes 2x20000 >d
        least=8000; until (ulimit -v $least; dance gen soma >/dev/null 2>&1); do least=$((least + 1000)); done
        for more in 1000 3000 6000 10000 15000 25000; do
            for command in 'count --limit 1 --threads 4' 'solve --timeout 99' 'dlx2 t1' 'ssmcc T9999'; do
                (ulimit -v $((least + more)); dance $command d >/dev/null); echo $?
            done
        done"#;
    let printed = shell(0, script);
    let count = |status| printed.out.lines().filter(|&line| line == status).count();
    assert!(count("0") > 0 && count("3") > 0 && count("0") + count("3") == 24, "{printed:?}");
    assert_eq!(printed.err.lines().filter(|line| line.contains("memory")).count(), count("3"));
}

//! Runs that are short of memory.

use std::thread;
use std::time::{Duration, Instant};

use crate::run::{command, generate, shell, start};

/// Watches a count until its peak memory passes `megabytes`, and tells how long that took. `None`
/// if it ended below them.
fn time_to_pass(megabytes: u64, flags: &str, problem: &str) -> Option<Duration> {
    let (mut child, begun) =
        (start(&mut command(&format!("count {flags}")), problem), Instant::now());
    let path = format!("/proc/{}/status", child.id());
    // The peak is missing once the process has ended.
    let peak = || {
        let status = std::fs::read_to_string(&path).unwrap();
        status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()
    };
    let mut peaks = std::iter::from_fn(peak).inspect(|_| thread::sleep(Duration::from_millis(2)));
    let time = peaks.any(|kilobytes| kilobytes > megabytes << 10).then(|| begun.elapsed());
    child.kill().and_then(|()| child.wait()).unwrap();
    time
}

/// One problem has many states with short counts, and the other fewer with long ones. Each gets
/// twice the time in which it passes the bound when it may.
#[cfg(target_os = "linux")]
#[test]
fn the_peak_follows_the_flag_on_one_thread_and_on_several() {
    for (puzzle, threads) in [("26x26", 1), ("26x26", 4), ("22x60", 1)] {
        let problem = generate(&format!("dominoes {puzzle}"));
        let unbounded = time_to_pass(24, &format!("--threads {threads} --timeout 60"), &problem);
        let seconds = 2.0 * unbounded.expect("it needs more").as_secs_f64();
        let flags = format!("--threads {threads} --timeout {seconds} --memory 4");
        assert_eq!(time_to_pass(24, &flags, &problem), None, "{puzzle}, {flags}");
    }
}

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

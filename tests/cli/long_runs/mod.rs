//! Splitting a search, estimating it, and all that can befall a long run.

mod checkpoints;
#[cfg(unix)]
mod cluster;
#[cfg(unix)]
mod files;
#[cfg(target_os = "linux")]
mod memory;
mod shards;
#[cfg(target_os = "linux")]
mod signals;
mod snapshots;

use crate::run::{File, Printed, assert_has, assert_refused, dance, generate};

fn shards(arguments: &str, input: &str, count: usize) -> Vec<File> {
    let shard =
        |index| File::of(dance(0, &format!("{arguments} --shard {index}/{count}"), input).out);
    (1..=count).map(shard).collect()
}

fn merge<'a>(shards: impl IntoIterator<Item = &'a File>) -> String {
    shards.into_iter().fold("merge".into(), |arguments, file| format!("{arguments} {file}"))
}

/// What a resumed run prints besides its note, and the number of pieces that the note says were done.
#[track_caller]
fn resume(arguments: &str, checkpoint: &File, input: &str) -> (Printed, usize) {
    let mut printed = dance(0, &format!("{arguments} --checkpoint {checkpoint}"), input);
    let opening = format!("dance: resuming from {checkpoint}, with ");
    let (before, rest) = printed.err.split_once(&opening).expect("a note");
    let (note, after) = rest.split_once('\n').unwrap();
    let done = note.split(' ').next().unwrap().parse().unwrap();
    printed.err = [before, after].concat();
    (printed, done)
}

#[test]
fn every_way_to_split_prints_what_one_run_does() {
    let queens = generate("queens 10") + "a3\n";
    for (arguments, input) in [
        ("dlx1 v3713", &queens[..]),
        ("dlx1 --edition 2017", &queens),
        ("dlx2-sharp v129", &queens),
        ("dlx3 v129", &generate("dominating-queens 6 4")),
        ("obdd m0 --board 6x8", ""),
        ("count", &generate("langford 11")),
        ("count --limit 1000", &generate("langford 11")),
    ] {
        let whole = dance(0, arguments, input);
        assert_eq!(dance(0, &format!("{arguments} --threads 3"), input), whole);
        assert_eq!(dance(0, &merge(shards(arguments, input, 3).iter().rev()), ""), whole);
        let checkpoint = File::of("");
        assert_eq!(dance(0, &format!("{arguments} --checkpoint {checkpoint}"), input), whole);
        assert_eq!(resume(arguments, &checkpoint, input).0, whole);
    }
}

#[test]
fn what_cannot_be_split_exactly_is_refused() {
    for arguments in ["ssmcc-wtd", "dlx1 s1", "dlx2 t1", "dlx3 T9", "dlx1 v2", "dlx1 m1", "obdd"] {
        assert_refused(2, &format!("{arguments} --threads 2"), "a\na\n", "cannot be split");
    }
    assert_refused(2, "dlx6 --checkpoint unwritten", "a\na\n", "cannot be split by --checkpoint");
    assert_refused(2, "count --shard 0/3", "", "from 1 to N");
}

#[test]
fn an_estimate_is_close_and_repeatable() {
    let estimate = |seed| {
        let printed = dance(
            0,
            &format!("estimate --probes 3000 --seed {seed} --json"),
            generate("queens 12"),
        );
        assert_has(&printed.out, "±");
        assert_has(&printed.err, "`dance count` is often");
        printed.statistics()["nodes"].as_u64().unwrap()
    };
    assert!(estimate(1).abs_diff(211_716) < 20_000);
    assert_eq!(estimate(1), estimate(1));
    assert_ne!(estimate(1), estimate(2));
    assert_refused(2, "estimate --program ssmcc", "", "cannot be probed");
}

#[test]
fn the_statistics_say_which_run_they_are_of() {
    let file = File::of(generate("queens 6"));
    let statistics = dance(0, &format!("dlx3 --edition 2017 s7 --json {file}"), "").statistics();
    assert_eq!(statistics["file"], file.to_string());
    assert_eq!((&statistics["seed"], &statistics["edition"]), (&7.into(), &"2017".into()));
    assert_eq!(statistics.get("shard"), None);
    let statistics = dance(0, "ssmcc s9007199254740993 --json", file.read()).statistics();
    assert_eq!(statistics["seed"], "9007199254740993");
    assert!(statistics["file"].is_null());
    for command in ["dlx1", "count", "obdd m0 --board 4x4"] {
        let printed = dance(0, &format!("{command} --shard 1/2 --json"), file.read());
        assert_eq!(printed.statistics()["shard"], "1/2", "{command}");
    }
}

#[test]
fn a_flag_in_the_wrong_form_or_place_is_told_what_to_type() {
    for (status, arguments, advice) in [
        (2, "-m1", "type `m1`"),
        (2, "dlx1 --T=100", "type `T100`"),
        (2, "obdd -m 0", "type `m0`"),
        (2, "count m1 examples/queens.dlx", "`dance solve --all`"),
        (1, "solve t5", "`--limit 5`"),
        (2, "estimate -s3", "`--seed 3`"),
        (2, "dlx1 --no-such", "unexpected argument"),
    ] {
        assert_refused(status, arguments, "", advice);
    }
}

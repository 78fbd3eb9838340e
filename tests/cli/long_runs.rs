//! Threads, shards, checkpoints and estimates.

use std::thread;
use std::time::Duration;

use crate::run::{File, assert_has, assert_refused, command, dance, generate, start};

fn shards(arguments: &str, input: &str, count: usize) -> Vec<File> {
    let shard =
        |index| File::of(dance(0, &format!("{arguments} --shard {index}/{count}"), input).out);
    (1..=count).map(shard).collect()
}

fn merge<'a>(shards: impl IntoIterator<Item = &'a File>) -> String {
    shards.into_iter().fold("merge".into(), |arguments, file| format!("{arguments} {file}"))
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
        for _ in 0..2 {
            assert_eq!(dance(0, &format!("{arguments} --checkpoint {checkpoint}"), input), whole);
        }
    }
}

#[test]
fn merge_names_what_is_wrong() {
    let queens = generate("queens 8");
    let [one, two, three] = &shards("dlx1", &queens, 3)[..] else { unreachable!() };
    assert_refused(1, &merge([one, three]), "", "shard 2/3 is missing");
    assert_refused(1, &merge([one, two, two, three]), "", &format!("{two} repeats shard 2/3"));
    for (stranger, reason) in [
        (File::of(&two.read()[..100]), "is cut short"),
        (File::of(""), "holds no result"),
        (File::of(two.read().replace("\"updates\":", "\"updates\":1")), "is damaged"),
        (File::of(two.read().replace("\"version\":1", "\"version\":99")), "has format version 99"),
        (shards("dlx1", &generate("queens 7"), 3).remove(1), "is from a run with another problem"),
        (shards("dlx2", &queens, 3).remove(1), "is from a run with other settings"),
        (shards("dlx1", &queens, 2).remove(1), "is shard 2/2"),
    ] {
        assert_refused(1, &merge([one, &stranger, three]), "", &format!("{stranger} {reason}"));
    }
    let statistics =
        dance(0, "merge --json -", one.read() + &two.read() + &three.read()).statistics();
    assert_eq!((&statistics["solutions"], &statistics["mems"]), (&"92".into(), &239_467.into()));
}

#[test]
fn what_cannot_be_split_exactly_is_refused() {
    for arguments in ["ssmcc-wtd", "dlx1 s1", "dlx2 t1", "dlx3 T9", "dlx1 v2", "dlx1 m1", "obdd"] {
        assert_refused(2, &format!("{arguments} --threads 2"), "a\na\n", "cannot be split");
    }
    assert_refused(2, "count --shard 0/3", "", "from 1 to N");
}

#[test]
fn a_run_that_is_killed_again_and_again_ends_with_the_exact_totals() {
    let (queens, checkpoint) = (generate("queens 13"), File::of(""));
    let arguments = format!("dlx2 v129 --threads 2 --checkpoint {checkpoint}");
    let mut records = 0;
    for _ in 0..4 {
        let mut child = start(&mut command(&arguments), &queens);
        while checkpoint.read().lines().count() < records + 100 {
            assert!(child.try_wait().unwrap().is_none(), "the run ended too soon");
            thread::sleep(Duration::from_millis(1));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        records = checkpoint.read().lines().count();
    }
    assert_eq!(dance(0, &arguments, &queens), dance(0, "dlx2 v129", &queens));
    assert!(checkpoint.read().lines().count() > records);
}

#[test]
fn another_runs_file_is_refused_and_left_alone() {
    let (queens, checkpoint) = (generate("queens 8"), File::of(""));
    dance(0, &format!("dlx1 --checkpoint {checkpoint}"), generate("queens 7"));
    for (file, reason) in [
        (checkpoint, "another problem"),
        (File::of("notes, with no line end"), "not a checkpoint"),
        (shards("dlx1", &queens, 1).remove(0), "a shard's result"),
    ] {
        let before = file.read();
        assert_refused(1, &format!("dlx1 --checkpoint {file}"), &queens, reason);
        assert_eq!(file.read(), before);
    }
}

/// Each file was written by the first release of its format, and has a run's first three pieces.
#[test]
fn stored_checkpoints_and_shards_still_open() {
    for (name, arguments, input) in [
        ("dlx3", "dlx3", generate("dominating-queens 6 4")),
        ("count", "count --threads 1", generate("queens 11")),
        ("obdd", "obdd m0 --board 6x8", String::new()),
    ] {
        let stored = std::fs::read_to_string(format!("tests/stored/{name}-1.checkpoint")).unwrap();
        let (checkpoint, whole) = (File::of(&stored), dance(0, arguments, &input));
        assert_eq!(dance(0, &format!("{arguments} --checkpoint {checkpoint}"), &input), whole);
        assert_eq!(checkpoint.read().matches("\"index\":1,").count(), 1, "{name} began again");

        let fresh = File::of(dance(0, &format!("{arguments} --shard 2/2"), &input).out);
        assert_eq!(dance(0, &format!("merge tests/stored/{name}-1.shard {fresh}"), ""), whole);
    }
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
        printed.statistics()["nodes"].as_u64().unwrap()
    };
    assert!(estimate(1).abs_diff(211_716) < 20_000);
    assert_eq!(estimate(1), estimate(1));
    assert_ne!(estimate(1), estimate(2));
    assert_refused(2, "estimate --program ssmcc", "", "cannot be probed");
}

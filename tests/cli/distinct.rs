//! `--distinct`.

use crate::run::{File, assert_has, assert_refused, dance, generate};

#[test]
fn the_counts_are_the_published_ones() {
    for (puzzle, classes, symmetries) in [
        ("queens 8", "12\n", "dance: 8 symmetries\n"),
        ("soma", "240\n", "dance: 48 symmetries\n"),
        ("pentominoes 3x20", "2\n", "dance: 4 symmetries\n"),
        ("dominoes 8x8", "1629189\n", "dance: 8 symmetries\n"),
        ("queens 3", "0\n", "dance: 8 symmetries\n"),
    ] {
        let printed = dance(0, "count --distinct", generate(puzzle));
        assert_eq!((&printed.out[..], &printed.err[..]), (classes, symmetries), "{puzzle}");
    }
}

#[test]
fn solve_prints_one_of_each_class() {
    let queens = generate("queens 9");
    let problem = File::of(&queens);
    for (flags, count) in [("--all", 46), ("--all --threads 3", 46), ("--limit 40", 40), ("", 1)] {
        let solutions = dance(0, &format!("solve --distinct {flags}"), &queens).out;
        assert_has(&dance(0, &format!("verify {problem}"), solutions).out, &format!("{count} sol"));
    }
    assert_eq!(dance(0, "count --distinct --limit 40", &queens).out, "40\n");
    assert_refused(4, "solve --distinct", generate("queens 3"), "no solution");
}

#[test]
fn a_group_may_be_of_any_size_and_copies_are_mentioned() {
    let items = Vec::from_iter((0..30).map(|item| format!("i{item}")));
    let printed = dance(
        0,
        "count --distinct",
        format!("0:1|{}\n{}\n", items.join(" 0:1|"), items.join("\n")),
    );
    assert_eq!(printed.out, "31\n");
    assert_eq!(printed.err, "dance: 265252859812191058636308480000000 symmetries\n");
    assert_has(
        &dance(0, "count --distinct", "a b\na b\nb a\n").err,
        "written alike count as one, and 1 option is a copy",
    );
}

#[test]
fn what_cannot_be_done_is_refused() {
    assert_refused(2, "count --distinct --shard 1/2", "a\na\n", "--shard");
    assert_refused(3, "count --distinct --timeout 0.2", generate("queens 26"), "cut short");
}

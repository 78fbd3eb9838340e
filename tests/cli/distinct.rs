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
fn what_cannot_be_done_is_refused() {
    let items = Vec::from_iter((0..12).map(|item| format!("i{item}")));
    let singletons = format!("{}\n{}\n", items.join(" "), items.join("\n"));
    assert_refused(3, "count --distinct", singletons, "more than 1000000 symmetries");
    assert_refused(2, "count --distinct --shard 1/2", "a\na\n", "--shard");
    assert_refused(3, "count --distinct --timeout 0.2", generate("queens 26"), "cut short");
}

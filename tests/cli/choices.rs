//! `--require`, `--forbid`, `--by`, `--seed` and `--maximize`.

use std::collections::BTreeSet;

use serde_json::json;

use crate::run::{File, assert_has, assert_refused, dance, generate};

const SHIFTS: &str = "Name,Mon am,Tue,Cost\nearly,1,0,4.5\nlate,0,1,-2\nboth,1,1,3\n";

#[test]
fn a_choice_is_a_number_a_label_or_items() {
    for (flags, numbers) in [
        ("--require 3", "3\n"),
        ("--require late", "1 2\n"),
        ("--forbid early", "3\n"),
        ("--require Tue --forbid 2", "3\n"),
        ("--cheapest --forbid late", "3\n"),
        ("--maximize --require 1", "1 2\n"),
    ] {
        assert_eq!(dance(0, &format!("solve --all --format numbers {flags}"), SHIFTS).out, numbers);
    }
    assert_eq!(dance(0, "sample --format numbers --require both", SHIFTS).out, "3\n");
    let colors = "a 0:5|b | x\na x:red\na x:blue\n2|b x:red\n3|b\n";
    for (choice, count) in [("x:red", "4\n"), ("x", "6\n"), ("3|b", "3\n"), ("b", "4\n")] {
        assert_eq!(dance(0, &format!("count --require {choice}"), colors).out, count, "{choice}");
    }
    assert_refused(4, "solve --require 1 --require 3", SHIFTS, "no solution");
}

#[test]
fn a_choice_that_matches_nothing_gets_a_suggestion() {
    assert_refused(2, "count --require erly", SHIFTS, "did you mean `early`?");
    assert_refused(2, "count --forbid tue", SHIFTS, "did you mean `Tue`?");
    assert_refused(2, "count --forbid 4", SHIFTS, "up to 3");
    assert_refused(2, "count --forbid x:rde", "a | x\na x:red\n", "did you mean `x:red`?");
}

#[test]
fn shards_must_agree_on_choices_and_weights() {
    let queens = generate("queens 8");
    let shard = |index, flags: &str, text: &str| {
        File::of(dance(0, &format!("count --shard {index}/2 {flags}"), text).out)
    };
    let first = shard(1, "--require 1 --forbid 13", &queens);
    let merge = |status, second: File| dance(status, &format!("merge {first} {second}"), "");
    assert_eq!(merge(0, shard(2, "--forbid 13 --require 1", &queens)).out, "3\n");
    assert_has(&merge(1, shard(2, "--forbid 13", &queens)).err, "--require none");
    assert_has(&merge(1, shard(2, "--forbid 13 --require 2", &queens)).err, "--require");

    let sums = |last| {
        format!("20|s\n{}{last}|s\n", String::from_iter((1..10).map(|it| format!("{it}|s\n"))))
    };
    let [one, two, other] =
        [(1, 10), (2, 10), (2, 11)].map(|(index, last)| shard(index, "", &sums(last)));
    assert_eq!(dance(0, &format!("merge {one} {two}"), "").out, "31\n");
    assert_refused(1, &format!("merge {one} {other}"), "", "another problem");
}

#[test]
fn tallies_come_as_text_and_as_json() {
    let by_option = dance(0, "count --by option --forbid both --json", SHIFTS);
    assert!(
        by_option
            .out
            .starts_with("1\t1\tearly: \"Mon am\"\n2\t1\tlate: Tue\n3\t0\tboth: \"Mon am\" Tue\n{")
    );
    let row = json!({"number": 2, "solutions": "1", "option": "Tue", "label": "late"});
    assert_eq!(by_option.statistics()["by"][1], row);
    assert_eq!(dance(0, "count --by cost", SHIFTS).out, "2.5\t1\n3\t1\n");
    let by_size = dance(0, "count --by size --json", SHIFTS).statistics();
    assert_eq!(
        by_size["by"],
        json!([{"size": 1, "solutions": "1"}, {"size": 2, "solutions": "1"}])
    );
    assert_eq!(dance(0, "count --by option", "a | x\nx\na\n").out, "1\t0\tx\n2\t1\ta\n");
    assert_refused(3, "count --by option --timeout 0.1", generate("queens 30"), "cut short");
    assert_refused(3, "count --by cost", "a\na |1e40\n", "37 digits");
}

#[test]
fn each_seed_has_a_solution_of_its_own() {
    for puzzle in ["queens 30", "dominoes 30x30", "langford 20", "pentominoes 6x10"] {
        let text = generate(puzzle);
        let solve = |seed| dance(0, &format!("solve --format numbers --seed {seed}"), &text).out;
        let found = BTreeSet::from_iter([1, 2, 3, 4, 1].map(solve));
        let problem = File::of(&text);
        let verdict = dance(0, &format!("verify {problem}"), String::from_iter(found));
        assert_eq!(verdict.out, "4 solutions verified\n", "{puzzle}");
    }
}

#[test]
fn maximize_turns_the_order_and_the_bound_round() {
    let all = dance(0, "solve --maximize --all --format numbers --json", SHIFTS);
    assert!(all.out.starts_with("3\n1 2\n") && all.err.ends_with("cost 3\ndance: cost 2.5\n"));
    assert_eq!([&all.statistics()["cost"], &all.statistics()["bound"]], ["3", "3"]);
    let short =
        dance(3, "solve --maximize --all --timeout 0.2", format!("0:|a\n{}", "a |1\n".repeat(99)));
    assert_has(&short.err, "is worth more than");
}

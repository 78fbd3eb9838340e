//! `explain`, `solve --closest`, `solve --proof` and `convert`.

use serde_json::{Value, json};

use crate::run::{File, assert_has, assert_refused, dance, generate};

const CHAIRS: &str = "ann bob cy dee | one two three\nann one\nann two\nbob one\nbob two\ncy one\ncy two\ndee three\n";

fn object(status: i32, arguments: &str, input: &str) -> Value {
    serde_json::from_str(&dance(status, arguments, input).out).unwrap()
}

#[test]
fn a_conflict_is_told_in_words_with_its_sum() {
    assert_eq!(
        dance(0, "explain", CHAIRS).out,
        "No solution can meet these 3 needs:\n  ann, bob, cy: each needs 1\n\
         and keep these 2 limits:\n  one, two: each takes at most 1\n\
         The count fails: these 3 need 3 places, and those 2 have room for 2.\n"
    );
    let sheet = "Name,2|Mon am,Tue\nann,x,\nbob,,x\n";
    assert_has(&dance(0, "explain", sheet).out, "\"Mon am\" needs 2, from: ann\n");
    assert_eq!(object(0, "explain --format json", sheet)["needs"], json!(["Mon am"]));
    assert_refused(4, "explain", generate("queens 4"), "has a solution");
    assert_refused(4, "solve", CHAIRS, "`dance explain` says why");
}

#[test]
fn only_the_choices_that_are_to_blame_are_named() {
    let conflict = object(
        0,
        "explain --format json --require 44 --require 1 --forbid 3 --require 10",
        &generate("queens 8"),
    );
    assert_eq!([&conflict["require"], &conflict["forbid"]], [&json!(["1", "10"]), &json!([])]);
    let conflict = object(0, "explain --format json --require 1 --forbid 3", CHAIRS);
    assert_eq!([&conflict["require"], &conflict["forbid"]], [&json!([]); 2]);
    let conflict = object(0, "explain --format json --forbid 1", "a b\na\nb\n");
    assert_eq!([&conflict["needs"], &conflict["forbid"]], [&json!(["a"]), &json!(["1"])]);
}

#[test]
fn the_closest_solutions_say_what_is_missing() {
    let problem = "a b c\na b |5\nb c |3\n";
    let printed = dance(4, "solve --closest --cheapest --all", problem);
    assert_eq!(printed.out, "b c\n\na b\n");
    assert_has(
        &printed.err,
        "dance: cost 3\ndance: a is 1 short of 1\ndance: cost 5\ndance: c is 1 short of 1\n",
    );
    assert_eq!(
        object(4, "solve --closest --maximize --format json", problem)["missing"],
        json!({"c": 1})
    );
    assert_eq!(
        object(4, "solve --closest --format json --require 2", problem)["numbers"],
        json!([2])
    );
    assert_eq!(object(0, "solve --closest --format json", "a\na\n")["missing"], json!({}));
    assert_refused(4, "solve --closest --require 1 --require 2", problem, "breaks a limit");
}

#[test]
fn variables_have_the_numbers_of_the_options() {
    let text = dance(0, "convert --to opb --maximize", "1:2|a | x\nx\na x:red |1.5\na\n").out;
    let rows = Vec::from_iter(text.lines().filter(|line| !line.starts_with('*')));
    let expected = [
        "min: +0 x1 -15 x2 +0 x3 ;",
        "-1 x1 >= 0 ;",
        "+1 x2 +1 x3 >= 1 ;",
        "-1 x2 -1 x3 >= -2 ;",
        "-1 x4 >= -1 ;",
        "-1 x2 +1 x4 >= 0 ;",
    ];
    assert_eq!(rows, expected);
    assert_has(&text, "* x4 is x:red\n");
    assert_refused(1, "convert --to knuth", "0:|a\n200000|a\n", "100,000 items");
}

#[test]
fn a_proof_is_whole_or_absent() {
    let proof = File::of("an earlier proof");
    dance(4, &format!("solve --proof {proof}"), CHAIRS);
    assert!(proof.read().ends_with("end pseudo-Boolean proof;\n"));
    dance(3, &format!("solve --timeout 0 --proof {proof}"), CHAIRS);
    assert!(!std::path::Path::new(&proof.to_string()).exists());

    let problem = File::of(CHAIRS);
    assert_refused(
        2,
        &format!("solve {problem} --proof {problem}"),
        "",
        "would overwrite the input",
    );
    #[cfg(target_os = "linux")]
    assert_refused(1, "solve --proof /dev/full", CHAIRS, "cannot write /dev/full");
}

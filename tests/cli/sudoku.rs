//! `dance sudoku`, on files of puzzles.

use std::io::{BufRead, BufReader, Write};

use crate::run::{assert_has, assert_refused, command, dance, finish, generate};

const PUZZLE: &str =
    "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79";
const SOLUTION: &str =
    "534678912672195348198342567859761423426853791713924856961537284287419635345286179";

#[test]
fn each_puzzle_gets_a_line() {
    let puzzles =
        format!("{PUZZLE}\n11..............\n{SOLUTION}\n12.....3..3.3...\na.c..d.bb.d..c.a\n");
    let printed = dance(4, "sudoku", &puzzles);
    assert_eq!(printed.out, format!("{SOLUTION}\nnone\n{SOLUTION}\nnone\nABCDCDABBADCDCBA\n"));
    assert_has(&printed.err, "no solution for 2 of 5 puzzles");
    assert_eq!(dance(0, "sudoku --count", &puzzles).out, "1\n0\n1\n0\n1\n");
    assert_eq!(dance(0, &format!("sudoku {PUZZLE}"), "").out.trim(), SOLUTION);
}

#[test]
fn counts_are_those_of_the_generated_problems_in_order_on_any_threads() {
    let with_clues = |step| {
        let marks = "1234341221434321".chars().enumerate();
        String::from_iter(marks.map(|(at, mark)| if at % step == 1 { mark } else { '.' }))
    };
    let puzzles: Vec<_> = (1..9).map(with_clues).collect();
    for flag in ["", "--diagonal"] {
        let lines = puzzles.iter().filter(|it| command_accepts(&format!("gen sudoku {flag} {it}")));
        let count =
            |line: &String| dance(0, "count", generate(&format!("sudoku {flag} {line}"))).out;
        let (file, counts): (String, String) =
            lines.map(|it| (format!("{it}\n"), count(it))).unzip();
        assert!(counts.starts_with(if flag.is_empty() { "288\n" } else { "48\n" }));
        let printed = dance(0, &format!("sudoku --count --threads 3 {flag}"), file.repeat(50));
        assert_eq!(printed.out, counts.repeat(50));
    }
    assert_eq!(
        dance(0, "sudoku --count --limit 2", format!("{}\n{PUZZLE}", ".".repeat(81))).out,
        "2\n1\n"
    );
}

fn command_accepts(arguments: &str) -> bool {
    command(arguments).output().unwrap().status.success()
}

#[test]
fn a_malformed_puzzle_ends_the_run_after_the_answers_before_it() {
    let puzzles = format!("{PUZZLE}\n").repeat(20) + &format!("{}\n{PUZZLE}\n", &PUZZLE[1..]);
    for threads in [1, 4] {
        let printed = dance(1, &format!("sudoku --threads {threads}"), &puzzles);
        assert_eq!(printed.out, format!("{SOLUTION}\n").repeat(20));
        assert_has(&printed.err, "line 21: found 80 cells");
    }
    assert_refused(1, "gen sudoku", &puzzles, "`dance sudoku`");
}

#[test]
fn an_answer_comes_before_the_next_puzzle_is_sent() {
    let mut child = command("sudoku").spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut lines = BufReader::new(output).lines();
    for _ in 0..3 {
        input.write_all(format!("{PUZZLE}\r\n").as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), SOLUTION);
    }
    drop(lines);
    while writeln!(input, "{PUZZLE}").is_ok() {}
    assert_eq!(finish(0, child).err, "");
}

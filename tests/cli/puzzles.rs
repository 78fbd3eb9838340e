//! From `gen` through a solver to `verify` and `draw`.

use std::fs;
use std::io::{Read, Write};
use std::process::Command;

use crate::run::{self, DANCE, File, assert_has, command, finish, generate};

/// What a run printed: its output on success, and its message otherwise.
fn dance(status: i32, arguments: &str, input: &str) -> String {
    let printed = run::dance(status, arguments, input);
    if status == 0 { printed.out } else { printed.err }
}

fn solve(problem: &str, limit: usize) -> String {
    dance(0, &format!("solve --limit {limit}"), problem)
}

fn verify(status: i32, problem: &str, solutions: &str) -> String {
    let file = File::of(problem);
    dance(status, &format!("verify {file}"), solutions)
}

#[test]
fn every_family_is_solved_verified_and_drawn() {
    for (puzzle, limit, count) in [
        ("queens 1", 9, 1),
        ("queens 8", 100, 92),
        ("langford 7", 100, 26),
        ("dominating-queens 2 2", 9, 6),
        ("dominating-queens 6 3", 9, 4),
        ("pentominoes 3x20", 9, 8),
        ("pentominoes 2x3x10", 2, 2),
        ("soma", 20, 20),
        ("dominoes 4x4", 100, 36),
        ("dominoes 12x2", 300, 233),
        ("dominoes 2x2x2", 100, 9),
        ("packing examples/tetrominoes.txt", 5, 5),
        ("sudoku examples/sudoku.txt", 9, 1),
        ("sudoku 0000000000000000", 300, 288),
        ("sudoku --diagonal 1...............", 20, 12),
    ] {
        let problem = generate(puzzle);
        let solutions = solve(&problem, limit);
        assert!(
            verify(0, &problem, &solutions).starts_with(&format!("{count} solution")),
            "{puzzle}"
        );
        let knuths = dance(0, &format!("dlx3 m1 t{limit}"), &problem);
        assert!(verify(0, &problem, &knuths).starts_with(&format!("{count} solution")), "{puzzle}");
        assert_eq!(dance(0, "draw", &knuths).split("\n\n").count(), count, "{puzzle}");
        assert_eq!(dance(0, "draw", &solutions).split("\n\n").count(), count, "{puzzle}");
        assert!(dance(0, "draw --svg -", &solutions).ends_with("</svg>\n"), "{puzzle}");

        let option = solutions.lines().next().unwrap();
        let doubled = solutions.replacen(option, &format!("{option}\n{option}"), 1);
        assert_has(&verify(4, &problem, &doubled), "solution 1 is wrong: item");
    }
}

#[test]
fn the_examples_have_the_solutions_that_they_claim() {
    let examples = [
        ("queens", 92),
        ("pentominoes", 8),
        ("sudoku", 1),
        ("word-square", 4),
        ("dominating-queens", 4),
    ];
    for (name, count) in examples {
        let problem = fs::read_to_string(format!("examples/{name}.dlx")).unwrap();
        assert!(
            verify(0, &problem, &solve(&problem, 100)).starts_with(&format!("{count} solution"))
        );
    }
}

#[test]
#[cfg(unix)]
fn the_quick_figures_of_the_book_come_out() {
    let script = |binary| Command::new("examples/taocp.sh").env("DANCE", binary).output().unwrap();
    assert_eq!([DANCE, "true"].map(|binary| script(binary).status.code()), [Some(0), Some(1)]);
}

#[test]
fn flipping_and_copies_decide_what_fits() {
    let packing = |words| format!("board\n.##\n##.\npiece Z {words}\n##.\n.##\n");
    let options = |words| {
        dance(0, "gen packing", &packing(words)).lines().skip(1).collect::<Vec<_>>().join("/")
    };
    assert_eq!(options(""), "01 02 10 11 Z/Z 01 02 10 11");
    assert_eq!(options("1:3 one-sided"), "01 02 10 11 1:3|Z");
}

fn count_packings(drawings: &str) -> String {
    dance(0, "count", &dance(0, "gen packing", drawings)).trim().into()
}

#[test]
fn a_packing_may_be_typed_freely() {
    for drawings in [
        "Board 2 x 3 | the tray\nPiece L 2\n\tLL\n\tL\n",
        "# two ells\nBOARD: 2×3 # the tray\n\nPIECE ell: x2 // both\nee | the top\nE.\n",
        "board\n#\t#\t#\n#\t#\t#\npiece L 2\n\t#\n#\t#\npiece unused 0\n#\n",
        "board\u{a0}2x3\npiece L 2\n\u{a0}#\n##\n",
        "board\nXXX\nXXX\npiece X 2\nXX\nX\n",
    ] {
        assert_eq!(count_packings(drawings), "2", "{drawings}");
    }
}

#[test]
fn a_piece_drawn_on_the_board_stays_there() {
    let pieces = "piece L 2\n##\n#.\n";
    assert_eq!(count_packings(&format!("board\nLL#\nL##\n{pieces}")), "1");
    assert_eq!(count_packings("board\nXX#\nX##\npiece X 2\n##\n#\n"), "1");
    assert_eq!(count_packings("board\ndd##\n####\npiece domino any\n##\n"), "2");
    for (board, reason) in [("LLL\n###", "no way for that piece"), ("LLLLL\nLL.LL", "more often")] {
        assert_has(&dance(1, "gen packing", &format!("board\n{board}\n{pieces}")), reason);
    }
}

#[test]
fn a_loose_board_is_counted_and_drawn_whole() {
    // These are the matchings of a 2x3 grid: in all, and with two edges.
    assert_eq!(count_packings("board 2x3 loose\npiece d any\n##\n"), "22");
    assert_eq!(count_packings("board loose\n###\n###\npiece d 2\n##\n"), "11");
    let problem = dance(0, "gen packing", "board loose\nA##\n###\npiece A\n#\n");
    assert_eq!(dance(0, "draw", &solve(&problem, 1)), "A . .\n. . .\n");
}

#[test]
fn gen_warns_of_what_cannot_be_meant() {
    let warnings = |drawings| run::dance(0, "gen packing", drawings).err;
    assert_has(&warnings("board 2x2\npiece A\n##\n"), "cover only 2; `loose`");
    assert_has(&warnings("board 2x3\npiece D any\n# #\n"), "`D` is in several parts; a space");
    assert_has(&warnings("board\n# #\n# #\npiece D any\n##\n"), "board is in several parts");
    assert_eq!(warnings("board 2x2 loose\npiece A\n##\n"), "");
    assert_has(
        &warnings("board\n# #\n# #\npiece L\n##\n#\n"),
        "`L` fits nowhere on the board; a space",
    );
}

#[test]
fn the_largest_sudoku_has_short_names() {
    let value = |cell: usize| (cell / 25 % 5 * 5 + cell / 125 + cell) % 25 + 1;
    let spell = |cell| if cell % 7 == 0 { ". ".into() } else { format!("{} ", value(cell)) };
    let problem = dance(0, "gen sudoku", &(0..625).map(spell).collect::<String>());
    assert!(problem.lines().skip(1).flat_map(str::split_whitespace).all(|name| name.len() <= 8));
    assert!(dance(0, "draw", &solve(&problem, 1)).starts_with(" 1  2  3  4  5 |  6  7"));
}

#[test]
fn gen_explains_its_refusals() {
    for puzzle in ["queens 0", "langford 99999999999", "dominoes 9999x9999", "pentominoes 60"] {
        assert_has(&dance(2, &format!("gen {puzzle}"), ""), "invalid value");
    }
    assert_has(
        &dance(1, "gen sudoku", "3...\n.3..\n....\n....\n"),
        "line 2: the 3 at row 2, column 2 clashes with the 3 at row 1, column 1, in the same box",
    );
    let long_piece = format!("board 300x300\npiece big\n{0}\n{0}", "#".repeat(200));
    assert_has(&dance(1, "gen packing", &long_piece), "too large");
}

/// Options 1 and 4 are identical, and option 2 is dropped.
const PROBLEM: &str = "0:2|a b | x\na x:1\nx\nb x:1\nx:1 a\nb x:2\nb x\n";

#[test]
fn verify_reads_every_format() {
    for (solutions, count) in [
        ("a x:1\nb x:1\n\nx:1 a\r\nb x:1\r\n\nb x", 3),
        ("1 3\n4 3\n1 3 4\n{\"program\":\"solve\",\"status\":\"complete\"}\n", 3),
        ("{\"numbers\":[1,3],\"options\":[\"a x:1\",\"b x:1\"]}\n{\"numbers\":[5]}\n", 2),
        ("1:\n x:1 b (1 of 3)\n null a (3 of 3)\n2:\n x:2 b (?)\n", 2),
        (
            "Level 0: b(3)\n1:\n b x\n after 9 mems: 1 sols, 0.5\nCurrent state (level 1):\n a x:1\n2:\n b x:2\n",
            2,
        ),
        ("1:\n b x:1 (1 of 3)\n and 2 free rows:\n a x:1 (1 of 2)\n a x:1 (2 of 2)\n", 1),
    ] {
        assert!(
            verify(0, PROBLEM, solutions).starts_with(&format!("{count} solution")),
            "{solutions}"
        );
    }
}

#[test]
fn verify_names_what_is_wrong() {
    for (solutions, reason) in [
        ("b x\n\na x:1\n", "line 3: solution 2 is wrong: item `b` is not covered"),
        ("b x:1\nb x:2\n", "item `b` is covered twice, and must be at most once"),
        ("a x:1\nb x:2\n", "item `x` has both colour `1` and colour `2`"),
        ("a x:1\nb x\n", "item `x` is covered twice"),
        ("b \x1b[2J\n", "`b \\x1b[2J` is not an option"),
        ("1:\n b x\nb\n", "`b` is not an option"),
        ("1:\n b x:2\n and 1 free row:\n a x:1\n", "with the free row `a x:1`, item `x`"),
        ("2 3\n", "no option 2"),
        ("1 1 3\n", "it has option 1 twice"),
        ("1 3\n3 1\n", "solution 2 is wrong: it is listed twice"),
        ("b x\n\nx b\n", "it is listed twice"),
        (&"a x:1\nb x:1\n\n".repeat(3), "listed 3 times, and identical options allow for 2"),
        ("{\"numbers\":[5],\"options\":[\"b x\"]}\n", "not those of its `numbers`"),
    ] {
        assert_has(&verify(4, PROBLEM, solutions), reason);
    }
    assert_has(
        &verify(4, "2|a\na\n", "a\na\n"),
        "it has `a` twice, and the problem has that option once",
    );
    assert_has(&verify(1, PROBLEM, "5\nfive\n"), "line 2: `five` is not the number");
}

#[test]
fn verify_reads_solutions_as_people_keep_them() {
    for solutions in [
        "1 3\n\n\n",
        "| mine\r1 3 | the best\r",
        "# mine\n\na\u{a0}x:1 | first\n// and\nb x:1\n\n",
        "{\n  \"numbers\": [\n    1,\n    3\n  ]\n}\n",
        "[\n { \"options\": [\"a x:1\", \"b x:1\"] }\n]\n",
        "[1, 3]\n",
        "1,3,\n",
        "1; 3 # the best\n",
        "a x:1 # first\nb x:1 // second\n",
        "{\"numbers\": [1, 3]}\n",
        "1: (total cost $3)\n a x:1 (1 of 2) $3 [0]\n b x:1 (?)\n",
    ] {
        assert_eq!(verify(0, PROBLEM, solutions), "1 solution verified\n", "{solutions}");
    }
    for unreadable in ["hello there\n", "{\"numbers\": [1,\n", "{\"count\": 2}\n"] {
        assert_has(&verify(1, PROBLEM, unreadable), "line 1: ");
    }
}

/// The first two options are identical but for their labels and costs.
const ROTA: &str = ",Mon am,9:00,Cost\nnorth,x,,0.1\n\"#2: \"\"b\"\"\",x,,0.7\nthe south,,x,0.2\n";

#[test]
fn labels_and_names_stay_whole_and_are_verified() {
    let first = "north: \"Mon am\"\nthe south: \"9:00\"\n";
    let second = "\"#2: \"\"b\"\"\": \"Mon am\"\nthe south: \"9:00\"\n";
    let solutions = solve(ROTA, 9);
    assert!([[first, second].join("\n"), [second, first].join("\n")].contains(&solutions));
    let json = dance(0, "solve --all --format json", ROTA);
    assert_has(&json, r##""labels":["#2: \"b\"","the south"]"##);
    assert_eq!(verify(0, ROTA, "north\n\"the south\"\n"), "1 solution verified\n");
    let knuths = dance(0, "dlx1 m1", &ROTA.replace("Cost", "Total"));
    for solutions in [&solutions, &json, &knuths] {
        assert_eq!(verify(0, ROTA, solutions), "2 solutions verified\n");
    }
    for (solutions, reason) in [
        (&format!("{first}\n{first}")[..], "listed twice"),
        ("north: \"9:00\"\n", "is not an option"),
        (r#"{"numbers":[2,3],"labels":["north","the south"]}"#, "`labels` are not those"),
        (r#"{"labels":["north","the south"],"cost":"0.4"}"#, "it costs 0.3, and not 0.4"),
    ] {
        assert_has(&verify(4, ROTA, solutions), reason);
    }
}

#[test]
fn verify_reports_costs() {
    let costs = |problem, solutions| {
        let file = File::of(problem);
        let printed = run::dance(0, &format!("verify {file}"), solutions);
        printed.err.lines().last().unwrap().to_owned()
    };
    assert_eq!(costs(ROTA, "north\nthe south\n"), "cost: 0.3");
    assert_eq!(costs(ROTA, "2 3\n1 3\n"), "costs: 0.9, 0.3");
    assert_eq!(costs("a b\na |7\na |5\nb\n", "a\nb\n\na |7.0\nb\n"), "costs: 5, 7");
}

#[test]
fn verify_tells_no_solution_from_the_empty_one() {
    assert_has(&verify(1, PROBLEM, ""), "has no solutions");
    assert_has(&verify(4, PROBLEM, "1:\n"), "item `b` is not covered");
    for solutions in ["1\n\n", "\n1\n", "1:\n a\n2:\n", "a\n\n", "\na\n"] {
        assert_eq!(verify(0, "0:1|a\na\n", solutions), "2 solutions verified\n");
    }
    assert_eq!(verify(0, "0:1|a\na\n", ""), "1 solution verified\n");
}

#[test]
fn verify_copes_with_numbers_for_names() {
    let problem = "1 2 3\n1 2\n3\n1 2 3\n";
    assert_eq!(verify(0, problem, "1 2\n3\n\n1 2 3\n"), "2 solutions verified\n");
    assert_eq!(verify(0, problem, "2 1\n"), "1 solution verified\n");
}

#[test]
fn pictures_in_a_pipe_are_plain_letters() {
    for (solution, picture) in [
        ("r0 c1\nc3 a4 r1\nr2 c0\nr3 c2\n", ". Q . .\n. . . Q\nQ . . .\n. . Q .\n"),
        ("00 01 02 10 11 12 21 # 20 22\n", ". . .\n. Q .\n. . .\n"),
        ("d1 s2 s4\ns6 d2 s3\nd3 s1 s5\n", "3 1 2 1 3 2\n"),
        ("00 01\n10 11\n02 12\n", "A A B\nC C B\n"),
        ("ell 000 001 100\n101 ell 111 110\n", "e e   e E\n. .   E E\nE,e=ell\n"),
    ] {
        assert_eq!(dance(0, "draw", solution), picture);
    }
    let sudoku = solve(&generate("sudoku 1.3..4.22.4..3.1"), 1);
    assert_eq!(
        dance(0, "draw", &sudoku),
        "1 2 | 3 4\n3 4 | 1 2\n----+----\n2 1 | 4 3\n4 3 | 2 1\n"
    );
}

#[test]
fn a_sheet_numbers_its_solutions_and_their_layers() {
    let solutions = solve(&generate("dominoes 2x2x2"), 3);
    let sheet = dance(0, "draw --svg -", &solutions);
    assert_eq!([">3<", ">4<", ">layer 2<"].map(|text| sheet.matches(text).count()), [1, 0, 3]);

    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("x.png");
    let printed = run::dance(0, &format!("draw --svg {}", picture.display()), &solutions);
    assert_has(&printed.err, "writes SVG");
    assert_eq!(fs::read_to_string(picture).unwrap(), sheet);
}

#[test]
fn draw_does_not_overwrite_its_input() {
    let file = File::of("r0 c0\n");
    assert_has(&dance(2, &format!("draw {file} --svg {file}"), ""), "the input");
    assert_eq!(file.read(), "r0 c0\n");
}

#[test]
fn names_stay_text() {
    let solution = "<&\x1b> 00 01\n";
    assert_has(&dance(0, "draw --svg -", solution), ">&lt;&amp;\\x1b&gt;</text>");
    assert_eq!(dance(0, "draw", solution), "< <\n<=<&\\x1b>\n");
}

#[test]
fn draw_says_what_it_cannot_picture() {
    for solution in ["a b\nc\n", "12 25 33\n", "A 00 01\nB 01 02\n", "A 99999,99999\n"] {
        assert_has(&dance(1, "draw", solution), "line 1: cannot picture");
    }
    assert_has(&dance(1, "draw", ""), "has no solutions");
}

#[test]
fn draw_streams_and_ends_quietly_when_its_reader_leaves() {
    let mut draw = command("draw").spawn().unwrap();
    let mut input = draw.stdin.take().unwrap();
    input.write_all(b"r0 c0\n\n").unwrap();
    let mut picture = [0; 2];
    draw.stdout.take().unwrap().read_exact(&mut picture).unwrap();
    assert_eq!(&picture, b"Q\n");
    while input.write_all(b"r0 c0\n\n").is_ok() {}
    assert_eq!(finish(0, draw).err, "");
}

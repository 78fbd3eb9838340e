//! Notes on text that is valid, but probably means something else.

use super::*;

#[test]
fn a_silent_zero_has_its_cause_named() {
    for (text, note) in [
        (
            "a b c # days\na\nb c\n",
            "item `#` is in no option, like 1 more, so there is no solution",
        ),
        ("Mon,Tue\n1,0\n", "item `Tue` is in no option"),
        ("a b // items\na b\n", "give --from cover"),
        ("1,1\n1,1\n", "give --from matrix"),
        ("0 1\n1 0\n", "give --from matrix"),
        ("1\t\t\n\t1\t\n", "give --from matrix"),
        ("[[1,0],[0,1]]\n", "give --from matrix"),
        ("< a b > a; b;\n", "give --from miniexact"),
        ("p xc 3 0\n3 0\n", "give --from dimacs"),
        ("1.3..4.22.4..3.1\n", "`dance sudoku`"),
    ] {
        let notes = input(text).notes;
        assert!(notes.iter().any(|it| it.contains(note)), "{text:?} has {notes:?}");
        let knuths = as_knuths(text, Features::All).unwrap().notes;
        assert!(knuths.iter().all(|it| it.contains("f: read as")), "{text:?} has {knuths:?}");
    }
}

#[test]
fn ordinary_problems_get_no_note() {
    for text in ["a b\na\nb\n", "0:1|a b | x\nb\n", "1 2 3\n1 2\n3\n", "0 1 2\n0 1\n2\n"] {
        assert_eq!(input(text).notes, [""; 0], "{text:?}");
    }
}

#[test]
fn a_sudoku_in_rows_is_pointed_to_its_command() {
    assert_refused("1.3.\n.4.2\n2.4.\n.3.1\n", "`dance sudoku`");
    assert_refused("1 0 3 0\n0 4 0 2\n2 0 4 0\n0 3 0 1\n", "`dance sudoku`");
}

//! What valid text means in each format.

use super::*;
use crate::problem::{Bounds, Color, Dropped, Entry, Item};

fn entry(item: u32, color: u32) -> Entry {
    Entry { item: Item(item), color: Color(color) }
}

#[test]
fn knuth_text_gives_items_bounds_colors_and_options() {
    let read = problem("| title\n0:2|a 3|#1 :4|\\\\ // |x y\na x:red y::\n  x y:red\n// y:red\n");
    assert_eq!(names(&read), ["a", "#1", "\\\\", "//", "x", "y"]);
    let bounds = [(0, 2), (3, 3), (0, 4), (1, 1)].map(|(lower, upper)| Bounds { lower, upper });
    assert_eq!(read.bounds, bounds);
    assert!(read.colors.iter().eq([&b"red"[..], b":"]));
    assert_eq!(read.options.len(), 2);
    assert_eq!(read.options[0], [entry(0, 0), entry(4, 1), entry(5, 2)]);
    assert_eq!(read.options[1], [entry(3, 0), entry(5, 1)]);
    let (entries, line) = (vec![entry(4, 0), entry(5, 1)], b"  x y:red".to_vec());
    assert_eq!(read.dropped, [Dropped { position: 1, entries, line }]);
}

#[test]
fn lines_spaces_punctuation_and_digits_are_counted() {
    for (text, counts) in [
        ("a\n", [1, 1, 0, 0]),
        (" a \t\x0b\x0cb \n", [1, 7, 0, 0]),
        ("a\n\n \t\n", [3, 5, 0, 0]),
        ("| a b\n  | c\na\n", [3, 3, 0, 0]),
        ("a | x\n", [1, 3, 1, 0]),
        ("a |x\n", [1, 2, 1, 0]),
        ("a |\n", [1, 2, 1, 0]),
        ("10|a 0:2|b\n", [1, 2, 3, 4]),
        ("a | x\na  x:red\n", [2, 6, 1, 0]),
    ] {
        let text = problem(text).text;
        assert_eq!([text.lines, text.spaces, text.punctuation, text.bound_digits], counts);
    }
}

#[test]
fn a_bare_bar_leaves_every_item_primary() {
    assert_eq!(problem("a b |\na\n").primary_count(), 2);
}

#[test]
fn names_that_begin_or_end_alike_stay_apart() {
    let line = "a aa aaa aaaa aaaaa abaa aabaa aaaaaaaa aaaaaaaaa aaaaaaaab baaaaaaaa";
    let read = problem(format!("{line}\n{line}\n"));
    assert!(read.options[0].iter().map(|entry| entry.item.0).eq(0..11));
}

#[test]
fn text_valid_in_knuths_format_keeps_that_meaning() {
    for (text, items) in [
        ("0 1\n1 0\n", &["0", "1"][..]),
        ("1\n1\n", &["1"]),
        ("1,0\n1,0\n", &["1,0"]),
        ("// a\n//\na\n", &["//", "a"]),
        ("a[2] \\\na[2] \\\n", &["a[2]", "\\"]),
    ] {
        let Input { problem, notes } = as_knuths(text, Features::All).unwrap();
        assert_eq!(names(&problem), items);
        assert_eq!(notes, [""; 0]);
    }
}

#[test]
fn cover_text_equals_its_knuth_text() {
    for (cover, knuth) in [
        (
            "// rota\nA[1:2] B \\\n  C | X // items\nA X:1\n\nB \\ \nC\n",
            "1:2|A B C | X\nA X:1\nB C\n",
        ),
        ("A[2] B\nA B\n", "2|A B\nA B\n"),
        ("A B\nA// first\nB //second\n", "A B\nA\nB\n"),
        ("//\na//b c\\\na//b \\ // more\nc\\\n", "a//b c\\\na//b c\\\n"),
        ("A | X\nA \\\n\nX  // dropped\nA \\", "A | X\nA\nX\nA\n"),
    ] {
        let read = input(cover);
        assert_eq!(read.problem, problem(knuth), "{cover:?}");
        assert_eq!(read.notes, ["f: read in the aaw/cover format (--from cover)"]);
    }
}

#[test]
fn other_solvers_texts_equal_their_knuth_texts() {
    for (text, format, knuth) in [
        ("< a b c >\n[ x ]\na b x:1;\nc x:1;", "miniexact", "a b c | x\na b x:1\nc x:1\n"),
        ("<a:2 b : 0;1 c:1:3>[]a\nb $7;c", "miniexact", "2|a 0:1|b 1:3|c\na b |7\nc\n"),
        ("< 0,0 1,0 >\n0,0 ;\n1,0 0,0 ;\n", "miniexact", "0,0 1,0\n0,0\n1,0 0,0\n"),
        ("c two\np xc 2 0\n1 0 2\n0\n", "dimacs", "1 2\n1\n2\n"),
        ("p xcc 2 2\n2 3 -1 4 0\n3 -2 1 $5 0\n", "dimacs", "1 2 | 3 4\n2 3:1 4\n3:2 1 |5\n"),
        ("c n = 3\np ec 3\ns 1 02\nc more\n\ns 3\n", "ec", "1 2 3\n1 2\n3\n"),
    ] {
        let (read, knuth) = (input(text), problem(knuth));
        assert_eq!(Problem { text: knuth.text, ..read.problem }, knuth, "{text:?}");
        assert!(read.notes[0].ends_with(&format!("(--from {format})")), "{:?}", read.notes);
    }
}

#[test]
fn a_row_of_zeros_keeps_its_number() {
    let read = problem("1\n0\n1\n");
    assert_eq!(names(&read), ["1"]);
    assert_eq!([read.option_number(0), read.option_number(1)], [1, 3]);
}

#[test]
fn a_format_chosen_by_hand_is_the_only_one_tried() {
    let read = |text: &str, from| read_as(text.as_bytes(), Some(from), Features::All);
    let matrix = read("0 1\n1 0\n", named("matrix")).unwrap();
    assert_eq!((matrix.problem, matrix.notes), (problem("1 2\n2\n1\n"), vec![]));
    assert_eq!(read("a // b\na\n", named("cover")).unwrap().problem, problem("a\na\n"));
    let refusal = |text, from| read(text, from).unwrap_err().to_string();
    assert!(refusal("1 1\n", named("knuth")).contains("line 1: item `1` is declared twice"));
    assert!(refusal("| x\nx\n", named("cover")).contains("line 1: no primary item"));
    assert!(refusal("# nothing\n", named("matrix")).contains("no items"));
}

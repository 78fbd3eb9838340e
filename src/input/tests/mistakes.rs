//! Each mistake's line, culprit and advice.

use super::*;

#[test]
fn mistakes_among_the_items() {
    assert_refused("", "f: no items");
    assert_refused("| note\n\n", "f: no items");
    assert_refused("// note\n// note twice\n", "f: no items");
    assert_refused("| note\na b a\n", "f, line 2: item `a` is declared twice");
    assert_refused("a | b | c\n", "line 1: a second `|`");
    assert_refused("a ||b\n", "line 1: a second `|`");
    assert_refused("a|b\n", "line 1: `a|b` is not an item");
    assert_refused("2| a\n", "line 1: `2|` is not an item");
    assert_refused("1:2 a\n", "line 1: item `1:2` has `:` or `|` in its name");
    assert_refused("3:2|a\n", "item `a` has its lower bound, 3, above its upper bound, 2");
    assert_refused("0|a\n", "item `a` needs an upper bound of at least 1");
    assert_refused("1:2:3|a\n", "item `a` has `2:3` for a bound");
    assert_refused("2147483648|a\n", "item `a` has `2147483648` for a bound");
    assert_refused("a | 2|x\n", "item `x` is secondary");
    assert_eq!(problem("2147483647|a\n").bounds[0].lower, 2_147_483_647);
}

#[test]
fn mistakes_in_an_option() {
    for (option, message) in [
        ("beat", "unknown item `beat`: did you mean `beta`?"),
        ("alpha X:1", "unknown item `X`: did you mean `x`?"),
        ("z", "unknown item `z`: correct it, or add it to the items"),
        ("# note", "unknown item `#`: if this is a comment, begin it with `|`"),
        ("beta | note", "unknown item `|`: a comment needs a line of its own"),
        ("alpha,beta,x", "unknown item `alpha,beta,x`: separate names with spaces"),
        ("beta x:1 x:1", "item `x` is in this option twice"),
        ("beta:1", "item `beta` is primary, so it takes no colour"),
        ("beta x:", "item `x` has no colour"),
        ("beta :1", "`:1` has no item"),
    ] {
        let refusal = refusal(format!("alpha beta | x\nalpha\n\n{option}\n"));
        assert!(refusal.starts_with(&format!("f, line 4: {message}")), "{refusal}");
        assert_eq!(refusal.lines().count(), 1);
    }
}

#[test]
fn a_title_without_its_bar_is_suspected() {
    assert_refused("My puzzle\nalpha beta\n", "line 2: unknown item `alpha`");
    assert_refused("My puzzle\nalpha beta\n", "line 1 was read as the items");
    assert_refused(
        "Rota\n// c\nA B\n",
        "line 1 was read as the items; if it is a title, begin it with `//`",
    );
    assert_eq!(refusal("a | b | c\n").lines().count(), 1);
    assert_refused("\nPuzzle: mine\nalpha beta\n", "line 2 was read as the items");
}

#[test]
fn a_program_that_lacks_a_feature_names_the_one_that_has_it() {
    let refusal = |text: &str, features| {
        read_as(text.as_bytes(), None, features).err().map(|error| error.to_string())
    };
    let (colored, bounded) = ("a | //\na\na //:1\n", "\n2|a | x\na x:1\n");
    assert_eq!(
        refusal(colored, Features::Plain).unwrap(),
        "f, line 3: item `//` has a colour, which this program does not take; use `dance dlx2`"
    );
    assert_eq!(refusal(colored, Features::Colors), None);
    for features in [Features::Plain, Features::Colors] {
        assert_eq!(
            refusal(bounded, features).unwrap(),
            "f, line 2: item `a` has bounds, which this program does not take; use `dance dlx3`"
        );
    }
}

#[test]
fn mistakes_in_cover_text() {
    assert_refused("// rota\nA B\nA \\\nC \\\nB\n", "f, line 4: unknown item `C`");
    assert_refused("// rota\nA \\\n B[3:2]\nA\n", "f, line 3: item `B` has its lower bound");
    assert_refused("// rota\nA[1:2 B\n", "f, line 2: `A[1:2` is not an item");
    assert_refused("A[0] B\nA B\n", "(--from cover), line 1: item `A` needs an upper bound");
}

#[test]
fn mistakes_in_other_solvers_texts() {
    for (text, message) in [
        ("< a b\na x:1;\n", "line 2: item `a` is declared twice"),
        ("< a >\n[ x ]\na x:1;\nb;\n", "line 4: unknown item `b`"),
        ("< a >\n[ x ]\na x:;\n", "line 3: found `;`, but expected a colour"),
        ("< a:\n", "line 1: the input ends, but expected a bound"),
        ("p xc 2 0\n1 0\n1 1\n", "line 3: the last option lacks its final 0"),
        ("p xc 2 0\n1 3 0\n", "line 2: `3` is not an item: the `p` line makes them 1 to 2"),
        ("p xcc 2 1\n1 -1 0\n", "line 2: item `1` is primary, so it takes no colour"),
        ("p xcc 2 1\n1 3 -1 -2 0\n", "line 2: `-2`: a colour is a negative number after its item"),
        ("p xc 4000000000 0\n1 0\n", "past the limit of 5 million items"),
        ("p ec 2 2\ns 1\n", "line 1: expected `p ec ITEMS`"),
        ("p ec 2\ns 1\n2\n", "line 3: an option begins with `s`"),
        ("p ec 2\ns 0\n", "line 2: `0` is not an item"),
    ] {
        assert_refused(text, message);
    }
}

#[test]
fn knuth_text_that_looks_like_another_format_keeps_its_own_mistake() {
    assert_eq!(
        refusal("x[1] x[2]\nx[1]\nx[3]\n"),
        "f, line 3: unknown item `x[3]`: did you mean `x[1]`?"
    );
    for text in ["a b x\na x\nc x\n", "a\tb\tx\na\tx\nc\tx\n", "alpha 0 1\nalpha 0\nc 1\n"] {
        assert_refused(text, "f, line 3: unknown item `c`");
    }
    assert_refused("0 1\n0\n1\n2\n", "f, line 4: unknown item `2`");
}

#[test]
fn messages_quote_the_input_safely() {
    assert_refused("a\n\x1b[2J\n", "`\\x1b[2J`");
    assert_eq!(escaped(b"caf\xe9\x7f"), "caf\\xe9\\x7f");
    assert_eq!(escaped("é \u{9b}\u{202e}\u{a0}".as_bytes()), "é \\u{9b}\\u{202e}\\u{a0}");
    assert_eq!(escaped(&[b'a'; 81]), "a".repeat(80) + "...");
}

//! The reader as a user meets it: files, pipes, exit statuses, and what goes to each stream.

use std::io::Write;

use crate::run::{File, assert_has, assert_refused, command, dance, finish};

#[test]
fn a_file_saved_by_powershell_reads_as_the_clean_one() {
    let clean = "a b c d\na d\nb c\na b\nc d\n";
    let text = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let saved = File::of(Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
    assert_eq!(dance(0, &format!("m1 {saved}"), ""), dance(0, "m1", clean));
}

#[test]
fn another_format_is_noted_on_standard_error() {
    let printed = dance(0, "count", "1,0,0,1\n0,1,1,0\n1,1,0,0\n0,0,1,1\n");
    assert_eq!(printed.out, "2\n");
    assert_has(&printed.err, "read as a 0/1 matrix");
}

#[test]
fn only_our_own_commands_doubt_valid_text() {
    let text = "a b c # days\na\nb c\n";
    assert_has(&dance(0, "count", text).err, "item `#` is in no option");
    assert!(!dance(0, "dlx1", text).err.contains("dance:"));
}

#[test]
fn costs_are_ignored_or_refused() {
    let text = "a b\na |5\nb |0.5\na b\n";
    assert_eq!(dance(0, "count", text).out, "2\n");
    assert_refused(1, "dlx2", text, "line 2: this option has a cost");
}

#[test]
fn secondary_columns_are_for_matrices() {
    let matrix = "1 0 1\n0 1 1\n0 1 0\n1 0 0\n";
    assert_eq!(dance(0, "count --secondary 3", matrix).out, "3\n");
    assert_refused(2, "count --from knuth --secondary 3", matrix, "only for the columns");
    assert_refused(1, "count --secondary b", "a b\na\nb\n", "only that takes --secondary");
}

#[test]
fn a_mistake_names_its_file_and_line() {
    let typo = File::of("alpha beta\nalpha\n| note\nbeat\n");
    let message = format!("{typo}, line 4: unknown item `beat`: did you mean `beta`?");
    assert_refused(1, &format!("solve {typo}"), "", &message);
    assert_refused(1, "count", "a\nb\n", "standard input, line 2");
}

#[test]
fn an_unreadable_file_is_named() {
    assert_refused(1, "count missing.dlx", "", "cannot read missing.dlx");
}

#[test]
fn endless_input_is_refused() {
    let mut child = command("count").spawn().unwrap();
    let (mut pipe, block) = (child.stdin.take().unwrap(), "y\n".repeat(1 << 15));
    while pipe.write_all(block.as_bytes()).is_ok() {}
    assert_has(&finish(1, child).err, "past the limit of 500 million bytes");
}

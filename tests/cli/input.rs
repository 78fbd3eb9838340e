//! The reader as a user meets it: files, pipes, exit statuses, and what goes to each stream.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use assert_cmd::Command;
use assert_cmd::assert::Assert;

const DANCE: &str = env!("CARGO_BIN_EXE_dance");
const TWO_COVERS: &str = "a b c d\na d\nb c\na b\nc d\n";

fn run(file: &str, stdin: impl Into<Vec<u8>>) -> Assert {
    Command::new(DANCE).args(["obdd", file]).write_stdin(stdin).assert()
}

fn clean_output() -> String {
    let output = run("-", TWO_COVERS).success().get_output().stdout.clone();
    let output = String::from_utf8(output).unwrap();
    assert!(output.starts_with("Total solutions 2 "), "{output}");
    output
}

#[track_caller]
fn assert_says(run: Assert, part: &str) {
    let message = String::from_utf8_lossy(&run.get_output().stderr);
    assert!(message.contains(part), "{message:?} lacks {part:?}");
}

#[track_caller]
fn assert_refused(run: Assert, part: &str) {
    assert_says(run.code(1).stdout(""), part);
}

#[test]
fn a_file_saved_by_powershell_reads_as_the_clean_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.dlx");
    let text = format!("\u{feff}{}", TWO_COVERS.replace('\n', "\r\n"));
    fs::write(&path, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    run(path.to_str().unwrap(), "").success().stdout(clean_output()).stderr("");
}

#[test]
fn another_format_is_noted_on_standard_error() {
    let matrix = run("-", "1,0,0,1\n0,1,1,0\n1,1,0,0\n0,0,1,1\n");
    assert_says(matrix.success().stdout(clean_output()), "read as a 0/1 matrix");
}

#[test]
fn a_mistake_names_its_file_and_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("typo.dlx");
    fs::write(&path, "alpha beta\nalpha\n| note\nbeat\n").unwrap();
    let message = "typo.dlx, line 4: unknown item `beat`: did you mean `beta`?";
    assert_refused(run(path.to_str().unwrap(), ""), message);
    assert_refused(run("-", "a\nb\n"), "standard input, line 2");
}

#[test]
fn an_unreadable_file_is_named() {
    assert_refused(run("missing.dlx", ""), "cannot read missing.dlx");
}

#[test]
fn endless_input_is_refused() {
    let mut child = std::process::Command::new(DANCE)
        .args(["obdd", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut pipe, block) = (child.stdin.take().unwrap(), "y\n".repeat(1 << 15));
    while pipe.write_all(block.as_bytes()).is_ok() {}
    let run = Assert::new(child.wait_with_output().unwrap());
    assert_refused(run, "past the limit of 500 million bytes");
}

//! One problem, as editors, shells and browsers save it.

use std::io::{self, Read};

use super::*;

const CLEAN: &str = "| a rota\n1:2|à 北 | 𝑥\n\nà 𝑥:red\nà 北 𝑥:rose\n北\n";

/// UTF-8, then UTF-16 and UTF-32 in both byte orders.
pub fn encodings(text: &str) -> [Vec<u8>; 5] {
    [
        text.into(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ]
}

fn streamed(bytes: &[u8]) -> Vec<String> {
    let mut stream = Stream::decoding("f".into(), bytes).unwrap();
    std::iter::from_fn(|| stream.next_line().unwrap())
        .map(|it| String::from_utf8(it).unwrap())
        .collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_clean_problem() {
    for mark in ["", "\u{feff}", "\u{feff}\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            for end in ["", "\n", "\x1a", "\n\x1a"] {
                let text = format!("{mark}{}{end}", CLEAN.trim_end()).replace('\n', line_end);
                for bytes in encodings(&text) {
                    let read = input(&bytes);
                    assert_eq!((read.problem, read.notes), (problem(CLEAN), vec![]), "{bytes:x?}");
                    assert_eq!(streamed(&bytes), Vec::from_iter(CLEAN.lines()), "{bytes:x?}");
                }
            }
        }
    }
}

#[test]
fn names_keep_their_bytes() {
    let read = problem(b"caf\xe9 m\xa0s \x85 | x\ncaf\xe9 m\xa0s \x85 x:\xa0\n");
    assert!(read.names.iter().eq([&b"caf\xe9"[..], b"m\xa0s", b"\x85", b"x"]));
    assert_eq!(&read.colors[0], b"\xa0");
}

#[test]
fn odd_spaces_separate_names() {
    for space in ["\u{a0}", "\u{202f}", "\u{3000}", "\u{200b} "] {
        assert_eq!(problem(CLEAN.replace(' ', space)), problem(CLEAN));
    }
    assert_eq!(problem(b"\xe9\xa0b\n\xe9\nb\n"), problem(b"\xe9 b\n\xe9\nb\n"));
    assert_eq!(problem("a | x y\na x:1\u{a0}y:2\n"), problem("a | x y\na x:1 y:2\n"));
    assert_eq!(problem("1\u{a0}1\n0\u{a0}1\n"), problem("1 1\n0 1\n"));
    assert_refused("a\u{a0}b\na\u{a0}b\nb\nz\n", "line 4: unknown item `z`");
}

#[test]
fn an_odd_space_in_a_valid_name_stays_there() {
    let used = input("a\u{a0}b\na\u{a0}b\n");
    assert_eq!((used.problem.item_count(), used.notes.len()), (1, 0));
    let note = &input("a \u{a0}\na\n").notes[0];
    assert!(note.starts_with("f: item `\\u{a0}` is in no option") && note.contains("non-breaking"));
}

#[test]
fn files_that_are_not_text_are_named() {
    assert_refused(b"\x1f\x8b\x08\0", "gzip");
    assert_refused(b"BZh91AY&SY\x81", "bzip2");
    assert_refused(b"\xfd7zXZ\0\0", "xz");
    assert_refused(b"\x28\xb5\x2f\xfd\x04", "zstd");
    assert_refused(b"PK\x03\x04", "zip");
    assert_refused(b"\x7fELF\x02\x01\x01\0\0\0", "binary");
    assert_refused(b"ab\na\0\n", "binary data, not text: line 2");
    assert_refused("a\n".repeat(5000) + "\0", "binary data, not text: line 5001");
    assert_refused(b"\xff\xfea\0\n", "UTF-16 that is damaged");
    assert_refused(b"\xff\xfea\0\0\xd8\n\0", "UTF-16 that is damaged");
    assert_eq!(names(&problem("BZh9 PK\n")), ["BZh9", "PK"]);
}

#[test]
fn gzip_is_undone_and_damage_to_it_is_noticed() {
    let compressed = |text: &str| {
        let mut bytes = Vec::new();
        flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::fast())
            .read_to_end(&mut bytes)
            .unwrap();
        bytes
    };
    let read = |bytes: Vec<u8>| {
        Text::read("f".into(), text::expanded(io::Cursor::new(bytes)).unwrap().0, 0)
            .ok()
            .map(|it| it.bytes)
    };
    let (whole, (start, end)) = (compressed(CLEAN), CLEAN.split_at(9));
    assert_eq!(read([compressed(start), compressed(end)].concat()), Some(CLEAN.into()));
    for at in 2..whole.len() {
        assert_eq!(read(whole[..at].to_vec()), None, "{at}");
        let mut spoilt = whole.clone();
        spoilt[at] ^= 4;
        assert!(read(spoilt).is_none_or(|text| text == CLEAN.as_bytes()), "{at}");
    }
}

#[test]
fn an_endless_binary_stream_is_refused_at_its_start() {
    let mut zeros = io::repeat(0).take(1 << 20);
    assert!(Text::read("f".into(), &mut zeros, 0).is_err());
    assert_eq!(zeros.limit(), (1 << 20) - 4096);
}

#[test]
fn a_file_known_to_be_too_large_is_not_read() {
    let error = Text::read("f".into(), io::empty(), limits::BYTES.most + 1).unwrap_err();
    assert!(error.to_string().ends_with("past the limit of 500 million bytes"));
}

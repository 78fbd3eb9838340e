//! Lines and words, as slices of the text.

use std::io::BufRead;
use std::iter;
use std::str::FromStr;

/// C's `isspace`, which unlike Rust's takes the vertical tab.
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Each line with its number, and without its `\n`.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> + Clone {
    (1..).zip(iter::from_fn(move || {
        let start = text;
        // `skip_until` searches with the standard library's vectorised `memchr`.
        let length = text.skip_until(b'\n').ok()?;
        Some(&start[..length.checked_sub(1)?])
    }))
}

pub fn words(line: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    line.split(|&byte| is_space(byte)).filter(|word| !word.is_empty())
}

/// Each word of a text, with the number of its line.
pub fn numbered_words(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    lines(text).flat_map(|(number, line)| words(line).map(move |word| (number, word)))
}

/// Like [`words`], but a space between double quotes does not end a word.
pub fn quoted_words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let mut in_quotes = false;
    let words = line.split(move |&byte| {
        in_quotes ^= byte == b'"';
        is_space(byte) && !in_quotes
    });
    words.filter(|word| !word.is_empty())
}

/// A decimal number, with no sign.
pub fn number<T: FromStr>(digits: &[u8]) -> Option<T> {
    digits.first().filter(|first| first.is_ascii_digit())?;
    str::from_utf8(digits).ok()?.parse().ok()
}

pub fn indent(line: &[u8]) -> usize {
    line.iter().take_while(|&&byte| is_space(byte)).count()
}

pub fn split_once(word: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    let at = word.iter().position(|&byte| byte == separator)?;
    Some((&word[..at], &word[at + 1..]))
}

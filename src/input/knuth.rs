//! Knuth's format: a line of items, then an option on each line.
//!
//! His readers spend two mems on each line, and one on each white-space character that they
//! pass: all of them, newline included, except in a comment, which they leave at its bar.

use super::builder::{Builder, Parsed};
use super::fault::{Fault, escaped};
use super::scan::{indent, lines, split_once, words};

pub const LINE_MEMS: usize = 2;
pub const BAR_MEMS: usize = 1;

pub fn parse(text: &[u8]) -> Result<Parsed, Fault> {
    Builder::build("|", |builder| {
        for (number, line) in lines(text) {
            let indent = indent(line);
            let mems = match line.get(indent) {
                None => Ok(indent + 1),
                Some(b'|') => Ok(indent),
                Some(_) if builder.has_items() => read_option(builder, line, number),
                Some(_) => read_items(builder, line, number),
            };
            builder.charge(LINE_MEMS + mems.map_err(Fault::at(number))?);
        }
        Ok(())
    })
}

/// Two for each digit, and one for the colon and the bar.
pub fn bounds_mems(bounds: &[u8]) -> usize {
    1 + bounds.len() + bounds.iter().filter(|byte| byte.is_ascii_digit()).count()
}

/// Gives the mems spent on the line's spaces, bar and bounds.
fn read_items(builder: &mut Builder, line: &[u8], number: usize) -> Result<usize, String> {
    builder.begin_items(number);
    let mut mems = line.len() + 1;
    for mut word in words(line) {
        mems -= word.len();
        while let Some(rest) = word.strip_prefix(b"|") {
            builder.bar()?;
            mems += BAR_MEMS;
            word = rest;
        }
        match split_once(word, b'|') {
            Some((bounds, name)) if !name.is_empty() && bounds.iter().all(is_in_bounds) => {
                builder.item(name, Some(bounds), number)?;
                mems += bounds_mems(bounds);
            }
            Some(_) => return Err(misplaced_bar(word)),
            None if word.is_empty() => {}
            None => builder.item(word, None, number)?,
        }
    }
    Ok(mems)
}

/// Gives the mems spent on the line's spaces.
fn read_option(builder: &mut Builder, line: &[u8], number: usize) -> Result<usize, String> {
    let mut mems = line.len() + 1;
    for word in words(line) {
        mems -= word.len();
        builder.word(word, number)?;
    }
    builder.end_option(|| line.to_vec())?;
    Ok(mems)
}

fn is_in_bounds(byte: &u8) -> bool {
    matches!(byte, b'0'..=b'9' | b':')
}

fn misplaced_bar(word: &[u8]) -> String {
    format!(
        "`{}` is not an item: write bounds as `2|name` or `1:2|name`, \
         and put a space before the `|` that ends the primary items",
        escaped(word)
    )
}

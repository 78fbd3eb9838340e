//! Knuth's format: a line of items, then an option on each line, with costs as in his DLX5.

use super::Format;
use crate::input::builder::{Builder, looks_like_bounds};
use crate::input::scan::{indent, lines, split_once, words};
use crate::input::{Mistake, escaped};

pub const FORMAT: Format = Format {
    name: "knuth",
    help: "A line of items, then an option on each line",
    manner: "in Knuth's format",
    resembles: |_| true,
    read,
};

fn read(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    let (mut line_count, mut spaces) = (0, 0);
    for (number, line) in lines(text) {
        let indent = indent(line);
        let line_spaces = match line.get(indent) {
            None => Ok(indent + 1),
            Some(b'|') => Ok(indent),
            Some(_) if builder.has_items() => read_option(builder, line, number),
            Some(_) => read_items(builder, line, number),
        };
        spaces += line_spaces.map_err(Mistake::at(number))?;
        line_count = number;
    }
    builder.correct_counts(line_count, spaces);
    Ok(())
}

/// Returns the number of spaces on the line, its newline included.
fn read_items(builder: &mut Builder, line: &[u8], number: usize) -> Result<usize, String> {
    builder.begin_items(number, "|");
    let mut spaces = line.len() + 1;
    for mut word in words(line) {
        spaces -= word.len();
        while let Some(rest) = word.strip_prefix(b"|") {
            builder.bar()?;
            word = rest;
        }
        match split_once(word, b'|') {
            Some((bounds, name)) if !name.is_empty() && looks_like_bounds(bounds) => {
                builder.item(name, Some(bounds), number)?;
            }
            Some(_) => return Err(misplaced_bar(word)),
            None if word.is_empty() => {}
            None => builder.item(word, None, number)?,
        }
    }
    Ok(spaces)
}

/// Returns the number of spaces on the line, its newline included.
fn read_option(builder: &mut Builder, line: &[u8], number: usize) -> Result<usize, String> {
    let mut spaces = line.len() + 1;
    for word in words(line) {
        spaces -= word.len();
        match word {
            [b'|', cost @ ..] if matches!(cost, [b'0'..=b'9' | b'.' | b'-', ..]) => {
                builder.cost(cost, number)?;
            }
            _ => builder.word(word, number)?,
        }
    }
    builder.end_option(|| line.to_vec())?;
    Ok(spaces)
}

fn misplaced_bar(word: &[u8]) -> String {
    format!(
        "`{}` is not an item: write bounds as `2|name` or `1:2|name`, \
         and put a space before the `|` that ends the primary items",
        escaped(word)
    )
}

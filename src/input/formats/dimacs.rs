//! The two formats that are modelled on DIMACS. In both, a line that begins with `c` is a comment,
//! a line that begins with `p` says how many items there are, and the items are named from 1.
//!
//! - miniexact's has `p xc PRIMARY SECONDARY`, or `p xcc`. A 0 ends each option, `-2` gives the
//!   item before it the colour 2, and `$5` is a cost.
//! - That of the exact-cover counting benchmarks has `p ec ITEMS`, and `s` before each option.

use super::Format;
use crate::input::builder::Builder;
use crate::input::scan::{lines, number, words};
use crate::input::{Mistake, escaped, limits};

pub const XC: Format = Format {
    name: "dimacs",
    help: "miniexact's other one: `p xc PRIMARY SECONDARY`, then numbered options that end in 0",
    manner: "in miniexact's DIMACS-like format",
    resembles: |text| matches!(kind(text), Some(b"xc" | b"xcc")),
    read: read_xc,
};

pub const EC: Format = Format {
    name: "ec",
    help: "That of the counting benchmarks: `p ec ITEMS`, then a line `s 1 2` for each option",
    manner: "in the `p ec` format",
    resembles: |text| kind(text) == Some(b"ec"),
    read: read_ec,
};

/// The word after the `p`, if the text begins with such a line.
pub fn kind(text: &[u8]) -> Option<&[u8]> {
    let mut header = words(statements(text).next()?.1);
    header.next().filter(|&word| word == b"p").and(header.next())
}

/// The lines that are neither blank nor comments.
fn statements(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    lines(text).filter(|(_, line)| words(line).next().is_some_and(|word| word[0] != b'c'))
}

fn read_xc(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    let items = read_header(text, builder, "p xc PRIMARY SECONDARY")?;
    // The option so far in Knuth's format, and where its last entry starts. That entry is not yet
    // with the builder, since a colour may follow.
    let (mut written, mut last) = (Vec::new(), 0);
    let mut read_word = |word: &[u8], line| -> Result<bool, String> {
        match word {
            [b'$', cost @ ..] => builder.cost(cost, line)?,
            [b'-', color @ ..] => {
                let color = number::<u32>(color).filter(|&color| color > 0);
                let follows_item = !written.is_empty() && !written[last..].contains(&b':');
                let color = color.filter(|_| follows_item).ok_or_else(|| {
                    format!("`{}`: a colour is a negative number after its item", escaped(word))
                })?;
                written.extend(format!(":{color}").bytes());
            }
            _ => {
                if !written.is_empty() {
                    builder.word(&written[last..], line)?;
                }
                if word == b"0" {
                    builder.end_option(|| written.clone())?;
                    written.clear();
                } else {
                    written.extend((!written.is_empty()).then_some(b' '));
                    last = written.len();
                    written.extend(item_name(word, items)?);
                }
            }
        }
        Ok(word != b"0")
    };
    let mut unfinished = None;
    for (line, statement) in statements(text).skip(1) {
        for word in words(statement) {
            unfinished = read_word(word, line).map_err(Mistake::at(line))?.then_some(line);
        }
    }
    unfinished.map_or(Ok(()), |line| Err(Mistake::on(line, "the last option lacks its final 0")))
}

fn read_ec(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    let items = read_header(text, builder, "p ec ITEMS")?;
    let mut read_option = |statement: &[u8], line| {
        let mut words = words(statement);
        if words.next() != Some(b"s") {
            return Err("an option begins with `s`, and a comment with `c`".into());
        }
        words.try_for_each(|word| builder.word(item_name(word, items)?, line))?;
        builder.end_option(|| statement.to_vec())
    };
    statements(text)
        .skip(1)
        .try_for_each(|(line, statement)| read_option(statement, line).map_err(Mistake::at(line)))
}

/// Declares the items that the `p` line counts, and returns their number. `form` is how that line
/// must look: the primary items' count follows its second word, and then perhaps the secondary.
fn read_header(text: &[u8], builder: &mut Builder, form: &str) -> Result<usize, Mistake> {
    let (line, header) = statements(text).next().ok_or_else(Mistake::no_items)?;
    let expected = form.split(' ').count() - 2;
    let counts: Option<Vec<u32>> = words(header).skip(2).take(expected + 1).map(number).collect();
    let counts = counts.filter(|counts| kind(text).is_some() && counts.len() == expected);
    let counts = counts.ok_or_else(|| Mistake::on(line, format!("expected `{form}`")))?;
    let items = counts.iter().map(|&count| count as usize).sum();
    let mut declare = || {
        limits::NAMES.check(items)?;
        for item in 0..items {
            if item == counts[0] as usize {
                builder.bar()?;
            }
            builder.item((item + 1).to_string().as_bytes(), None, line)?;
        }
        Ok(items)
    };
    declare().map_err(Mistake::at(line))
}

fn item_name(word: &[u8], items: usize) -> Result<&[u8], String> {
    let is_item = number(word).is_some_and(|item| (1..=items).contains(&item));
    let zeros = word.iter().take_while(|&&digit| digit == b'0').count();
    is_item.then(|| &word[zeros..]).ok_or_else(|| {
        format!("`{}` is not an item: the `p` line makes them 1 to {items}", escaped(word))
    })
}

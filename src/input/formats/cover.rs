//! The format of the aaw/cover solvers: Knuth's, but with `//` for comments, a final ` \` to
//! continue a line, and bounds after the name, as in `A[1:2]`.

use super::Format;
use crate::input::builder::Builder;
use crate::input::scan::{is_space, lines, split_once, words};
use crate::input::{Mistake, escaped};

pub const FORMAT: Format = Format {
    name: "cover",
    help: "That of the aaw/cover solvers: `//` comments, ` \\` to continue a line, `A[1:2]` for bounds",
    manner: "in the aaw/cover format",
    resembles,
    read,
};

fn resembles(text: &[u8]) -> bool {
    let has_bounds =
        |(_, line)| words(line).any(|word| word.ends_with(b"]") && word[1..].contains(&b'['));
    lines(text).find(|(_, line)| words(line).next().is_some()).is_some_and(has_bounds)
        || lines(text).any(|(_, line)| content(line).0.len() < line.len())
}

fn read(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    let mut lines = lines(text).peekable();
    // The item line or the option being read, with its continuations joined.
    let mut joined = Vec::new();
    let mut past_items = false;
    while let Some((number, line)) = lines.next() {
        let (content, continues) = content(line);
        for word in words(content) {
            let read = if past_items { Builder::word } else { read_item };
            read(builder, word, number).map_err(Mistake::at(number))?;
            joined.extend(word.iter().chain(b" "));
        }
        if joined.is_empty() || (continues && lines.peek().is_some()) {
            continue;
        }
        if past_items {
            joined.pop();
            builder.end_option(|| joined.clone()).map_err(Mistake::at(number))?;
        }
        joined.clear();
        past_items = true;
    }
    Ok(())
}

/// A line without its comment and final backslash, and whether it had that backslash.
fn content(line: &[u8]) -> (&[u8], bool) {
    // Slashes with a name's characters on both sides are part of the name.
    let starts_comment = |&at: &usize| {
        line[at..].starts_with(b"//")
            && (at == 0 || is_space(line[at - 1]) || line.get(at + 2).is_none_or(|&b| is_space(b)))
    };
    let content = &line[..(0..line.len()).find(starts_comment).unwrap_or(line.len())];
    match content.trim_ascii_end().strip_suffix(b"\\") {
        Some(before) if before.last().is_none_or(|&last| is_space(last)) => (before, true),
        _ => (content, false),
    }
}

fn read_item(builder: &mut Builder, word: &[u8], line: usize) -> Result<(), String> {
    builder.begin_items(line, "//");
    if word == b"|" {
        return builder.bar();
    }
    let Some((name, rest)) = split_once(word, b'[') else {
        return builder.item(word, None, line);
    };
    let bounds = rest.strip_suffix(b"]").filter(|_| !name.is_empty()).ok_or_else(|| {
        format!("`{}` is not an item: write bounds as `name[2]` or `name[1:2]`", escaped(word))
    })?;
    builder.item(name, Some(bounds), line)
}

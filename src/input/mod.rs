//! Bytes to a `Problem`: the only reader of problems.
//!
//! `text` reads and decodes. One of the `formats` cuts the text into words, and
//! `builder` gives the words their meaning and checks them.

mod advice;
mod builder;
mod costs;
mod encoding;
mod formats;
mod limits;
mod mistake;
mod names;
mod quote;
mod scan;
mod spaces;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use crate::error::Result;
pub use crate::error::shown;
pub use crate::problem::Features;
use crate::problem::Problem;
use builder::Parsed;
pub use formats::Format;
pub use mistake::Mistake;
pub use quote::escaped;
pub use scan::words;
pub use text::{Text, read_lines, read_text};

#[derive(Debug)]
pub struct Input {
    pub problem: Problem,
    /// What the caller should say on standard error about how the text was understood.
    pub note: Option<String>,
}

/// How a command wants its problem read.
#[derive(Clone, Copy)]
pub struct Request {
    /// `None` has the format recognised.
    pub from: Option<Format>,
    pub features: Features,
    /// Knuth's programs refuse costs that they cannot use. Our own commands ignore them.
    pub is_knuths: bool,
}

/// Reads the problem in a file, or on standard input for `None` or `-`.
pub fn read(path: Option<&Path>, request: Request) -> Result<Input> {
    interpret(&read_text(path)?, request)
}

#[cfg(test)]
pub fn parse(bytes: &[u8]) -> Result<Problem> {
    let request = Request { from: None, features: Features::All, is_knuths: false };
    Ok(interpret(&Text::read("the text".into(), bytes, 0)?, request)?.problem)
}

fn interpret(text: &Text, request: Request) -> Result<Input> {
    let in_file = |mistake: Mistake| mistake.in_file(&text.name);
    let parsed = parse_either_spacing(&text.bytes, request).map_err(in_file)?;
    parsed.check_features(request).map_err(in_file)?;
    let note = parsed.note.or_else(|| spaces::note_on_unused_item(&parsed.problem));
    Ok(Input { problem: parsed.problem, note: note.map(|note| format!("{}: {note}", text.name)) })
}

/// The text as it stands or, if that goes wrong, with its non-breaking spaces as separators.
fn parse_either_spacing(text: &[u8], request: Request) -> Result<Parsed, Mistake> {
    let parse = |text: &[u8]| formats::parse(text, request);
    let as_written = parse(text);
    if as_written.as_ref().is_ok_and(|parsed| !spaces::in_a_color(&parsed.problem)) {
        return as_written;
    }
    match (as_written, spaces::made_plain(text).map(|plain| parse(&plain))) {
        (_, Some(Ok(parsed))) => Ok(parsed),
        (Err(first), Some(Err(second))) if second.reach() >= first.reach() => Err(second),
        (as_written, _) => as_written,
    }
}

//! Bytes to a `Problem`: the only reader of problems, and the decoder of all other text.
//!
//! `text` reads and decodes. One of the `formats` cuts the text into words, and
//! `builder` gives the words their meaning and checks them.

mod advice;
mod builder;
mod costs;
mod doubts;
mod encoding;
mod formats;
mod limits;
mod mistake;
mod names;
mod quote;
mod scan;
mod spaces;
mod stream;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use crate::error::Result;
pub use crate::error::shown;
pub use crate::problem::Features;
use crate::problem::Problem;
pub use advice::nearest;
use builder::Parsed;
pub use costs::Decimal;
pub use formats::Format;
pub use mistake::Mistake;
pub use quote::escaped;
pub use scan::{number, quoted_words, words};
pub use spaces::made_plain;
pub use stream::Stream;
pub use text::{Text, read_text};

#[derive(Debug)]
pub struct Input {
    pub problem: Problem,
    /// What the caller should say on standard error about how the text was understood.
    pub notes: Vec<String>,
}

/// How a command wants its problem read.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// `None` has the format recognised.
    pub from: Option<Format>,
    /// The columns of a matrix that are secondary items, as `--secondary` lists them.
    pub secondary: &'a [String],
    pub features: Features,
    /// Knuth's programs refuse costs that they cannot use, and say nothing of valid text. Our own
    /// commands ignore costs, and note what is valid but probably not meant.
    pub is_knuths: bool,
}

/// Reads the problem in a file, or on standard input for `None` or `-`.
pub fn read(path: Option<&Path>, request: Request) -> Result<Input> {
    interpret(&read_text(path)?, request)
}

#[cfg(test)]
pub fn parse(bytes: &[u8]) -> Result<Problem> {
    let request = Request { from: None, secondary: &[], features: Features::All, is_knuths: false };
    Ok(interpret(&Text::read("the text".into(), bytes, 0)?, request)?.problem)
}

fn interpret(text: &Text, request: Request) -> Result<Input> {
    let parsed = parse_either_spacing(&text.bytes, request).map_err(|mistake| {
        let is_table =
            !mistake.reason.contains(doubts::TABLE) && doubts::is_formatted_table(&text.bytes);
        let advice = doubts::on_puzzle(&text.bytes).or(is_table.then_some(doubts::TABLE));
        advice.into_iter().fold(mistake, Mistake::adding).in_file(&text.name)
    })?;
    parsed.check_features(request).map_err(|mistake| mistake.in_file(&text.name))?;

    let mut notes = Vec::from_iter(parsed.note.clone());
    if !request.is_knuths {
        let unused = doubts::on_unused_item(&parsed.problem);
        // Text in another format can pass for Knuth's only with a few items, or with spare ones.
        let is_doubtful = unused.is_some() || parsed.problem.item_count() <= 4;
        let was_guessed = request.from.is_none() && notes.is_empty();
        if let Some(advice) = unused.as_ref().and_then(|_| doubts::on_puzzle(&text.bytes)) {
            notes.push(advice.into());
        } else {
            notes.extend(unused);
            if is_doubtful && was_guessed {
                notes.extend(formats::other_reading(&text.bytes, request, &parsed.problem));
            }
        }
    }
    let warnings = parsed.warnings.iter().map(|warning| format!("{}{warning}", text.name));
    let notes =
        notes.into_iter().map(|note| format!("{}: {note}", text.name)).chain(warnings).collect();
    Ok(Input { problem: parsed.problem, notes })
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

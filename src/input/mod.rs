//! Bytes to a `Problem`: the only reader of problems.
//!
//! `text` reads and decodes; `knuth` cuts the text into words; `builder` gives the words their
//! meaning and checks them.

mod builder;
mod encoding;
mod fault;
mod knuth;
mod limits;
mod names;
mod scan;
mod text;

use std::path::Path;

use crate::error::Result;
use crate::problem::Problem;
pub use fault::escaped;
pub use text::{Text, read_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A line of items, then an option on each line
    Knuth,
    /// That of the aaw/cover solvers: `//` comments, ` \` to continue a line, `A[1:2]` for bounds
    Cover,
    /// Rows of 0s and 1s, with a column for each item
    Matrix,
}

/// What the calling program takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Features {
    Plain,
    Colors,
    All,
}

#[derive(Debug)]
pub struct Input {
    pub problem: Problem,
    /// What the caller should say on standard error about how the text was understood.
    pub note: Option<String>,
}

/// Reads the problem in a file, or on standard input for `None` or `-`.
pub fn read(path: Option<&Path>, from: Option<Format>, features: Features) -> Result<Input> {
    interpret(&read_text(path)?, from, features)
}

#[cfg(test)]
pub fn parse(bytes: &[u8]) -> Result<Problem> {
    let text = Text::read("the text".into(), bytes, 0)?;
    Ok(interpret(&text, None, Features::All)?.problem)
}

fn interpret(text: &Text, _from: Option<Format>, features: Features) -> Result<Input> {
    let problem = knuth::parse(&text.bytes)
        .and_then(|parsed| parsed.restricted_to(features))
        .map_err(|fault| fault.in_file(&text.name))?;
    Ok(Input { problem, note: None })
}

//! A mistake in a text, and the line on which it stands.

use std::fmt;

use crate::error::Error;

#[derive(Debug)]
pub struct Mistake {
    pub line: Option<usize>,
    pub reason: String,
    /// No option has been read yet, so the line that was taken for the items may be the real cause.
    pub doubts_items: bool,
}

impl Mistake {
    pub fn on(line: usize, reason: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::overall(reason) }
    }

    /// A mistake of the text as a whole.
    pub fn overall(reason: impl Into<String>) -> Self {
        Self { line: None, reason: reason.into(), doubts_items: false }
    }

    /// [`Self::on`], in the form that `map_err` takes.
    pub fn at(line: usize) -> impl Fn(String) -> Self {
        move |reason| Self::on(line, reason)
    }

    pub(super) fn no_items() -> Self {
        Self::overall("no items: the input is empty, or has only comments and blank lines")
    }

    /// The line that the parser got to.
    pub(super) fn reach(&self) -> usize {
        self.line.unwrap_or(usize::MAX)
    }

    pub(super) fn adding(self, remark: &str) -> Self {
        Self { reason: format!("{}\n  {remark}", self.reason), ..self }
    }

    pub fn in_file(self, name: &str) -> Error {
        Error::Input(format!("{name}{self}"))
    }
}

/// What follows the file's name in a message.
impl fmt::Display for Mistake {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(line) = self.line {
            write!(out, ", line {line}")?;
        }
        write!(out, ": {}", self.reason)
    }
}

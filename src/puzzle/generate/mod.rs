//! Puzzles as problems in Knuth's format, within the limits of his own programs.
//!
//! The order of the items decides the mems of a search, so each family keeps the book's.

pub mod dominating;
mod drawing;
mod grid;
pub mod langford;
pub mod packing;
mod piece;
mod presets;
pub mod queens;
pub mod sudoku;

use std::fmt::Display;
use std::io::{self, Write};

use crate::error::Error;

/// Writes the line of items.
fn write_items(out: &mut dyn Write, primary: &[String], secondary: &[String]) -> io::Result<()> {
    let bar = if secondary.is_empty() { "" } else { " | " };
    writeln!(out, "{}{bar}{}", primary.join(" "), secondary.join(" "))
}

/// A primary item as the line of items spells it.
fn bounded(name: impl Display, lower: u32, upper: u32) -> String {
    match (lower, upper) {
        (1, 1) => name.to_string(),
        _ if lower == upper => format!("{upper}|{name}"),
        _ => format!("{lower}:{upper}|{name}"),
    }
}

/// What is wrong with the description of a puzzle.
#[derive(Debug, PartialEq, Eq)]
struct Mistake {
    line: Option<usize>,
    reason: String,
}

impl Mistake {
    fn on(line: usize, reason: impl Into<String>) -> Self {
        Self { line: Some(line), reason: reason.into() }
    }

    fn overall(reason: impl Into<String>) -> Self {
        Self { line: None, reason: reason.into() }
    }

    fn in_file(self, name: &str) -> Error {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        Error::Input(format!("{name}{line}: {}", self.reason))
    }
}

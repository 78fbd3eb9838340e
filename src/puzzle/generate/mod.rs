//! Puzzles as problems in Knuth's format, within the limits of his own programs.
//!
//! The order of the items decides the mems of a search, so each family keeps the book's.

mod board;
mod burrtools;
pub mod dominating;
mod drawing;
pub mod langford;
pub mod packing;
mod picture;
mod piece;
pub mod presets;
pub mod queens;
mod section;

use std::fmt::Display;
use std::io::{self, Write};

/// Writes the line of items.
pub(super) fn write_items(
    out: &mut dyn Write,
    primary: &[String],
    secondary: &[String],
) -> io::Result<()> {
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

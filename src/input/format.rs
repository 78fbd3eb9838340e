//! Decides which format a text is in, and whose mistake to report when it is in none.

use super::builder::Parsed;
use super::fault::Fault;
use super::{cover, knuth, matrix};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A line of items, then an option on each line
    Knuth,
    /// That of the aaw/cover solvers: `//` comments, ` \` to continue a line, `A[1:2]` for bounds
    Cover,
    /// Rows of 0s and 1s, with a column for each item
    Matrix,
}

impl Format {
    pub(super) fn parse(self, text: &[u8]) -> Result<Parsed, Fault> {
        match self {
            Self::Knuth => knuth::parse(text),
            Self::Cover => cover::parse(text),
            Self::Matrix => matrix::parse(text),
        }
    }

    fn resembles(self, text: &[u8]) -> bool {
        match self {
            Self::Knuth => true,
            Self::Cover => cover::resembles(text),
            Self::Matrix => matrix::resembles(text),
        }
    }

    fn reading(self) -> &'static str {
        match self {
            Self::Knuth => "read in Knuth's format (--from knuth)",
            Self::Cover => "read in the aaw/cover format (--from cover)",
            Self::Matrix => "read as a 0/1 matrix, its columns named from 1 (--from matrix)",
        }
    }
}

/// Knuth's format if the text is valid in it, or else the first other that is.
/// When all fail, the one that got furthest is taken for the one that was meant.
pub fn recognize(text: &[u8]) -> Result<Parsed, Fault> {
    let mut furthest = match knuth::parse(text) {
        Ok(parsed) => return Ok(parsed),
        Err(fault) => fault,
    };
    for format in [Format::Cover, Format::Matrix].into_iter().filter(|it| it.resembles(text)) {
        let reading = format.reading();
        match format.parse(text) {
            Ok(parsed) => return Ok(parsed.noting(reading)),
            Err(fault) if fault.reach() >= furthest.reach() => {
                furthest = fault.adding(&format!("the input was {reading}"));
            }
            Err(fault) if furthest.doubts_items => {
                furthest = furthest.adding(&format!("if it is {reading}{fault}"));
            }
            Err(_) => {}
        }
    }
    Err(furthest)
}

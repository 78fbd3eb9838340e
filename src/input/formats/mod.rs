//! The formats of problems. Text that is valid in Knuth's format always means what it means there.
//!
//! A format is one file, which defines a [`Format`], and its entry in [`FORMATS`].

mod cover;
mod knuth;
mod matrix;

use clap::builder::PossibleValue;

use super::builder::Parsed;
use super::mistake::Mistake;

/// In the order in which they are tried, Knuth's first.
static FORMATS: &[Format] = &[knuth::FORMAT, cover::FORMAT, matrix::FORMAT];

#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// What `--from` calls it.
    name: &'static str,
    help: &'static str,
    /// Completes "the input was read …".
    manner: &'static str,
    /// Whether the text looks enough like this format for its mistakes to be worth reporting.
    resembles: fn(&[u8]) -> bool,
    pub(super) parse: fn(&[u8]) -> Result<Parsed, Mistake>,
}

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        FORMATS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.help))
    }
}

/// Reads the text in the first format in which it is valid. When it is valid in none, the format
/// that got furthest is taken for the one that was meant.
pub fn recognize(text: &[u8]) -> Result<Parsed, Mistake> {
    let mut furthest = match (FORMATS[0].parse)(text) {
        Ok(parsed) => return Ok(parsed),
        Err(mistake) => mistake,
    };
    for format in FORMATS[1..].iter().filter(|format| (format.resembles)(text)) {
        let reading = format!("read {} (--from {})", format.manner, format.name);
        match (format.parse)(text) {
            Ok(parsed) => return Ok(Parsed { note: Some(reading), ..parsed }),
            Err(mistake) if mistake.reach() >= furthest.reach() => {
                furthest = mistake.adding(&format!("the input was {reading}"));
            }
            Err(mistake) if furthest.doubts_items => {
                furthest = furthest.adding(&format!("if it is {reading}{mistake}"));
            }
            Err(_) => {}
        }
    }
    Err(furthest)
}

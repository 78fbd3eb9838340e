//! The formats of problems. Text that is valid in Knuth's format always means what it means there.
//!
//! A format is one file, which defines a [`Format`], and its entry in [`FORMATS`].

mod cover;
mod knuth;
mod matrix;

use clap::builder::PossibleValue;

use super::Request;
use super::builder::{Builder, Parsed};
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
    /// Hands the items and options of the text to the builder.
    read: fn(&[u8], &mut Builder) -> Result<(), Mistake>,
}

impl Format {
    fn parse(&self, text: &[u8], request: Request) -> Result<Parsed, Mistake> {
        let mut builder = Builder::new(request);
        (self.read)(text, &mut builder).map_err(|mistake| builder.doubting_items(mistake))?;
        builder.finish()
    }
}

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        FORMATS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.help))
    }
}

/// Reads the text in the format that was asked for, or else in the first in which it is valid.
/// When it is valid in none, the format that got furthest is taken for the one that was meant.
pub fn parse(text: &[u8], request: Request) -> Result<Parsed, Mistake> {
    if let Some(format) = request.from {
        return format.parse(text, request);
    }
    let mut furthest = match FORMATS[0].parse(text, request) {
        Ok(parsed) => return Ok(parsed),
        Err(mistake) => mistake,
    };
    for format in FORMATS[1..].iter().filter(|format| (format.resembles)(text)) {
        let reading = format!("read {} (--from {})", format.manner, format.name);
        match format.parse(text, request) {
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

//! The formats of problems. Text that is valid in Knuth's format always means what it means there.
//!
//! A format is one file, which defines a [`Format`], and its entry in [`FORMATS`].

mod counted;
mod cover;
mod dimacs;
mod equations;
mod knuth;
mod linear;
mod matrix;
mod miniexact;
mod mps;
mod opb;

use clap::builder::PossibleValue;

use super::Request;
use super::builder::{Builder, Parsed};
use super::mistake::Mistake;
use crate::problem::Problem;

/// In the order in which they are tried, Knuth's first. A matrix can be almost anything, so it is last, and is
/// not tried on a text that has the header of another format.
static FORMATS: &[Format] = &[
    knuth::FORMAT,
    cover::FORMAT,
    miniexact::FORMAT,
    dimacs::XC,
    dimacs::EC,
    mps::FORMAT,
    opb::FORMAT,
    counted::COUNTED,
    counted::OR_LIBRARY,
    equations::FORMAT,
    matrix::FORMAT,
];
/// Where in that list the formats with a header begin.
const FIRST_WITH_HEADER: usize = 3;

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

    fn reading(&self, explanation: &str) -> String {
        let comma = if explanation.is_empty() { "" } else { ", " };
        format!("read {}{comma}{explanation} (--from {})", self.manner, self.name)
    }

    fn noted(&self, parsed: Parsed) -> Parsed {
        Parsed { note: Some(self.reading(&parsed.explanation)), ..parsed }
    }

    /// Whether `--secondary` applies to it.
    pub fn has_columns(&self) -> bool {
        self.name == matrix::FORMAT.name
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
    if !request.secondary.is_empty() {
        let remark = "the input was read as a matrix, since only that takes --secondary";
        let parsed = matrix::FORMAT.parse(text, request).map_err(|it| it.adding(remark))?;
        return Ok(matrix::FORMAT.noted(parsed));
    }
    let mut furthest = match FORMATS[0].parse(text, request) {
        Ok(parsed) => return Ok(parsed),
        Err(mistake) => mistake,
    };
    for format in others_like(text) {
        let reading = format.reading("");
        match format.parse(text, request) {
            Ok(parsed) => return Ok(format.noted(parsed)),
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

/// A note for text that is valid in Knuth's format, and is a different problem in another.
pub fn other_reading(text: &[u8], request: Request, as_knuths: &Problem) -> Option<String> {
    let differs = |Parsed { problem, .. }| {
        problem.options != as_knuths.options
            || problem.weights != as_knuths.weights
            || problem.bounds != as_knuths.bounds
    };
    let format = others_like(text).find(|it| it.parse(text, request).is_ok_and(differs))?;
    Some(format!(
        "this is valid in Knuth's format and was read so; to read it {}, give --from {}",
        format.manner, format.name
    ))
}

/// The formats other than Knuth's that the text resembles.
fn others_like(text: &[u8]) -> impl Iterator<Item = &'static Format> {
    let mut has_header = false;
    let alike = FORMATS.iter().enumerate().skip(1).filter(move |&(place, format)| {
        let is_alike = !(has_header && format.has_columns()) && (format.resembles)(text);
        has_header |= is_alike && place >= FIRST_WITH_HEADER;
        is_alike
    });
    alike.map(|(_, format)| format)
}

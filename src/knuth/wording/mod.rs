//! The phrases that Knuth's programs have in common. Each family makes its lines from them.

mod path;
mod report;

pub use path::{Move, Path, Place, Step, fraction};
pub use report::{Nouns, Report, general, percent};

use super::flags::{Flags, show};
use super::meter::Meter;
use super::setup::Setup;
use crate::problem::{Item, Problem};
use crate::run::Buffer;

/// What a line may need to know about the search that it describes.
#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub problem: &'a Problem,
    pub flags: &'a Flags,
    pub meter: &'a Meter,
}

/// An item as the scan for the best one saw it.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub item: Item,
    pub lower: i32,
    pub upper: i32,
    pub degree: i32,
    pub weight: Option<f32>,
}

impl<'a> Wording<'a> {
    pub fn new(Setup { problem, flags, .. }: Setup<'a>, meter: &'a Meter) -> Self {
        Self { problem, flags, meter }
    }

    pub fn name(self, item: Item) -> &'a [u8] {
        self.problem.name(item)
    }

    /// Whether the flags `v` and `c` ask for the options that are tried on a level.
    pub fn shows_choices(self, level: usize) -> bool {
        self.flags.shows(show::CHOICES) && self.is_shallow(level)
    }

    /// Whether the flags `v`, `c` and `l` ask for the scan on a level.
    pub fn shows_details(self, level: usize) -> bool {
        self.flags.shows(show::DETAILS) && self.is_shallow(level) && self.is_deep(level)
    }

    /// Whether the `c` flag lets a level be traced.
    pub fn is_shallow(self, level: usize) -> bool {
        (level as i64) < self.flags.traced_levels.unwrap_or(Flags::ALL_LEVELS)
    }

    /// Whether the `l` flag lets a level be traced.
    pub fn is_deep(self, level: usize) -> bool {
        let gap = self.meter.max_level as i64 - level as i64;
        gap <= self.flags.traced_gap.unwrap_or(Flags::ALL_LEVELS)
    }

    pub fn candidate(self, candidate: Candidate, text: &mut Buffer) {
        let Candidate { item, lower, upper, degree, weight } = candidate;
        text.word(self.name(item));
        match (weight, lower == 1 && upper == 1) {
            (Some(_), _) if degree == 1 => write!(text, "(1)"),
            (Some(weight), true) => write!(text, "({degree},{weight:.1})"),
            (Some(weight), false) => write!(text, "*({lower}:{upper},{degree},{weight:.1})"),
            (None, true) => write!(text, "({degree})"),
            (None, false) => write!(text, "({lower}:{upper},{degree})"),
        }
    }

    pub fn branching(self, item: Item, degree: i32, text: &mut Buffer) {
        write!(text.word(b"branching on").word(self.name(item)), "({degree})");
    }
}

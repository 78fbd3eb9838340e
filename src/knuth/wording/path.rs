//! The path to a node, in Knuth's three forms: a solution, a state report, and a progress line.

use super::Wording;
use crate::knuth::flags::Flags;
use crate::knuth::meter::Meter;
use crate::problem::Item;
use crate::run::Buffer;

/// An option, as seen from one of its entries: Knuth prints it starting there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub option: u32,
    /// The entry's position within the option.
    pub offset: u32,
}

#[derive(Clone, Copy)]
pub enum Move {
    Include(Place),
    /// The right branch of a binary search.
    Exclude(Place),
    /// Algorithm M's branch in which an item takes no more options.
    Null(Item),
}

/// One level of the path to a node: branch `rank`, counted from 1, of `degree`.
#[derive(Clone, Copy)]
pub struct Step {
    pub choice: Move,
    pub rank: u32,
    pub degree: u32,
}

/// Where a search stands, in the words of its program.
pub trait Path {
    fn steps(&self) -> &[Step];

    /// A program that lists no solutions is never asked for this.
    fn solution(&self, _wording: Wording, _text: &mut Buffer) {}

    fn state(&self, wording: Wording, text: &mut Buffer);

    fn progress(&self, wording: Wording, text: &mut Buffer);

    /// How much of the search is done, for the progress bar.
    fn fraction(&self) -> f64 {
        fraction(self.steps().iter().map(|step| (step.rank, step.degree)))
    }
}

/// How much of a tree lies before a node, if all subtrees are alike. The path to the node is given
/// as ranks and degrees.
pub fn fraction(path: impl Iterator<Item = (u32, u32)>) -> f64 {
    let (mut before, mut breadth) = (0.0, 1.0);
    for (rank, degree) in path {
        breadth *= f64::from(degree);
        before += f64::from(rank - 1) / breadth;
    }
    before + 0.5 / breadth
}

impl Wording<'_> {
    pub fn choice(self, choice: Move, text: &mut Buffer) {
        match choice {
            Move::Null(item) => _ = text.word(b"null").word(self.name(item)),
            Move::Include(Place { option, offset }) | Move::Exclude(Place { option, offset }) => {
                let (before, after) =
                    self.problem.options[option as usize].split_at(offset as usize);
                for &entry in after.iter().chain(before) {
                    self.problem.spell(entry, &mut text.word(b"").0);
                }
            }
        }
    }

    /// A step and its place among its siblings, as a line.
    pub fn step(self, step: Step, text: &mut Buffer) {
        self.choice(step.choice, text);
        writeln!(text, " ({} of {})", step.rank, step.degree);
    }

    /// The trace of a branch.
    pub fn trying(self, level: usize, step: Step, text: &mut Buffer) {
        write!(text, "L{level}:");
        self.step(step, text);
    }

    /// The levels of a state report as far as the `C` flag allows, each written by `line`.
    pub fn state<T>(self, path: &[T], text: &mut Buffer, mut line: impl FnMut(&T, &mut Buffer)) {
        let (shown, is_cut) = self.through_last_reported_level(path);
        shown.iter().for_each(|level| line(level, text));
        if is_cut {
            writeln!(text, " ...");
        }
    }

    pub fn state_heading(self, level: usize, text: &mut Buffer) {
        writeln!(text, "Current state (level {level}):");
    }

    /// The last line of a state report. `noun` stands between the solutions' number and the mems.
    pub fn so_far(self, noun: &str, text: &mut Buffer) {
        let Meter { solutions, mems, max_level, .. } = self.meter;
        writeln!(text, " {solutions} {noun}, {mems} mems, and max level {max_level} so far.");
    }

    /// The start of a progress line.
    pub fn after(self, text: &mut Buffer) {
        write!(text, " after {} mems: {} sols,", self.meter.mems, self.meter.solutions);
    }

    /// The rest of a d-way search's progress line. A program that `weighs_all` levels in the
    /// fraction stops before level `C`; the others go through that level and weigh no more.
    pub fn branches(self, path: &[Step], weighs_all: bool, text: &mut Buffer) {
        let (through, is_cut) = self.through_last_reported_level(path);
        let (shown, weighed) = if is_cut && weighs_all {
            (&through[..through.len() - 1], path)
        } else {
            (through, through)
        };
        shown.iter().for_each(|step| write!(text, " {}{}", digit(step.rank), digit(step.degree)));
        let fraction = fraction(weighed.iter().map(|step| (step.rank, step.degree)));
        writeln!(text, "{} {fraction:.5}", if is_cut { "..." } else { "" });
    }

    /// The path as far as level `C`, and whether it gets there.
    pub fn through_last_reported_level<T>(self, path: &[T]) -> (&[T], bool) {
        let last = self.flags.reported_levels.unwrap_or(Flags::ALL_LEVELS).max(0) as usize;
        path.get(..=last).map_or((path, false), |shown| (shown, true))
    }
}

fn digit(number: u32) -> char {
    let digits = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    digits.get(number as usize).map_or('*', |&digit| digit.into())
}

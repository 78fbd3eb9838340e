//! The path to a node, in Knuth's three forms: a solution, a state report, a progress line.

use crate::knuth::meter::Meter;
use crate::knuth::observer::Place;
use crate::knuth::observer::{Move, Step};
use crate::knuth::program::Family;
use crate::knuth::setup::Setup;
use crate::problem::Item;
use crate::run::{Buffer, plural};

#[derive(Clone, Copy)]
pub struct Wording<'a>(pub Setup<'a>);

impl<'a> Wording<'a> {
    pub fn name(self, item: Item) -> &'a [u8] {
        self.0.problem.name(item)
    }

    /// A step and its place among its siblings, as a line.
    pub fn step(self, step: Step, text: &mut Buffer) {
        self.choice(step.choice, text);
        writeln!(text, " ({} of {})", step.rank, step.degree);
    }

    pub fn solution(self, number: u64, path: &[Step], free_rows: &[Step], text: &mut Buffer) {
        writeln!(text, "{number}:");
        for &step in path {
            if self.family() != Family::Ssmcc {
                self.step(step, text);
            } else if step.is_inclusion() {
                self.choice(step.choice, text);
                text.0.push(b'\n');
            }
        }
        if !free_rows.is_empty() {
            writeln!(text, " and {} free row{}:", free_rows.len(), plural(free_rows.len() as u64));
            free_rows.iter().for_each(|&row| self.step(row, text));
        }
    }

    pub fn state(self, meter: &Meter, path: &[Step], text: &mut Buffer) {
        writeln!(text, "Current state (level {}):", path.len());
        let (shown, is_cut) = self.through_last_reported_level(path);
        for &step in shown {
            if self.family() == Family::Ssmcc {
                write!(text, "{}", tilde(step));
                self.choice(step.choice, text);
                writeln!(text, " (of {})", step.degree);
            } else {
                self.step(step, text);
            }
        }
        if is_cut {
            writeln!(text, " ...");
        }
        let noun = match self.family() {
            Family::Dlx3 if meter.has_free_rows => "core sols",
            Family::Dlx3 => "sols",
            _ => "solutions",
        };
        let Meter { solutions, mems, max_level, .. } = meter;
        writeln!(text, " {solutions} {noun}, {mems} mems, and max level {max_level} so far.");
    }

    pub fn progress(self, meter: &Meter, path: &[Step], text: &mut Buffer) {
        write!(text, " after {} mems: {} sols,", meter.mems, meter.solutions);
        let (mut shown, is_cut) = self.through_last_reported_level(path);
        // These two show a level less, but base the fraction on all of them.
        let mut counted = shown;
        if is_cut && matches!(self.family(), Family::Ssmcc | Family::Dlx2) {
            (shown, counted) = (&shown[..shown.len() - 1], path);
        }
        for &step in shown {
            match self.family() {
                Family::Ssmcc => write!(text, " {}{}", tilde(step), step.degree),
                _ => write!(text, " {}{}", digit(step.rank), digit(step.degree)),
            }
        }
        writeln!(text, "{} {:.5}", if is_cut { "..." } else { "" }, self.fraction(counted));
    }

    /// How much of the tree is behind a path, if all subtrees were alike.
    pub fn fraction(self, path: &[Step]) -> f64 {
        let (mut behind, mut breadth) = (0.0, 1.0);
        for step in path.iter().filter(|step| !matches!(step.choice, Move::Exclude(_))) {
            let excluded = if self.family() == Family::Ssmcc { step.rank - 1 } else { 0 };
            breadth *= f64::from(step.degree + excluded);
            behind += f64::from(step.rank - 1) / breadth;
        }
        behind + 0.5 / breadth
    }

    fn family(self) -> Family {
        self.0.variant.family()
    }

    /// The path as far as level `C`, and whether it gets there.
    fn through_last_reported_level(self, path: &[Step]) -> (&[Step], bool) {
        let default = if self.family() == Family::Ssmcc { 10 } else { 1_000_000 };
        let last = self.0.flags.reported_levels.unwrap_or(default).max(0) as usize;
        path.get(..=last).map_or((path, false), |shown| (shown, true))
    }

    fn choice(self, choice: Move, text: &mut Buffer) {
        match choice {
            Move::Null(item) => _ = text.word(b"null").word(self.name(item)),
            Move::Include(Place { option, offset }) | Move::Exclude(Place { option, offset }) => {
                let (before, after) =
                    self.0.problem.options[option as usize].split_at(offset as usize);
                for &entry in after.iter().chain(before) {
                    self.0.problem.spell(entry, &mut text.word(b"").0);
                }
            }
        }
    }
}

impl Step {
    fn is_inclusion(self) -> bool {
        matches!(self.choice, Move::Include(_))
    }
}

fn tilde(step: Step) -> &'static str {
    if step.is_inclusion() { "" } else { "~" }
}

fn digit(number: u32) -> char {
    let digits = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    digits.get(number as usize).map_or('*', |&digit| digit.into())
}

//! The path to a node, in the words of the d-way search and of the binary ones.

use super::rules::Rules;
use super::store::{Node, Store};
use crate::knuth::flags::Flags;
use crate::knuth::wording::{Move, Path, Step, Wording, fraction};
use crate::run::Buffer;

pub struct DWayPath(pub Vec<Step>);

impl Path for DWayPath {
    fn steps(&self) -> &[Step] {
        &self.0
    }

    fn solution(&self, wording: Wording, text: &mut Buffer) {
        writeln!(text, "{}:", wording.meter.solutions);
        self.0.iter().for_each(|&step| wording.step(step, text));
    }

    fn state(&self, wording: Wording, text: &mut Buffer) {
        wording.state_heading(self.0.len(), text);
        wording.state(&self.0, text, |&step, text| wording.step(step, text));
        wording.so_far("solutions", text);
    }

    fn progress(&self, wording: Wording, text: &mut Buffer) {
        wording.after(text);
        wording.branches(&self.0, true, text);
    }
}

/// One decision of a binary search.
#[derive(Clone, Copy)]
pub struct Level {
    pub member: Node,
    /// It is 1 for a forced move, which has no second branch and saves nothing.
    pub degree: u32,
    pub is_included: bool,
}

/// The inclusions and exclusions that lead to a node of a binary search.
pub struct BinaryPath {
    steps: Vec<Step>,
    /// Whether reports speak of the stage that is under way, as all but SSMCC's do.
    shows_last_stage: bool,
}

impl BinaryPath {
    /// A step that follows `k` exclusions in its stage counts as branch `k + 1`.
    #[cold]
    pub fn new(rules: Rules, levels: &[Level], store: &Store) -> Self {
        let mut excluded = 0;
        let step = |&Level { member, degree, is_included }: &Level| {
            let (place, rank) = (store.matrix().place(member), excluded + 1);
            excluded = if is_included { 0 } else { rank };
            let choice = if is_included { Move::Include(place) } else { Move::Exclude(place) };
            Step { choice, rank, degree }
        };
        Self { steps: levels.iter().map(step).collect(), shows_last_stage: !rules.has_bounds }
    }

    /// The level of each stage's inclusion.
    pub fn inclusions(&self) -> impl Iterator<Item = usize> {
        (0..self.steps.len()).filter(|&level| is_inclusion(&self.steps[level]))
    }

    /// A state report in which `line` words each level, after its tilde.
    pub fn state_with(
        &self,
        wording: Wording,
        text: &mut Buffer,
        line: impl Fn(usize, &mut Buffer),
    ) {
        let (level, stage) = (self.steps.len(), self.inclusions().count());
        if self.shows_last_stage {
            writeln!(text, "Current state (level {level}, stage {stage}):");
        } else {
            wording.state_heading(level, text);
        }
        wording.state(&Vec::from_iter(0..level), text, |&level, text| {
            write!(text, "{}", tilde(&self.steps[level]));
            line(level, text);
        });
        wording.so_far("solutions", text);
    }

    /// The degrees from level `first` on, and the fraction. The `C` flag counts from level `base`.
    pub fn degrees(&self, wording: Wording, first: usize, base: usize, text: &mut Buffer) {
        let limit = wording.flags.reported_levels.unwrap_or(Flags::ALL_LEVELS);
        let cut = base.saturating_add_signed(limit as isize).clamp(first, self.steps.len());
        for step in &self.steps[first..cut] {
            write!(text, " {}{}", tilde(step), step.degree);
        }
        let dots = if cut < self.steps.len() { "..." } else { "" };
        writeln!(text, "{dots} {:.5}", self.fraction_from(first));
    }

    /// A stage counts as one d-way branch, whose degree includes the options that it excluded.
    pub fn fraction_from(&self, first: usize) -> f64 {
        let steps = &self.steps[first..];
        let under_way = steps.last().filter(|step| self.shows_last_stage && !is_inclusion(step));
        let stages = steps.iter().filter(|step| is_inclusion(step)).chain(under_way);
        fraction(stages.map(|step| (step.rank, step.degree + step.rank - 1)))
    }
}

impl Path for BinaryPath {
    fn steps(&self) -> &[Step] {
        &self.steps
    }

    fn solution(&self, wording: Wording, text: &mut Buffer) {
        writeln!(text, "{}:", wording.meter.solutions);
        for level in self.inclusions() {
            wording.choice(self.steps[level].choice, text);
            writeln!(text);
        }
    }

    fn state(&self, wording: Wording, text: &mut Buffer) {
        self.state_with(wording, text, |level, text| {
            wording.choice(self.steps[level].choice, text);
            writeln!(text, " (of {})", self.steps[level].degree);
        });
    }

    fn progress(&self, wording: Wording, text: &mut Buffer) {
        wording.after(text);
        self.degrees(wording, 0, 0, text);
    }

    fn fraction(&self) -> f64 {
        self.fraction_from(0)
    }
}

fn is_inclusion(step: &Step) -> bool {
    matches!(step.choice, Move::Include(_))
}

fn tilde(step: &Step) -> &'static str {
    if is_inclusion(step) { "" } else { "~" }
}

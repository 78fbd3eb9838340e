//! The path to a node, as DLX5 words it.

use super::taxes::Taxed;
use crate::knuth::wording::{Move, Path, Step, Wording};
use crate::run::Buffer;

pub struct CostPath<'a> {
    pub steps: Vec<Step>,
    pub taxed: &'a Taxed,
    /// A solution's cost. At any other node it is the cost to beat, once there is one.
    pub cost: Option<u64>,
}

impl CostPath<'_> {
    pub fn trying(&self, level: usize, wording: Wording, text: &mut Buffer) {
        write!(text, "L{level}:");
        self.line(self.steps[level], wording, text);
    }

    /// An option, with its cost and its net cost unless it is free.
    fn line(&self, Step { choice, rank, degree }: Step, wording: Wording, text: &mut Buffer) {
        // The observer's wording has the problem as it was read, before its options were sorted.
        Wording { problem: &self.taxed.sorted, ..wording }.choice(choice, text);
        write!(text, " ({rank} of {degree})");
        if let Move::Include(place) = choice
            && let gross @ 1.. = self.taxed.gross_cost(place.option)
        {
            write!(text, " ${gross} [{}]", self.taxed.cost(place.option));
        }
        writeln!(text);
    }
}

impl Path for CostPath<'_> {
    fn steps(&self) -> &[Step] {
        &self.steps
    }

    fn solution(&self, wording: Wording, text: &mut Buffer) {
        writeln!(text, "{}: (total cost ${})", wording.meter.solutions, self.cost.unwrap_or(0));
        self.steps.iter().for_each(|&step| self.line(step, wording, text));
    }

    fn state(&self, wording: Wording, text: &mut Buffer) {
        wording.state_heading(self.steps.len(), text);
        wording.state(&self.steps, text, |&step, text| self.line(step, wording, text));
        let cost = self.cost.map_or_else(String::new, |cost| format!(", ${cost}"));
        wording.so_far(&format!("solutions{cost}"), text);
    }

    fn progress(&self, wording: Wording, text: &mut Buffer) {
        wording.after(text);
        if let Some(cost) = self.cost {
            write!(text, " ${cost},");
        }
        wording.branches(&self.steps, false, text);
    }
}

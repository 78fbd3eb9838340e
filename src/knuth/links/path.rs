//! The path to a node, as DLX1, DLX2 and DLX3 word it.

use super::variant::Phrasing;
use crate::knuth::wording::{Path, Step, Wording};
use crate::run::{Buffer, plural};

pub struct LinksPath<'a> {
    pub steps: Vec<Step>,
    /// The options that a core solution of the 2017 DLX3 may take or leave.
    pub free_rows: &'a [Step],
    pub phrasing: &'a Phrasing,
}

impl Path for LinksPath<'_> {
    fn steps(&self) -> &[Step] {
        &self.steps
    }

    fn solution(&self, wording: Wording, text: &mut Buffer) {
        writeln!(text, "{}:", wording.meter.solutions);
        self.steps.iter().for_each(|&step| wording.step(step, text));
        if let count @ 1.. = self.free_rows.len() as u64 {
            writeln!(text, " and {count} free row{}:", plural(count));
            self.free_rows.iter().for_each(|&row| wording.step(row, text));
        }
    }

    fn state(&self, wording: Wording, text: &mut Buffer) {
        wording.state_heading(self.steps.len(), text);
        wording.state(&self.steps, text, |&step, text| wording.step(step, text));
        let has_free_rows = wording.meter.has_free_rows;
        wording.so_far(if has_free_rows { "core sols" } else { self.phrasing.solutions }, text);
    }

    fn progress(&self, wording: Wording, text: &mut Buffer) {
        wording.after(text);
        wording.branches(&self.steps, self.phrasing.weighs_all_levels, text);
    }
}

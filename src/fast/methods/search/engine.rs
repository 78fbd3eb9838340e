//! What the searches of all threads share.

use super::memo::Memo;
use crate::bits::{Kernel, Model};
use crate::fast::race::Rivals;
use crate::fast::tuning::Tuning;
use crate::run::Halt;
use crate::run::memory::Budget;

#[derive(Clone, Copy)]
pub struct Engine<'a> {
    pub model: &'a Model<'a>,
    pub kernel: Kernel,
    pub memo: &'a Memo,
    /// For the stores.
    pub budget: &'a Budget,
    pub rivals: &'a dyn Rivals,
    pub halt: &'a Halt,
    pub tuning: &'a Tuning,
    /// If given, a search for some solutions picks its first options at random, as this decides.
    pub seed: Option<u64>,
    /// A number for each option that symmetries must keep, or none at all.
    pub marks: &'a [u32],
}

impl Engine<'_> {
    /// The budget of a first search for symmetries.
    pub fn first_fold_visits(&self) -> u64 {
        let entries = self.model.options.values().len() as u64;
        self.tuning
            .fold_visits_per_entry
            .saturating_mul(entries)
            .saturating_add(self.tuning.first_fold_visits)
    }

    pub fn second_fold_visits(&self) -> u64 {
        self.first_fold_visits().saturating_mul(2).saturating_add(self.tuning.second_fold_visits)
    }

    /// An amount of work that is given in two parts: a fixed one, and a number of builds of a store
    /// for the whole problem.
    pub fn work_with_builds(&self, work: u64, builds: u64) -> u64 {
        work.saturating_add(builds.saturating_mul(self.model.build_cost(self.model.options.len())))
    }
}

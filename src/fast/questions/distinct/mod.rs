//! Solutions up to symmetry.
//!
//! A symmetry renames items, and the colours of each item, so that the bounds and the options are
//! what they were. By Burnside's lemma, the number of classes of solutions is the mean, over the
//! symmetries, of the number of solutions that each one fixes.

mod conjugacy;
mod sieve;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;

use conjugacy::Classes;
use sieve::Sieve;

use super::count::count;
use super::list::list;
use crate::error::{Error, Result};
use crate::fast::counted::Counted;
use crate::fast::restatements::{Kinds, quotient};
use crate::fast::solver::{OnProgress, Output, Resources, Solver};
use crate::fast::symmetry::{Graph, Group, Permutation};
use crate::problem::Problem;
use crate::run::{Flow, Run};

pub struct Distinct<'a> {
    kinds: Kinds<'a>,
    group: Group,
    resources: &'a Resources,
}

/// Its options are the kinds, each marked with its number of copies.
fn graph_of(kinds: &Kinds) -> Graph {
    let option = |kind| (kinds.copies[kind].len() as u32, kinds.entries(kind).iter().copied());
    // No primary item has an upper bound of 0.
    let bounds = |item| kinds.bounds(item).map_or((0, 0), |bounds| (bounds.lower, bounds.upper));
    Graph::new((0..kinds.len()).map(option), (0..kinds.problem.item_count()).map(bounds))
}

impl<'a> Distinct<'a> {
    /// Finds the symmetries, unless it is halted first.
    pub fn new(problem: &'a Problem, resources: &'a Resources) -> Result<Flow<Self>> {
        let kinds = Kinds::new(problem);
        match (Group::of(&graph_of(&kinds), &resources.halt), resources.halt.check()) {
            (_, Err(stop)) => Ok(Err(stop)),
            (Ok(group), _) => Ok(Ok(Self { kinds, group, resources })),
            (Err(refusal), _) => Err(Error::GaveUp(format!(
                "--distinct cannot take this problem: {refusal}; leave it out to have every solution"
            ))),
        }
    }

    /// The number of symmetries, counted by how they move the options.
    pub fn symmetries(&self) -> usize {
        self.group.order
    }

    /// Counts the classes, or at least `limit` of them.
    pub fn count(
        &self,
        limit: Option<&BigUint>,
        threads: usize,
        on_progress: OnProgress,
    ) -> Result<Run<Counted>> {
        let (Resources { budget, halt, .. }, order) = (self.resources, self.group.order);
        let mut total = Run::<Counted>::default();
        let classes = match Classes::of(&self.group, budget, halt) {
            Ok(classes) => classes,
            Err(stop) => return Ok(Run { stop: Some(stop), ..total }),
        };
        let (mut fixed, enough) = (BigUint::ZERO, limit.map(|limit| limit * order));
        for &(element, size) in &classes.sizes {
            let solver = self.solver(&classes.images(element, self.identity()));
            // The identity fixes the most, so it is nearly all of the work and shows the progress.
            let progress = |done| if element == 0 { done } else { 1.0 };
            let run =
                count(&solver, enough.as_ref(), threads, &mut |done| on_progress(progress(done)))?;
            fixed += run.totals.solutions.0 * size;
            let totals = Counted::new(&fixed / order, total.totals.nodes + run.totals.nodes);
            total = Run { totals, done: progress(run.done), ..run };
            let is_enough = enough.as_ref().is_some_and(|enough| fixed >= *enough);
            if total.stop.is_some() || fixed == BigUint::ZERO || is_enough {
                break;
            }
        }
        Ok(total)
    }

    /// As [`list`], but with one solution of each class.
    pub fn list(
        &self,
        limit: usize,
        threads: usize,
        output: Output,
        on_progress: OnProgress,
    ) -> Result<Run<Counted>> {
        let Resources { budget, halt, .. } = self.resources;
        let sieve = Mutex::new(Sieve::new(&self.group, budget, halt));
        let sift = |options: &mut dyn Iterator<Item = usize>| -> Flow {
            let options = Vec::from_iter(options);
            let mut solution = Vec::from_iter(options.iter().map(|&option| self.kinds.of[option]));
            solution.sort_unstable();
            let mut sieve = sieve.lock().unwrap_or_else(PoisonError::into_inner);
            if limit == 1 || sieve.admits(&solution)? {
                output(&mut options.into_iter())?;
            }
            Ok(())
        };
        // This many solutions surely have `limit` classes among them.
        let enough = (limit - 1).saturating_mul(self.group.order).saturating_add(1);
        list(&self.solver(&self.identity()), enough, threads, &sift, on_progress)
    }

    /// For the solutions that a symmetry fixes.
    fn solver(&self, symmetry: &[u32]) -> Solver<'a> {
        Solver::restated(quotient(&self.kinds, symmetry), self.resources)
    }

    fn identity(&self) -> Permutation {
        (0..self.kinds.len() as u32).collect()
    }
}

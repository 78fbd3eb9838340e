//! Solutions up to symmetry.
//!
//! A symmetry renames items, and the colours of each item, so that the bounds and the options are
//! what they were. By Burnside's lemma, the number of classes of solutions is the mean, over the
//! symmetries, of the number of solutions that each one fixes. That takes a list of the symmetries, so a
//! larger group is left to `seeds`, which finds a solution of each class.

mod conjugacy;
mod seeds;
mod sieve;
#[cfg(test)]
mod tests;

use std::sync::Mutex;

use num_bigint::BigUint;

use conjugacy::Classes;
use seeds::classify;
use sieve::Sieve;

use super::count::count;
use super::list::list;
use crate::error::Result;
use crate::fast::counted::Counted;
use crate::fast::lock;
use crate::fast::restatements::{Kinds, quotient};
use crate::fast::solver::{OnProgress, Output, Resources, Solver};
use crate::fast::symmetry::{Graph, Group, Partition, Permutation};
use crate::problem::Problem;
use crate::run::{Flow, Run, Stop};

pub struct Distinct<'a> {
    kinds: Kinds<'a>,
    group: Group,
    resources: &'a Resources,
}

/// Its options are the kinds, each marked with its number of copies.
fn graph_of(kinds: &Kinds) -> Graph {
    let option = |kind| (kinds.copies[kind].len() as u32, kinds.terms(kind));
    Graph::of((0..kinds.len()).map(option), &kinds.problem.bounds, kinds.problem.item_count())
}

impl<'a> Distinct<'a> {
    /// Finds the symmetries, unless it is halted first or they do not fit in memory.
    pub fn new(problem: &'a Problem, resources: &'a Resources) -> Flow<Self> {
        let (kinds, Resources { budget, halt, .. }) = (Kinds::new(problem), resources);
        let group = Group::of(&mut Partition::new(&graph_of(&kinds), u64::MAX, halt), budget);
        halt.check()?;
        Ok(Self { kinds, group: group.ok_or(Stop::OutOfMemory)?, resources })
    }

    /// The number of symmetries, counted by how they move the options.
    pub fn symmetries(&self) -> &BigUint {
        &self.group.order
    }

    /// How many options are copies of earlier ones.
    pub fn copies(&self) -> usize {
        self.kinds.problem.options.len() - self.kinds.len()
    }

    /// The group's order, if it is small enough to be listed.
    fn listable_order(&self) -> Option<usize> {
        let order = usize::try_from(&self.group.order).ok();
        order.filter(|&order| order as u64 <= self.resources.tuning.most_listed_symmetries)
    }

    /// Counts the classes, or at least `limit` of them.
    pub fn count(
        &self,
        limit: Option<&BigUint>,
        threads: usize,
        on_progress: OnProgress,
    ) -> Result<Run<Counted>> {
        let Some(order) = self.listable_order() else {
            return self.count_by_listing(limit, on_progress);
        };
        let Resources { budget, halt, .. } = self.resources;
        let mut total = Run::<Counted>::default();
        let classes = match Classes::of(&self.group, order, budget, halt) {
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

    fn count_by_listing(
        &self,
        limit: Option<&BigUint>,
        on_progress: OnProgress,
    ) -> Result<Run<Counted>> {
        let found = Mutex::new(BigUint::ZERO);
        let add = |_: &mut dyn Iterator<Item = usize>| {
            let mut found = lock(&found);
            *found += 1u8;
            if limit == Some(&found) { Err(Stop::Limit) } else { Ok(()) }
        };
        let most = limit.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX);
        let mut run = self.list(most, 1, &add, on_progress)?;
        run.totals.solutions.0 = lock(&found).clone();
        run.stop = run.stop.filter(|&stop| stop != Stop::Limit);
        Ok(run)
    }

    /// As [`list`], but with one solution of each class.
    pub fn list(
        &self,
        limit: usize,
        threads: usize,
        output: Output,
        on_progress: OnProgress,
    ) -> Result<Run<Counted>> {
        let (problem, resources) = (self.kinds.problem, self.resources);
        if limit == 1 {
            return list(&self.solver(&self.identity()), 1, threads, output, on_progress);
        }
        let Some(order) = self.listable_order() else {
            return classify(problem, resources, output, on_progress);
        };
        let Resources { budget, halt, .. } = resources;
        let sieve = Mutex::new(Sieve::new(&self.group, order, budget, halt));
        let sift = |options: &mut dyn Iterator<Item = usize>| -> Flow {
            let options = Vec::from_iter(options);
            let mut solution = Vec::from_iter(options.iter().map(|&option| self.kinds.of[option]));
            solution.sort_unstable();
            let mut sieve = lock(&sieve);
            if sieve.admits(&solution)? {
                output(&mut options.into_iter())?;
            }
            Ok(())
        };
        // This many solutions surely have `limit` classes among them.
        let enough = (limit - 1).saturating_mul(order).saturating_add(1);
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

//! The plain search of a small subproblem, some hundreds of nodes at a time.
//!
//! A sweep has no memo and no look-ahead, but a node costs a small part of what it does in a
//! store. Either it finishes, or it is given up and leaves nothing behind but its cost.

mod batch;
mod gather;
mod incidence;
mod layout;
mod mask;
mod merge;
mod moves;
mod number;
mod rules;
#[cfg(test)]
mod tests;
mod tree;

use layout::{ColorNumbers, Layout};
use merge::Merger;
use tree::{Findings, SweepTree, Trail};

use super::ledger::Ledger;
use super::path::Path;
use super::store::Store;
use super::weights::FailureWeights;
use crate::bits::{Kernel, Subproblem, vectorized};
use crate::fast::goal::Goal;
use crate::run::Flow;
use crate::run::memory::{Budget, OutOfMemory};

/// A larger sweep would wait for memory at every step.
const MAX_SWEEP_BYTES: usize = 32 << 20;

pub struct Sweep {
    kernel: Kernel,
    budget: Budget,
    color_numbers: ColorNumbers,
    merger: Merger,
}

impl Sweep {
    pub fn new(kernel: Kernel, budget: &Budget) -> Self {
        let (color_numbers, merger) = (ColorNumbers::default(), Merger::new());
        Self { kernel, budget: budget.part(MAX_SWEEP_BYTES), color_numbers, merger }
    }

    /// The count, unless the subproblem takes far more work than usual, or too much memory. Every
    /// item that needs options must have a live one.
    pub fn run(
        &mut self,
        store: &dyn Store,
        goal: &Goal,
        path: &mut Path,
        ledger: &mut Ledger,
        weights: &mut FailureWeights,
    ) -> Flow<Option<u64>> {
        path.survey(store);
        let (subproblem, live) = (&path.subproblem, path.subproblem.options.len());
        let mut findings = Findings {
            work: 2 * subproblem.model.build_cost(live),
            trail: matches!(goal, Goal::List(_)).then(Trail::default),
            ..Findings::default()
        };
        let deadline = ledger.sweep_deadline(live, subproblem.model, path.work);
        let has_enough = |findings: &Findings| goal.is_met_by(&findings.solutions.into());
        let is_over = |findings: &Findings| findings.work > deadline || has_enough(findings);
        let is_complete =
            self.search(subproblem, &mut findings, &is_over) == Ok(true) || has_enough(&findings);
        path.nodes += findings.nodes;
        path.work += findings.work;
        if let Some(lane) = findings.culprit {
            weights.blame(subproblem.columns[lane].item);
        }
        if !is_complete {
            ledger.record_lost_sweep(live, findings.work);
            return Ok(None);
        }
        if let (Goal::List(sink), Some(trail)) = (goal, &findings.trail) {
            let depth = path.chosen.len();
            for solution in trail.solutions() {
                path.chosen.extend(solution.map(|option| subproblem.options[option]));
                let flow = sink(&path.chosen);
                path.chosen.truncate(depth);
                flow?;
            }
        }
        Ok(Some(findings.solutions))
    }

    /// Whether it got to the end before `is_over` said so.
    fn search(
        &mut self,
        subproblem: &Subproblem,
        findings: &mut Findings,
        is_over: &dyn Fn(&Findings) -> bool,
    ) -> Result<bool, OutOfMemory> {
        let layout = Layout::new(subproblem, &mut self.color_numbers);
        let mut tree =
            SweepTree::new(subproblem, &layout, &mut self.merger, self.budget.reservation())?;
        vectorized!(self.kernel, |kernel| tree.search(kernel, findings, is_over))
    }
}

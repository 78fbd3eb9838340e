//! The frontier as a way to the cheapest covers, for problems that are narrow or fall into many
//! parts. There the relaxation's small errors add up, and branching multiplies them.

use super::branch_and_bound::Ranking;
use super::frontier::{self, Diagram, Frontier};
use crate::bits::Model;
use crate::fast::race::{Method, MethodName, Outcome, Turn};
use crate::run::Halt;
use crate::run::memory::Budget;

/// The branch and bound may end at any moment, so no forecast earns more than this share.
const MOST_PATHS_SHARE: f64 = 1.0 / 8.0;

pub struct ShortestPaths<'a> {
    frontier: Frontier<'a>,
    ranking: &'a Ranking<'a>,
    budget: &'a Budget,
}

impl<'a> ShortestPaths<'a> {
    pub fn new(model: &'a Model, ranking: &'a Ranking, budget: &'a Budget) -> Self {
        Self { frontier: Frontier::new(model, budget.clone(), None), ranking, budget }
    }

    fn rank(&self, diagram: &Diagram, halt: &Halt) -> Option<()> {
        let offer = |options: &[u32]| {
            self.ranking.offer(options);
            Ok(())
        };
        let question = (&self.ranking.short_costs()?[..], self.ranking.wanted);
        frontier::cheapest(diagram, question, self.budget, &offer, halt).ok()
    }
}

impl<'a> Method<'a> for ShortestPaths<'a> {
    fn name(&self) -> MethodName {
        MethodName::Frontier
    }

    fn share(&self) -> f64 {
        self.frontier.share().min(MOST_PATHS_SHARE)
    }

    fn forecast(&self) -> Option<u64> {
        self.frontier.forecast()
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        match self.frontier.advance(work, halt) {
            (Turn::Ended(Outcome::Diagram(diagram)), spent) => {
                let is_ranked = self.rank(&diagram, halt).is_some();
                (if is_ranked { Turn::Ended(Outcome::Optimum) } else { Turn::GaveUp }, spent)
            }
            other => other,
        }
    }
}

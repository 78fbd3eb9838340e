//! The frontier as a way to the cheapest covers, for problems that are narrow or fall into many
//! parts. There the relaxation's small errors add up, and branching multiplies them.

use super::branch_and_bound::ranking::Ranking;
use super::frontier::{self, Frontier};
use crate::bits::Model;
use crate::fast::race::schedule::{Method, Turn};
use crate::run::Halt;
use crate::run::memory::Budget;

/// The branch and bound may end at any moment, so no forecast earns more than this share.
const MOST_SHARE: f64 = 1.0 / 8.0;

/// When it has the count, the ranking is complete.
pub struct ShortestPaths<'a> {
    frontier: Frontier<'a>,
    ranking: &'a Ranking<'a>,
    budget: &'a Budget,
}

impl<'a> ShortestPaths<'a> {
    pub fn new(model: &'a Model, ranking: &'a Ranking, budget: &'a Budget) -> Self {
        Self { frontier: Frontier::new(model, budget.clone(), false), ranking, budget }
    }

    fn rank(&self, halt: &Halt) -> Option<()> {
        let Some(diagram) = self.frontier.diagram() else { return Some(()) };
        let offer = |options: &[u32]| {
            self.ranking.offer(options);
            Ok(())
        };
        let question = (&self.ranking.short_costs()?[..], self.ranking.wanted);
        frontier::cheapest(diagram, question, self.budget, &offer, halt).ok()
    }
}

impl Method for ShortestPaths<'_> {
    fn share(&self) -> f64 {
        self.frontier.share().min(MOST_SHARE)
    }

    fn forecast(&self) -> Option<u64> {
        self.frontier.forecast()
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> Turn {
        match self.frontier.advance(work, halt) {
            Turn::Counted(_) if self.rank(halt).is_none() => Turn::GaveUp,
            turn => turn,
        }
    }
}

//! Which node one thread works on next.
//!
//! Taking the node with the best bound each time would prove the optimum soonest, but find covers
//! last. So a thread follows a child while that stays promising, and now and then it *dives*: it
//! rounds a copy of a node towards a cover, and gives up after a few dead ends.

use std::sync::atomic::Ordering::Relaxed;

use super::BranchAndBound;
use super::bounder::{Bounded, Bounder, Fate};
use super::tree::{OpenNode, OpenNodes};
use crate::fast::race::{Method, MethodName, Outcome, Turn};
use crate::run::{Halt, Stop};

/// All the work, as a multiple of the most that dives may have.
const WORK_PER_DIVE_WORK: u64 = 8;
/// A dive ends after this many dead ends.
const DIVE_DEAD_ENDS: usize = 4;

pub struct Explorer<'a> {
    shared: &'a BranchAndBound<'a>,
    tree: &'a OpenNodes,
    bounder: Bounder<'a>,
    /// The open nodes of the present dive, and the dead ends that it has met.
    dive: Vec<OpenNode>,
    dead_ends: usize,
    /// The work of all dives so far.
    dive_work: u64,
}

impl<'a> Method<'a> for Explorer<'_> {
    fn name(&self) -> MethodName {
        MethodName::BranchAndBound
    }

    /// The question sets its pace.
    fn share(&self) -> f64 {
        1.0
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        let (before, nodes) = (self.bounder.work(), self.bounder.nodes());
        let turn = self.explore(before.saturating_add(work), halt);
        self.shared.nodes.fetch_add(self.bounder.nodes() - nodes, Relaxed);
        (turn, self.bounder.work() - before)
    }
}

impl<'a> Explorer<'a> {
    pub fn new(shared: &'a BranchAndBound<'a>) -> Self {
        let (tree, bounder) = (&shared.tree, Bounder::new(shared));
        Self { shared, tree, bounder, dive: Vec::new(), dead_ends: 0, dive_work: 0 }
    }

    /// Goes on until its work reaches `until`, or a halt, or no node is left.
    fn explore<'b>(&mut self, until: u64, halt: &Halt) -> Turn<'b> {
        while self.bounder.work() < until && halt.check().is_ok() {
            if let Some(node) = self.dive.pop() {
                self.descend(&node, until, halt);
                continue;
            }
            match self.tree.take(self.shared.ranking.limit(), halt) {
                Ok(Some(node)) => {
                    self.visit(&node, until, halt);
                    self.tree.release();
                }
                Ok(None) => return Turn::Ended(Outcome::Optimum),
                Err(_) => break,
            }
        }
        Turn::Paused
    }

    fn visit(&mut self, node: &OpenNode, until: u64, halt: &Halt) {
        match self.bounder.bound(node, until, halt) {
            Fate::Closed => self.tree.close(node),
            Fate::Paused(node) => self.open(node, true),
            // The split waits, since a better cover would make it both cheaper and wiser.
            Fate::Open(Bounded { node: bounded, .. }) if self.is_dive_due(node) => {
                (self.dive, self.dead_ends) = (vec![bounded.clone()], 0);
                self.open(bounded, true);
            }
            Fate::Open(bounded) => {
                let [first, second] = self.bounder.split(&bounded, false, halt);
                self.open(second, false);
                let (best, limit) = (self.tree.best_estimate(), self.shared.ranking.limit());
                let is_promising =
                    best.is_none_or(|best| first.estimate - best <= (limit - best) / 2);
                self.open(first, is_promising);
            }
        }
    }

    /// A node with no side of its own may be the one that the last dive began from.
    fn is_dive_due(&self, node: &OpenNode) -> bool {
        self.dive_work == 0
            || node.side.is_some() && self.dive_work * WORK_PER_DIVE_WORK <= self.bounder.work()
    }

    fn descend(&mut self, node: &OpenNode, until: u64, halt: &Halt) {
        let before = self.bounder.work();
        match self.bounder.bound(node, until, halt) {
            Fate::Closed => self.dead_ends += 1,
            Fate::Paused(node) => self.dive.push(node),
            Fate::Open(bounded) => {
                self.dive.extend(self.bounder.split(&bounded, true, halt).into_iter().rev())
            }
        }
        let within_reach = (DIVE_DEAD_ENDS + 1).saturating_sub(self.dead_ends);
        self.dive.drain(..self.dive.len().saturating_sub(within_reach));
        self.dive_work += self.bounder.work() - before;
    }

    fn open(&self, node: OpenNode, is_next: bool) {
        if !self.tree.open(node, is_next) {
            self.shared.engine.halt.request(Stop::OutOfMemory);
        }
    }
}

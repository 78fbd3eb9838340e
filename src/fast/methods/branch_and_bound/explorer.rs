//! Which node one thread works on next.
//!
//! Taking the node with the best bound each time would prove the optimum soonest, but find covers
//! last. So a thread follows a child while that stays promising, and now and then it dives.

use std::sync::atomic::Ordering::Relaxed;

use super::BranchAndBound;
use super::bounder::{Bounder, Fate};
use super::dives::Dives;
use super::tree::{OpenNode, OpenNodes, Taken};
use crate::fast::race::{Method, MethodName, Outcome, Turn};
use crate::run::{Halt, Stop};

pub struct Explorer<'a> {
    shared: &'a BranchAndBound<'a>,
    tree: &'a OpenNodes,
    bounder: Bounder<'a>,
    dives: Dives,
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
        let spent = self.bounder.work() - before;
        self.shared.work.fetch_add(spent, Relaxed);
        (turn, spent)
    }
}

impl<'a> Explorer<'a> {
    pub fn new(shared: &'a BranchAndBound<'a>) -> Self {
        let (tree, bounder) = (&shared.tree, Bounder::new(shared));
        Self { shared, tree, bounder, dives: Dives::new(shared.explorers.fetch_add(1, Relaxed)) }
    }

    /// Goes on until its work reaches `until`, or a halt, or no node is left.
    fn explore<'b>(&mut self, until: u64, halt: &Halt) -> Turn<'b> {
        while self.bounder.work() < until && halt.check().is_ok() {
            if self.dives.have_turn(self.bounder.work())
                && self.dives.advance(self.shared, &mut self.bounder, until, halt)
            {
                continue;
            }
            match self.tree.take(self.shared.ranking.limit()) {
                Taken::Node(node) => {
                    self.visit(&node, until, halt);
                    self.tree.release();
                }
                Taken::AllClosed => return Turn::Ended(Outcome::Optimum),
                Taken::NoneFree
                    if self.dives.advance(self.shared, &mut self.bounder, until, halt) => {}
                // A thread that has other methods to run had better run them.
                Taken::NoneFree if until < u64::MAX => return Turn::UsedUp,
                Taken::NoneFree => self.tree.wait(),
            }
        }
        Turn::Paused
    }

    fn visit(&mut self, node: &OpenNode, until: u64, halt: &Halt) {
        match self.bounder.bound(node, until, halt) {
            Fate::Closed => self.tree.close(node),
            Fate::Paused(node) => self.open(node, true),
            // The split waits, since a better cover would make it both cheaper and wiser.
            Fate::Open(bounded) => {
                if self.shared.origin.set(&bounded) {
                    return self.open(bounded.node, true);
                }
                if let Some(node) = self.bounder.cut(&bounded, halt) {
                    return self.open(node, true);
                }
                let [first, second] = self.bounder.split(&bounded, false, halt);
                self.open(second, false);
                let (best, limit) = (self.tree.best_estimate(), self.shared.ranking.limit());
                let is_promising =
                    best.is_none_or(|best| first.estimate - best <= (limit - best) / 2);
                self.open(first, is_promising);
            }
        }
    }

    fn open(&self, node: OpenNode, is_next: bool) {
        if !self.tree.open(node, is_next) {
            self.shared.engine.halt.request(Stop::OutOfMemory);
        }
    }
}

//! Which node one thread works on next.
//!
//! Taking the node with the best bound each time would prove the optimum soonest, but find covers
//! last. So a thread follows a child while that stays promising, and now and then it *dives*: it
//! rounds a copy of a node towards a cover, and gives up after a few dead ends.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::bounder::{Bounded, Bounder, Fate, Shared};
use super::tree::{Node, Tree};
use crate::run::Stop;

/// Dives get one part in so many of the work, and end after so many dead ends.
const DIVE_SHARE: u64 = 8;
const DEAD_ENDS: usize = 4;

pub struct Explorer<'a> {
    shared: &'a Shared<'a>,
    tree: &'a Tree,
    bounder: Bounder<'a>,
    /// The open nodes of the present dive, and the dead ends that it has met.
    dive: Vec<Node>,
    dead_ends: usize,
    /// The work of all dives so far.
    dive_work: u64,
    /// Where to show the share of the tree that is closed, as the bits of an `f32`.
    gauge: &'a AtomicU32,
}

impl<'a> Explorer<'a> {
    pub fn new(shared: &'a Shared<'a>, tree: &'a Tree, gauge: &'a AtomicU32) -> Self {
        let bounder = Bounder::new(shared);
        Self { shared, tree, bounder, dive: Vec::new(), dead_ends: 0, dive_work: 0, gauge }
    }

    pub fn nodes(&self) -> u64 {
        self.bounder.nodes()
    }

    /// Goes on until its work reaches `until`, or a halt. When no node is left it halts the others.
    pub fn advance(&mut self, until: u64) {
        let halt = self.shared.engine.halt;
        while self.bounder.work() < until && halt.check().is_ok() {
            if let Some(node) = self.dive.pop() {
                self.descend(&node, until);
                continue;
            }
            match self.tree.take(self.shared.ranking.limit(), halt) {
                Ok(Some(node)) => {
                    self.visit(&node, until);
                    self.tree.release();
                }
                Ok(None) => halt.request(Stop::Limit),
                Err(_) => return,
            }
        }
    }

    fn visit(&mut self, node: &Node, until: u64) {
        match self.bounder.bound(node, until) {
            Fate::Closed => {
                _ = self.gauge.fetch_max((self.tree.close(node) as f32).to_bits(), Relaxed)
            }
            Fate::Paused(node) => self.open(node, true),
            // The split waits, since a better cover would make it both cheaper and wiser.
            Fate::Open(Bounded { node: bounded, .. }) if self.is_dive_due(node) => {
                (self.dive, self.dead_ends) = (vec![bounded.clone()], 0);
                self.open(bounded, true);
            }
            Fate::Open(bounded) => {
                let [first, second] = self.bounder.split(&bounded, false);
                self.open(second, false);
                let (best, limit) = (self.tree.best_estimate(), self.shared.ranking.limit());
                let is_promising =
                    best.is_none_or(|best| first.estimate - best <= (limit - best) / 2);
                self.open(first, is_promising);
            }
        }
    }

    /// A node with no side of its own may be the one that the last dive began from.
    fn is_dive_due(&self, node: &Node) -> bool {
        self.dive_work == 0
            || node.side.is_some() && self.dive_work * DIVE_SHARE <= self.bounder.work()
    }

    fn descend(&mut self, node: &Node, until: u64) {
        let before = self.bounder.work();
        match self.bounder.bound(node, until) {
            Fate::Closed => self.dead_ends += 1,
            Fate::Paused(node) => self.dive.push(node),
            Fate::Open(bounded) => {
                self.dive.extend(self.bounder.split(&bounded, true).into_iter().rev())
            }
        }
        let within_reach = (DEAD_ENDS + 1).saturating_sub(self.dead_ends);
        self.dive.drain(..self.dive.len().saturating_sub(within_reach));
        self.dive_work += self.bounder.work() - before;
    }

    fn open(&self, node: Node, is_next: bool) {
        if !self.tree.open(node, is_next) {
            self.shared.engine.halt.request(Stop::OutOfMemory);
        }
    }
}

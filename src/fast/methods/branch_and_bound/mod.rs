//! Branch and bound on the linear relaxation, which finds the cheapest covers.
//!
//! Each thread has an [`Explorer`], and they all work on one tree.

mod bounder;
pub mod branching;
mod cutting;
mod dives;
mod endgame;
mod explorer;
mod parent;
mod ranking;
mod tree;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cutting::Rounds;
use dives::LatestOrigin;
pub use explorer::Explorer;
use parent::Parent;
pub use ranking::{Cover, Ranking};
use tree::{OpenNode, OpenNodes};

use super::search::Engine;
use crate::fast::relaxation::{Relaxation, Start, System};

/// The work of a pivot on a large, sparse relaxation.
const LEAST_PIVOT_CYCLES: u64 = 20_000;

/// What the explorers of all threads share.
pub struct BranchAndBound<'a> {
    engine: Engine<'a>,
    system: System,
    ranking: &'a Ranking<'a>,
    tree: OpenNodes,
    origin: LatestOrigin,
    /// What each thread may spend on its relaxation.
    thread_bytes: usize,
    nodes: AtomicU64,
    work: AtomicU64,
    /// How many there have been. Each has its number for a seed.
    explorers: AtomicU64,
}

impl<'a> BranchAndBound<'a> {
    /// The tree gets half of the bytes, and the threads' relaxations the other half.
    pub fn new(engine: Engine<'a>, ranking: &'a Ranking, threads: usize, bytes: usize) -> Self {
        let (system, tree) = (System::new(engine.model), OpenNodes::new(bytes / 2));
        if let Some(residual) = system.root() {
            let shares = Relaxation::new(engine.model, &system, &ranking.coarse, 0)
                .bound_by_shares(&residual);
            let bound = ranking.coarse_sum(&residual.chosen) + shares.value;
            let parent = Parent::new(residual, Start::default());
            tree.open(
                OpenNode {
                    parent,
                    side: None,
                    bound,
                    estimate: bound,
                    depth: 0,
                    rounds: Rounds::None,
                },
                true,
            );
        }
        let thread_bytes = bytes / 2 / threads;
        Self {
            engine,
            system,
            ranking,
            tree,
            origin: LatestOrigin::default(),
            thread_bytes,
            nodes: 0.into(),
            work: 0.into(),
            explorers: 0.into(),
        }
    }

    /// The work of one pass over the problem.
    pub fn pass_cost(&self) -> u64 {
        self.system.pass_cost(self.system.columns.len())
    }

    /// The least work that the first relaxation is likely to take: a pivot for each item that
    /// needs options.
    pub fn least_root_work(&self) -> u64 {
        let needy =
            self.engine.model.bounds.iter().filter(|bounds| bounds.lower > 0).count() as u64;
        needy * LEAST_PIVOT_CYCLES
    }

    /// That of the turns that have ended.
    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    pub fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    /// The share of the tree that is closed, if all branches were alike.
    pub fn done(&self) -> f64 {
        self.tree.closed_share()
    }

    /// A bound on every cover that could still enter the ranking, unless none could. It holds only
    /// when no explorer is having a turn.
    pub fn least_bound(&self) -> Option<i128> {
        self.tree.least_bound().filter(|&bound| bound <= self.ranking.limit())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use num_bigint::BigInt;

    use super::*;
    use crate::fast::race::{Method, Turn};
    use crate::fast::relaxation::NO_LIMIT;
    use crate::fast::solver::Solver;

    #[test]
    fn a_thread_that_is_halted_while_it_waits_proves_nothing() {
        let problem = crate::input::parse(b"a b\na\nb\na b\n").unwrap();
        let (resources, one) = (crate::fast::tests::resources(1 << 26), BigInt::from(1u8));
        let (solver, halt) = (Solver::new(&problem, &resources), &resources.halt);
        let ranking = Ranking::new(vec![&one; 3], 1, 1 << 20, halt);
        let bounding = BranchAndBound::new(solver.engine(), &ranking, 2, 1 << 20);
        let tree::Taken::Node(root) = bounding.tree.take(NO_LIMIT) else {
            panic!("it has no root")
        };
        halt.time_out_after(Duration::from_millis(30));
        assert!(matches!(Explorer::new(&bounding).advance(u64::MAX, halt).0, Turn::Paused));
        bounding.tree.open(root, true);
        assert_eq!(bounding.least_bound().map(|bound| ranking.least_cost(bound)), Some(one));
    }
}

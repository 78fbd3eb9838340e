//! The branch and bound as a job for threads. Each piece is one thread's part in the one tree.
//!
//! Whoever proves the answer halts the others with `Stop::Limit`.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigUint;

use super::Ranked;
use crate::fast::case::Case;
use crate::fast::counted::Counted;
use crate::fast::goal::Goal;
use crate::fast::methods::branch_and_bound::bounder::Shared;
use crate::fast::methods::branch_and_bound::explorer::Explorer;
use crate::fast::methods::branch_and_bound::ranking::Ranking;
use crate::fast::methods::branch_and_bound::tree::{Node, Parent, Tree};
use crate::fast::methods::search::{Engine, Search};
use crate::fast::methods::shortest_paths::ShortestPaths;
use crate::fast::race::listing::Listing;
use crate::fast::race::schedule::{Pace, Schedule};
use crate::fast::relaxation::{NO_LIMIT, Relaxation, Start, System};
use crate::fast::solver::Solver;
use crate::problem::Costs;
use crate::run::job::{self, Job};
use crate::run::{Halt, Stop};

/// The work of the branch and bound before the ordinary search begins, and so many passes over the
/// problem besides.
const HEAD_START: (u64, u64) = (30_000_000, 300);
/// Its work for each unit of the search's, once there are covers enough and before that.
const SHARE: f32 = 32.0;
const EARLY_SHARE: f32 = 8.0;
/// It gets no more than this part of the work that the search is forecast to take in all.
const FORECAST_PART: f32 = 0.25;

pub struct BranchAndBound<'a> {
    solver: &'a Solver<'a>,
    pub shared: Shared<'a>,
    pub tree: Tree,
    threads: usize,
}

impl<'a> BranchAndBound<'a> {
    /// The ranking, the tree and the relaxations each get a third of the bytes.
    pub fn new(
        solver: &'a Solver,
        costs: &'a Costs,
        wanted: usize,
        threads: usize,
        bytes: usize,
    ) -> Self {
        let engine = solver.engine();
        let cost = |option| {
            solver.origins(&[option]).next().map_or(&BigUint::ZERO, |origin| &costs.units[origin])
        };
        let costs = (0..engine.model.options.len() as u32).map(cost).collect();
        let (system, tree) = (System::new(engine.model), Tree::new(bytes / 3));
        let ranking = Ranking::new(costs, wanted, bytes / 3, engine.halt);
        if let Some(residual) = system.root() {
            let shares = Relaxation::new(&system, &ranking.coarse, 0).bound_by_shares(&residual);
            let bound = ranking.coarse_sum(&residual.chosen) + shares.value;
            let parent = Arc::new(Parent { residual, start: Start::default() });
            tree.open(Node { parent, side: None, bound, estimate: bound, depth: 0 }, true);
        }
        let shared = Shared { engine, system, ranking, thread_bytes: bytes / 3 / threads };
        Self { solver, shared, tree, threads }
    }

    /// For when all threads have ended.
    pub fn conclude(&self, nodes: u64) -> Ranked {
        let Shared { engine, ranking, .. } = &self.shared;
        let stop = engine.halt.check().err().filter(|&stop| stop != Stop::Limit);
        let bound = self.tree.least_bound().filter(|&bound| bound <= ranking.limit());
        let mut covers = ranking.take_covers();
        for cover in &mut covers {
            cover.options =
                self.solver.origins(&cover.options).map(|origin| origin as u32).collect();
        }
        Ranked { covers, doubt: stop.zip(bound.map(|bound| ranking.least_cost(bound))), nodes }
    }

    /// Lets the ordinary search set the pace for an explorer. Returns the search's nodes.
    fn accompany(&self, explorer: &Mutex<Explorer>, gauge: &AtomicU32) -> u64 {
        let Shared { engine, system, ranking, .. } = &self.shared;
        let advance =
            |until| explorer.lock().unwrap_or_else(PoisonError::into_inner).advance(until);
        let head_start = HEAD_START.0 + HEAD_START.1 * system.pass_cost(system.columns.len());
        advance(engine.tactics.patience.unwrap_or(head_start));
        if engine.halt.check().is_err() {
            return 0;
        }

        let offer = |options: &[u32]| {
            ranking.offer(options);
            engine.halt.check()
        };
        let listing = Listing::new(&offer);
        let schedule = Schedule::new(self.solver.methods(1, Some(&listing)));
        let paths = ShortestPaths::new(engine.model, ranking, &self.solver.tables);
        let paths = Schedule::new([Box::new(paths) as _]);
        let take_turns = &|pace: Pace, halt: &Halt| {
            let lacks_covers = ranking.limit() == NO_LIMIT;
            if lacks_covers
                && schedule.take_turns(pace, halt)
                && schedule.count() == Some(&BigUint::ZERO)
            {
                halt.request(Stop::Limit);
            }
            let share = if lacks_covers { EARLY_SHARE } else { SHARE };
            let done = pace.done as f32;
            gauge.fetch_max(done.to_bits(), Relaxed);
            let share = share.min(FORECAST_PART / done);
            advance((pace.work as f32 * share) as u64);
            if paths.take_turns(pace.times(self.solver.haste * (1 + share as u64)), halt) {
                halt.request(Stop::Limit);
            }
        };
        let mut search = Search::new(Engine { take_turns, ..*engine }, Goal::List(&offer));
        let mut root = search.root();
        if search.count_case(&mut *root, &Case::default()).is_ok() {
            engine.halt.request(Stop::Limit);
        }
        search.path.nodes
    }
}

impl Job for BranchAndBound<'_> {
    type Totals = Counted;

    fn piece_count(&self) -> usize {
        self.threads
    }

    /// The pieces are never stored.
    fn digest(&self) -> u64 {
        0
    }

    fn work(&self, thread: &job::Worker<Counted>) {
        while let Some(piece) = thread.claim() {
            let explorer = Mutex::new(Explorer::new(&self.shared, &self.tree, thread.gauge));
            let listed = if piece == 0 { self.accompany(&explorer, thread.gauge) } else { 0 };
            let mut explorer = explorer.into_inner().unwrap_or_else(PoisonError::into_inner);
            explorer.advance(u64::MAX);
            thread.submit(piece, Counted::new(BigUint::ZERO, listed + explorer.nodes()), false);
        }
    }
}

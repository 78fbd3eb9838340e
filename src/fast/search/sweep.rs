//! Finishing a small subproblem with one sweep.

use super::ledger::Ledger;
use super::path::Path;
use super::store::Store;
use super::weights::Weights;
use crate::bits::{BestLane, Block, Simd, Sweeper, View, Visitor, vectorized};
use crate::fast::goal::Goal;
use crate::run::Flow;

/// A sweep is given up at so many times the usual work, taken to be at least `LEAST_USUAL`.
const PATIENCE: f32 = 20.0;
const LEAST_USUAL: f32 = 2e4;

#[derive(Default)]
struct Counter {
    solutions: u64,
    /// The lane of the latest dead end.
    culprit: usize,
}

impl Visitor for Counter {
    const SKIPS_FORCED: bool = true;

    #[inline(always)]
    fn visit<S: Simd>(&mut self, _: View<S>, _: &[Block], _: u32, best: BestLane) {
        self.solutions += u64::from(best == BestLane::SATISFIED);
        self.culprit =
            std::hint::select_unpredictable(best.degree() <= 0, best.lane(), self.culprit);
    }
}

/// Keeps the tree, as each node's parent and option. A node's path is its position, from 1.
#[derive(Default)]
struct Lister {
    counter: Counter,
    tree: Vec<(u32, u32)>,
    solutions: Vec<u32>,
}

impl Visitor for Lister {
    const SKIPS_FORCED: bool = true;

    #[inline(always)]
    fn descend(&mut self, path: u32, option: usize) -> u32 {
        self.tree.push((path, option as u32));
        self.tree.len() as u32
    }

    #[inline(always)]
    fn visit<S: Simd>(&mut self, view: View<S>, state: &[Block], path: u32, best: BestLane) {
        self.counter.visit(view, state, path, best);
        if best == BestLane::SATISFIED {
            self.solutions.push(path);
        }
    }
}

#[derive(Default)]
pub struct Sweep(Sweeper);

impl Sweep {
    /// The count, unless the store is sparse or the subproblem turns out far larger than usual.
    pub fn run(
        &mut self,
        store: &mut dyn Store,
        goal: &Goal,
        path: &mut Path,
        ledger: &mut Ledger,
        weights: &mut Weights,
    ) -> Flow<Option<u64>> {
        let live = store.live_count();
        let usual = ledger.class(live).usual_work();
        let Some(dense) = store.as_dense() else { return Ok(None) };
        let (matrix, state, cost) = (&mut dense.matrix, &dense.state, dense.step_cost);
        let budget = (PATIENCE * usual.unwrap_or(0.0).max(LEAST_USUAL)) as u64 / cost;
        let (mut lister, sweeper) = (Lister::default(), &mut self.0);
        let swept = match goal {
            Goal::Count | Goal::CountUpTo(_) => vectorized!(dense.kernel, |simd| {
                let mut counter = Counter::default();
                let swept = sweeper.sweep(simd, matrix, state, budget, &mut counter);
                lister.counter = counter;
                swept
            }),
            Goal::List(_) => vectorized!(dense.kernel, |simd| sweeper.sweep(
                simd,
                matrix,
                state,
                budget,
                &mut lister
            )),
        };
        let nodes = swept.nodes;
        path.nodes += nodes;
        path.work += 500 + nodes * cost;
        if let Some(&item) = matrix.items.get(lister.counter.culprit) {
            weights.blame(item);
        }
        if !swept.is_complete {
            // Said at once, lest the nodes below make the same mistake.
            ledger.class(live).record_sweep((nodes * cost) as f32);
            return Ok(None);
        }
        if let Goal::List(sink) = goal {
            let depth = path.chosen.len();
            for mut node in lister.solutions {
                while let Some(&(parent, option)) = lister.tree.get((node as usize).wrapping_sub(1))
                {
                    path.chosen.push(matrix.options[option as usize]);
                    node = parent;
                }
                let flow = sink(&path.chosen);
                path.chosen.truncate(depth);
                flow?;
            }
        }
        Ok(Some(lister.counter.solutions))
    }
}

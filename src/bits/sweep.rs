//! The plain search of a small matrix, with hardly a branch that depends on the data.
//!
//! A depth-first search spends most of its time waiting: for a count, and then for the pipeline to
//! refill when the count surprises it. A sweep takes one step from each of a batch of open nodes,
//! so that the steps overlap, and keeps or drops the results by arithmetic. It visits the same
//! nodes, in another order, unless its visitor lets it make several forced moves at once.

use super::{BitMatrix, Block, Simd, Steps, Verdict, ones, remove};
use crate::knuth::array::Unchecked;

const BATCH: usize = 32;
/// States that are judged together.
const GANG: usize = 4;
const MAX_OPEN: usize = 1024;
/// Looking for forced moves pays if there is one for so many nodes.
const NODES_PER_FORCED: f32 = 3.0;
/// Where it does not, one sweep in so many looks all the same.
const RETRY: u32 = 32;

/// What is to be learnt from the nodes of a sweep.
pub trait Visitor {
    /// Whether it can do without the nodes of forced moves, which are then made several at once.
    const SKIPS_FORCED: bool;

    /// A node's `path` is whatever the visitor must know of the way to it. The root's is 0.
    #[inline(always)]
    fn descend(&mut self, _path: u32, _option: usize) -> u32 {
        0
    }

    fn visit<S: Simd>(&mut self, steps: Steps<S>, state: &[Block], path: u32, verdict: Verdict);
}

/// An open node. Its verdict counts the branches that are left.
#[derive(Clone, Copy)]
struct Open {
    verdict: Verdict,
    path: u32,
}

/// Room for a sweep's states, kept from one to the next.
#[derive(Default)]
pub struct Sweeper {
    states: Vec<Block>,
    open: Vec<Open>,
    batch: Vec<Block>,
    sweeps: u32,
    /// The forced moves of recent sweeps, less those that it would take to pay for them.
    surplus: f32,
}

/// The number of nodes visited. After an `Err` there were more, and the visitor is void.
pub type Swept = Result<u64, u64>;

impl Sweeper {
    /// Visits `root` and the nodes below it, unless there are more than `budget`.
    #[inline(always)]
    pub fn sweep<S: Simd>(
        &mut self,
        simd: S,
        matrix: &mut BitMatrix,
        root: &[Block],
        budget: u64,
        visitor: &mut impl Visitor,
    ) -> Swept {
        for option in ones(matrix.steps(simd).live(root)) {
            matrix.make_row(simd, option);
        }
        grow(&mut self.batch, BATCH * root.len());
        self.batch[..root.len()].copy_from_slice(root);
        self.open.resize(MAX_OPEN, Open { verdict: Verdict::SATISFIED, path: 0 });
        let (steps, slack) = (matrix.steps(simd), matrix.has_slack);
        // The commonest shapes get loops of their own, unrolled.
        let (narrow, plain) =
            (Steps { width: 1, ..steps }, Steps { width: 1, counters: &[], ..steps });
        match (steps.width, steps.groups, steps.counters) {
            (1, groups @ [_], []) => self.run(Steps { groups, ..plain }, slack, budget, visitor),
            (1, groups @ [_, _], []) => self.run(Steps { groups, ..plain }, slack, budget, visitor),
            (1, _, []) => self.run(plain, slack, budget, visitor),
            (2, _, []) => self.run(Steps { width: 2, ..plain }, slack, budget, visitor),
            (1, _, _) => self.run(narrow, slack, budget, visitor),
            _ => self.run(steps, slack, budget, visitor),
        }
    }

    #[inline(always)]
    fn run<S: Simd, T: Visitor>(
        &mut self,
        steps: Steps<S>,
        has_slack: bool,
        budget: u64,
        visitor: &mut T,
    ) -> Swept {
        self.sweeps = self.sweeps.wrapping_add(1);
        let skips_forced =
            T::SKIPS_FORCED && (self.surplus >= 0.0 || self.sweeps.is_multiple_of(RETRY));
        self.surplus *= if skips_forced { 0.9 } else { 1.0 };
        let stride = steps.stride();
        let (batch, open) = (&mut self.batch[..], &mut self.open[..]);
        let (mut paths, mut options, mut verdicts) =
            ([0; BATCH], [0; BATCH], [Verdict::SATISFIED; BATCH]);
        let (mut nodes, mut height, mut filled) = (0, 0, 1);
        loop {
            grow(&mut self.states, (height + BATCH) * stride);
            let states = &mut self.states[..];
            for first in (0..filled).step_by(GANG) {
                let gang = steps.judge::<GANG>(
                    batch.run_mut(first * stride, GANG * stride),
                    skips_forced,
                    |_, _, _| (),
                );
                verdicts.run_mut(first, GANG).copy_from_slice(&gang);
            }
            for child in 0..filled {
                let (state, path, mut verdict) =
                    (batch.run(child * stride, stride), paths.at(child), verdicts.at(child));
                visitor.visit(steps, state, path, verdict);
                if has_slack && verdict == Verdict::SATISFIED {
                    verdict = verdict.with_degree(steps.live_count(state) as i32);
                }
                for (block, &value) in state.iter().enumerate() {
                    *states.at_mut(height * stride + block) = value;
                }
                *open.at_mut(height) = Open { verdict, path };
                height += usize::from(verdict.has_branches());
            }
            nodes += filled as u64;
            if height == 0 {
                return Ok(nodes);
            } else if nodes > budget || height + BATCH > MAX_OPEN {
                return Err(nodes);
            }

            filled = height.min(BATCH);
            height -= filled;
            let first = height;
            for child in 0..filled {
                let parent = states.run((first + child) * stride, stride);
                *options.at_mut(child) = steps.first(parent, open.at(first + child).verdict.lane());
            }
            for child in 0..filled {
                let (Open { verdict, path }, option) = (open.at(first + child), options.at(child));
                for block in 0..stride {
                    let value = states.at((first + child) * stride + block);
                    *batch.at_mut(child * stride + block) = value;
                    *states.at_mut(height * stride + block) = value;
                }
                steps.include(batch.run_mut(child * stride, stride), option);
                *paths.at_mut(child) = visitor.descend(path, option);
                remove(states.run_mut(height * stride, stride), option);
                *open.at_mut(height) =
                    Open { verdict: verdict.with_degree(verdict.degree() - 1), path };
                height += usize::from(verdict.degree() > 1);
            }
            if skips_forced {
                let moves = make_forced_moves(steps, batch, &mut paths[..filled], visitor);
                self.surplus += moves as f32 - filled as f32 / NODES_PER_FORCED;
                nodes += moves as u64 / 4; // each costs a fraction of a judged node
            }
        }
    }
}

/// Takes one known forced move in each state that has one, and so on until none has.
/// Returns how many it took.
#[inline(always)]
fn make_forced_moves<S: Simd>(
    steps: Steps<S>,
    batch: &mut [Block],
    paths: &mut [u32],
    visitor: &mut impl Visitor,
) -> usize {
    let mut made = 0;
    let (stride, mut moves, mut count) = (steps.stride(), [(0, 0); BATCH], paths.len());
    (0..count).for_each(|child| moves.at_mut(child).0 = child);
    while count > 0 {
        for index in 0..std::mem::take(&mut count) {
            let child = moves.at(index).0;
            let lane = steps.forced_lane(batch.run(child * stride, stride));
            *moves.at_mut(count) = (child, lane.unwrap_or(0));
            count += usize::from(lane.is_some());
        }
        for index in 0..std::mem::take(&mut count) {
            let (child, lane) = moves.at(index);
            let option = steps.first(batch.run(child * stride, stride), lane);
            *moves.at_mut(count) = (child, option);
            count += usize::from(steps.is_option(option));
        }
        for &(child, option) in moves.run(0, count) {
            steps.include(batch.run_mut(child * stride, stride), option);
            *paths.at_mut(child) = visitor.descend(paths.at(child), option);
        }
        made += count;
    }
    made
}

#[inline(always)]
fn grow(blocks: &mut Vec<Block>, len: usize) {
    if blocks.len() < len {
        blocks.resize(len, Block::default());
    }
}

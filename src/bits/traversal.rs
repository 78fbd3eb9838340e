//! The plain search of a small matrix with no multiplicities, which shows a visitor every node.
//!
//! Invariant: the nodes yet to be visited are those of the batch, their descendants, and whatever
//! lies under the untried branches of the open nodes. An open node has at least one such branch,
//! and the options that it has tried are dead in its state.
//!
//! A depth-first search spends most of its time waiting: for a count, and then for the pipeline to
//! refill when the count surprises it. A traversal takes one step from each of many open nodes, so that
//! the steps overlap. It writes every result, and keeps it or not by moving the top of the stack.

use std::ops::{Index, IndexMut};

use super::{BestLane, BitMatrix, Block, Simd, View, remove};

const BATCH: usize = 32;
/// This many states of a batch are counted in one pass over the table.
const INTERLEAVED: usize = 4;
const MAX_OPEN: usize = 1024;

/// What is to be learnt from the nodes of a traversal.
pub trait Visitor {
    /// Whether it will ask a state for its `forced_lane`.
    fn reads_forced(&self) -> bool;

    /// A node's `path` is whatever the visitor must know of the way to it. The root's is 0.
    fn descend(&mut self, path: u32, option: usize) -> u32;

    fn visit<S: Simd>(&mut self, view: View<S>, state: &[Block], path: u32, best: BestLane);
}

pub struct Traversed {
    pub nodes: u64,
    /// False if the budget ran out, so that the visitor has seen only a part of the tree.
    pub is_complete: bool,
}

/// Room for a traversal's nodes, kept from one to the next.
#[derive(Default)]
pub struct Traversal {
    open: Room,
    batch: Room,
}

impl Traversal {
    /// Visits every node of the matrix's tree, unless there are more than `budget`. The matrix
    /// must have room for all its rows.
    #[inline(always)]
    pub fn traverse<S: Simd>(
        &mut self,
        simd: S,
        matrix: &mut BitMatrix,
        budget: u64,
        visitor: &mut impl Visitor,
    ) -> Traversed {
        for option in 0..matrix.options.len() {
            matrix.make_row(simd, option);
        }
        self.batch.nodes(BATCH, matrix.start.len()).put(0, &matrix.start, NodeHead::ROOT);
        let view = View::new(simd, matrix);
        // The arms are alike, but each is compiled with its shape known, and so is unrolled.
        match (view.width, view.groups, view.counters) {
            (1, [_], []) => self.run(view, budget, visitor),
            (1, [_, _], []) => self.run(view, budget, visitor),
            (1, _, []) => self.run(view, budget, visitor),
            (2, _, []) => self.run(view, budget, visitor),
            (_, _, []) => self.run(view, budget, visitor),
            _ => Traversed { nodes: 0, is_complete: false },
        }
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        view: View<S>,
        budget: u64,
        visitor: &mut impl Visitor,
    ) -> Traversed {
        let mut batch = self.batch.nodes(BATCH, view.state_len());
        let (mut nodes, mut height, mut filled) = (0, 0, 1);
        loop {
            // Visit the batch, and open those of its nodes that have branches.
            let mut open = self.open.nodes(height + BATCH, view.state_len());
            for first in (0..filled).step_by(INTERLEAVED) {
                let found =
                    view.best_lanes(batch.several(first), visitor.reads_forced(), |_, _, _| ());
                (first..).zip(found).for_each(|(child, best)| batch.nodes[child].best = best);
            }
            for child in 0..filled {
                let (state, NodeHead { best, path }) = (&batch[child], batch.nodes[child]);
                visitor.visit(view, state, path, best);
                open.put(height, state, NodeHead { best, path });
                height += usize::from(best.has_branches());
            }
            nodes += filled as u64;
            if height == 0 || nodes > budget || height + BATCH > MAX_OPEN {
                return Traversed { nodes, is_complete: height == 0 };
            }

            // The next batch has a child of each of the topmost open nodes.
            filled = height.min(BATCH);
            height -= filled;
            let (parents, mut options) = (height..height + filled, [0; BATCH]);
            for (option, parent) in options.iter_mut().zip(parents.clone()) {
                *option = view.first(&open[parent], open.nodes[parent].best.lane());
            }
            for (child, (&option, parent)) in options.iter().zip(parents).enumerate() {
                let NodeHead { best, path } = open.nodes[parent];
                batch.put(
                    child,
                    &open[parent],
                    NodeHead { best, path: visitor.descend(path, option) },
                );
                let rest = NodeHead { best: best.with_degree(best.degree() - 1), path };
                open.put(height, &batch[child], rest);
                remove(&mut open[height], option);
                height += usize::from(best.degree() > 1);
                view.include(&mut batch[child], option);
            }
        }
    }
}

#[derive(Clone, Copy)]
struct NodeHead {
    /// In an open node, the degree is the number of untried branches.
    best: BestLane,
    path: u32,
}

impl NodeHead {
    const ROOT: Self = Self { best: BestLane::SATISFIED, path: 0 };
}

#[derive(Default)]
struct Room(Vec<NodeHead>, Vec<Block>);

impl Room {
    /// Its first `count` nodes, which keep their values as long as `state_len` stays the same.
    #[inline(always)]
    fn nodes(&mut self, count: usize, state_len: usize) -> Nodes<'_> {
        let Self(nodes, states) = self;
        if nodes.len() < count || states.len() < count * state_len {
            nodes.resize(count.max(nodes.len()), NodeHead::ROOT);
            states.resize(states.len().max(count * state_len), Block::default());
        }
        Nodes { nodes: &mut nodes[..count], states: &mut states[..count * state_len], state_len }
    }
}

/// Numbered nodes. Indexing gives their states.
struct Nodes<'a> {
    nodes: &'a mut [NodeHead],
    states: &'a mut [Block],
    state_len: usize,
}

impl Nodes<'_> {
    #[inline(always)]
    fn put(&mut self, index: usize, state: &[Block], node: NodeHead) {
        self.nodes[index] = node;
        self[index].iter_mut().zip(state).for_each(|(block, value)| *block = *value);
    }

    #[inline(always)]
    fn several(&mut self, first: usize) -> [&mut [Block]; INTERLEAVED] {
        let mut rest = &mut self.states[first * self.state_len..];
        [(); INTERLEAVED].map(|()| rest.split_off_mut(..self.state_len).expect("a whole batch"))
    }
}

impl Index<usize> for Nodes<'_> {
    type Output = [Block];

    #[inline(always)]
    fn index(&self, index: usize) -> &[Block] {
        &self.states[index * self.state_len..][..self.state_len]
    }
}

impl IndexMut<usize> for Nodes<'_> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut [Block] {
        &mut self.states[index * self.state_len..][..self.state_len]
    }
}

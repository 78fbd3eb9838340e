//! The search of a subproblem that has been laid out.
//!
//! Invariant: each solution that is yet to be found lies below just one of the nodes that the states
//! of the stack stand for. A round takes a batch off the top, and puts back its children.

use super::batch::Batch;
use super::incidence::Incidence;
use super::layout::{Chunk, Layout, set_tag, tag};
use super::mask::{BATCH_NODES, Mask};
use super::merge::Merger;
use super::moves::{MoveLists, Moves, at_least, for_each_move};
use super::rules::{Rows, Rules};
use crate::bits::{Bitwise, Subproblem};
use crate::run::memory::{OutOfMemory, Reservation};

/// The work of a move: a fixed part, and a part for each chunk of the state.
const SWEEP_MOVE_CYCLES: usize = 12;
const SWEEP_CHUNK_CYCLES: usize = 6;

/// What a sweep has found so far.
#[derive(Default)]
pub struct Findings {
    pub solutions: u64,
    pub nodes: u64,
    pub work: u64,
    /// The lane of a recent dead end.
    pub culprit: Option<usize>,
    /// Only for a listing, which merges no states.
    pub trail: Option<Trail>,
}

/// The moves that were made. A state's tag is the place here of its latest, from 1.
#[derive(Default)]
pub struct Trail {
    /// The place of the move before, and the option.
    moves: Vec<(u32, u32)>,
    solutions: Vec<u32>,
}

impl Trail {
    /// The options of each solution.
    pub fn solutions(&self) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        let at = |place: u32| self.moves.get((place as usize).wrapping_sub(1));
        self.solutions.iter().map(move |&last| {
            std::iter::successors(at(last), move |step| at(step.0)).map(|step| step.1 as usize)
        })
    }

    #[inline(always)]
    fn extend(&mut self, state: &mut [Chunk], option: usize) {
        self.moves.push((tag(state), option as u32));
        set_tag(state, self.moves.len() as u32);
    }
}

pub struct SweepTree<'a> {
    layout: &'a Layout<'a>,
    incidence: Incidence,
    rows: Rows<'a>,
    merger: &'a mut Merger,
    memory: Reservation,
}

impl<'a> SweepTree<'a> {
    pub fn new(
        subproblem: &'a Subproblem,
        layout: &'a Layout,
        merger: &'a mut Merger,
        mut memory: Reservation,
    ) -> Result<Self, OutOfMemory> {
        memory.grow(Incidence::bytes(subproblem) + Rows::bytes(subproblem, layout))?;
        let (incidence, rows) = (Incidence::new(subproblem, layout), Rows::new(subproblem, layout));
        Ok(Self { layout, incidence, rows, merger, memory })
    }

    /// Searches until `is_over` says so, and tells whether it had got to the end by then.
    #[inline(always)]
    pub fn search<B: Bitwise>(
        &mut self,
        kernel: B,
        findings: &mut Findings,
        is_over: &dyn Fn(&Findings) -> bool,
    ) -> Result<bool, OutOfMemory> {
        let Self { layout, incidence, rows, merger, memory } = self;
        memory.grow(Batch::<B>::bytes(layout, incidence))?;
        let mut batch = Batch::new(kernel, layout, incidence);
        let mut lists = MoveLists::new();
        let (mut stack, mut height, mut parents) = (layout.root.clone(), 1, Vec::new());
        let (len, batch_work) = (stack.len(), batch.work());
        set_tag(&mut stack, findings.trail.is_none().into());
        while height > 0 && !is_over(findings) {
            let count = height.min(BATCH_NODES);
            height -= count;
            parents.clear();
            memory.make_room(&mut parents, count * len)?;
            parents.extend_from_slice(&stack[height * len..][..count * len]);

            let (prospects, culprit) = batch.choose(&parents);
            let moves = lists.list(
                &mut batch,
                prospects.forced,
                memory,
                #[inline(always)]
                |option| rows.prepare(option),
            )?;
            findings.nodes += moves.count as u64;
            findings.work += (batch_work
                + moves.work
                + moves.count * (SWEEP_MOVE_CYCLES + SWEEP_CHUNK_CYCLES * len))
                as u64;
            findings.culprit = culprit.or(findings.culprit);
            let tag_of = |node: usize| tag(&parents[..(node + 1) * len]);
            if let Some(trail) = &mut findings.trail {
                memory.make_room(&mut trail.moves, moves.count)?;
                memory.make_room(&mut trail.solutions, count)?;
                prospects.solved.for_each(|node| trail.solutions.push(tag_of(node)));
                findings.solutions = trail.solutions.len() as u64;
            } else {
                prospects.solved.for_each(|node| findings.solutions += u64::from(tag_of(node)));
            }

            let stack =
                at_least(&mut stack, (height + moves.count) * len, Chunk::default(), memory)?;
            let round =
                Round { parents: &mut parents, moves, forced: prospects.forced, stack, height };
            height = match (len, findings.trail.as_mut()) {
                (1, None) => round.finish(rows.rules(1), merger, None),
                (2, None) => round.finish(rows.rules(2), merger, None),
                (_, trail) => round.finish(rows.rules(len), merger, trail),
            };
        }
        Ok(height == 0)
    }
}

/// A batch whose moves are known.
struct Round<'a, B: Bitwise> {
    parents: &'a mut [Chunk],
    moves: Moves<'a>,
    forced: Mask<B>,
    stack: &'a mut [Chunk],
    height: usize,
}

impl<B: Bitwise> Round<'_, B> {
    /// Pushes a child for each branch, and one for all the moves of each forced node. Returns the
    /// stack's new height.
    #[inline(always)]
    fn finish(self, rules: Rules, merger: &mut Merger, mut trail: Option<&mut Trail>) -> usize {
        let Self { parents, moves, forced, stack, height: old } = self;
        let mut height = old;
        for_each_move(
            moves.branches,
            #[inline(always)]
            |node, option| {
                let (parent, child) =
                    (&mut parents[rules.span(node)], &mut stack[rules.span(height)]);
                child.iter_mut().zip(&*parent).for_each(|(child, parent)| *child = *parent);
                rules.include(child, option);
                rules.exclude(parent, option);
                trail.iter_mut().for_each(|trail| trail.extend(child, option));
                height += 1;
            },
        );
        for_each_move(
            moves.forced,
            #[inline(always)]
            |node, option| {
                let state = &mut parents[rules.span(node)];
                // If an earlier move has killed it, the next round finds the dead end.
                if rules.is_live(state, option) {
                    rules.include(state, option);
                    trail.iter_mut().for_each(|trail| trail.extend(state, option));
                }
            },
        );
        forced.for_each(
            #[inline(always)]
            |node| {
                let (parent, child) = (&parents[rules.span(node)], &mut stack[rules.span(height)]);
                child.iter_mut().zip(parent).for_each(|(child, parent)| *child = *parent);
                height += 1;
            },
        );
        if trail.is_none() && merger.pays(height - old) {
            return merger.merge(&mut stack[..rules.span(height).start], rules.span(0).end, old);
        }
        height
    }
}

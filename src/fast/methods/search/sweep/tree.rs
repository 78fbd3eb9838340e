//! The search of a subproblem that has been laid out.
//!
//! Invariant: each solution that is yet to be found lies below just one of the nodes that the states
//! of the stack stand for. A round takes one or two batches off the top, and puts back the children
//! of each in turn. A wide register only finds the moves of both at once, so every kernel takes the
//! same steps.

use super::batch::Batch;
use super::incidence::Incidence;
use super::layout::{Chunk, Layout, set_tag, tag};
use super::mask::{BATCH_NODES, MAX_BATCHES, Mask, Nodes, for_each_node};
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

impl Findings {
    /// Adds a batch's solved nodes, and makes room on any trail for its moves.
    #[inline(always)]
    fn add(
        &mut self,
        solved: &Nodes,
        tag_of: impl Fn(usize) -> u32,
        moves: usize,
        memory: &mut Reservation,
    ) -> Result<(), OutOfMemory> {
        if let Some(trail) = &mut self.trail {
            memory.make_room(&mut trail.moves, moves)?;
            memory.make_room(&mut trail.solutions, BATCH_NODES)?;
            for_each_node(solved, |node| trail.solutions.push(tag_of(node)));
            self.solutions = trail.solutions.len() as u64;
        } else {
            for_each_node(solved, |node| self.solutions += u64::from(tag_of(node)));
        }
        Ok(())
    }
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
        let mut lists = MoveLists::new(incidence, memory)?;
        let (mut stack, mut height, mut parents) = (layout.root.clone(), 1, Vec::new());
        let (len, batch_work) = (stack.len(), batch.work());
        set_tag(&mut stack, findings.trail.is_none().into());
        while height > 0 && !is_over(findings) {
            let count = height.min(BATCH_NODES * (height / BATCH_NODES).clamp(1, MAX_BATCHES));
            height -= count;
            parents.clear();
            memory.make_room(&mut parents, count * len)?;
            parents.extend_from_slice(&stack[height * len..][..count * len]);

            let mut culprit = None;
            for states in parents.chunks_mut(Mask::<B>::BATCHES * BATCH_NODES * len) {
                let (prospects, lane) = batch.choose(states);
                culprit = culprit.max(lane);
                lists.find(
                    &mut batch,
                    #[inline(always)]
                    |option| rows.prepare(option),
                );
                for (number, parents) in states.chunks_mut(BATCH_NODES * len).enumerate() {
                    let forced = prospects.forced.batch(number);
                    let moves = lists.list(number, forced, memory)?;
                    let move_work = SWEEP_MOVE_CYCLES + SWEEP_CHUNK_CYCLES * len;
                    findings.nodes += moves.count as u64;
                    findings.work += (batch_work + moves.work + moves.count * move_work) as u64;
                    let tag_of = |node: usize| tag(&parents[..(node + 1) * len]);
                    findings.add(prospects.solved.batch(number), tag_of, moves.count, memory)?;

                    let chunks = (height + moves.count) * len;
                    let stack = at_least(&mut stack, chunks, Chunk::default(), memory)?;
                    let round = Round { parents, moves, forced, stack, height };
                    height = match (len, findings.trail.as_mut()) {
                        (1, None) => round.finish(rows.rules(1), merger, None),
                        (2, None) => round.finish(rows.rules(2), merger, None),
                        (_, trail) => round.finish(rows.rules(len), merger, trail),
                    };
                }
            }
            findings.culprit = culprit.or(findings.culprit);
        }
        Ok(height == 0)
    }
}

/// A batch whose moves are known.
struct Round<'a> {
    parents: &'a mut [Chunk],
    moves: Moves<'a>,
    forced: &'a Nodes,
    stack: &'a mut [Chunk],
    height: usize,
}

impl Round<'_> {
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
        for_each_node(
            forced,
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

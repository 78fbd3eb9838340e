//! Chooses the lanes of as many nodes at once as a register has bits.
//!
//! The states are *bit-sliced*: a register holds the same bit of every one of them. So one operation
//! for each entry of the subproblem tells which options are live in which nodes, and a few more
//! count each lane's options and pick each node's best lane.

use bytemuck::Zeroable;

use super::incidence::Incidence;
use super::layout::{Chunk, Counter, Layout};
use super::mask::{BATCH_NODES, BATCH_WORDS, MAX_BATCHES, Mask, Nodes};
use super::number::Number;
use crate::bits::Bitwise;

/// The most digits in which options are counted.
const MAX_DIGITS: usize = 9;
/// The work of a batch: a fixed part, and a part for each word of a state, each lane, each option,
/// and each row of the two tables that it reads.
const BATCH_CYCLES: usize = 300;
const BATCH_WORD_CYCLES: usize = 600;
const BATCH_LANE_CYCLES: usize = 30;
const BATCH_OPTION_CYCLES: usize = 2;
const REQUIRED_ROW_CYCLES: usize = 4;
const MEMBER_ROW_CYCLES: usize = 8;

/// What comes next for the nodes of a batch. Those in none of these sets branch on one lane.
pub struct Prospects<B: Bitwise> {
    pub dead: Mask<B>,
    /// They have lanes with no option to spare, and take all the options of those.
    pub forced: Mask<B>,
    /// They need nothing, and branch on every option that is still live.
    pub solved: Mask<B>,
}

pub struct Batch<'a, B: Bitwise> {
    kernel: B,
    layout: &'a Layout<'a>,
    pub incidence: &'a Incidence,
    /// For each bit of a state, the nodes that have it. Then all the nodes, for padding.
    bits: Vec<Mask<B>>,
    /// For each option, the nodes in which it is live. Then empty sets, for padding.
    pub live: Vec<Mask<B>>,
    /// For each lane, the nodes in which it was the best so far, or at last those that have chosen
    /// it. Then the solved nodes.
    pub chosen: Vec<Mask<B>>,
    /// For each lane, the nodes in which it has no option to spare.
    tight: Vec<Mask<B>>,
    /// The digits of the largest degree that was chosen last time.
    digits: usize,
}

impl<'a, B: Bitwise> Batch<'a, B> {
    /// It is the same for every kernel, so that all run out of memory at the same point.
    pub fn bytes(layout: &Layout, incidence: &Incidence) -> usize {
        MAX_BATCHES
            * size_of::<Nodes>()
            * (incidence.options + 2 * layout.lanes + 64 * layout.words + 6)
    }

    /// The work of `choose`, for each batch.
    pub fn work(&self) -> usize {
        let Incidence { options, required, members } = self.incidence;
        BATCH_CYCLES
            + BATCH_WORD_CYCLES * self.layout.words
            + BATCH_LANE_CYCLES * self.layout.lanes
            + BATCH_OPTION_CYCLES * options
            + REQUIRED_ROW_CYCLES * required.row_count()
            + MEMBER_ROW_CYCLES * members.row_count()
    }

    #[inline(always)]
    pub fn new(kernel: B, layout: &'a Layout, incidence: &'a Incidence) -> Self {
        let sets = |count| vec![Mask::empty(kernel); count];
        Self {
            kernel,
            layout,
            incidence,
            bits: sets(64 * layout.words + 1),
            live: sets(incidence.options + 4),
            chosen: sets(layout.lanes + 1),
            tight: sets(layout.lanes),
            digits: 0,
        }
    }

    /// Has each of these states, which lie end to end, choose its lanes. Also gives a lane that
    /// one of them died of.
    #[inline(always)]
    pub fn choose(&mut self, states: &[Chunk]) -> (Prospects<B>, Option<usize>) {
        let all = self.find_live(states);
        // Few digits are quicker. Where they turn out to be too few, it is all done again.
        let prospects = loop {
            let (prospects, exact_digits) = match self.digits {
                ..=2 => (self.compare_lanes::<3>(all), 2),
                3..=4 => (self.compare_lanes::<5>(all), 4),
                _ => (self.compare_lanes::<MAX_DIGITS>(all), MAX_DIGITS),
            };
            if self.digits <= exact_digits {
                break prospects;
            }
        };
        // A node's best lane is the last that was the best so far.
        let mut undecided = all - prospects.dead - prospects.forced - prospects.solved;
        let mut culprit = None;
        for (lane, (chosen, &tight)) in self.chosen.iter_mut().zip(&self.tight).enumerate().rev() {
            if culprit.is_none() && !(*chosen & prospects.dead).is_empty() {
                culprit = Some(lane);
            }
            let branching = *chosen & undecided;
            undecided = undecided - branching;
            *chosen = branching | (tight & prospects.forced);
        }
        self.chosen[self.layout.lanes] = prospects.solved;
        (prospects, culprit)
    }

    /// Returns the set of all the nodes.
    #[inline(always)]
    fn find_live(&mut self, states: &[Chunk]) -> Mask<B> {
        let Self { kernel, layout, incidence, .. } = *self;
        let (len, mut rows) = (layout.root.len(), [B::Register::zeroed(); 64]);
        let all = Mask::first(kernel, states.len() / len);
        let (sets, padding) = self.bits.as_chunks_mut();
        padding.fill(all);
        for (word, sets) in sets.iter_mut().enumerate() {
            let slots: &mut [[u64; BATCH_WORDS]] = bytemuck::must_cast_slice_mut(&mut rows);
            for (batch, states) in states.as_flattened().chunks(BATCH_NODES * 4 * len).enumerate() {
                let rows = slots.chunks_exact_mut(Mask::<B>::BATCHES).map(|row| &mut row[batch]);
                let mut words = states[word..].iter().step_by(4 * len).copied();
                for row in rows.take(states.len().div_ceil(BATCH_WORDS * 4 * len)) {
                    *row = std::array::from_fn(|_| words.next().unwrap_or(0));
                }
            }
            Mask::transpose(kernel, &mut rows, sets);
        }
        let fours = self.live.as_chunks_mut().0.iter_mut();
        for (live, required) in fours.zip(incidence.required.over(&self.bits)) {
            let mut four = [all; 4];
            for [a, b, c, d] in required {
                four = [four[0] & a, four[1] & b, four[2] & c, four[3] & d];
            }
            *live = four;
        }
        self.live[incidence.options..].fill(Mask::empty(kernel));
        all
    }

    /// Finds each node's first lane with the fewest branches, and those with no option to spare.
    #[inline(always)]
    fn compare_lanes<const DIGITS: usize>(&mut self, all: Mask<B>) -> Prospects<B> {
        let Self { kernel, layout, incidence, .. } = *self;
        let (bits, none) = (&self.bits[..], Mask::empty(kernel));
        let (mut fewest, mut unsolved, mut forced) =
            (Number::<B, DIGITS>::zero(kernel), none, none);
        let lanes = layout.places.iter().zip(incidence.members.over(&self.live));
        for ((lane, members), (chosen, tight)) in
            lanes.zip(self.chosen.iter_mut().zip(&mut self.tight))
        {
            let Counter { low, top } = lane.need;
            let needy = all & bits[top as usize];
            if needy.is_empty() {
                (*chosen, *tight) = (none, none);
                continue;
            }
            // The low bits of the counter hold the need less 1.
            let degree = if low == top {
                Number::count(kernel, members)
            } else {
                Number::<B, MAX_DIGITS>::count(kernel, members)
                    .minus(kernel, &bits[low as usize..top as usize])
            };
            let is_tight = needy - degree.beyond(1);
            let runs = if lane.can_branch { needy } else { is_tight };
            let is_best = (runs & degree.below(&fewest)) | (runs - unsolved);
            fewest.set(is_best, &degree);
            (unsolved, forced) = (unsolved | runs, forced | is_tight);
            (*chosen, *tight) = (is_best, is_tight);
        }
        self.digits = fewest.digits();
        let dead = unsolved - fewest.beyond(0);
        Prospects { dead, forced: forced - dead, solved: all - unsolved }
    }
}

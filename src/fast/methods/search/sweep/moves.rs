//! Turns a batch's chosen lanes into lists of moves: which nodes take which options.
//!
//! Each list here is given every candidate, but grows only if that is wanted. A branch on such a
//! test would be mispredicted about once for each move.

use std::mem;

use super::batch::Batch;
use super::mask::{MASK_WORDS, Mask, lowest_node};
use crate::bits::Bitwise;
use crate::run::memory::{OutOfMemory, Reservation};

/// Nodes in one word of a set, which all take one option.
#[derive(Clone, Copy, Default)]
pub struct Takers {
    bits: u64,
    word: u32,
    option: u32,
}

pub struct Moves<'a> {
    pub branches: &'a mut [Takers],
    pub forced: &'a mut [Takers],
    pub count: usize,
    /// Roughly the cycles that it took to find their options.
    pub work: usize,
}

/// Room for the lists, kept from round to round.
pub struct MoveLists<B: Bitwise> {
    /// Lanes, each with an option that is live in some node that has chosen the lane.
    candidates: Vec<(u32, u32)>,
    /// For each candidate, the nodes that take it.
    nodes: Vec<Mask<B>>,
    /// Candidates' numbers, each with a bit for every word whose nodes are yet to be listed.
    unlisted: Vec<(u32, u32)>,
    takers: [Vec<Takers>; 2],
}

impl<B: Bitwise> MoveLists<B> {
    pub fn new() -> Self {
        let takers = Default::default();
        Self { candidates: Vec::new(), nodes: Vec::new(), unlisted: Vec::new(), takers }
    }

    /// `prepare` is told of each option that is taken. The batch's live sets are used up.
    #[inline(always)]
    pub fn list(
        &mut self,
        batch: &mut Batch<B>,
        forced_nodes: Mask<B>,
        memory: &mut Reservation,
        mut prepare: impl FnMut(usize),
    ) -> Result<Moves<'_>, OutOfMemory> {
        let most = 4 * batch.incidence.members.row_count();
        let candidates = at_least(&mut self.candidates, most, (0, 0), memory)?;
        let (found, work) = find_candidates(batch, candidates);
        let nodes = at_least(&mut self.nodes, found, forced_nodes, memory)?;
        let mut unlisted = at_least(&mut self.unlisted, found, (0, 0), memory)?;
        let (mut left, mut words) = (0, 0);
        for ((&(lane, option), nodes), number) in candidates.iter().zip(&mut *nodes).zip(0..) {
            // An option that is forced by several lanes is taken once.
            let live = &mut batch.live[option as usize];
            *nodes = *live & batch.chosen[lane as usize];
            *live = *live - *nodes;
            let occupied = nodes.occupied_words();
            unlisted[left] = (number, occupied);
            left += usize::from(occupied != 0);
            words += occupied.count_ones() as usize;
            prepare(option as usize);
        }

        let [branches, forced] = &mut self.takers;
        let branches = at_least(branches, words, Takers::default(), memory)?;
        let forced = at_least(forced, words, Takers::default(), memory)?;
        let (mut branching, mut forcing, mut count) = (0, 0, 0);
        while left > 0 {
            unlisted = &mut unlisted[..mem::take(&mut left)];
            for index in 0..unlisted.len() {
                let (number, occupied) = unlisted[index];
                let word = occupied.trailing_zeros() % MASK_WORDS as u32;
                let bits = nodes[number as usize].words()[word as usize];
                let forced_bits = bits & forced_nodes.words()[word as usize];
                let (_, option) = candidates[number as usize];
                branches[branching] = Takers { bits: bits ^ forced_bits, word, option };
                forced[forcing] = Takers { bits: forced_bits, word, option };
                branching += usize::from(bits != forced_bits);
                forcing += usize::from(forced_bits != 0);
                count += bits.count_ones() as usize;
                unlisted[left] = (number, occupied & (occupied - 1));
                left += usize::from(!occupied.is_power_of_two());
            }
        }
        let (branches, forced) = (&mut branches[..branching], &mut forced[..forcing]);
        Ok(Moves { branches, forced, count, work: work + 10 * (found + words) })
    }
}

/// Returns how many it found, and roughly the cycles that it took.
#[inline(always)]
fn find_candidates<B: Bitwise>(batch: &Batch<B>, candidates: &mut [(u32, u32)]) -> (usize, usize) {
    let (mut found, mut rows) = (0, 0);
    let lanes = batch.chosen.iter().zip(batch.incidence.members.over(&batch.live));
    for ((&choosers, members), lane) in lanes.zip(0..) {
        if choosers.is_empty() {
            continue;
        }
        rows += members.positions().len();
        for (options, live) in members.positions().zip(members) {
            let (next, mut kept) = (&mut candidates[found..found + 4], 0);
            for member in 0..4 {
                next[kept] = (lane, options[member]);
                kept += usize::from(!(live[member] & choosers).is_empty());
            }
            found += kept;
        }
    }
    (found, 8 * rows)
}

/// The first `len` values of a vector, which is never shortened so that it need not be filled again.
#[inline(always)]
pub fn at_least<'a, T: Clone>(
    values: &'a mut Vec<T>,
    len: usize,
    filling: T,
    memory: &mut Reservation,
) -> Result<&'a mut [T], OutOfMemory> {
    if values.len() < len {
        memory.make_room(values, len - values.len())?;
        values.resize(len, filling);
    }
    Ok(&mut values[..len])
}

/// Calls `take` with the node and the option of each move. It takes one from each word in turn,
/// since the end of a loop over one word's few bits would nearly always be mispredicted.
#[inline(always)]
pub fn for_each_move(mut list: &mut [Takers], mut take: impl FnMut(usize, usize)) {
    while !list.is_empty() {
        let mut left = 0;
        for index in 0..list.len() {
            let Takers { bits, word, option } = list[index];
            take(lowest_node(word as usize, bits), option as usize);
            let bits = bits & bits.wrapping_sub(1);
            list[left] = Takers { bits, word, option };
            left += usize::from(bits != 0);
        }
        list = &mut list[..left];
    }
}

//! Turns a batch's chosen lanes into lists of moves: which nodes take which options.
//!
//! Each list here is given every candidate, but grows only if that is wanted. A branch on such a
//! test would be mispredicted about once for each move.

use std::mem;

use super::batch::Batch;
use super::incidence::Incidence;
use super::mask::{BATCH_WORDS, MAX_BATCHES, Mask, Nodes, lowest_node, words_of_batch};
use crate::bits::Bitwise;
use crate::run::memory::{OutOfMemory, Reservation};

/// The work of finding the moves: for each row of options that it reads, and each list entry.
const CANDIDATE_ROW_CYCLES: usize = 8;
const LIST_ENTRY_CYCLES: usize = 10;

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
    /// For each batch: candidates' numbers, each with a bit for every word whose nodes are yet to be
    /// listed; how many of those there are; and the rows that were read to find them.
    unlisted: [Vec<(u32, u32)>; MAX_BATCHES],
    unlisted_counts: [usize; MAX_BATCHES],
    rows_read: [usize; MAX_BATCHES],
    takers: [Vec<Takers>; 2],
}

impl<B: Bitwise> MoveLists<B> {
    /// It reserves the same memory for every kernel, so that all run out of it at the same point.
    pub fn new(incidence: &Incidence, memory: &mut Reservation) -> Result<Self, OutOfMemory> {
        let most = 4 * incidence.members.row_count();
        memory.grow(most * (8 + MAX_BATCHES * (8 + size_of::<Nodes>())))?;
        Ok(Self {
            candidates: vec![(0, 0); most],
            nodes: Vec::new(),
            unlisted: Default::default(),
            unlisted_counts: [0; _],
            rows_read: [0; _],
            takers: Default::default(),
        })
    }

    /// Finds which nodes take which options. `prepare` is told of each option that is taken. The
    /// batch's live sets are used up.
    #[inline(always)]
    pub fn find(&mut self, batch: &mut Batch<B>, mut prepare: impl FnMut(usize)) {
        let (found, rows_read) = find_candidates(batch, &mut self.candidates);
        if self.nodes.len() < found {
            self.nodes.resize(found, batch.chosen[0]);
            self.unlisted.iter_mut().for_each(|unlisted| unlisted.resize(found, (0, 0)));
        }
        let (unlisted, mut counts) = (self.unlisted.each_mut().map(|it| &mut it[..]), [0; _]);
        let candidates = self.candidates[..found].iter();
        for ((&(lane, option), nodes), number) in candidates.zip(&mut self.nodes).zip(0..) {
            // An option that is forced by several lanes is taken once.
            let live = &mut batch.live[option as usize];
            *nodes = *live & batch.chosen[lane as usize];
            *live = *live - *nodes;
            let occupied = nodes.occupied_words();
            for batch in 0..Mask::<B>::BATCHES {
                let words = words_of_batch(occupied, batch);
                unlisted[batch][counts[batch]] = (number, words);
                counts[batch] += usize::from(words != 0);
            }
            prepare(option as usize);
        }
        (self.unlisted_counts, self.rows_read) = (counts, rows_read);
    }

    /// The moves that `find` found for one batch.
    #[inline(always)]
    pub fn list(
        &mut self,
        batch: usize,
        forced_nodes: &Nodes,
        memory: &mut Reservation,
    ) -> Result<Moves<'_>, OutOfMemory> {
        let (candidates, nodes, mut left) =
            (&self.candidates[..], &self.nodes[..], self.unlisted_counts[batch]);
        let mut unlisted = &mut self.unlisted[batch][..left];
        let words = unlisted.iter().map(|(_, words)| words.count_ones() as usize).sum();
        let work =
            CANDIDATE_ROW_CYCLES * self.rows_read[batch] + LIST_ENTRY_CYCLES * (left + words);
        let [branches, forced] = &mut self.takers;
        let branches = at_least(branches, words, Takers::default(), memory)?;
        let forced = at_least(forced, words, Takers::default(), memory)?;
        let (mut branching, mut forcing, mut count) = (0, 0, 0);
        while left > 0 {
            unlisted = &mut unlisted[..mem::take(&mut left)];
            for index in 0..unlisted.len() {
                let (number, occupied) = unlisted[index];
                let word = occupied.trailing_zeros() % BATCH_WORDS as u32;
                let bits = nodes[number as usize].batch(batch)[word as usize];
                let forced_bits = bits & forced_nodes[word as usize];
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
        Ok(Moves { branches, forced, count, work })
    }
}

/// Returns how many it found, and the rows that each batch needed.
#[inline(always)]
fn find_candidates<B: Bitwise>(
    batch: &Batch<B>,
    candidates: &mut [(u32, u32)],
) -> (usize, [usize; MAX_BATCHES]) {
    let (mut found, mut rows) = (0, [0; _]);
    let lanes = batch.chosen.iter().zip(batch.incidence.members.over(&batch.live));
    for ((&choosers, members), lane) in lanes.zip(0..) {
        if choosers.is_empty() {
            continue;
        }
        for (batch, rows) in rows.iter_mut().enumerate().take(Mask::<B>::BATCHES) {
            let is_needed = words_of_batch(choosers.occupied_words(), batch) != 0;
            *rows += usize::from(is_needed) * members.positions().len();
        }
        for (options, live) in members.positions().zip(members) {
            let (next, mut kept) = (&mut candidates[found..found + 4], 0);
            for member in 0..4 {
                next[kept] = (lane, options[member]);
                kept += usize::from(!(live[member] & choosers).is_empty());
            }
            found += kept;
        }
    }
    (found, rows)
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

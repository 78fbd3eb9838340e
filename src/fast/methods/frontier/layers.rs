//! The states before a step and after it, and the edges between them, a batch at a time.
//!
//! A layer's states are numbered in the order in which they are first reached. So the numbers, and
//! the order of the edges, do not depend on the hash table or on how much memory there is.

use std::hint::black_box;

use super::array::Array;
use super::fields::{Fields, MAX_WORDS};
use super::step::{Edge, Step};
use crate::bits::Model;
use crate::problem::Lists;
use crate::run::memory::{Budget, OutOfMemory};

/// A batch takes only as many sources as can have about this many edges.
const BATCH_EDGES: usize = 2048;
/// Roughly the cycles to begin a step, and for each of its options, sources, tried options and
/// edges, when a state is one word.
const SCAN_STEP_CYCLES: u64 = 400;
const SCAN_OPTION_CYCLES: u64 = 60;
const SCAN_SOURCE_CYCLES: u64 = 8;
const SCAN_TRY_CYCLES: u64 = 2;
const SCAN_EDGE_CYCLES: u64 = 24;
/// An edge costs this much more for each doubling of the index beyond what the caches hold.
const CACHE_MISS_CYCLES: u64 = 6;
const CACHED_SLOTS: usize = 1 << 17;
/// The numbers of a layer's states must fit the slots of its index.
const MAX_STATES: usize = 1 << 30;
const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// A problem as a sequence of steps on states.
pub struct Automaton<'a> {
    pub model: &'a Model<'a>,
    /// The options of each step.
    pub steps: Lists<u32>,
    pub fields: Fields,
}

impl Automaton<'_> {
    /// The work to compile a step, however few states go through it.
    pub fn setup_cost(&self, step: usize) -> u64 {
        SCAN_STEP_CYCLES + SCAN_OPTION_CYCLES * self.steps.span(step).len() as u64
    }
}

pub struct Layers {
    /// The number of the step that lies between the layers.
    pub number: usize,
    /// The states before the step, end to end.
    pub sources: Array<u64>,
    /// How many of them have been through it.
    pub done: usize,
    /// The first `reached` are the states after the step. The rest is scratch space.
    targets: Array<u64>,
    pub reached: usize,
    /// A hash table with linear probing, at most half full. A slot is 0 if it is empty. Otherwise
    /// its low bits are 1 more than a target's number, and the rest are some of that target's hash.
    index: Array<u32>,
    step: Step,
    edges: Array<Edge>,
    states: Array<u64>,
    open: Vec<u32>,
    words: usize,
    /// The work so far, but for the steps' setup.
    pub work: u64,
}

impl Layers {
    /// Begins with these states, before the step of this number.
    pub fn new(
        automaton: &Automaton,
        number: usize,
        states: &[u64],
        budget: &Budget,
    ) -> Result<Self, OutOfMemory> {
        Ok(Self {
            number,
            sources: Array::copy_of(states, budget)?,
            done: 0,
            targets: Array::new(budget),
            reached: 0,
            index: Array::new(budget),
            step: Step::new(budget),
            edges: Array::new(budget),
            states: Array::new(budget),
            open: vec![0; BATCH_EDGES],
            words: automaton.fields.words,
            work: 0,
        })
    }

    pub fn source_count(&self) -> usize {
        self.sources.len() / self.words
    }

    /// If every source has been through the step, makes its targets the sources of the next.
    pub fn finish_step(&mut self) -> bool {
        let is_finished = self.done == self.source_count();
        if is_finished {
            std::mem::swap(&mut self.sources, &mut self.targets);
            self.sources.truncate(self.reached * self.words);
            (self.number, self.done, self.reached) = (self.number + 1, 0, 0);
        }
        is_finished
    }

    /// Takes some more sources through the step. Returns their edges, and the targets so far.
    pub fn advance(&mut self, automaton: &Automaton) -> Result<(&[Edge], usize), OutOfMemory> {
        let options = &automaton.steps[self.number];
        if self.done == 0 {
            self.step.compile(automaton.model, &automaton.fields, self.number, options)?;
            self.index.clear();
        }
        let count = BATCH_EDGES.div_ceil(options.len() + 1).min(self.source_count() - self.done);
        self.edges.grow_to(count * (options.len() + 1))?;
        self.states.grow_to(self.edges.len() * self.words)?;
        let edges = match self.words {
            1 => self.batch::<1>(count),
            2 => self.batch::<2>(count),
            4 => self.batch::<4>(count),
            8 => self.batch::<8>(count),
            16 => self.batch::<16>(count),
            _ => self.batch::<MAX_WORDS>(count),
        }?;
        Ok((&self.edges[..edges], self.reached))
    }

    fn batch<const N: usize>(&mut self, count: usize) -> Result<usize, OutOfMemory> {
        let sources = &self.sources.as_chunks::<N>().0[self.done..][..count];
        let states = self.states.as_chunks_mut().0;
        let (edges, tries) =
            self.step.expand(sources, self.done as u32, &mut self.edges, states, &mut self.open);
        self.done += count;
        self.make_room::<N>(self.reached + edges)?;

        let (states, targets) =
            (&self.states.as_chunks::<N>().0[..edges], self.targets.as_chunks_mut().0);
        let (index, mut reached) = (&mut self.index[..], self.reached);
        if index.len() > CACHED_SLOTS {
            // Reading all the slots first lets their cache misses overlap.
            black_box(states.iter().fold(0, |any, state| any | index[home(hash(state), index)]));
        }
        for (state, edge) in states.iter().zip(self.edges.iter_mut()) {
            edge.target = intern(state, targets, &mut reached, index);
        }
        self.reached = reached;
        let edge_cost = SCAN_EDGE_CYCLES
            + CACHE_MISS_CYCLES * u64::from((index.len() / CACHED_SLOTS).max(1).ilog2());
        let work = SCAN_SOURCE_CYCLES * count as u64
            + SCAN_TRY_CYCLES * tries as u64
            + edge_cost * edges as u64;
        self.work += work * (N as u64 + 1) / 2;
        Ok(edges)
    }

    fn make_room<const N: usize>(&mut self, targets: usize) -> Result<(), OutOfMemory> {
        if targets >= MAX_STATES {
            return Err(OutOfMemory);
        }
        self.targets.grow_to(N * targets)?;
        if self.index.len() <= 2 * targets {
            // A layer is usually about as large as the last. A small table is faster if sparse.
            let expected = targets.max(self.source_count());
            let slots = (2 * expected + 1).max((8 * expected).min(CACHED_SLOTS / 2));
            self.index.clear();
            self.index.grow_to(slots.max(2).next_power_of_two())?;
            let (targets, mut reached) = (self.targets.as_chunks_mut::<N>().0, 0);
            while reached < self.reached {
                intern(&{ targets[reached] }, targets, &mut reached, &mut self.index);
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn hash<const N: usize>(state: &[u64; N]) -> u64 {
    state.iter().fold(0, |hash, word| (hash.rotate_left(32) ^ word).wrapping_mul(GOLDEN_RATIO))
}

/// Where the search for a state begins.
#[inline(always)]
fn home(hash: u64, index: &[u32]) -> usize {
    (hash >> (u64::BITS - index.len().trailing_zeros())) as usize
}

/// A state's number among the first `reached` targets, to which it is added if it is new.
#[inline(always)]
fn intern<const N: usize>(
    state: &[u64; N],
    targets: &mut [[u64; N]],
    reached: &mut usize,
    index: &mut [u32],
) -> u32 {
    let (hash, mask) = (hash(state), index.len() as u32 - 1);
    let (mut position, tag) = (home(hash, index), (hash >> 8) as u32 & !mask);
    loop {
        let slot = index[position];
        if slot == 0 {
            targets[*reached] = *state;
            *reached += 1;
            index[position] = tag | *reached as u32;
            return *reached as u32 - 1;
        }
        if slot & !mask == tag && targets[(slot & mask) as usize - 1] == *state {
            return (slot & mask) - 1;
        }
        position = (position + 1) & mask as usize;
    }
}

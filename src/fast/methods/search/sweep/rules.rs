//! What an option does to a single state.
//!
//! An option's row is made when some node first takes it, since in a short sweep most never are.

use std::array::from_fn;
use std::ops::Range;

use super::layout::{Chunk, Layout};
use crate::bits::Subproblem;
use crate::problem::Color;

const NO_ROW: u32 = u32::MAX;
/// The two halves of a row's chunk.
const REQUIRED: usize = 0;
const CHANGED: usize = 1;

pub struct Rows<'a> {
    subproblem: &'a Subproblem<'a>,
    layout: &'a Layout<'a>,
    /// A row has, for each chunk of a state, the bits that its option requires and those it changes.
    rows: Vec<[Chunk; 2]>,
    /// For each option, where its row starts.
    starts: Vec<u32>,
}

impl<'a> Rows<'a> {
    pub fn bytes(subproblem: &Subproblem, layout: &Layout) -> usize {
        subproblem.options.len() * (layout.root.len() * size_of::<[Chunk; 2]>() + 4)
    }

    pub fn new(subproblem: &'a Subproblem, layout: &'a Layout) -> Self {
        let options = subproblem.options.len();
        let rows = Vec::with_capacity(options * layout.root.len());
        Self { subproblem, layout, rows, starts: vec![NO_ROW; options] }
    }

    #[inline(always)]
    pub fn prepare(&mut self, option: usize) {
        if self.starts[option] == NO_ROW {
            self.make(option);
        }
    }

    fn make(&mut self, option: usize) {
        let Self { subproblem, layout, .. } = *self;
        let start = self.rows.len();
        self.starts[option] = start as u32;
        self.rows.resize(start + layout.root.len(), [[0; 4]; 2]);
        let row = &mut self.rows[start..];
        let mut toggle =
            |half: usize, word: usize, bits: u64| row[word / 4][half][word % 4] ^= bits;
        for entry in subproblem.model.entries(subproblem.options[option]) {
            let Some(column) = subproblem.column_of(entry.item) else { continue };
            let place = &layout.places[column];
            toggle(CHANGED, place.words.start, place.changed);
            for word in place.words.start + 1..place.words.end {
                toggle(CHANGED, word, place.changed);
            }
            if let Some(bit) = layout.required(place, entry.color) {
                toggle(REQUIRED, bit as usize / 64, 1 << (bit % 64));
                // It keeps the bit of its colour.
                toggle(
                    CHANGED,
                    bit as usize / 64,
                    u64::from(entry.color != Color::NONE) << (bit % 64),
                );
            }
        }
        if let Some(bit) = layout.own_bits.map(|first| first as usize + option) {
            toggle(REQUIRED, bit / 64, 1 << (bit % 64));
            toggle(CHANGED, bit / 64, 1 << (bit % 64));
        }
    }

    /// `len` must be that of a state. Where it is a constant, the loops are unrolled.
    #[inline(always)]
    pub fn rules(&self, len: usize) -> Rules<'_> {
        let Layout { counters, own_bits, .. } = self.layout;
        Rules {
            rows: &self.rows,
            starts: &self.starts,
            counters: &counters[..len],
            own_bits: *own_bits,
        }
    }
}

/// They hold for the options that have been prepared.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    rows: &'a [[Chunk; 2]],
    starts: &'a [u32],
    counters: &'a [Chunk],
    own_bits: Option<u32>,
}

impl<'a> Rules<'a> {
    #[inline(always)]
    fn row(self, option: usize) -> &'a [[Chunk; 2]] {
        &self.rows[self.starts[option] as usize..][..self.counters.len()]
    }

    #[inline(always)]
    pub fn is_live(self, state: &[Chunk], option: usize) -> bool {
        let mut missing = Chunk::default();
        for (chunk, row) in state.iter().zip(self.row(option)) {
            missing = from_fn(|word| missing[word] | row[REQUIRED][word] & !chunk[word]);
        }
        missing[0] | missing[1] | missing[2] | missing[3] == 0
    }

    /// The option must be live.
    #[inline(always)]
    pub fn include(self, state: &mut [Chunk], option: usize) {
        let rows = self.row(option).iter().zip(self.counters);
        for (chunk, (&[_, changed], &counters)) in state.iter_mut().zip(rows) {
            *chunk = from_fn(|word| {
                let steps = changed[word] & counters[word];
                (chunk[word] & !(changed[word] ^ steps)) - steps
            });
        }
    }

    /// Leaves an option out of the later branches, where taking one of theirs would not.
    #[inline(always)]
    pub fn exclude(self, state: &mut [Chunk], option: usize) {
        if let Some(bit) = self.own_bits.map(|first| first as usize + option) {
            state.as_flattened_mut()[bit / 64] &= !(1 << (bit % 64));
        }
    }

    /// Where the state of this number lies among others.
    #[inline(always)]
    pub fn span(self, index: usize) -> Range<usize> {
        index * self.counters.len()..(index + 1) * self.counters.len()
    }
}

//! Which bits of a state stand for what.
//!
//! Invariant: an option is live in a state exactly if all the bits that it *requires* are set.
//!
//! - An item that takes one option has a bit, which each of its options requires and clears.
//! - A coloured item has one more for each colour. An option requires its colour's and clears the
//!   item's others.
//! - An item that takes several has a counter for its need and one for its room, or just one if
//!   they are equal. A counter starts at 2ᵇ + n − 1, so its bit b stays set until n options have
//!   been taken. An option requires that bit of the room.
//! - Unless every option has an item that must be covered just once, each has a bit of its own.
//!   That keeps it from being taken twice, or in the branches after the one that took it.
//!
//! The last 32 bits of a state are its *tag*, which no option touches.

use std::ops::Range;

use crate::bits::{Column, Subproblem};
use crate::problem::Color;

/// A state is a whole number of these, which are changed one at a time.
pub type Chunk = [u64; 4];

#[inline(always)]
pub fn tag(state: &[Chunk]) -> u32 {
    (state[state.len() - 1][3] >> 32) as u32
}

#[inline(always)]
pub fn set_tag(state: &mut [Chunk], tag: u32) {
    let last = &mut state[state.len() - 1][3];
    *last = u64::from(tag) << 32 | u64::from(*last as u32);
}

/// The bits from `low` up to `top` of a state, which lie within one word.
#[derive(Clone, Copy, Default)]
pub struct Counter {
    pub low: u32,
    pub top: u32,
}

/// Where a column's bits are.
#[derive(Clone, Default)]
pub struct Place {
    pub need: Counter,
    /// If not, it only finds dead ends and forced moves. Branching on an item that takes several
    /// options needs their own bits, and seldom gives a smaller tree.
    pub can_branch: bool,
    /// The bit that an option with no colour requires, if the item can fill up. Those of the
    /// colours follow it.
    required: Option<u32>,
    /// The bits that such an option clears, or the low bits of the counters. They are in one word,
    /// unless there are so many colours that they have several words to themselves.
    pub changed: u64,
    pub words: Range<usize>,
    colors: u32,
}

pub struct Layout<'a> {
    pub places: Vec<Place>,
    /// How many of those need options.
    pub lanes: usize,
    /// The first option's own bit, if they have them.
    pub own_bits: Option<u32>,
    /// The words of a state that have any of these bits.
    pub words: usize,
    pub root: Vec<Chunk>,
    /// The bits of counters, but for their top ones.
    pub counters: Vec<Chunk>,
    color_numbers: &'a ColorNumbers,
}

impl<'a> Layout<'a> {
    pub fn new(subproblem: &Subproblem, color_numbers: &'a mut ColorNumbers) -> Self {
        let Subproblem { model, options, columns, .. } = subproblem;
        let mut places = vec![Place::default(); columns.len()];
        color_numbers.clear(model.color_count);
        for &option in options.iter().filter(|_| model.color_count > 1) {
            for entry in model.entries(option) {
                if (entry.color != Color::NONE) & (color_numbers.of(entry.color) == 0)
                    && let Some(column) = subproblem.column_of(entry.item)
                {
                    places[column].colors += 1;
                    color_numbers.set(entry.color, places[column].colors);
                }
            }
        }
        let mut bits = Bits::default();
        columns.iter().zip(&mut places).for_each(|(column, place)| bits.place(column, place));
        let has_single_need = |&option: &u32| {
            let mut own = model.entries(option).iter().filter_map(|e| subproblem.column_of(e.item));
            own.any(|column| (columns[column].need, columns[column].room) == (1, 1))
        };
        let has_own_bits = model.has_multiplicities && !options.iter().all(has_single_need);
        let own_bits = has_own_bits.then_some(bits.len);
        if has_own_bits {
            options.iter().for_each(|_| _ = bits.take(1, 1));
            places.iter_mut().for_each(|place| place.can_branch = true);
        }
        let [root, counters] = [&bits.root, &bits.counters].map(|words| {
            let mut chunks = vec![Chunk::default(); (bits.len as usize + 32).div_ceil(256)];
            chunks.as_flattened_mut()[..words.len()].copy_from_slice(words);
            chunks
        });
        let (lanes, words) = (subproblem.needy, bits.root.len());
        Self { places, lanes, own_bits, words, root, counters, color_numbers }
    }

    /// The bit that an entry requires.
    #[inline]
    pub fn required(&self, place: &Place, color: Color) -> Option<u32> {
        place.required.map(|first| first + self.color_numbers.of(color))
    }
}

/// The bits that have been given out so far, with their values at the root.
#[derive(Default)]
struct Bits {
    len: u32,
    root: Vec<u64>,
    counters: Vec<u64>,
}

impl Bits {
    fn place(&mut self, &Column { size, need, room, .. }: &Column, place: &mut Place) {
        if room > 1 {
            // A counter must not go below 0 before the item is full. That of one step is a plain bit.
            let bits = |steps: u32| match steps {
                1 => 0,
                _ => u32::BITS - (steps - 1).max(room - steps).leading_zeros(),
            };
            let steps = [(need > 0).then_some(need), (room < size && room != need).then_some(room)];
            self.keep_together(steps.iter().flatten().map(|&steps| bits(steps) + 1).sum());
            let [first, second] =
                steps.map(|steps| steps.map(|steps| self.counter(steps, bits(steps))));
            place.need = first.unwrap_or_default();
            place.required = second.or(first).filter(|_| room < size).map(|room| room.top);
            place.changed =
                first.iter().chain(&second).map(|counter| 1 << (counter.low % 64)).sum();
            place.words = self.root.len() - 1..self.root.len();
            return;
        }
        place.can_branch = true;
        let count = 1 + place.colors;
        self.keep_together(count);
        let (first, ones) = (self.len, u64::MAX >> (64 - count.min(64)));
        (0..count.div_ceil(64)).for_each(|_| _ = self.take(count.min(64), ones));
        (place.need, place.required) = (Counter { low: first, top: first }, Some(first));
        (place.changed, place.words) = (ones << (first % 64), first as usize / 64..self.root.len());
    }

    /// A counter whose top bit is cleared by step number `steps`, with this many bits below that.
    fn counter(&mut self, steps: u32, bits: u32) -> Counter {
        let low = self.take(bits + 1, (1 << bits) + u64::from(steps) - 1);
        self.counters[low as usize / 64] |= ((1 << bits) - 1) << (low % 64);
        Counter { low, top: low + bits }
    }

    /// Begins a new word, unless this one has room for `count` bits.
    fn keep_together(&mut self, count: u32) {
        if self.len % 64 + count > 64 {
            self.len = self.len.next_multiple_of(64);
        }
    }

    /// Gives out `count` bits of the present word, and returns the first.
    fn take(&mut self, count: u32, value_at_root: u64) -> u32 {
        let first = self.len;
        if first.is_multiple_of(64) {
            self.root.push(0);
            self.counters.push(0);
        }
        self.root[first as usize / 64] |= value_at_root << (first % 64);
        self.len += count;
        first
    }
}

/// Each colour's number within its column, from 1. It is kept so that clearing it is quick.
#[derive(Default)]
pub struct ColorNumbers {
    numbers: Vec<u32>,
    set: Vec<Color>,
}

impl ColorNumbers {
    #[inline]
    fn of(&self, color: Color) -> u32 {
        self.numbers[color.0 as usize]
    }

    fn set(&mut self, color: Color, number: u32) {
        self.numbers[color.0 as usize] = number;
        self.set.push(color);
    }

    fn clear(&mut self, color_count: usize) {
        self.set.drain(..).for_each(|color| self.numbers[color.0 as usize] = 0);
        self.numbers.resize(color_count, 0);
    }
}

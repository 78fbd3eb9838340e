//! Sets of nodes, each in one register.
//!
//! A *batch* of nodes takes four words, in which node n is bit n / 4 of word n mod 4. A wide register
//! holds two batches side by side.

use std::ops::{BitAnd, BitOr, BitXor, Sub};

use bytemuck::Zeroable;

use crate::bits::Bitwise;

pub const BATCH_WORDS: usize = 4;
pub const BATCH_NODES: usize = 64 * BATCH_WORDS;
/// The most batches that any register holds.
pub const MAX_BATCHES: usize = 2;

/// A set of the nodes of one batch.
pub type Nodes = [u64; BATCH_WORDS];

#[derive(Clone, Copy)]
pub struct Mask<B: Bitwise>(B, B::Register);

macro_rules! operators {
    ($($trait:ident::$method:ident = $operation:ident),*) => {$(
        impl<B: Bitwise> $trait for Mask<B> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$operation(self.1, other.1))
            }
        }
    )*};
}

operators!(BitAnd::bitand = both, BitOr::bitor = either, BitXor::bitxor = unlike, Sub::sub = only);

impl<B: Bitwise> Mask<B> {
    pub const BATCHES: usize = size_of::<B::Register>() / size_of::<Nodes>();

    #[inline(always)]
    pub fn empty(kernel: B) -> Self {
        Self(kernel, Zeroable::zeroed())
    }

    /// The first `count` nodes.
    #[inline(always)]
    pub fn first(kernel: B, count: usize) -> Self {
        let mut register = [B::Register::zeroed()];
        for (word, bits) in bytemuck::must_cast_slice_mut(&mut register).iter_mut().enumerate() {
            let first = word / BATCH_WORDS * BATCH_NODES + word % BATCH_WORDS;
            *bits =
                !u64::MAX.unbounded_shl(count.saturating_sub(first).div_ceil(BATCH_WORDS) as u32);
        }
        Self(kernel, register[0])
    }

    #[inline(always)]
    pub fn batch(&self, batch: usize) -> &Nodes {
        &bytemuck::must_cast_slice(std::slice::from_ref(&self.1))[batch]
    }

    /// A bit for each word that has some node.
    #[inline(always)]
    pub fn occupied_words(self) -> u32 {
        self.0.nonzero_words(self.1)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.is_zero(self.1)
    }

    /// Turns one word for each node into the set of the nodes that have each bit. A node's word is in
    /// the row of its bit, at the place of its word.
    #[inline(always)]
    pub fn transpose(kernel: B, rows: &mut [B::Register; 64], sets: &mut [Self; 64]) {
        for first in 0..8 {
            let eight = swap_quarters::<B, 8>(kernel, rows, first);
            (0..8).for_each(|row| rows[first + 8 * row] = eight[row]);
        }
        for first in 0..8 {
            let eight = swap_quarters::<B, 1>(kernel, rows, 8 * first);
            (0..8).for_each(|row| sets[8 * first + row] = Self(kernel, eight[row]));
        }
    }
}

/// One batch's bits of [`Mask::occupied_words`].
#[inline(always)]
pub fn words_of_batch(occupied: u32, batch: usize) -> u32 {
    occupied >> (BATCH_WORDS * batch) & ((1 << BATCH_WORDS) - 1)
}

#[inline(always)]
pub fn for_each_node(nodes: &Nodes, mut visit: impl FnMut(usize)) {
    for (word, mut bits) in nodes.iter().copied().enumerate() {
        while bits != 0 {
            visit(lowest_node(word, bits));
            bits &= bits - 1;
        }
    }
}

/// The lowest node among some bits of a set's word.
#[inline(always)]
pub fn lowest_node(word: usize, bits: u64) -> usize {
    BATCH_WORDS * bits.trailing_zeros() as usize + word
}

/// Three of the six rounds of a transposition, on eight rows that are `STEP` apart. A round swaps
/// the two quarters off the diagonal of every square of one size.
#[inline(always)]
fn swap_quarters<B: Bitwise, const STEP: usize>(
    kernel: B,
    all: &[B::Register; 64],
    first: usize,
) -> [B::Register; 8] {
    let mut rows: [_; 8] = std::array::from_fn(|row| all[first + row * STEP]);
    for (distance, uppers) in [(4, [0, 1, 2, 3]), (2, [0, 1, 4, 5]), (1, [0, 2, 4, 6])] {
        let shift = (distance * STEP) as u32;
        let low_halves = kernel.fill(u64::MAX / ((1 << shift) + 1));
        for upper in uppers {
            let (a, b) = (rows[upper], rows[upper + distance]);
            let change = kernel.both(kernel.unlike(kernel.shift_right(a, shift), b), low_halves);
            rows[upper] = kernel.unlike(a, kernel.shift_left(change, shift));
            rows[upper + distance] = kernel.unlike(b, change);
        }
    }
    rows
}

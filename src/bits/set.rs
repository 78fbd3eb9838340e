//! Sets of small numbers, as slices of blocks. Number n is bit n mod 32 of word n / 32.

use bytemuck::{Pod, Zeroable};

pub const LANES: usize = 16;

/// A cache line, which vector code sees as one 32-bit word in each of its lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Block(pub [u32; LANES]);

impl Block {
    pub const BITS: usize = 32 * LANES;

    #[inline(always)]
    pub fn words(blocks: &[Self]) -> &[u32] {
        bytemuck::must_cast_slice(blocks)
    }

    #[inline(always)]
    pub fn words_mut(blocks: &mut [Self]) -> &mut [u32] {
        bytemuck::must_cast_slice_mut(blocks)
    }
}

#[inline(always)]
pub fn insert(set: &mut [Block], bit: usize) {
    Block::words_mut(set)[bit / 32] |= 1 << (bit % 32);
}

#[inline(always)]
pub fn remove(set: &mut [Block], bit: usize) {
    Block::words_mut(set)[bit / 32] &= !(1 << (bit % 32));
}

/// The positions of the ones in a run of words.
#[inline(always)]
pub fn ones(words: &[u32]) -> impl Iterator<Item = usize> {
    words.iter().copied().enumerate().flat_map(|(index, mut word)| {
        std::iter::from_fn(move || {
            let bit = (word != 0).then(|| 32 * index + word.trailing_zeros() as usize);
            word &= word.wrapping_sub(1);
            bit
        })
    })
}

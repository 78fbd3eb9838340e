//! A set of lanes, a few vector registers wide.

use std::array;
use std::ops::{BitAnd, BitOr, Not};

const WORDS: usize = 4;

#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub struct Lanes([u64; WORDS]);

impl Lanes {
    pub const COUNT: u64 = 64 * WORDS as u64;

    pub fn toggle(&mut self, lane: usize) {
        self.0[lane / 64] ^= 1 << (lane % 64);
    }

    pub fn contains(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// The complement if `flip`, without a jump that could be mispredicted.
    pub fn flipped_if(self, flip: bool) -> Self {
        Self(self.0.map(|word| word ^ u64::from(flip).wrapping_neg()))
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Lanes {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl Not for Lanes {
    type Output = Self;

    fn not(self) -> Self {
        self.flipped_if(true)
    }
}

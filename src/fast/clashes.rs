//! Which of some options clash with which, as bitsets.

use std::ops::Index;

use super::bitset::flip;
use crate::problem::{Color, Entry};

/// The work for each use of an item, besides that for each word of a set.
const USE_WORD_OPERATIONS: usize = 60;

/// For each of some options, which are numbered from 0, the set of the others that it clashes with.
pub struct Clashes {
    count: usize,
    sets: Vec<u64>,
}

impl Clashes {
    /// `uses` has entries, each with its option. Two of one item clash unless they agree on a colour.
    /// `work` is in operations on words.
    pub fn new(count: usize, mut uses: Vec<(Entry, u32)>, work: &mut usize) -> Self {
        let words = count.div_ceil(64);
        let (mut sets, mut others) = (vec![0; count * words], vec![0; words]);
        *work += sets.len() + USE_WORD_OPERATIONS * uses.len();
        uses.sort_unstable();
        for uses in uses.chunk_by(|a, b| a.0.item == b.0.item).filter(|uses| uses.len() > 1) {
            *work += words * uses.len();
            uses.iter().for_each(|&(_, option)| flip(&mut others, option as usize));
            for agreeing in uses.chunk_by(|a, b| a.0 == b.0 && a.0.color != Color::NONE) {
                let options = agreeing.iter().map(|&(_, option)| option as usize);
                options.clone().for_each(|option| flip(&mut others, option));
                for option in options.clone() {
                    let set = &mut sets[option * words..][..words];
                    set.iter_mut().zip(&others).for_each(|(word, other)| *word |= other);
                }
                options.for_each(|option| flip(&mut others, option));
            }
            others.fill(0);
        }
        Self { count, sets }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    /// The length of a set.
    pub fn words(&self) -> usize {
        self.count.div_ceil(64)
    }
}

impl Index<usize> for Clashes {
    type Output = [u64];

    fn index(&self, option: usize) -> &[u64] {
        &self.sets[option * self.words()..][..self.words()]
    }
}

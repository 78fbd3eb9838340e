//! The number of each primary item's live options.
//!
//! A change that hides many options works on a fresh copy, which undoing it simply drops.

use std::ops::{Index, IndexMut};

use crate::knuth::array::Array;
use crate::problem::Item;

/// The most lengths that the copies may hold together.
const ROOM: usize = 1 << 19;

pub struct Lengths {
    copies: Array<usize, i32>,
    /// Where the current copy starts.
    start: usize,
    items: usize,
}

impl Lengths {
    pub fn new(sizes: &[u32]) -> Self {
        let mut copies = vec![0; sizes.len() + ROOM];
        copies.iter_mut().zip(sizes).for_each(|(len, &size)| *len = size as i32);
        Self { copies: copies.into(), start: 0, items: sizes.len() }
    }

    /// False if there is no room.
    #[inline(always)]
    pub fn push_copy(&mut self) -> bool {
        let end = self.start + self.items;
        if end <= ROOM {
            self.copies.all_mut().copy_within(self.start..end, end);
            self.start = end;
        }
        end <= ROOM
    }

    pub fn pop_copy(&mut self) {
        self.start -= self.items;
    }
}

impl Index<Item> for Lengths {
    type Output = i32;

    #[inline(always)]
    fn index(&self, item: Item) -> &i32 {
        &self.copies[self.start + item.index()]
    }
}

impl IndexMut<Item> for Lengths {
    #[inline(always)]
    fn index_mut(&mut self, item: Item) -> &mut i32 {
        &mut self.copies[self.start + item.index()]
    }
}

//! The number of each primary item's live options.
//!
//! A change that hides many options works on a fresh copy, which undoing it simply drops.

use crate::problem::Item;

/// The most lengths that the copies may hold together.
const ROOM: usize = 1 << 19;

pub struct Lengths {
    copies: Vec<i32>,
    /// Where the current copy starts.
    start: usize,
    items: usize,
}

impl Lengths {
    pub fn new(sizes: &[u32]) -> Self {
        let mut copies = vec![0; sizes.len() + ROOM];
        copies.iter_mut().zip(sizes).for_each(|(len, &size)| *len = size as i32);
        Self { copies, start: 0, items: sizes.len() }
    }

    #[inline(always)]
    pub fn of(&self, item: Item) -> i32 {
        self.copies[self.start + item.index()]
    }

    /// One length for each of the sizes that `new` was given.
    #[inline(always)]
    pub fn all(&self) -> &[i32] {
        &self.copies[self.start..][..self.items]
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> &mut [i32] {
        &mut self.copies[self.start..][..self.items]
    }

    /// False if there is no room.
    #[inline(always)]
    pub fn push_copy(&mut self) -> bool {
        let end = self.start + self.items;
        if end <= ROOM {
            self.copies.copy_within(self.start..end, end);
            self.start = end;
        }
        end <= ROOM
    }

    pub fn pop_copy(&mut self) {
        self.start -= self.items;
    }
}

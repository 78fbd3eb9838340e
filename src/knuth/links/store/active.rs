//! The doubly linked ring of active primary items.
//!
//! A removed item keeps its own links, so restoring items last first gives back the order.

use crate::knuth::array::Array;
use crate::problem::{Item, Problem};

/// A secondary item is a ring of its own, so restoring it is harmless and needs no test.
#[derive(Debug, PartialEq)]
pub struct Active {
    previous: Array<Item, Item>,
    next: Array<Item, Item>,
    root: Item,
    count: u32,
}

impl Active {
    pub fn new(problem: &Problem) -> Self {
        let root = Item(problem.item_count() as u32);
        let alone = || (0..=root.0).map(Item).collect();
        let mut this = Self { previous: alone(), next: alone(), root, count: 0 };
        for item in (0..problem.primary_count() as u32).map(Item) {
            (this.previous[item], this.next[item]) = (this.previous[root], root);
            this.restore(item);
        }
        this
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn iter(&self) -> impl Iterator<Item = Item> {
        let mut item = self.root;
        std::iter::from_fn(move || {
            item = self.next[item];
            (item != self.root).then_some(item)
        })
    }

    pub fn remove(&mut self, item: Item) {
        let (left, right) = (self.previous[item], self.next[item]);
        (self.next[left], self.previous[right]) = (right, left);
        self.count -= 1;
    }

    pub fn restore(&mut self, item: Item) {
        let (left, right) = (self.previous[item], self.next[item]);
        (self.next[left], self.previous[right]) = (item, item);
        self.count += u32::from(left != item);
    }
}

//! The doubly linked ring of active primary items.
//!
//! A removed item keeps its own links, so restoring items last first gives back the order.

use crate::problem::{Item, Problem};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Neighbours {
    left: Item,
    right: Item,
}

/// A secondary item is a ring of its own, so restoring it is harmless and needs no test.
#[derive(Debug, PartialEq)]
pub struct Active {
    /// Each item's neighbours, and then the root's.
    links: Box<[Neighbours]>,
    root: Item,
    count: u32,
}

impl Active {
    pub fn new(problem: &Problem) -> Self {
        let root = Item(problem.item_count() as u32);
        let links = (0..=root.0).map(Item).map(|item| Neighbours { left: item, right: item });
        let mut this = Self { links: links.collect(), root, count: 0 };
        for item in (0..problem.primary_count() as u32).map(Item) {
            this.links[item.index()] =
                Neighbours { left: this.links[root.index()].left, right: root };
            this.restore(item);
        }
        this
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    #[inline(always)]
    pub fn iter(&self, primary_count: usize) -> impl Iterator<Item = Item> {
        let (links, mut next) = (&self.links[..primary_count], self.links[self.root.index()].right);
        // The one test that ends the walk at the root also spares the caller's bounds checks.
        std::iter::from_fn(move || {
            let after = links.get(next.index())?.right;
            Some(std::mem::replace(&mut next, after))
        })
    }

    #[inline(always)]
    pub fn remove(&mut self, item: Item) {
        let links = &mut *self.links;
        let Neighbours { left, right } = links[item.index()];
        (links[left.index()].right, links[right.index()].left) = (right, left);
        self.count -= 1;
    }

    #[inline(always)]
    pub fn restore(&mut self, item: Item) {
        let links = &mut *self.links;
        let Neighbours { left, right } = links[item.index()];
        (links[left.index()].right, links[right.index()].left) = (item, item);
        self.count += u32::from(left != item);
    }
}

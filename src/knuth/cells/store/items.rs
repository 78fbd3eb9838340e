//! The sparse set of the active items: Knuth's `item` array, with its inverse `pos`.
//!
//! `order[..count]` holds the active items, and `positions` is the inverse of `order`.

use crate::knuth::meter::Meter;
use crate::knuth::random::Dice;
use crate::problem::{Item, Problem};

pub struct Items {
    order: Vec<Item>,
    pub(super) positions: Vec<u32>,
    first_secondary: Item,
    pub(super) count: u32,
    pub(super) primary_count: u32,
}

impl Items {
    pub(super) fn new(problem: &Problem) -> Self {
        let (count, primary_count) = (problem.item_count() as u32, problem.primary_count() as u32);
        Self {
            order: (0..count).map(Item).collect(),
            positions: (0..count).collect(),
            first_secondary: Item(primary_count),
            count,
            primary_count,
        }
    }

    /// Every item. The active ones come first, then the one that was deactivated last.
    #[inline(always)]
    pub fn order(&self) -> &[Item] {
        &self.order
    }

    #[inline(always)]
    pub fn active(&self) -> &[Item] {
        &self.order[..self.count as usize]
    }

    #[inline(always)]
    pub fn active_primary_count(&self) -> usize {
        self.primary_count as usize
    }

    #[inline(always)]
    pub fn position(&self, item: Item) -> u32 {
        self.positions[item.index()]
    }

    #[inline(always)]
    pub fn is_active(&self, item: Item) -> bool {
        self.position(item) < self.count
    }

    #[inline(always)]
    pub fn is_primary(&self, item: Item) -> bool {
        item.0 < self.first_secondary.0
    }

    #[inline(always)]
    pub(super) fn deactivate(&mut self, item: Item) {
        self.count -= 1;
        self.primary_count -= u32::from(self.is_primary(item));
        self.swap(item, self.count);
    }

    pub(super) fn shuffle(&mut self, dice: &mut Dice, meter: &mut Meter) {
        for last in (1..self.count).rev() {
            self.swap(self.order[dice.below(last + 1) as usize], last);
            meter.charge(Dice::MEMS + 6);
        }
    }

    #[inline(always)]
    pub(super) fn swap(&mut self, item: Item, to: u32) {
        let (order, positions) = (&mut self.order[..], &mut self.positions[..]);
        let from = positions[item.index()];
        let other = order[to as usize];
        order[from as usize] = other;
        positions[other.0 as usize] = from;
        order[to as usize] = item;
        positions[item.index()] = to;
    }
}

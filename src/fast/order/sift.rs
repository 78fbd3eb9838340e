//! Refining an order by sifting: each item in turn moves to the best place near its own.
//!
//! Between moves the prefix has placed just the items before `position`, and the widths are true.

use super::graph::Graph;
use super::width::{Order, Prefix};

/// How many places an item may move at once.
const SIFT_REACH_PLACES: usize = 24;
/// An item stays where it is if the order is narrower there than at its widest by this many bits.
const NARROW_ENOUGH_BITS: f32 = 8.0;
/// Another pass is made if the last one saved this many bits.
pub const WORTHWHILE_BITS: f32 = 0.02;

pub struct Sifter {
    pub order: Order,
    prefix: Prefix,
    position: usize,
    /// The order's cost and greatest width when this pass began.
    cost: f32,
    widest: f32,
}

impl Sifter {
    pub fn new(order: Order, empty: &Prefix) -> Self {
        let widest = order.widths.iter().copied().fold(0.0, f32::max);
        Self { cost: order.cost(), widest, order, prefix: empty.clone(), position: 0 }
    }

    /// Sifts the next item. Returns how many items it placed or unplaced to do so, or `None` once
    /// there is no more to be gained.
    pub fn advance(&mut self, graph: &Graph, empty: &Prefix) -> Option<usize> {
        if self.position == self.order.items.len() {
            let before = self.cost;
            *self = Self::new(self.order.clone(), empty);
            return (self.cost < before - WORTHWHILE_BITS).then_some(1);
        }
        let width = self.order.widths[self.position];
        let is_wide = width > (self.widest - NARROW_ENOUGH_BITS).max(0.0);
        if is_wide {
            self.sift(graph);
        }
        self.prefix.place(graph, self.order.items[self.position]);
        self.position += 1;
        Some(if is_wide { 4 * SIFT_REACH_PLACES } else { 1 })
    }

    fn sift(&mut self, graph: &Graph) {
        let (Order { items, widths }, prefix, here) =
            (&mut self.order, &mut self.prefix, self.position);
        let (first, last) = (
            here.saturating_sub(SIFT_REACH_PLACES),
            (here + SIFT_REACH_PLACES).min(items.len() - 1),
        );
        let item = items[here];

        // What the widths from `first` on would be, if the item had moved past them.
        let mut moved = [0.0; 2 * SIFT_REACH_PLACES];
        for position in here..last {
            moved[position - first] = prefix.place(graph, items[position + 1]);
        }
        items[here + 1..=last].iter().for_each(|&other| _ = prefix.unplace(graph, other));
        prefix.place(graph, item);
        for position in (first..here).rev() {
            moved[position - first] = prefix.unplace(graph, items[position]);
        }
        prefix.unplace(graph, item);

        let states = |width: f32| (width - widths[here]).exp2();
        let saving = |saved: &mut f32, position: usize| {
            *saved += states(widths[position]) - states(moved[position - first]);
            Some((*saved, position + usize::from(position >= here)))
        };
        let places = (first..here).rev().scan(0.0, saving).chain((here..last).scan(0.0, saving));
        let (_, there) =
            places.fold((1e-4, here), |best, next| if next.0 > best.0 { next } else { best });
        let passed = here.min(there)..here.max(there);
        widths[passed.clone()].copy_from_slice(&moved[passed.start - first..passed.end - first]);
        match there < here {
            true => items[there..=here].rotate_right(1),
            false => items[here..=there].rotate_left(1),
        }
        items[first..here].iter().for_each(|&other| _ = prefix.place(graph, other));
    }
}

//! The order within the sparse sets, which is all that a path does not tell of the store.

use std::ops::Range;

use super::{MARGIN, Node, Store};
use crate::problem::Item;

impl Store {
    /// All of an item's slots, live or not.
    fn extent(&self, item: usize) -> Range<usize> {
        let (starts, last) = (&self.matrix.starts, self.members.len() - MARGIN as usize);
        starts[item] as usize..starts.get(item + 1).map_or(last, |&start| start as usize)
    }

    /// Each item's options, in their present order.
    pub fn sets(&self) -> Vec<Vec<u32>> {
        let option = |&node: &Node| self.matrix.option(node) as u32;
        let set = |item| self.members[self.extent(item)].iter().map(option).collect();
        (0..self.matrix.starts.len()).map(set).collect()
    }

    /// Puts the items and their sets in another order. `None` if that would change what is in a set,
    /// now or in a saved state, or would move a member past one of the `other_ends`. The store's
    /// invariant holds either way, since the members are only permuted.
    pub fn arrange(
        &mut self,
        items: &[u32],
        sets: &[Vec<u32>],
        other_ends: &[usize],
    ) -> Option<()> {
        let positions = items.iter().map(|&item| self.items.positions.get(item as usize).copied());
        let positions: Vec<u32> = positions.collect::<Option<_>>()?;
        let counts = self.saved.counts().chain([self.items.count]).map(|count| count as usize);
        let is_whole = items.len() == self.items.order().len() && sets.len() == items.len();
        (is_whole && is_permutation_within(&positions, counts)).then_some(())?;

        let mut slots = Vec::from_iter(0..MARGIN as u32);
        for (item, options) in sets.iter().enumerate() {
            let mut nodes = self.members[self.extent(item)].to_vec();
            nodes.sort_unstable();
            (nodes.len() == options.len()).then_some(())?;
            for &option in options {
                let at =
                    nodes.binary_search_by_key(&(option as usize), |&it| self.matrix.option(it));
                slots.push(self.cells[nodes[at.ok()?].index()].slot);
            }
        }
        // SSMCC leaves a secondary item its last node, and which that is depends on the order.
        let is_fixed = |&(item, end): &(Item, u32)| {
            self.items.is_primary(item) || end > self.floors[item.index()]
        };
        let ends = self.all_ends().filter(is_fixed).map(|(_, end)| end as usize);
        is_permutation_within(&slots, ends.chain(other_ends.iter().copied())).then_some(())?;

        let nodes = Vec::from_iter(slots.iter().map(|&slot| self.members[slot as usize]));
        for (slot, node) in nodes.into_iter().enumerate().skip(MARGIN as usize) {
            (self.members[slot], self.cells[node.index()].slot) = (node, slot as u32);
        }
        items.iter().zip(0..).for_each(|(&item, position)| self.items.swap(Item(item), position));
        Some(())
    }
}

/// Whether each place comes once, and those before each bound stay before it.
fn is_permutation_within(places: &[u32], mut bounds: impl Iterator<Item = usize>) -> bool {
    let (mut is_taken, mut is_closed, mut reach) = (vec![false; places.len()], vec![true], 0);
    for &place in places {
        if is_taken.get_mut(place as usize).is_none_or(|it| std::mem::replace(it, true)) {
            return false;
        }
        reach = reach.max(place as usize + 1);
        is_closed.push(reach == is_closed.len());
    }
    bounds.all(|bound| is_closed[bound])
}

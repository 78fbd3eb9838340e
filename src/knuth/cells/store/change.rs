//! Including an option and excluding one: the removals on which SSMCC spends its time.

use super::{Column, LOOKAHEAD, Member, Node, SETTLED, SparseSets};
use crate::knuth::meter::Meter;
use crate::problem::{Color, Item};

/// With more nodes than this, a megabyte's worth, most of them are far from the processor.
const CACHED_NODES: usize = (1 << 20) / size_of::<Member>();

/// A primary item that has too few options left. The sets are then only fit to be restored.
pub struct Wipeout(pub Item);

impl SparseSets<'_> {
    /// Puts a node's option into the solution. `emptied` hears of items left with no options.
    #[inline(always)]
    pub fn include(
        &mut self,
        chosen: Node,
        meter: &mut Meter,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let Member { start, end, .. } = self.members[chosen.index()];
        meter.charge(4 + u64::from(chosen.0 - start) + 1); // the call, and the walk to the start
        for node in (start..end).map(Node) {
            let item = self.members[node.index()].item;
            meter.charge(2); // its item, and that item's position
            if self.is_primary(item) {
                meter.charge(2);
                self.columns[item.index()].need -= 1;
                if self.demand(item).upper > 0 {
                    self.columns[item.index()].floor =
                        self.fixed[item.index()].start + self.demand(item).lower.max(1);
                    self.use_once(node, meter);
                } else {
                    self.columns[item.index()].floor = self.fixed[item.index()].start;
                    self.settle(node, meter, emptied)?;
                }
            } else if self.columns[item.index()].floor != SETTLED {
                meter.charge(1); // the colour
                self.settle(node, meter, emptied)?;
            }
        }
        meter.charge(1); // the spacer
        Ok(())
    }

    /// Takes a node's option out of every active item's set.
    #[inline(always)]
    pub fn exclude(
        &mut self,
        node: Node,
        meter: &mut Meter,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let mut cost = Cost::default();
        let outcome = self.remove::<true, false>(node, &mut cost, emptied);
        cost.charge::<true>(meter);
        outcome
    }

    /// The chosen option leaves an item that can take more.
    #[allow(unsafe_code)]
    fn use_once(&mut self, node: Node, meter: &mut Meter) {
        let Member { item, slot, .. } = self.members[node.index()];
        if self.size(item) == 1 {
            meter.charge(3 + 5);
            self.deactivate(item);
        } else {
            meter.charge(3 + 6);
            meter.updates += 1;
            let top = self.columns[item.index()].end - 1;
            assert!(top > self.fixed[item.index()].start);
            // SAFETY: the item and slot are the node's, and `top` is in the item's set.
            unsafe { self.move_to_top(node, item, slot, top) };
        }
    }

    /// Removes the options that clash with `chosen` on its item, and deactivates the item.
    #[inline(always)]
    fn settle(
        &mut self,
        chosen: Node,
        meter: &mut Meter,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let item = self.members[chosen.index()].item;
        meter.charge(1); // the size
        if self.size(item) > 1 {
            let secondary = self.first_secondary.index() < self.order().len();
            match (secondary, self.members.len() > CACHED_NODES) {
                (false, false) => self.remove_rivals::<false, false>(chosen, meter, emptied),
                (true, false) => self.remove_rivals::<true, false>(chosen, meter, emptied),
                (_, true) => self.remove_rivals::<true, true>(chosen, meter, emptied),
            }?;
        }
        meter.charge(6);
        self.deactivate(item);
        Ok(())
    }

    #[inline(never)]
    fn remove_rivals<const SECONDARY: bool, const LARGE: bool>(
        &mut self,
        chosen: Node,
        meter: &mut Meter,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let Member { item, color, slot: own, .. } = self.members[chosen.index()];
        let colored = SECONDARY && color != Color::NONE;
        let mut cost = Cost::default();
        let mut outcome = Ok(());
        for slot in (self.fixed[item.index()].start..self.columns[item.index()].end).rev() {
            if slot == own {
                continue;
            }
            let rival = self.set[slot as usize];
            let coming = self.set[(slot - LOOKAHEAD) as usize].index();
            // Its option may reach into the cache lines on either side.
            for near in [coming.wrapping_sub(3), coming, coming + 3] {
                prefetch(&self.members, near);
            }
            cost.mems += 1 + u64::from(colored);
            if !colored || self.members[rival.index()].color != color {
                outcome = self.remove::<SECONDARY, LARGE>(rival, &mut cost, emptied);
                if outcome.is_err() {
                    break;
                }
            }
        }
        cost.charge::<SECONDARY>(meter);
        outcome
    }

    /// `SECONDARY` may be false only if the problem has no secondary item. `LARGE` is only a hint.
    #[allow(unsafe_code)]
    #[inline(always)]
    fn remove<const SECONDARY: bool, const LARGE: bool>(
        &mut self,
        from: Node,
        cost: &mut Cost,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let Member { start, end, .. } = self.members[from.index()];
        cost.mems += u64::from(from.0 - start) + 1; // the walk to the start
        cost.nodes += u64::from(end - start);
        for node in (start..end).map(Node) {
            // SAFETY: a member's option and its item are in range.
            let Member { item, slot, .. } = *unsafe { self.members.get_unchecked(node.index()) };
            let Column { end: top, floor, .. } =
                *unsafe { self.columns.get_unchecked(item.index()) };
            let primary = !SECONDARY || self.is_primary(item);
            cost.mems += u64::from(SECONDARY && primary); // see `Cost::charge`
            if top > floor {
                if LARGE {
                    // This item's next swap moves that node.
                    prefetch(&self.members, self.set[(top - LOOKAHEAD) as usize].index());
                }
                // SAFETY: the item and slot are the node's, and `0 < floor < top <= set.len()`.
                unsafe { self.move_to_top(node, item, slot, top - 1) };
            } else {
                cost.unmoved += 1;
                if !primary {
                    // It is down to this option, or settled, and then its size is not read.
                    cost.settled += u64::from(floor == SETTLED);
                } else if self.demand(item).lower > 0 {
                    cost.nodes -= u64::from(end - node.0 - 1);
                    return Err(Wipeout(item));
                } else {
                    cost.mems += 6;
                    self.deactivate(item);
                    emptied(item);
                }
            }
        }
        cost.mems += 1; // the spacer
        Ok(())
    }

    /// Swaps a node from `slot` to `top`, where its item's set then ends.
    ///
    /// # Safety
    /// The node, the item and both slots must be in range.
    #[allow(unsafe_code)]
    #[inline(always)]
    unsafe fn move_to_top(&mut self, node: Node, item: Item, slot: u32, top: u32) {
        // SAFETY: the caller vouches for all but `other`, and `set` holds only nodes in range.
        unsafe {
            self.columns.get_unchecked_mut(item.index()).end = top;
            let other = std::mem::replace(self.set.get_unchecked_mut(top as usize), node);
            *self.set.get_unchecked_mut(slot as usize) = other;
            self.members.get_unchecked_mut(other.index()).slot = slot;
            self.members.get_unchecked_mut(node.index()).slot = top;
        }
    }
}

/// Asks for a value that will soon be wanted. The index need not be in range.
#[allow(unsafe_code)]
#[inline(always)]
fn prefetch<T>(values: &[T], index: usize) {
    let _address = values.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has the instruction, and it faults at no address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}

/// The running cost of removals, kept in registers.
#[derive(Default)]
struct Cost {
    mems: u64,
    nodes: u64,
    unmoved: u64,
    settled: u64,
}

impl Cost {
    fn charge<const SECONDARY: bool>(self, meter: &mut Meter) {
        let updates = self.nodes - self.unmoved;
        // A node's item and its size; then a secondary's position, or a primary's bound and slack.
        let per_node = if SECONDARY { 3 } else { 4 };
        // Each swap moves two nodes and a size.
        meter.charge(self.mems + per_node * self.nodes + 6 * updates - self.settled);
        meter.updates += updates;
    }
}

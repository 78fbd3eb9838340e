//! Taking options out of their items' sets, on which these programs spend most of their time.
//!
//! A removal reads two swaps before it writes either, because a processor otherwise holds each load
//! back until it knows where every earlier store goes. An option names no item twice, so the two
//! are independent. A removal is charged as if it swapped every node, and gets a refund for each
//! one that it does not.
//!
//! # Safety
//!
//! Each `unsafe fn` here needs its nodes and slots to be in range. Whatever it then reads from the
//! store is in range too, by the store's invariant.

#![allow(unsafe_code)]

use std::hint::select_unpredictable;

use super::{Bounds, Cell, Items, MARGIN, Matrix, Node, NodeInfo, SEALED, Store};
use crate::bits::Block;
use crate::knuth::cells::hint::{prefetch, unlikely};
use crate::knuth::cells::rules::{Rules, Traversal};
use crate::knuth::meter::Meter;
use crate::problem::{Color, Item};

/// The mems for moving two nodes and changing a size.
const SWAP_MEMS: u64 = 6;

/// A primary item that has too few options left. The store is then only fit to be restored.
pub struct Wipeout(pub Item);

/// A primary item that is at its floor or below, and is about to lose an option.
#[derive(Clone, Copy)]
pub struct Shortage {
    pub item: Item,
    pub is_active: bool,
    /// Whether it has only as many options as it must take.
    pub needs_all: bool,
}

/// What is to be done about a shortage.
pub enum Verdict {
    /// The item loses the option as usual.
    Shrink,
    /// It is deactivated and sealed, for as many mems as a swap.
    Retire,
    /// The removal stops here.
    Fail,
}

/// A `node` is to leave its `slot` for the `top` one of its set, from which `last` comes.
#[derive(Clone, Copy)]
struct Swap {
    node: usize,
    slot: usize,
    top: usize,
    last: usize,
}

/// The store, with the arrays that every swap uses in a form that can stay in registers.
pub struct Remover<'a, J> {
    cells: &'a mut [Cell],
    members: &'a mut [Node],
    ends: &'a mut [u32],
    floors: &'a mut [u32],
    matrix: &'a Matrix,
    items: &'a mut Items,
    bounds: &'a mut Bounds,
    meter: &'a mut Meter,
    rules: Rules,
    judge: J,
}

impl Store {
    /// The `judge` decides about the primary items that run short.
    #[inline(always)]
    pub fn remover<'a, J: FnMut(Shortage) -> Verdict>(
        &'a mut self,
        rules: Rules,
        meter: &'a mut Meter,
        judge: J,
    ) -> Remover<'a, J> {
        let Self { cells, members, ends, floors, matrix, items, bounds, .. } = self;
        let ends = Block::words_mut(ends);
        Remover { cells, members, ends, floors, matrix, items, bounds, meter, rules, judge }
    }
}

impl<J: FnMut(Shortage) -> Verdict> Remover<'_, J> {
    /// Puts a node's option into the solution, as SSMCC and SSXCC-BINARY do: item by item, it
    /// removes the options that clash and retires the item, unless the item may take more.
    #[inline(always)]
    pub fn include(mut self, chosen: Node) -> Result<(), Wipeout> {
        let (NodeInfo { first, end, .. }, has_bounds) =
            (self.matrix.info(chosen), self.rules.has_bounds);
        self.meter.charge(4 + self.matrix.walk_back_mems(chosen)); // the call
        for node in first as usize..end as usize {
            // SAFETY: an option's nodes are in range, and so are their items.
            let (Cell { item, slot: own }, start, end) = unsafe {
                let cell = *self.cells.get_unchecked(node);
                let item = cell.item.index();
                (cell, *self.matrix.starts.get_unchecked(item), *self.ends.get_unchecked(item))
            };
            self.meter.charge(2); // its item, and that item's position
            if end == SEALED {
                continue;
            }
            let (is_primary, has_rivals) = (self.items.is_primary(item), end > start + 1);
            self.meter.charge(if is_primary { 1 + 2 * u64::from(has_bounds) } else { 2 });
            if has_bounds && self.bounds.may_take_two(item) {
                self.meter.charge(2 + 5 + u64::from(has_rivals)); // its bounds, and its way out
                if has_rivals {
                    // SAFETY: the node is in range, and its item is not sealed.
                    unsafe { self.shrink(node) };
                    self.floors[item.index()] = self.bounds.take_one(item, start);
                    self.meter.updates += 1;
                    continue;
                }
            } else {
                // From the last to the first, since a swap moves nothing below the rival. The
                // node's own slot is skipped by arithmetic.
                let slots = (start as usize + 1..end as usize).rev();
                let slots = slots.map(|above| above - usize::from(above <= own as usize));
                // SAFETY: the node is in range, and the slots are in its item's set.
                unsafe { self.remove_rivals(node, slots, -MARGIN)? };
                self.meter.charge(5 + u64::from(has_bounds)); // the deactivation
            }
            self.retire(item);
        }
        self.meter.charge(1); // the spacer
        Ok(())
    }

    /// SSXCC's `hide`: removes the options that clash with a node on its item, from the first in
    /// the set to the last. The node's own option is among them if it is still live.
    #[inline(always)]
    pub fn hide(mut self, node: Node) -> Result<(), Wipeout> {
        let item = self.cells[node.index()].item;
        let slots = self.matrix.starts[item.index()] as usize..self.ends[item.index()] as usize;
        self.meter.charge(1); // the size
        // SAFETY: the node has just been checked, and the slots are in its item's set.
        unsafe { self.remove_rivals(node.index(), slots, MARGIN) }
    }

    /// Fetches a node and removes its option.
    #[inline(always)]
    pub fn remove(mut self, node: Node) -> Result<(), Wipeout> {
        assert!(node.index() < self.cells.len());
        // SAFETY: the node has just been checked.
        unsafe { self.walk(node.index()) }
    }

    #[inline(always)]
    fn retire(&mut self, item: Item) {
        self.items.deactivate(item);
        self.ends[item.index()] = SEALED;
    }

    /// Removes the options in some slots of a node's set, but for those that agree with its colour.
    /// Meanwhile the processor fetches the option that is this many slots `ahead`, within the margin.
    #[inline(always)]
    unsafe fn remove_rivals(
        &mut self,
        node: usize,
        slots: impl Iterator<Item = usize>,
        ahead: isize,
    ) -> Result<(), Wipeout> {
        unsafe {
            let infos = &self.matrix.infos[..];
            let color = infos.get_unchecked(node).color;
            for slot in slots {
                let rival = self.members.get_unchecked(slot).index();
                let coming = self.members.get_unchecked(slot.wrapping_add_signed(ahead)).index();
                prefetch(self.cells, coming);
                prefetch(infos, coming);
                if color != Color::NONE {
                    self.meter.charge(1); // its colour
                    if infos.get_unchecked(rival).color == color {
                        self.meter.charge(1); // the member
                        continue;
                    }
                }
                self.walk(rival)?;
            }
            Ok(())
        }
    }

    /// Takes the option of its `own` node out of the sets.
    #[inline(always)]
    unsafe fn walk(&mut self, own: usize) -> Result<(), Wipeout> {
        let NodeInfo { first, end, mems, .. } = unsafe { *self.matrix.infos.get_unchecked(own) };
        let (rules, first, end) = (self.rules, first as usize, end as usize);
        let length = end - first;
        let (mut step, stop) = match rules.traversal {
            Traversal::Whole => (first, end),
            Traversal::Others => (first, end - 1),
            Traversal::Cyclic => (own + 1, own + length),
        };
        let node_at = |step: usize| match rules.traversal {
            Traversal::Whole => step,
            Traversal::Others => step + usize::from(step >= own),
            Traversal::Cyclic => select_unpredictable(step < end, step, step.wrapping_sub(length)),
        };
        self.meter.charge(mems.into());
        self.meter.updates += (stop - step) as u64;
        if rules.traversal != Traversal::Whole && step == stop {
            return Ok(());
        }
        loop {
            unsafe {
                if let Some(one) = self.read(node_at(step)) {
                    step += 1;
                    if step == stop {
                        self.write(one);
                        return Ok(());
                    }
                    if let Some(other) = self.read(node_at(step)) {
                        self.write(one);
                        self.write(other);
                    } else {
                        self.write(one);
                        self.resolve(node_at(step), own)?;
                    }
                } else {
                    self.resolve(node_at(step), own)?;
                }
            }
            step += 1;
            if step == stop {
                return Ok(());
            }
        }
    }

    /// Deals with a node whose item is at its floor or below, in a walk that began from `own`.
    #[inline(always)]
    unsafe fn resolve(&mut self, node: usize, own: usize) -> Result<(), Wipeout> {
        let item = unsafe { self.cells.get_unchecked(node).item };
        let end = unsafe { *self.ends.get_unchecked(item.index()) };
        if !self.items.is_primary(item) || end == SEALED {
            // It is down to this option, or it is sealed, and then its size is not read.
            self.meter.mems -= SWAP_MEMS + u64::from(end == SEALED);
            self.meter.updates -= 1;
            return Ok(());
        }
        let (is_active, needs_all) =
            (self.items.is_active(item), end == self.bounds.tight_end(item));
        match (self.judge)(Shortage { item, is_active, needs_all }) {
            Verdict::Shrink => unsafe { self.shrink(node) },
            Verdict::Retire => {
                self.retire(item);
                self.meter.updates -= 1;
            }
            Verdict::Fail => {
                self.refund_rest(node as u32, own as u32);
                return Err(Wipeout(item));
            }
        }
        Ok(())
    }

    /// A walk has read a node and stops, so it saves that swap and all that would have followed.
    #[inline(always)]
    fn refund_rest(&mut self, node: u32, own: u32) {
        let NodeInfo { first, end, .. } = self.matrix.info(Node(node));
        let (mut left, mut other_mems) = (end - node - 1, 1); // the spacer
        let mut secondaries = self.matrix.secondaries_after[node as usize];
        if self.rules.traversal == Traversal::Cyclic {
            left = if node < own { own - node - 1 } else { left + own - first };
            (secondaries, other_mems) = (0, u64::from(node > own));
        } else if self.rules.traversal == Traversal::Others && node < own {
            // Its own node is among those that are left, and was only to be read.
            (left, other_mems) = (left - 1, 2);
            secondaries -= u32::from(!self.items.is_primary(self.cells[own as usize].item));
        }
        let walk_mems = self.rules.walk_mems(left.into(), secondaries.into());
        self.meter.mems -= SWAP_MEMS + walk_mems + other_mems;
        self.meter.updates -= u64::from(left) + 1;
    }

    /// Shortens a node's set, unless that is at its floor. The swap is still to be written.
    #[inline(always)]
    unsafe fn read(&mut self, node: usize) -> Option<Swap> {
        unsafe {
            let item = self.cells.get_unchecked(node).item.index();
            if self.ends.get_unchecked(item) <= self.floors.get_unchecked(item) {
                unlikely();
                return None;
            }
            Some(self.shorten(node))
        }
    }

    /// Takes a node out of its set, whatever the floor. Its item must not be sealed.
    #[inline(always)]
    unsafe fn shrink(&mut self, node: usize) {
        unsafe {
            let swap = self.shorten(node);
            self.write(swap);
        }
    }

    /// The end of the node's set must be above `SEALED`, so that it stays above 0.
    #[inline(always)]
    unsafe fn shorten(&mut self, node: usize) -> Swap {
        unsafe {
            let cell = self.cells.get_unchecked(node);
            let end = self.ends.get_unchecked_mut(cell.item.index());
            *end -= 1;
            let top = *end as usize;
            let last = self.members.get_unchecked(top).index();
            Swap { node, slot: cell.slot as usize, top, last }
        }
    }

    #[inline(always)]
    unsafe fn write(&mut self, Swap { node, slot, top, last }: Swap) {
        unsafe {
            self.cells.get_unchecked_mut(node).slot = top as u32;
            *self.members.get_unchecked_mut(top) = Node(node as u32);
            *self.members.get_unchecked_mut(slot) = Node(last as u32);
            self.cells.get_unchecked_mut(last).slot = slot as u32;
        }
    }
}

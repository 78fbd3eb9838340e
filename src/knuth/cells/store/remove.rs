//! Taking options out of their items' sets, on which these programs spend most of their time.
//!
//! A removal reads what one swap needs before it writes the swap before, because a processor
//! otherwise holds each load back until it knows where every earlier store goes. An option names no
//! item twice, so the order is immaterial. A removal is charged as if it swapped every node, and
//! gets a refund for each one that it does not.

#![allow(unsafe_code)]

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{Bounds, Items, MARGIN, Member, Node, SEALED, Span, Store};
use crate::bits::Block;
use crate::knuth::cells::rules::{Rules, Walk};
use crate::knuth::meter::Meter;
use crate::problem::{Color, Entry, Item};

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

/// The store's arrays and the cost so far, in a form that the compiler can keep in registers.
pub(super) struct Remover<'a, J> {
    rules: Rules,
    judge: J,
    entries: &'a [Entry],
    spans: &'a [Span],
    secondaries_after: &'a [u32],
    starts: &'a [u32],
    nodes: &'a mut [Node],
    members: &'a mut [Member],
    ends: &'a mut [u32],
    floors: &'a mut [u32],
    pub items: &'a mut Items,
    pub bounds: &'a mut Bounds,
    /// The sum of the `counts` of the options that were walked.
    counts: u64,
    pub mems: u64,
    refund: u64,
    /// The nodes that were walked but not swapped, and those that were swapped by `use_once`.
    unswapped: u64,
    used: u64,
}

/// The last slot of a set, and the member in it.
type Top = (usize, Member);

impl Store<'_> {
    #[inline(always)]
    pub(super) fn remover<J>(&mut self, rules: Rules, judge: J) -> Remover<'_, J> {
        Remover {
            rules,
            judge,
            entries: self.entries,
            spans: &self.spans,
            secondaries_after: &self.secondaries_after,
            starts: &self.starts,
            nodes: &mut self.nodes,
            members: &mut self.members,
            ends: Block::words_mut(&mut self.ends),
            floors: &mut self.floors,
            items: &mut self.items,
            bounds: &mut self.bounds,
            counts: 0,
            mems: 0,
            refund: 0,
            unswapped: 0,
            used: 0,
        }
    }
}

impl<J: FnMut(Shortage) -> Verdict> Remover<'_, J> {
    #[inline(always)]
    pub fn charge(self, meter: &mut Meter) {
        let (nodes, secondaries) = Span::unpack(self.counts);
        meter.mems += self.rules.walk_mems(nodes, secondaries) + self.mems - self.refund;
        meter.updates += nodes + self.used - self.unswapped;
    }

    /// A node's item, with the slots of its live options. A sealed item's range runs backwards.
    #[inline(always)]
    pub fn set_of(&self, node: usize) -> (Item, Range<usize>) {
        let item = self.nodes[node].item;
        // SAFETY: a node's item is in range.
        let (start, end) = unsafe {
            (*self.starts.get_unchecked(item.0 as usize), *self.ends.get_unchecked(item.0 as usize))
        };
        (item, start as usize..end as usize)
    }

    #[inline(always)]
    pub fn retire(&mut self, item: Item) {
        self.items.deactivate(item);
        self.ends[item.0 as usize] = SEALED;
    }

    /// Counts one use of an item that may take more, and takes the node out of its set.
    #[inline(always)]
    pub fn use_once(&mut self, member: Member) {
        let (item, slots) = self.set_of(member.node());
        assert!(
            slots.start < slots.end
                && self.members[self.nodes[member.node()].slot as usize] == member
        );
        // SAFETY: the member is the store's, and its item is not sealed.
        unsafe { self.shrink(member) };
        self.floors[item.0 as usize] = self.bounds.take_one(item, slots.start as u32);
        self.used += 1;
    }

    /// Removes a member's option. The walk back to its start is not charged.
    #[inline(always)]
    pub fn remove(&mut self, member: Member) -> Result<(), Wipeout> {
        assert!(self.spans[member.option()].nodes().contains(&member.node()));
        // SAFETY: the member has just been checked.
        unsafe { self.walk(member, false) }
    }

    /// Removes the options that clash with a node on its item, from the last in the set to the first.
    #[inline(always)]
    pub fn remove_rivals(&mut self, node: usize) -> Result<(), Wipeout> {
        let ((item, slots), own) = (self.set_of(node), self.nodes[node].slot as usize);
        let color =
            if self.items.is_primary(item) { Color::NONE } else { self.entries[node].color };
        // A swap moves nothing below the rival, and the node's own slot is skipped by arithmetic.
        for next in (slots.start + 1..slots.end).rev() {
            let slot = next - usize::from(next <= own);
            // SAFETY: the slot is in the item's set, which has a margin below it.
            unsafe { self.remove_rival(slot, slot - MARGIN as usize, color)? };
        }
        Ok(())
    }

    /// Removes the options that clash with a node on its item, from the first in the set to the last.
    /// The node's own option is among them if it is still live. The walk must leave that set alone.
    #[inline(always)]
    pub fn hide(&mut self, node: usize) -> Result<(), Wipeout> {
        let (item, slots) = self.set_of(node);
        let color =
            if self.items.is_primary(item) { Color::NONE } else { self.entries[node].color };
        for slot in slots {
            // SAFETY: the slot is in the item's set, which has a margin above it.
            unsafe { self.remove_rival(slot, slot + MARGIN as usize, color)? };
        }
        Ok(())
    }

    /// Removes the option in a slot, unless it gives the slot's item this colour.
    ///
    /// # Safety
    /// The slot must be in some item's set, and the one that is `coming` must be in range.
    #[inline(always)]
    unsafe fn remove_rival(
        &mut self,
        slot: usize,
        coming: usize,
        color: Color,
    ) -> Result<(), Wipeout> {
        // SAFETY: the slot holds one of the store's members, whose node is in range.
        unsafe {
            let (rival, coming) =
                (*self.members.get_unchecked(slot), self.members.get_unchecked(coming));
            prefetch(self.nodes, coming.node());
            prefetch(self.spans, coming.option());
            if color.0 != Color::NONE.0 {
                if self.entries.get_unchecked(rival.node()).color.0 == color.0 {
                    self.mems += 2; // the member and its colour
                    return Ok(());
                }
                self.mems += 1; // its colour
            }
            self.walk(rival, true)
        }
    }

    /// Takes the nodes of a member's option out of their sets. A rival also costs its fetch from a
    /// set, and the walk back to its start if there is one.
    ///
    /// # Safety
    /// The member must be one of the store's.
    #[inline(always)]
    unsafe fn walk(&mut self, own: Member, is_rival: bool) -> Result<(), Wipeout> {
        // SAFETY: the member's option is in range, and a walk keeps to that option's nodes.
        unsafe {
            let (span, walk) = (*self.spans.get_unchecked(own.option()), self.rules.walk);
            let (Range { start, end }, own) = (span.nodes(), own.node());
            self.counts += span.counts;
            self.mems += 1 + u64::from(is_rival); // the spacer
            if is_rival && walk != Walk::Cyclic {
                self.mems += (own - start + 1) as u64;
            }
            if walk != Walk::Whole {
                let is_secondary = walk == Walk::Others && !self.is_primary(own);
                self.counts -= Span::pack(1, is_secondary.into());
                self.mems += u64::from(walk == Walk::Others); // the item of its own node
            }
            let after = |node: usize| match walk {
                Walk::Whole => node + 1,
                Walk::Others => node + 1 + usize::from(node + 1 == own),
                Walk::Cyclic => select_unpredictable(node + 1 == end, start, node + 1),
            };
            let (mut node, stop) = match walk {
                Walk::Whole => (start, end),
                Walk::Others => (start + usize::from(start == own), end),
                Walk::Cyclic => (after(own), own),
            };
            if walk != Walk::Whole && node == stop {
                return Ok(());
            }
            loop {
                if let Some(mut top) = self.read(node) {
                    'run: loop {
                        // Two turns at a time let the swaps take turns in the same registers.
                        for _ in 0..2 {
                            let waiting = span.member(node);
                            node = after(node);
                            if node == stop {
                                self.write(waiting, top);
                                return Ok(());
                            }
                            let Some(next) = self.read(node) else {
                                break 'run self.write(waiting, top);
                            };
                            self.write(waiting, std::mem::replace(&mut top, next));
                        }
                    }
                }
                self.resolve(span.member(node), own)?;
                node = after(node);
                if node == stop {
                    return Ok(());
                }
            }
        }
    }

    /// Deals with a member whose item is at its floor or below, in a walk that began from `own`.
    ///
    /// # Safety
    /// The member must be one of the store's.
    #[inline(always)]
    unsafe fn resolve(&mut self, member: Member, own: usize) -> Result<(), Wipeout> {
        // SAFETY: the member's node is in range, and so is that node's item.
        let item = unsafe { self.nodes.get_unchecked(member.node()).item };
        let end = unsafe { *self.ends.get_unchecked(item.0 as usize) };
        if !self.items.is_primary(item) || end == SEALED {
            // It is down to this option, or it is sealed, and then its size is not read.
            self.refund += SWAP_MEMS + u64::from(end == SEALED);
            self.unswapped += 1;
            return Ok(());
        }
        let (is_active, needs_all) =
            (self.items.is_active(item), end == self.bounds.tight_end(item));
        match (self.judge)(Shortage { item, is_active, needs_all }) {
            // SAFETY: the member is the store's, and its item is not sealed.
            Verdict::Shrink => unsafe { self.shrink(member) },
            Verdict::Retire => {
                self.retire(item);
                self.unswapped += 1;
            }
            Verdict::Fail => {
                self.stop(member, own);
                return Err(Wipeout(item));
            }
        }
        Ok(())
    }

    /// A walk has read a member and stops, so it saves that swap and all that would have followed.
    #[inline(always)]
    fn stop(&mut self, member: Member, own: usize) {
        let (nodes, node) = (self.spans[member.option()].nodes(), member.node());
        let (mut left, mut secondaries) = (nodes.end - node - 1, self.secondaries_after[node]);
        let mut spacer = 1;
        if self.rules.walk == Walk::Cyclic {
            left = if node < own { own - node - 1 } else { left + own - nodes.start };
            (secondaries, spacer) = (0, u64::from(node > own));
        } else if self.rules.walk == Walk::Others && node < own {
            // Its own node is among those that are left, and was only to be read.
            left -= 1;
            secondaries -= u32::from(!self.is_primary(own));
            self.refund += 1;
        }
        self.counts -= Span::pack(left as u32, secondaries);
        self.refund += SWAP_MEMS + spacer;
        self.unswapped += 1;
    }

    #[inline(always)]
    fn is_primary(&self, node: usize) -> bool {
        self.items.is_primary(self.nodes[node].item)
    }

    /// Shortens a node's set, unless that is at its floor. The swap is still to be written.
    ///
    /// # Safety
    /// The node must be in range.
    #[inline(always)]
    unsafe fn read(&mut self, node: usize) -> Option<Top> {
        // SAFETY: a node's item is in range, and an end that is above a floor stays above 0.
        unsafe {
            let item = self.nodes.get_unchecked(node).item.0 as usize;
            let end = self.ends.get_unchecked_mut(item);
            if *end <= *self.floors.get_unchecked(item) {
                unlikely();
                return None;
            }
            *end -= 1;
            Some((*end as usize, *self.members.get_unchecked(*end as usize)))
        }
    }

    /// Swaps a member with the one at the top of its set.
    ///
    /// # Safety
    /// The member must be one of the store's, and the top must have been read from `members`.
    #[inline(always)]
    unsafe fn write(&mut self, member: Member, (top, last): Top) {
        // SAFETY: the members' nodes are in range, and so is a node's slot.
        unsafe {
            let node = self.nodes.get_unchecked_mut(member.node());
            let slot = std::mem::replace(&mut node.slot, top as u32);
            *self.members.get_unchecked_mut(top) = member;
            *self.members.get_unchecked_mut(slot as usize) = last;
            self.nodes.get_unchecked_mut(last.node()).slot = slot;
        }
    }

    /// Takes a member out of its set, whatever the floor.
    ///
    /// # Safety
    /// The member must be one of the store's, and its item must not be sealed.
    #[inline(always)]
    unsafe fn shrink(&mut self, member: Member) {
        // SAFETY: as in `read`. An end that is above `SEALED` stays above 0.
        unsafe {
            let item = self.nodes.get_unchecked(member.node()).item.0 as usize;
            *self.ends.get_unchecked_mut(item) -= 1;
            let top = *self.ends.get_unchecked(item) as usize;
            self.write(member, (top, *self.members.get_unchecked(top)));
        }
    }
}

/// Tells the compiler to favour the other side of a branch.
#[cold]
fn unlikely() {}

/// Asks the processor for a value that will soon be wanted. The index need not be in range.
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

//! The stack of saved states. A state is the active items, with their ends and their bounds.
//!
//! The originals copy the active items one by one. An inactive item never changes, so while a fair
//! share is active it does the same, and sooner, to copy all the ends as a block.

use super::Store;
use crate::bits::Block;
use crate::knuth::cells::rules::Rules;
use crate::knuth::meter::Meter;
use crate::problem::Item;

#[derive(Clone, Copy)]
struct SavedState {
    count: u32,
    primary_count: u32,
    /// The length of the log of bounds.
    log_length: usize,
}

#[derive(Default)]
pub(super) struct Stack {
    frames: Vec<SavedState>,
    blocks: Vec<Block>,
    singles: Vec<(Item, u32)>,
    /// The height of the original's stack.
    height: usize,
}

impl Stack {
    /// The number of active items in each saved state.
    pub(super) fn counts(&self) -> impl Iterator<Item = u32> {
        self.frames.iter().map(|frame| frame.count)
    }
}

impl SavedState {
    /// Copying one end on its own takes about as long as copying a block.
    #[inline(always)]
    fn is_whole(self, ends: &[Block]) -> bool {
        ends.len() <= self.count as usize + 16
    }

    /// The mems for copying the frame, if an item costs this many without bounds.
    #[inline(always)]
    fn mems(self, rules: Rules, per_item: u64) -> u64 {
        let (count, primary_count) = (u64::from(self.count), u64::from(self.primary_count));
        1 + per_item * count + if rules.has_bounds { count + primary_count } else { 0 }
    }
}

impl Store {
    /// The end of each item, as it is and in each saved state.
    pub(super) fn all_ends(&self) -> impl Iterator<Item = (Item, u32)> {
        let items = (0..self.items.order().len() as u32).map(Item);
        let states = self.saved.blocks.chunks(self.ends.len()).chain([&self.ends[..]]);
        let whole =
            states.flat_map(move |ends| items.clone().zip(Block::words(ends).iter().copied()));
        whole.chain(self.saved.singles.iter().copied())
    }

    #[inline(always)]
    pub fn save(&mut self, rules: Rules, meter: &mut Meter) {
        let Self { items, ends, saved, .. } = self;
        let (count, primary_count) = (items.count, items.primary_count);
        let frame = SavedState { count, primary_count, log_length: self.bounds.log_length() };
        if frame.is_whole(ends) {
            saved.blocks.extend_from_slice(ends);
        } else {
            let ends = Block::words(ends);
            saved.singles.extend(items.active().iter().map(|&item| (item, ends[item.index()])));
        }
        saved.frames.push(frame);
        saved.height += count as usize;
        meter.max_saved = meter.max_saved.max(saved.height);
        meter.charge(frame.mems(rules, 3));
    }

    /// Goes back to the latest saved state, which stays on the stack.
    #[inline(always)]
    pub fn restore(&mut self, rules: Rules, meter: &mut Meter) {
        let Self { items, ends, saved, .. } = self;
        let frame = *saved.frames.last().expect("a state has been saved");
        if frame.is_whole(ends) {
            let start = saved.blocks.len() - ends.len();
            ends.copy_from_slice(&saved.blocks[start..]);
        } else {
            let ends = Block::words_mut(ends);
            for &(item, end) in &saved.singles[saved.singles.len() - frame.count as usize..] {
                ends[item.index()] = end;
            }
        }
        (items.count, items.primary_count) = (frame.count, frame.primary_count);
        if rules.has_bounds {
            self.bounds.undo(frame.log_length, &self.matrix.starts, &mut self.floors);
        }
        meter.charge(frame.mems(rules, 2));
    }

    /// Drops the latest saved state.
    #[inline(always)]
    pub fn forget(&mut self) {
        let Self { ends, saved, .. } = self;
        let frame = saved.frames.pop().expect("a state has been saved");
        saved.height -= frame.count as usize;
        if frame.is_whole(ends) {
            saved.blocks.truncate(saved.blocks.len() - ends.len());
        } else {
            saved.singles.truncate(saved.singles.len() - frame.count as usize);
        }
    }
}

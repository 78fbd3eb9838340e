//! How many more options each primary item must take, and may.
//!
//! Only SSMCC changes these, and seldom, so each change is logged for backtracking to undo.

use super::blocks;
use crate::bits::Block;
use crate::problem::{Item, Problem};

pub struct Bounds {
    /// The lower bounds, less the options taken. This and `slacks` are empty if every item takes
    /// exactly one option.
    needs: Vec<i32>,
    /// The upper bounds less the lower ones.
    slacks: Vec<u32>,
    /// For each primary item, the end at which its set has only as many options as it must take.
    /// The padding is above every end.
    tight_ends: Vec<Block>,
    log: Vec<Item>,
}

impl Bounds {
    pub(super) fn new(problem: &Problem, starts: &[u32]) -> Self {
        let bounds = if problem.has_multiplicities() { &problem.bounds[..] } else { &[] };
        let tight_ends = starts.iter().zip(&problem.bounds).map(|(start, it)| start + it.lower);
        Self {
            needs: bounds.iter().map(|bounds| bounds.lower as i32).collect(),
            slacks: bounds.iter().map(|bounds| bounds.upper - bounds.lower).collect(),
            tight_ends: blocks(&Vec::from_iter(tight_ends), i32::MAX as u32),
            log: Vec::new(),
        }
    }

    /// An active primary item's lower and upper bound, as they now stand.
    #[inline(always)]
    pub fn of(&self, Item(item): Item) -> (u32, u32) {
        let Some(&need) = self.needs.get(item as usize) else { return (1, 1) };
        (need.max(0) as u32, self.slacks[item as usize].wrapping_add_signed(need))
    }

    #[inline(always)]
    pub fn may_take_two(&self, item: Item) -> bool {
        self.of(item).1 > 1
    }

    #[inline(always)]
    pub fn tight_ends(&self) -> &[Block] {
        &self.tight_ends
    }

    #[inline(always)]
    pub fn tight_end(&self, item: Item) -> u32 {
        Block::words(&self.tight_ends)[item.index()]
    }

    /// Counts an option towards an item whose set has this start. Returns the item's new floor.
    #[inline(always)]
    pub(super) fn take_one(&mut self, item: Item, start: u32) -> u32 {
        self.log.push(item);
        self.add_to_need(item, start, -1)
    }

    #[inline(always)]
    pub(super) fn log_length(&self) -> usize {
        self.log.len()
    }

    /// Undoes the changes that came after the log had this length.
    #[inline(always)]
    pub(super) fn undo(&mut self, length: usize, starts: &[u32], floors: &mut [u32]) {
        while self.log.len() > length
            && let Some(item) = self.log.pop()
        {
            floors[item.index()] = self.add_to_need(item, starts[item.index()], 1);
        }
    }

    #[inline(always)]
    fn add_to_need(&mut self, Item(item): Item, start: u32, change: i32) -> u32 {
        let need = &mut self.needs[item as usize];
        *need += change;
        Block::words_mut(&mut self.tight_ends)[item as usize] = start + (*need).max(0) as u32;
        start + (*need).max(1) as u32
    }
}

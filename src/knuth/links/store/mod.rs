//! The state of the DLX programs, with the mems that their dancing links cost at each operation.
//!
//! Invariant: an item's column lists its live options in a fixed order, among some hidden ones,
//! and a primary item's length is the number of its live options. Hidden options are on a stack, and
//! changes are undone last first.

mod active;
mod change;
#[cfg(test)]
mod check;
mod columns;
mod lengths;
mod rows;
mod stack;

use std::ops::Range;

use active::Active;
use change::Change;
use columns::Columns;
use lengths::Lengths;
use rows::Rows;
use stack::Stack;

use crate::knuth::meter::Meter;
use crate::knuth::random::Dice;
use crate::knuth::wording::Place;
use crate::problem::{Bounds, Item, Problem};

/// How many lengths can be copied for the price of counting one back up.
const COPIES_PER_COUNT: usize = 16;

/// An item takes at most `bound` more options, and at least `bound - slack`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Primary {
    pub bound: i32,
    pub slack: i32,
}

impl Primary {
    pub fn need(self) -> i32 {
        (self.bound - self.slack).max(0)
    }
}

/// What is left of an item's column.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    next: usize,
    end: usize,
}

pub struct Links<'a> {
    problem: &'a Problem,
    columns: Columns,
    rows: Rows,
    /// One for each option.
    live: Box<[bool]>,
    lengths: Lengths,
    primaries: Vec<Primary>,
    active: Active,
    /// How many options were hidden when each of the `closed` items became so.
    closed_at: Vec<u32>,
    /// DLX3 reads a purified node's links before its colour, when purifying.
    eager_purify: bool,

    changes: Vec<Change>,
    hidden: Stack<u32>,
    /// Options, once for each of their purified nodes.
    agreed: Stack<u32>,
    /// The covered primary items, and the purified secondary ones.
    closed: Stack<Item>,
    /// The covered secondary items, each with how many options were hidden then. No later choice
    /// has them, so there is nothing to undo.
    taken: Stack<(Item, u32)>,
    /// A change that hides at least this many options works on a copy of the lengths.
    worth_copying: usize,

    /// How many hidden options the latest copy of the columns leaves out, and each earlier copy.
    omitted: usize,
    omitted_before: Vec<usize>,
    /// The steps down columns that may still be taken before another copy is considered.
    patience: isize,
    /// How many options have stayed hidden ever since a copy was last considered.
    lasting: usize,
}

const OPEN: u32 = u32::MAX;

impl<'a> Links<'a> {
    /// With dice, the columns are shuffled. Returns the originals' mems for linking the nodes.
    pub fn new(problem: &'a Problem, eager_purify: bool, dice: Option<&mut Dice>) -> (Self, u64) {
        let (options, nodes) = (problem.options.len(), problem.options.values().len());
        let (items, primary) = (problem.item_count(), problem.primary_count());
        let rows = Rows::new(problem);
        let copies_per_option = COPIES_PER_COUNT * rows.primary_nodes() / options.max(1);
        let primaries = problem.bounds.iter().map(|&Bounds { lower, upper }| Primary {
            bound: upper as i32,
            slack: (upper - lower) as i32,
        });
        let mut meter = Meter::default();
        let this = Self {
            problem,
            columns: Columns::new(problem, dice, &mut meter),
            rows,
            live: vec![true; options].into(),
            lengths: Lengths::new(&problem.item_sizes()[..primary]),
            primaries: primaries.collect(),
            active: Active::new(problem),
            closed_at: vec![OPEN; items],
            eager_purify,
            changes: Vec::new(),
            // Each has room for a column above the most that it can hold.
            hidden: Stack::with_room(2 * options),
            agreed: Stack::with_room(nodes + options),
            closed: Stack::with_room(items),
            taken: Stack::with_room(items - primary),
            // Even the shortest copy costs a call, which is worth two options.
            worth_copying: 2 + primary / copies_per_option.max(1),
            omitted: 0,
            omitted_before: Vec::new(),
            patience: 0,
            lasting: 0,
        };
        (this, meter.mems)
    }

    /// The number of a primary item's live options.
    pub fn len(&self, item: Item) -> i32 {
        self.lengths.of(item)
    }

    /// Each item's length in the originals, which stop counting when it is covered or purified.
    pub fn totals(&self) -> Vec<u32> {
        let (mut lengths, mut closed_at) = (self.problem.item_sizes(), self.closed_at.clone());
        self.taken.since(0).iter().for_each(|&(item, age)| closed_at[item.index()] = age);
        for (&option, age) in self.hidden.since(0).iter().zip(0..) {
            for entry in &self.problem.options[option as usize] {
                lengths[entry.item.index()] -= u32::from(age < closed_at[entry.item.index()]);
            }
        }
        lengths
    }

    /// How many more options a primary item must have.
    pub fn need(&self, item: Item) -> i32 {
        self.primary(item).need()
    }

    /// The number of ways to branch on a primary item.
    pub fn degree(&self, item: Item) -> i32 {
        self.len(item) - self.need(item) + 1
    }

    pub fn primary(&self, item: Item) -> Primary {
        self.primaries[item.index()]
    }

    pub fn add_to_bound(&mut self, item: Item, change: i32) {
        self.primaries[item.index()].bound += change;
    }

    /// Gives back what including an option took from its primary items but one.
    pub fn raise_bounds(&mut self, option: u32, except: Item) {
        for &item in self.rows.primaries(option) {
            self.primaries[item.index()].bound += i32::from(item != except);
        }
    }

    pub fn primary_count_of(&self, option: u32) -> u32 {
        self.rows.primaries(option).len() as u32
    }

    /// An option, as seen from one of its items.
    pub fn place(&self, option: u32, item: Item) -> Place {
        let entries = self.problem.options[option as usize].iter();
        Place { option, offset: entries.take_while(|entry| entry.item != item).count() as u32 }
    }

    pub fn active_items(&self) -> impl Iterator<Item = Item> {
        self.active.iter(self.primaries.len())
    }

    /// Each with its length and its bounds.
    #[inline(always)]
    pub fn active_primaries(&self) -> impl Iterator<Item = (Item, i32, Primary)> {
        let lengths = self.lengths.all();
        let primaries = &self.primaries[..lengths.len()];
        let facts = move |item: Item| (item, lengths[item.index()], primaries[item.index()]);
        self.active.iter(lengths.len()).map(facts)
    }

    pub fn active_count(&self) -> usize {
        self.active.count() as usize
    }

    /// An item's live options, in order.
    pub fn options_of(&self, item: Item) -> impl Iterator<Item = u32> {
        self.columns.options(item).iter().copied().filter(|&option| self.live[option as usize])
    }

    /// How many of a primary item's live options are below `limit`, but at most `enough`. The columns
    /// must be in the options' order.
    #[inline(always)]
    pub fn count_below(&self, item: Item, limit: u32, enough: i32) -> i32 {
        if limit as usize >= self.live.len() {
            return self.len(item).min(enough);
        }
        let mut count = 0;
        for &option in self.columns.options(item) {
            if option >= limit || count == enough {
                break;
            }
            count += i32::from(self.live[option as usize]);
        }
        count
    }

    /// How many of an option's nodes have the colour to which their item is purified.
    #[inline(always)]
    pub fn purified_nodes(&self, option: u32) -> u32 {
        self.rows.purified(option)
    }

    /// The top of an item's column. It is good until a change made before now is undone.
    pub fn cursor(&self, item: Item) -> Cursor {
        let Range { start, end } = self.columns.span(item);
        Cursor { next: start, end }
    }

    /// Moves a cursor past its column's next live option.
    pub fn next_option(&self, cursor: &mut Cursor) -> Option<u32> {
        let option_at = |position| self.columns.option_at(position);
        let position =
            (cursor.next..cursor.end).find(|&position| self.live[option_at(position) as usize])?;
        cursor.next = position + 1;
        Some(option_at(position))
    }

    pub fn is_live(&self, option: u32) -> bool {
        self.live[option as usize]
    }

    /// Options that no cover, purification or tweak has hidden.
    pub fn live_options(&self) -> usize {
        self.problem.options.len() - self.hidden.len()
    }

    /// The option that had this position in an item's column, if the latest change covered it.
    pub fn covered_option(&self, item: Item, position: u32) -> Option<u32> {
        self.hidden.since(0).get((self.closed_at[item.index()] + position) as usize).copied()
    }

    pub fn deactivate(&mut self, item: Item) {
        self.active.remove(item);
    }

    pub fn reactivate(&mut self, item: Item) {
        self.active.restore(item);
    }
}

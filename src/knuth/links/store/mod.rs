//! The state of the DLX programs, with the mems that their dancing links cost at each operation.
//!
//! Invariant: an item's column lists its live options in a fixed order, among some hidden ones,
//! and a primary item's length is the number of the live. Hidden options are on a stack, and
//! changes are undone last first.

mod active;
mod change;
#[cfg(test)]
mod check;
mod columns;
mod lengths;

use std::ops::Range;

use active::Active;
use change::Change;
use columns::Columns;
use lengths::Lengths;

use crate::knuth::array::{Array, Stack};
use crate::knuth::meter::Meter;
use crate::knuth::random::Dice;
use crate::knuth::wording::Place;
use crate::problem::{Bounds, Item, Problem};

/// How many lengths can be copied for the price of counting one back up.
const COPIES_PER_COUNT: usize = 16;

#[derive(Clone, Copy)]
struct Row {
    /// Where the option's primary items lie in `row_primaries`.
    start: u32,
    end: u32,
    len: u32,
    /// How many of its nodes have the colour to which their item is purified.
    purified: u32,
}

/// An item takes at most `bound` more options, and at least `bound - slack`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Primary {
    pub bound: i32,
    pub slack: i32,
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
    rows: Array<u32, Row>,
    row_primaries: Array<u32, Item>,
    live: Array<u32, bool>,
    lengths: Lengths,
    primaries: Array<Item, Primary>,
    active: Active,
    /// How many options were hidden when each item was covered or purified, if it has been.
    closed_at: Array<Item, u32>,
    /// DLX3 reads a purified node's links before its colour, when purifying.
    eager_purify: bool,

    changes: Vec<Change>,
    hidden: Stack<u32>,
    /// Options, once for each of their purified nodes.
    agreed: Stack<u32>,
    /// The items that are covered or purified.
    closed: Stack<Item>,
    /// A change that hides so many options works on a copy of the lengths.
    worth_copying: usize,

    /// How many hidden options the latest copy of the columns leaves out, and each before it.
    omitted: usize,
    omitted_before: Vec<usize>,
    /// The steps down columns that are left until another copy is considered.
    patience: isize,
    /// So many options have stayed hidden since one was last considered.
    lasting: usize,
}

const OPEN: u32 = u32::MAX;

impl<'a> Links<'a> {
    /// With dice, the columns are shuffled. Returns the originals' mems for linking the nodes.
    pub fn new(problem: &'a Problem, eager_purify: bool, dice: Option<&mut Dice>) -> (Self, u64) {
        let (options, nodes) = (problem.options.len(), problem.options.values().len());
        let (items, primary) = (problem.item_count(), problem.primary_count());
        let mut row_primaries = Vec::new();
        let rows = problem.options.iter().map(|entries| {
            let (start, items) = (row_primaries.len() as u32, entries.iter().map(|one| one.item));
            row_primaries.extend(items.filter(|&item| problem.is_primary(item)));
            Row { start, end: row_primaries.len() as u32, len: entries.len() as u32, purified: 0 }
        });
        let rows = rows.collect();
        let copies_per_option = COPIES_PER_COUNT * row_primaries.len() / options.max(1);
        let primaries = problem.bounds.iter().map(|&Bounds { lower, upper }| Primary {
            bound: upper as i32,
            slack: (upper - lower) as i32,
        });
        let mut meter = Meter::default();
        let this = Self {
            problem,
            columns: Columns::new(problem, dice, &mut meter),
            rows,
            row_primaries: row_primaries.into(),
            live: vec![true; options].into(),
            lengths: Lengths::new(&problem.item_sizes()[..primary]),
            primaries: primaries.collect(),
            active: Active::new(problem),
            closed_at: vec![OPEN; items].into(),
            eager_purify,
            changes: Vec::new(),
            hidden: Stack::with_room(options),
            agreed: Stack::with_room(nodes),
            closed: Stack::with_room(items),
            // Even the shortest copy is a call.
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
        self.lengths[item]
    }

    /// Each item's length in the originals, which stop counting when it is covered or purified.
    pub fn totals(&self) -> Vec<u32> {
        let mut lengths = self.problem.item_sizes();
        for (&option, age) in self.hidden.since(0).iter().zip(0..) {
            for entry in &self.problem.options[option as usize] {
                lengths[entry.item.index()] -= u32::from(age < self.closed_at[entry.item]);
            }
        }
        lengths
    }

    /// How many more options a primary item must have.
    pub fn need(&self, item: Item) -> i32 {
        let Primary { bound, slack } = self.primaries[item];
        (bound - slack).max(0)
    }

    /// The number of ways to branch on a primary item.
    pub fn degree(&self, item: Item) -> i32 {
        self.len(item) - self.need(item) + 1
    }

    pub fn primary(&self, item: Item) -> Primary {
        self.primaries[item]
    }

    pub fn add_to_bound(&mut self, item: Item, change: i32) {
        self.primaries[item].bound += change;
    }

    /// Gives back what including an option took from its primary items but one.
    pub fn raise_bounds(&mut self, option: u32, except: Item) {
        let Row { start, end, .. } = self.rows[option];
        for &item in self.row_primaries.between(start, end) {
            self.primaries[item].bound += i32::from(item != except);
        }
    }

    /// An option, as seen from one of its items.
    pub fn place(&self, option: u32, item: Item) -> Place {
        let entries = self.problem.options[option as usize].iter();
        Place { option, offset: entries.take_while(|entry| entry.item != item).count() as u32 }
    }

    pub fn active_items(&self) -> impl Iterator<Item = Item> {
        self.active.iter()
    }

    pub fn active_count(&self) -> usize {
        self.active.count() as usize
    }

    /// An item's live options, in order.
    pub fn options_of(&self, item: Item) -> impl Iterator<Item = u32> {
        self.columns.options(item).iter().copied().filter(|&option| self.live[option])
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
            (cursor.next..cursor.end).find(|&position| self.live[option_at(position)])?;
        cursor.next = position + 1;
        Some(option_at(position))
    }

    pub fn is_live(&self, option: u32) -> bool {
        self.live[option]
    }

    /// Options that no cover, purification or tweak has hidden.
    pub fn live_options(&self) -> usize {
        self.problem.options.len() - self.hidden.len()
    }

    /// The option that had this position in an item's column, if the latest change covered it.
    pub fn covered_option(&self, item: Item, position: u32) -> Option<u32> {
        let position = (self.closed_at[item] + position) as usize;
        (position < self.hidden.len()).then(|| self.hidden[position])
    }

    pub fn deactivate(&mut self, item: Item) {
        self.active.remove(item);
    }

    pub fn reactivate(&mut self, item: Item) {
        self.active.restore(item);
    }
}

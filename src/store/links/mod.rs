//! The state of the DLX programs, with the mems that they charge for each operation.
//!
//! Invariant: an item's ring holds its nodes of the live options in a fixed order, and a primary
//! item's length is their number. Hidden options are on a stack: the older ones are unlinked from
//! every ring, and the newer ones are only marked. Changes are undone last first.

mod change;
#[cfg(test)]
mod check;
mod lens;
mod rings;

use change::Change;
use lens::Lens;
pub use rings::Node;
use rings::{Active, Rings};

use super::Place;
use super::array::{Array, Stack};
use crate::meter::Meter;
use crate::problem::{Bounds, Item, Problem};
use crate::random::Dice;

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

pub struct Links<'a> {
    problem: &'a Problem,
    rings: Rings<'a>,
    rows: Array<u32, Row>,
    row_primaries: Array<u32, Item>,
    live: Array<u32, bool>,
    lens: Lens,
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

    /// So many of the hidden options are out of the rings.
    unlinked: usize,
    /// So many have stayed hidden since the last were unlinked.
    lasting: usize,
    /// Steps over hidden nodes since then.
    wasted_steps: usize,
    mean_len: usize,
}

const OPEN: u32 = u32::MAX;

impl<'a> Links<'a> {
    /// With dice, each node goes to a random place in its ring. Returns the mems for linking.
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
            rings: Rings::new(problem, dice, &mut meter),
            rows,
            row_primaries: row_primaries.into(),
            live: vec![true; options].into(),
            lens: Lens::new(&problem.item_sizes()[..primary]),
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
            unlinked: 0,
            lasting: 0,
            wasted_steps: 0,
            mean_len: nodes.div_ceil(options.max(1)),
        };
        (this, meter.mems)
    }

    /// The number of a primary item's live options.
    pub fn len(&self, item: Item) -> i32 {
        self.lens[item]
    }

    /// Each item's length in the originals, which stop counting when it is covered or purified.
    pub fn lens(&self) -> Vec<u32> {
        let mut lens = self.problem.item_sizes();
        for (&option, age) in self.hidden.since(0).iter().zip(0..) {
            for entry in &self.problem.options[option as usize] {
                lens[entry.item.index()] -= u32::from(age < self.closed_at[entry.item]);
            }
        }
        lens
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

    pub fn active_count(&self) -> u32 {
        self.active.count()
    }

    /// An item's live options, in the order of its ring.
    pub fn options_of(&self, item: Item) -> impl Iterator<Item = u32> {
        self.rings.of(item).map(|node| self.rings.option(node)).filter(|&option| self.live[option])
    }

    /// Moves a cursor down an item's ring to its next live option.
    pub fn next_option(&mut self, item: Item, cursor: &mut Node) -> Option<u32> {
        let mut nodes = self.rings.below(*cursor, item).enumerate();
        let (skipped, node) = nodes.find(|&(_, node)| self.live[self.rings.option(node)])?;
        self.wasted_steps += skipped;
        *cursor = node;
        Some(self.rings.option(node))
    }

    pub fn is_live(&self, option: u32) -> bool {
        self.live[option]
    }

    /// Options that no cover, purification or tweak has hidden.
    pub fn live_options(&self) -> usize {
        self.problem.options.len() - self.hidden.len()
    }

    /// The option that had this position in an item's ring, if the latest change covered it.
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

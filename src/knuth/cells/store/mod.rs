//! Sparse sets: for each item, the options that it still has.
//!
//! `members[start..end]` of an item holds its nodes of the live options, and each node knows its
//! slot there. The members are only ever permuted, so restoring the ends undoes any number of
//! removals. The permutations outlive that and decide later choices, so each swap here is one that
//! the originals make.
//!
//! Whatever the calls, the following holds, and `remove.rs` relies on it to index without checks.
//! Every item, node and slot that is stored here is in range. So is `end - 1` for every end,
//! saved ones included. No floor is 0, and a node's `NodeInfo` spans the node.

mod bounds;
mod items;
mod matrix;
mod order;
mod remove;
mod save;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use bounds::Bounds;
pub use items::Items;
pub use matrix::{Matrix, NodeInfo};
pub use remove::{Shortage, Verdict, Wipeout};

use super::rules::Rules;
use crate::bits::{Block, LANES};
use crate::knuth::meter::Meter;
use crate::knuth::random::Dice;
use crate::knuth::wording::{Move, Step};
use crate::problem::{Entry, Item, Problem};

/// One item of one option, as an index among the problem's entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node(pub u32);

impl Node {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a node is: in which item's set, and in which slot of `members`.
#[derive(Clone, Copy)]
struct Cell {
    item: Item,
    slot: u32,
}

/// The end of a *sealed* item, whose set no removal touches. It is below every start.
const SEALED: u32 = 1;

/// This many slots come before the first set and after the last, to keep a look ahead in range.
const MARGIN: isize = 3;

/// The blocks whose lanes have their bits in one word. Arrays by item are padded to whole groups.
pub const GROUP: usize = 64 / LANES;

/// Every field is private, so that no caller can put in a part that was made for another problem.
pub struct Store {
    matrix: Matrix,
    items: Items,
    bounds: Bounds,
    cells: Vec<Cell>,
    members: Vec<Node>,
    ends: Vec<Block>,
    /// For each item, the end at or below which a removal may not simply shrink its set.
    floors: Vec<u32>,
    saved: save::Stack,
}

impl Store {
    pub fn new(problem: &Problem, rules: Rules) -> Self {
        let (matrix, entries) = (Matrix::new(problem, rules), problem.options.values());
        let floor = |(item, start): (usize, &u32)| {
            let lower = problem.bounds.get(item).map(|bounds| bounds.lower);
            start + lower.map_or(rules.secondary_floor, |lower| lower.max(rules.primary_floor))
        };
        let mut ends = matrix.starts.clone();
        let mut members = vec![Node(0); entries.len() + 2 * MARGIN as usize];
        let insert = |(&Entry { item, .. }, node)| {
            let slot = ends[item.index()];
            (ends[item.index()], members[slot as usize]) = (slot + 1, Node(node));
            Cell { item, slot }
        };
        Self {
            items: Items::new(problem),
            bounds: Bounds::new(problem, &matrix.starts),
            cells: entries.iter().zip(0..entries.len() as u32).map(insert).collect(),
            members,
            ends: blocks(&ends, SEALED),
            floors: matrix.starts.iter().enumerate().map(floor).collect(),
            matrix,
            saved: save::Stack::default(),
        }
    }

    #[inline(always)]
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    #[inline(always)]
    pub fn items(&self) -> &Items {
        &self.items
    }

    #[inline(always)]
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    #[inline(always)]
    pub fn deactivate(&mut self, item: Item) {
        self.items.deactivate(item);
    }

    pub fn shuffle_items(&mut self, dice: &mut Dice, meter: &mut Meter) {
        self.items.shuffle(dice, meter);
    }

    /// The ends and the tight ends, by item number. In any lane but that of an active primary item,
    /// the end is the smaller.
    #[inline(always)]
    pub fn ends(&self) -> (&[Block], &[Block]) {
        (&self.ends, self.bounds.tight_ends())
    }

    #[inline(always)]
    fn end(&self, item: Item) -> u32 {
        Block::words(&self.ends)[item.index()]
    }

    /// An active primary item's options, less those that it needs, plus one.
    #[inline(always)]
    pub fn degree(&self, item: Item) -> i32 {
        self.end(item).wrapping_sub(self.bounds.tight_end(item)) as i32 + 1
    }

    #[inline(always)]
    pub fn is_sealed(&self, item: Item) -> bool {
        self.end(item) == SEALED
    }

    /// The slots of an item's live options. A sealed item has none.
    #[inline(always)]
    pub fn slots(&self, item: Item) -> Range<usize> {
        self.matrix.starts[item.index()] as usize..self.end(item) as usize
    }

    #[inline(always)]
    pub fn size(&self, item: Item) -> u32 {
        self.slots(item).len() as u32
    }

    /// The live options of an item that is not sealed.
    #[inline(always)]
    pub fn members(&self, item: Item) -> &[Node] {
        &self.members[self.slots(item)]
    }

    #[inline(always)]
    pub fn member(&self, slot: usize) -> Node {
        self.members[slot]
    }

    /// The member that had this index, from 0, when its item was last active.
    #[inline(always)]
    pub fn nth_member(&self, item: Item, index: u32) -> Node {
        self.member((self.matrix.starts[item.index()] + index) as usize)
    }

    #[inline(always)]
    pub fn item(&self, node: Node) -> Item {
        self.cells[node.index()].item
    }

    /// Whether a node is in the set of an item that is not sealed.
    pub fn is_live(&self, node: Node) -> bool {
        let Cell { item, slot } = self.cells[node.index()];
        slot < self.end(item)
    }

    /// The least degree of an active primary item.
    pub fn least_degree(&self) -> Option<i32> {
        let primaries = self.items.active().iter().filter(|&&item| self.items.is_primary(item));
        primaries.map(|&item| self.degree(item)).min()
    }

    /// The inclusion of a node's option, with its place in its item's set.
    pub fn step(&self, node: Node) -> Step {
        let Cell { item, slot } = self.cells[node.index()];
        let rank = slot - self.matrix.starts[item.index()] + 1;
        Step { choice: Move::Include(self.matrix.place(node)), rank, degree: self.size(item) }
    }

    /// Keeps removals away from an item's set, until a state from before this is restored.
    #[inline(always)]
    pub fn seal(&mut self, item: Item) {
        Block::words_mut(&mut self.ends)[item.index()] = SEALED;
    }

    /// Deactivates an item and seals it.
    #[inline(always)]
    pub fn retire(&mut self, item: Item) {
        self.items.deactivate(item);
        self.seal(item);
    }
}

fn blocks(words: &[u32], padding: u32) -> Vec<Block> {
    let mut blocks =
        vec![Block([padding; LANES]); words.len().div_ceil(LANES).next_multiple_of(GROUP)];
    Block::words_mut(&mut blocks)[..words.len()].copy_from_slice(words);
    blocks
}

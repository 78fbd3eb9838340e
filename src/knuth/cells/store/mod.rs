//! Sparse sets: for each item, the options that it still has.
//!
//! `members[start..end]` of an item holds its nodes of the live options, and each node knows its
//! slot there. The members are only ever permuted, so restoring the ends undoes any number of
//! removals. The permutations outlive that and decide later choices, so each swap here is one that
//! the originals make.
//!
//! Whatever the calls, the following holds, and `remove.rs` relies on it to index without checks.
//! Every item, node and slot that is stored here is in range. So is `end - 1` for every end,
//! saved ones included, and no floor is 0.

mod bounds;
mod change;
mod items;
mod remove;
mod save;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use bounds::Bounds;
pub use items::Items;
pub use remove::{Shortage, Verdict, Wipeout};

use super::rules::Rules;
use crate::bits::{Block, LANES};
use crate::knuth::wording::{Move, Place, Step};
use crate::problem::{Color, Entry, Item, Problem};

/// A node as an element of its item's set. Its option is in the same word, so that a swap moves
/// both with one store.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Member(u64);

impl Member {
    #[inline(always)]
    fn new(option: usize, node: usize) -> Self {
        Self((option as u64) << 32 | node as u64)
    }

    #[inline(always)]
    pub fn option(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// Its index among the problem's entries.
    #[inline(always)]
    pub fn node(self) -> usize {
        self.0 as u32 as usize
    }
}

#[derive(Clone, Copy)]
struct Node {
    item: Item,
    slot: u32,
}

/// The nodes of one option.
#[derive(Clone, Copy)]
struct Span {
    first: Member,
    /// The number of nodes, and of those whose items are secondary. One addition sums both.
    counts: u64,
}

impl Span {
    #[inline(always)]
    fn pack(nodes: u32, secondaries: u32) -> u64 {
        u64::from(secondaries) << 32 | u64::from(nodes)
    }

    #[inline(always)]
    fn unpack(counts: u64) -> (u64, u64) {
        (u64::from(counts as u32), counts >> 32)
    }

    #[inline(always)]
    fn nodes(self) -> Range<usize> {
        self.first.node()..self.first.node() + Self::unpack(self.counts).0 as usize
    }

    #[inline(always)]
    fn member(self, node: usize) -> Member {
        Member(self.first.0 - self.first.node() as u64 + node as u64)
    }
}

/// The end of a *sealed* item, whose set no removal touches. It is below every start.
const SEALED: u32 = 1;

/// So many slots come before the first set and after the last, to keep a look ahead in range.
const MARGIN: u32 = 2;

pub struct Store<'a> {
    pub items: Items,
    pub bounds: Bounds,
    entries: &'a [Entry],
    nodes: Vec<Node>,
    spans: Vec<Span>,
    /// For each node, how many after it in its option have a secondary item.
    secondaries_after: Vec<u32>,
    members: Vec<Member>,
    starts: Vec<u32>,
    ends: Vec<Block>,
    /// For each item, the end at or below which a removal may not simply shrink its set.
    floors: Vec<u32>,
    saved: save::Stack,
}

impl<'a> Store<'a> {
    pub fn new(problem: &'a Problem, rules: Rules) -> Self {
        let entries = problem.options.values();
        assert!(entries.len() < (i32::MAX as u32 - 2 * MARGIN) as usize);
        let (mut starts, mut floors, mut start) = (Vec::new(), Vec::new(), MARGIN);
        for (item, size) in problem.item_sizes().into_iter().enumerate() {
            let lower = problem.bounds.get(item).map(|bounds| bounds.lower);
            starts.push(start);
            floors.push(
                start + lower.map_or(rules.secondary_floor, |lower| lower.max(rules.primary_floor)),
            );
            start += size;
        }
        let mut ends = starts.clone();
        let mut members = vec![Member::default(); (start + MARGIN) as usize];
        let mut nodes = Vec::with_capacity(entries.len());
        let mut secondaries_after = Vec::with_capacity(entries.len());
        let mut spans = Vec::with_capacity(problem.options.len());
        for (option, entries) in problem.options.iter().enumerate() {
            let is_secondary = |entry: &&Entry| !problem.is_primary(entry.item);
            let mut secondaries = entries.iter().filter(is_secondary).count() as u32;
            let counts = Span::pack(entries.len() as u32, secondaries);
            spans.push(Span { first: Member::new(option, nodes.len()), counts });
            for &Entry { item, .. } in entries {
                let slot = ends[item.index()];
                ends[item.index()] += 1;
                members[slot as usize] = Member::new(option, nodes.len());
                nodes.push(Node { item, slot });
                secondaries -= u32::from(!problem.is_primary(item));
                secondaries_after.push(secondaries);
            }
        }
        Self {
            items: Items::new(problem),
            bounds: Bounds::new(problem, &starts),
            entries,
            nodes,
            spans,
            secondaries_after,
            members,
            starts,
            ends: blocks(&ends, SEALED),
            floors,
            saved: save::Stack::default(),
        }
    }

    /// The ends and the tight ends, by item number. In any lane but that of an active primary item,
    /// the end is the smaller.
    #[inline(always)]
    pub fn ends(&self) -> (&[Block], &[Block]) {
        (&self.ends, self.bounds.tight_ends())
    }

    #[inline(always)]
    fn end(&self, item: Item) -> u32 {
        Block::words(&self.ends)[item.0 as usize]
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
        self.starts[item.0 as usize] as usize..self.end(item) as usize
    }

    #[inline(always)]
    pub fn size(&self, item: Item) -> u32 {
        self.slots(item).len() as u32
    }

    /// The live options of an item that is not sealed.
    #[inline(always)]
    pub fn members(&self, item: Item) -> &[Member] {
        &self.members[self.slots(item)]
    }

    #[inline(always)]
    pub fn member(&self, slot: usize) -> Member {
        self.members[slot]
    }

    /// The member that had this index, from 0, when its item was last active.
    #[inline(always)]
    pub fn nth_member(&self, item: Item, index: u32) -> Member {
        self.member((self.starts[item.0 as usize] + index) as usize)
    }

    #[inline(always)]
    pub fn nodes_of(&self, option: usize) -> Range<usize> {
        self.spans[option].nodes()
    }

    pub fn first_member_of(&self, option: usize) -> Member {
        self.spans[option].first
    }

    #[inline(always)]
    pub fn item(&self, node: usize) -> Item {
        self.nodes[node].item
    }

    #[inline(always)]
    pub fn color(&self, node: usize) -> Color {
        self.entries[node].color
    }

    #[inline(always)]
    pub fn place(&self, member: Member) -> Place {
        let offset = member.node() - self.nodes_of(member.option()).start;
        Place { option: member.option() as u32, offset: offset as u32 }
    }

    /// The inclusion of a member's option, with its place in its item's set.
    pub fn step(&self, member: Member) -> Step {
        let Node { item, slot } = self.nodes[member.node()];
        let rank = slot - self.starts[item.index()] + 1;
        Step { choice: Move::Include(self.place(member)), rank, degree: self.size(item) }
    }

    /// The mems for walking from a node back to the spacer before its option.
    #[inline(always)]
    pub fn walk_back_mems(&self, member: Member) -> u64 {
        u64::from(self.place(member).offset) + 1
    }

    /// Keeps removals away from an item's set, until a state from before this is restored.
    #[inline(always)]
    pub fn seal(&mut self, item: Item) {
        Block::words_mut(&mut self.ends)[item.0 as usize] = SEALED;
    }

    /// Deactivates an item and seals it.
    #[inline(always)]
    pub fn retire(&mut self, item: Item) {
        self.items.deactivate(item);
        self.seal(item);
    }
}

fn blocks(words: &[u32], padding: u32) -> Vec<Block> {
    let mut blocks = vec![Block([padding; LANES]); words.len().div_ceil(LANES)];
    Block::words_mut(&mut blocks)[..words.len()].copy_from_slice(words);
    blocks
}

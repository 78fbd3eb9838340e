//! Sparse sets, with the mems that SSMCC charges for each operation.
//!
//! Invariant: `set[start..end]` of an active item holds its nodes of the live options, and each
//! node knows its slot there. `order[..active]` holds the active items. Both are only ever
//! permuted, so restoring the ends undoes any number of removals. The permutations outlive that,
//! and decide later choices: each swap here is one that the original makes.
//!
//! Whatever the calls, every node, slot and item stored here is in range, every `floor` is at least
//! `LOOKAHEAD`, and no `end` exceeds its first value. The removals rely on that.

mod change;
#[cfg(test)]
mod tests;

pub use change::Wipeout;

use crate::knuth::meter::Meter;
use crate::knuth::random::Dice;
use crate::knuth::wording::Place;
use crate::problem::{Color, Entry, Item, Problem};

/// The index of one of the problem's entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Node(u32);

impl Node {
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// All that a removal reads of a node, in one place.
#[derive(Clone, Copy)]
struct Member {
    item: Item,
    color: Color,
    slot: u32,
    /// The nodes of its option, to save the original's walk back to their start.
    start: u32,
    end: u32,
}

/// What changes in an item as the search goes deeper.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Column {
    end: u32,
    /// A removal that finds `end <= floor` is special: the item fails, empties, or is `SETTLED`.
    floor: u32,
    /// How many more options a primary item must take, if that is above zero.
    need: i32,
    item: Item,
}

/// The floor of an inactive secondary item.
const SETTLED: u32 = u32::MAX;

/// Nodes are prefetched from so many slots below the one in hand. As many precede the first set.
const LOOKAHEAD: u32 = 2;

#[derive(Clone, Copy)]
struct Fixed {
    start: u32,
    slack: i32,
}

/// What an active primary item still asks for, and can get.
#[derive(Clone, Copy)]
pub struct Demand {
    pub size: u32,
    pub lower: u32,
    pub upper: u32,
}

/// Where a saved state lies on the stack.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    start: usize,
    active: u32,
    active_primary: u32,
}

pub struct SparseSets<'a> {
    problem: &'a Problem,
    set: Vec<Node>,
    members: Vec<Member>,
    columns: Vec<Column>,
    fixed: Vec<Fixed>,
    order: Vec<Item>,
    positions: Vec<u32>,
    active: u32,
    active_primary: u32,
    first_secondary: Item,
    saved: Vec<Column>,
}

impl<'a> SparseSets<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let entries = problem.options.values();
        let items = problem.item_count() as u32;
        let (mut columns, mut fixed, mut start) = (Vec::new(), Vec::new(), LOOKAHEAD);
        for (size, item) in problem.item_sizes().into_iter().zip(0..) {
            let (lower, upper) =
                problem.bounds.get(item as usize).map_or((0, 0), |b| (b.lower, b.upper));
            columns.push(Column {
                end: start,
                floor: start + lower.max(1),
                need: lower as i32,
                item: Item(item),
            });
            fixed.push(Fixed { start, slack: (upper - lower) as i32 });
            start += size;
        }
        let mut set = vec![Node(0); LOOKAHEAD as usize + entries.len()];
        let mut members = Vec::with_capacity(entries.len());
        for span in (0..problem.options.len()).map(|option| problem.options.span(option)) {
            let (start, end) = (span.start as u32, span.end as u32);
            for (&Entry { item, color }, node) in entries[span].iter().zip(start..) {
                let slot = columns[item.index()].end;
                columns[item.index()].end += 1;
                set[slot as usize] = Node(node);
                members.push(Member { item, color, slot, start, end });
            }
        }
        Self {
            problem,
            set,
            members,
            columns,
            fixed,
            order: (0..items).map(Item).collect(),
            positions: (0..items).collect(),
            active: items,
            active_primary: problem.primary_count() as u32,
            first_secondary: Item(problem.primary_count() as u32),
            saved: Vec::new(),
        }
    }

    /// Every item, the active ones first.
    pub fn order(&self) -> &[Item] {
        &self.order
    }

    pub fn active_items(&self) -> &[Item] {
        &self.order()[..self.active as usize]
    }

    pub fn is_active(&self, item: Item) -> bool {
        self.positions[item.index()] < self.active
    }

    pub fn is_primary(&self, item: Item) -> bool {
        item < self.first_secondary
    }

    pub fn has_active_secondary(&self) -> bool {
        self.active > self.active_primary
    }

    /// Whether a primary item would fail or empty if it lost an option.
    pub fn is_tight(&self, item: Item) -> bool {
        self.columns[item.index()].end == self.columns[item.index()].floor
    }

    pub fn size(&self, item: Item) -> u32 {
        self.columns[item.index()].end - self.fixed[item.index()].start
    }

    #[inline(always)]
    pub fn demand(&self, item: Item) -> Demand {
        let need = self.columns[item.index()].need;
        let upper = (need + self.fixed[item.index()].slack) as u32;
        Demand { size: self.size(item), lower: need.max(0) as u32, upper }
    }

    /// An active primary item's options, less those that it needs, plus one.
    #[inline(always)]
    pub fn degree(&self, item: Item) -> i32 {
        let Column { end, floor, need, .. } = self.columns[item.index()];
        (end - floor) as i32 + 1 + i32::from(need <= 0)
    }

    pub fn first_node(&self, item: Item) -> Node {
        self.set[self.fixed[item.index()].start as usize]
    }

    pub fn place(&self, node: Node) -> Place {
        let option = self.problem.options.list_of(node.index()) as u32;
        Place { option, offset: node.0 - self.members[node.index()].start }
    }

    pub fn shuffle(&mut self, dice: &mut Dice, meter: &mut Meter) {
        for last in (1..self.active).rev() {
            self.swap_items(self.order[dice.below(last + 1) as usize], last);
            meter.charge(Dice::MEMS + 6);
        }
    }

    #[inline(always)]
    pub fn deactivate(&mut self, item: Item) {
        self.active -= 1;
        self.swap_items(item, self.active);
        self.active_primary -= u32::from(self.is_primary(item));
        self.columns[item.index()].floor = SETTLED;
    }

    #[inline]
    pub fn save(&mut self, meter: &mut Meter) -> Mark {
        let mark = Mark {
            start: self.saved.len(),
            active: self.active,
            active_primary: self.active_primary,
        };
        let active = &self.order[..self.active as usize];
        self.saved.extend(active.iter().map(|&item| self.columns[item.index()]));
        meter.max_saved = meter.max_saved.max(self.saved.len());
        meter.charge(1 + 4 * u64::from(mark.active) + u64::from(mark.active_primary));
        mark
    }

    /// Goes back to the latest saved state, and forgets it.
    pub fn restore(&mut self, mark: Mark, meter: &mut Meter) {
        for column in &self.saved[mark.start..] {
            self.columns[column.item.index()] = *column;
        }
        self.saved.truncate(mark.start);
        (self.active, self.active_primary) = (mark.active, mark.active_primary);
        meter.charge(1 + 3 * u64::from(mark.active) + u64::from(mark.active_primary));
    }

    #[inline(always)]
    fn swap_items(&mut self, item: Item, to: u32) {
        let (from, other) = (self.positions[item.index()], self.order[to as usize]);
        self.order[from as usize] = other;
        self.positions[other.index()] = from;
        self.order[to as usize] = item;
        self.positions[item.index()] = to;
    }
}

//! Sparse sets, with the mems that SSMCC charges for each operation.
//!
//! Invariant: `set[start..end]` of an active item holds its nodes of the live options, and each
//! node knows its slot there. `order[..active]` holds the active items. Both are only ever
//! permuted, so restoring the ends undoes any number of removals. The permutations outlive that,
//! and decide later choices: each swap here is one that the original makes.

#[cfg(test)]
mod tests;

use super::Place;
use super::array::{Array, Position};
use crate::meter::Meter;
use crate::problem::{Color, Entry, Item, Problem};
use crate::random::Dice;

/// The index of one of the problem's entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Node(u32);

impl Position for Node {
    fn position(self) -> usize {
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

/// A primary item that has too few options left. The sets are then only fit to be restored.
pub struct Wipeout(pub Item);

pub struct SparseSets<'a> {
    problem: &'a Problem,
    set: Array<u32, Node>,
    members: Array<Node, Member>,
    columns: Array<Item, Column>,
    fixed: Array<Item, Fixed>,
    order: Array<u32, Item>,
    positions: Array<Item, u32>,
    active: u32,
    active_primary: u32,
    first_secondary: Item,
    saved: Vec<Column>,
}

impl<'a> SparseSets<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let entries = problem.options.values();
        let items = problem.item_count() as u32;
        let (mut columns, mut fixed, mut start) = (Vec::new(), Vec::new(), 0);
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
        let mut set = vec![Node(0); entries.len()];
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
            set: set.into(),
            members: members.into(),
            columns: columns.into(),
            fixed: fixed.into(),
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
        self.order.all()
    }

    pub fn active_items(&self) -> &[Item] {
        &self.order()[..self.active as usize]
    }

    pub fn is_active(&self, item: Item) -> bool {
        self.positions[item] < self.active
    }

    pub fn is_primary(&self, item: Item) -> bool {
        item < self.first_secondary
    }

    pub fn has_active_secondary(&self) -> bool {
        self.active > self.active_primary
    }

    /// Whether a primary item would fail or empty if it lost an option.
    pub fn is_tight(&self, item: Item) -> bool {
        self.columns[item].end == self.columns[item].floor
    }

    pub fn size(&self, item: Item) -> u32 {
        self.columns[item].end - self.fixed[item].start
    }

    #[inline(always)]
    pub fn demand(&self, item: Item) -> Demand {
        let need = self.columns[item].need;
        let upper = (need + self.fixed[item].slack) as u32;
        Demand { size: self.size(item), lower: need.max(0) as u32, upper }
    }

    /// An active primary item's options, less those that it needs, plus one.
    #[inline(always)]
    pub fn degree(&self, item: Item) -> i32 {
        let Column { end, floor, need, .. } = self.columns[item];
        (end - floor) as i32 + 1 + i32::from(need <= 0)
    }

    pub fn first_node(&self, item: Item) -> Node {
        self.set[self.fixed[item].start]
    }

    pub fn place(&self, node: Node) -> Place {
        let option = self.problem.options.list_of(node.position()) as u32;
        Place { option, offset: node.0 - self.members[node].start }
    }

    pub fn shuffle(&mut self, dice: &mut Dice, meter: &mut Meter) {
        for last in (1..self.active).rev() {
            self.swap_items(self.order[dice.below(last + 1)], last);
            meter.charge(Dice::MEMS + 6);
        }
    }

    #[inline(always)]
    pub fn deactivate(&mut self, item: Item) {
        self.active -= 1;
        self.swap_items(item, self.active);
        self.active_primary -= u32::from(self.is_primary(item));
        self.columns[item].floor = SETTLED;
    }

    #[inline]
    pub fn save(&mut self, meter: &mut Meter) -> Mark {
        let mark = Mark {
            start: self.saved.len(),
            active: self.active,
            active_primary: self.active_primary,
        };
        let active = &self.order.all()[..self.active as usize];
        self.saved.extend(active.iter().map(|&item| self.columns[item]));
        meter.max_saved = meter.max_saved.max(self.saved.len());
        meter.charge(1 + 4 * u64::from(mark.active) + u64::from(mark.active_primary));
        mark
    }

    /// Goes back to the latest saved state, and forgets it.
    pub fn restore(&mut self, mark: Mark, meter: &mut Meter) {
        for column in &self.saved[mark.start..] {
            self.columns[column.item] = *column;
        }
        self.saved.truncate(mark.start);
        (self.active, self.active_primary) = (mark.active, mark.active_primary);
        meter.charge(1 + 3 * u64::from(mark.active) + u64::from(mark.active_primary));
    }

    /// Puts a node's option into the solution. `emptied` hears of items left with no options.
    #[inline(always)]
    pub fn include(
        &mut self,
        chosen: Node,
        meter: &mut Meter,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let Member { start, end, .. } = self.members[chosen];
        meter.charge(4 + u64::from(chosen.0 - start) + 1); // the call, and the walk to the start
        for node in (start..end).map(Node) {
            let item = self.members[node].item;
            meter.charge(2); // its item, and that item's position
            if self.is_primary(item) {
                meter.charge(2);
                self.columns[item].need -= 1;
                if self.demand(item).upper > 0 {
                    self.columns[item].floor =
                        self.fixed[item].start + self.demand(item).lower.max(1);
                    self.use_once(node, meter);
                } else {
                    self.columns[item].floor = self.fixed[item].start;
                    self.settle(node, meter, emptied)?;
                }
            } else if self.columns[item].floor != SETTLED {
                meter.charge(1); // the colour
                self.settle(node, meter, emptied)?;
            }
        }
        meter.charge(1); // the spacer
        Ok(())
    }

    /// Takes a node's option out of every active item's set.
    #[inline(always)]
    pub fn exclude(
        &mut self,
        node: Node,
        meter: &mut Meter,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let mut cost = Cost::default();
        let outcome = self.remove::<true>(node, &mut cost, emptied);
        cost.charge::<true>(meter);
        outcome
    }

    /// The chosen option leaves an item that can take more.
    fn use_once(&mut self, node: Node, meter: &mut Meter) {
        let Member { item, slot, .. } = self.members[node];
        if self.size(item) == 1 {
            meter.charge(3 + 5);
            self.deactivate(item);
        } else {
            meter.charge(3 + 6);
            meter.updates += 1;
            self.columns[item].end -= 1;
            self.swap_nodes(node, slot, self.columns[item].end);
        }
    }

    /// Removes the options that clash with `chosen` on its item, and deactivates the item.
    #[inline(always)]
    fn settle(
        &mut self,
        chosen: Node,
        meter: &mut Meter,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let item = self.members[chosen].item;
        meter.charge(1); // the size
        if self.size(item) == 1 {
            // It has no other option.
        } else if self.first_secondary.index() == self.order().len() {
            self.remove_rivals::<false>(chosen, meter, emptied)?;
        } else {
            self.remove_rivals::<true>(chosen, meter, emptied)?;
        }
        meter.charge(6);
        self.deactivate(item);
        Ok(())
    }

    #[inline(never)]
    fn remove_rivals<const SECONDARY: bool>(
        &mut self,
        chosen: Node,
        meter: &mut Meter,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let Member { item, color, slot: own, .. } = self.members[chosen];
        let colored = SECONDARY && color != Color::NONE;
        let mut cost = Cost::default();
        let mut slots = (self.fixed[item].start..self.columns[item].end).rev();
        let outcome = slots.try_for_each(|slot| {
            if slot == own {
                return Ok(());
            }
            let rival = self.set[slot];
            cost.mems += 1 + u64::from(colored);
            if colored && self.members[rival].color == color {
                return Ok(());
            }
            self.remove::<SECONDARY>(rival, &mut cost, emptied)
        });
        cost.charge::<SECONDARY>(meter);
        outcome
    }

    /// `SECONDARY` may be false only if the problem has no secondary item.
    #[inline(always)]
    fn remove<const SECONDARY: bool>(
        &mut self,
        from: Node,
        cost: &mut Cost,
        emptied: &mut impl FnMut(Item),
    ) -> Result<(), Wipeout> {
        let Member { start, end, .. } = self.members[from];
        cost.mems += u64::from(from.0 - start) + 1; // the walk to the start
        cost.nodes += u64::from(end - start);
        for node in (start..end).map(Node) {
            let Member { item, slot, .. } = self.members[node];
            let Column { end: top, floor, .. } = self.columns[item];
            let primary = !SECONDARY || self.is_primary(item);
            cost.mems += u64::from(SECONDARY && primary); // see `Cost::charge`
            if top > floor {
                self.columns[item].end = top - 1;
                self.swap_nodes(node, slot, top - 1);
            } else {
                cost.unmoved += 1;
                if !primary {
                    // It is down to this option, or settled, and then its size is not read.
                    cost.mems -= u64::from(floor == SETTLED);
                } else if self.demand(item).lower > 0 {
                    cost.nodes -= u64::from(end - node.0 - 1);
                    return Err(Wipeout(item));
                } else {
                    cost.mems += 6;
                    self.deactivate(item);
                    emptied(item);
                }
            }
        }
        cost.mems += 1; // the spacer
        Ok(())
    }

    #[inline(always)]
    fn swap_nodes(&mut self, node: Node, from: u32, to: u32) {
        let other = self.set[to];
        self.set[from] = other;
        self.members[other].slot = from;
        self.set[to] = node;
        self.members[node].slot = to;
    }

    #[inline(always)]
    fn swap_items(&mut self, item: Item, to: u32) {
        let (from, other) = (self.positions[item], self.order[to]);
        self.order[from] = other;
        self.positions[other] = from;
        self.order[to] = item;
        self.positions[item] = to;
    }
}

/// The running cost of removals, kept in registers.
#[derive(Default)]
struct Cost {
    mems: u64,
    nodes: u64,
    unmoved: u64,
}

impl Cost {
    fn charge<const SECONDARY: bool>(self, meter: &mut Meter) {
        let updates = self.nodes - self.unmoved;
        // A node's item and its size; then a secondary's position, or a primary's bound and slack.
        let per_node = if SECONDARY { 3 } else { 4 };
        // Each swap moves two nodes and a size.
        meter.charge(self.mems + per_node * self.nodes + 6 * updates);
        meter.updates += updates;
    }
}

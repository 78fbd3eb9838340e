//! Including an option and excluding one: the removals on which SSMCC spends its time.

use super::{Column, LOOKAHEAD, Member, Node, SETTLED, SparseSets};
use crate::knuth::array::Position;
use crate::knuth::meter::Meter;
use crate::problem::{Color, Item};

/// With more nodes than this, a megabyte's worth, most of them are far from the processor.
const CACHED_NODES: usize = (1 << 20) / size_of::<Member>();

/// A primary item that has too few options left. The sets are then only fit to be restored.
pub struct Wipeout(pub Item);

impl SparseSets<'_> {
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
        let outcome = self.remove::<true, false>(node, &mut cost, emptied);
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
        if self.size(item) > 1 {
            let secondary = self.first_secondary.index() < self.order().len();
            match (secondary, self.members.all().len() > CACHED_NODES) {
                (false, false) => self.remove_rivals::<false, false>(chosen, meter, emptied),
                (true, false) => self.remove_rivals::<true, false>(chosen, meter, emptied),
                (_, true) => self.remove_rivals::<true, true>(chosen, meter, emptied),
            }?;
        }
        meter.charge(6);
        self.deactivate(item);
        Ok(())
    }

    #[inline(never)]
    fn remove_rivals<const SECONDARY: bool, const LARGE: bool>(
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
            let (rival, coming) = (self.set[slot], self.set[slot - LOOKAHEAD].position());
            // Its option may reach into the cache lines on either side.
            for near in [coming.wrapping_sub(3), coming, coming + 3] {
                self.members.prefetch(near);
            }
            cost.mems += 1 + u64::from(colored);
            if colored && self.members[rival].color == color {
                return Ok(());
            }
            self.remove::<SECONDARY, LARGE>(rival, &mut cost, emptied)
        });
        cost.charge::<SECONDARY>(meter);
        outcome
    }

    /// `SECONDARY` may be false only if the problem has no secondary item. `LARGE` is only a hint.
    #[inline(always)]
    fn remove<const SECONDARY: bool, const LARGE: bool>(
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
                if LARGE {
                    // This item's next swap moves that node.
                    self.members.prefetch(self.set[top - LOOKAHEAD].position());
                }
                self.columns[item].end = top - 1;
                self.swap_nodes(node, slot, top - 1);
            } else {
                cost.unmoved += 1;
                if !primary {
                    // It is down to this option, or settled, and then its size is not read.
                    cost.settled += u64::from(floor == SETTLED);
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
}

/// The running cost of removals, kept in registers.
#[derive(Default)]
struct Cost {
    mems: u64,
    nodes: u64,
    unmoved: u64,
    settled: u64,
}

impl Cost {
    fn charge<const SECONDARY: bool>(self, meter: &mut Meter) {
        let updates = self.nodes - self.unmoved;
        // A node's item and its size; then a secondary's position, or a primary's bound and slack.
        let per_node = if SECONDARY { 3 } else { 4 };
        // Each swap moves two nodes and a size.
        meter.charge(self.mems + per_node * self.nodes + 6 * updates - self.settled);
        meter.updates += updates;
    }
}

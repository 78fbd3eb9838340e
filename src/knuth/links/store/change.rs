//! Making and undoing a change: covering an item, hiding an option, or including one.
//!
//! A change only marks the options that it hides, and touches no secondary item's length. The mems
//! are sums over those options, and the same for undoing as for doing.
//!
//! The hot loops are `#[inline]`, not `always`: optimised on their own first, they are known not
//! to write over the arrays' addresses, which then stay in registers.

use std::hint::select_unpredictable;

use super::{Links, OPEN, Row};
use crate::knuth::meter::Meter;
use crate::problem::{Color, Entry, Item};

/// Where a change begins on each stack, and what it costs to make or to undo.
#[derive(Clone, Copy, Default)]
pub struct Change {
    hidden: usize,
    agreed: usize,
    closed: usize,
    copied_lengths: bool,
    mems: u64,
    /// Below zero until the options are tallied.
    length_mems: i64,
}

impl Links<'_> {
    /// Deactivates a primary item and hides its options.
    #[inline(always)]
    pub fn cover(&mut self, item: Item, meter: &mut Meter) {
        self.thin_if_due();
        let mut change = self.begin();
        self.cover_within(item, &mut change, meter);
        self.finish(change, meter);
    }

    /// Hides one option, and pays as for a step down a column to it.
    #[inline(never)]
    pub fn hide(&mut self, option: u32, meter: &mut Meter) {
        self.thin_if_due();
        let change = self.begin();
        self.hidden.push_if(true, option);
        self.live[option] = false;
        self.finish(change, meter);
    }

    /// Does what choosing a hidden option means for its items, but the one `branched` on.
    /// Only `LOWER` lowers their bounds, and then `raise_bounds` must go with the undoing.
    /// Each primary item costs `bound_mems` more.
    #[inline(always)]
    pub fn include<const LOWER: bool>(
        &mut self,
        option: u32,
        branched: Item,
        bound_mems: u64,
        meter: &mut Meter,
    ) {
        let change = &mut self.begin();
        let entries = &self.problem.options[option as usize];
        let (own, len) = (self.place(option, branched).offset as usize, entries.len());
        change.mems = len as u64 + 1; // the other items, and two for the spacer
        for next in own + 1..own + len {
            let Entry { item, color } =
                entries[select_unpredictable(next < len, next, next.wrapping_sub(len))];
            if self.problem.is_primary(item) {
                change.mems += bound_mems;
                if LOWER {
                    self.primaries[item].bound -= 1;
                }
                if !LOWER || self.primaries[item].bound == 0 {
                    self.cover_within(item, change, meter);
                }
                continue;
            }
            let start = self.hidden.len();
            if color == Color::NONE {
                change.mems += 3; // its neighbours' links
                self.hide_within(item, change, meter);
            } else if self.closed_at[item] == OPEN {
                self.purify_within(item, color, change, meter);
            }
            // An item keeps its length as its own options go.
            change.length_mems -= 2 * (self.hidden.len() - start) as i64;
        }
        self.finish(*change, meter);
    }

    /// Takes back the latest change.
    #[inline(always)]
    pub fn undo(&mut self, meter: &mut Meter) {
        let Some(change) = self.changes.pop() else { return };
        meter.charge(change.mems);
        meter.length_mems += change.length_mems as u64;
        self.lasting = self.lasting.min(change.hidden);
        while self.omitted > change.hidden {
            self.omitted = self.omitted_before.pop().unwrap_or(0);
            self.columns.pop_copy();
        }
        if change.copied_lengths {
            self.lengths.pop_copy();
            self.revive::<false>(change);
        } else {
            self.revive::<true>(change);
        }
    }

    #[inline]
    fn revive<const RECOUNT: bool>(&mut self, change: Change) {
        for &option in self.hidden.cut(change.hidden) {
            self.live[option] = true;
            if RECOUNT {
                let Row { start, end, .. } = self.rows[option];
                for &item in self.row_primaries.between(start, end) {
                    self.lengths[item] += 1;
                }
            }
        }
        for &option in self.agreed.cut(change.agreed) {
            self.rows[option].purified -= 1;
        }
        for &item in self.closed.cut(change.closed).iter().rev() {
            self.closed_at[item] = OPEN;
            self.active.restore(item);
        }
    }

    #[inline(always)]
    fn thin_if_due(&mut self) {
        if self.patience < 0 {
            self.thin();
        }
    }

    #[inline(always)]
    fn begin(&self) -> Change {
        Change {
            hidden: self.hidden.len(),
            agreed: self.agreed.len(),
            closed: self.closed.len(),
            ..Change::default()
        }
    }

    /// Copies the columns without the options that have long been hidden, if 3 in 8 would go.
    #[inline(never)]
    fn thin(&mut self) {
        let options = self.live.all().len();
        if 8 * (options - self.lasting) < 5 * (options - self.omitted) {
            let recent = self.hidden.since(self.lasting);
            recent.iter().for_each(|&option| self.live[option] = true);
            if self.columns.push_copy(&self.live) {
                self.omitted_before.push(std::mem::replace(&mut self.omitted, self.lasting));
            }
            recent.iter().for_each(|&option| self.live[option] = false);
        }
        self.lasting = self.hidden.len();
        // Waiting for walks to cost about as much as a copy keeps the copying in proportion.
        self.patience = (3 * self.columns.size() / 4 + 3 * self.problem.item_count()) as isize;
    }

    /// Returns where the options that the item hides will start.
    #[inline(always)]
    fn close(&mut self, item: Item) -> usize {
        self.closed.push_if(true, item);
        self.closed_at[item] = self.hidden.len() as u32;
        self.hidden.len()
    }

    #[inline(always)]
    fn cover_within(&mut self, item: Item, change: &mut Change, meter: &mut Meter) {
        change.mems += 3; // its neighbours' links
        self.deactivate(item);
        self.hide_within(item, change, meter);
    }

    #[inline]
    fn hide_within(&mut self, item: Item, change: &mut Change, meter: &mut Meter) {
        self.close(item);
        let column = self.columns.options(item);
        for &option in column {
            self.hidden.push_if(std::mem::take(&mut self.live[option]), option);
        }
        self.patience -= column.len() as isize;
        change.mems += 1; // the top of the list
        meter.updates += 1;
    }

    #[inline(never)]
    fn purify_within(&mut self, item: Item, color: Color, change: &mut Change, meter: &mut Meter) {
        let (start, first_agreed) = (self.close(item), self.agreed.len());
        let column = self.columns.options(item);
        for (&option, own_color) in column.iter().zip(self.columns.colors(item)) {
            let agrees = own_color == color;
            let live = self.live[option];
            self.live[option] = live & agrees;
            self.hidden.push_if(live & !agrees, option);
            self.agreed.push_if(live & agrees, option);
        }
        let (hidden, agreed) = (self.hidden.since(start), self.agreed.since(first_agreed));
        agreed.iter().for_each(|&option| self.rows[option].purified += 1);
        self.patience -= column.len() as isize;
        // The colour and the top of the list; each node's colour; a step and a mark if it agrees.
        change.mems += (2 + hidden.len() + 3 * agreed.len()) as u64;
        if self.eager_purify {
            let rows = hidden.iter().map(|&option| self.rows[option]);
            change.mems += rows.map(|row| u64::from(row.purified)).sum::<u64>();
        }
        meter.cleansings += 1 + agreed.len() as u64;
    }

    #[inline(always)]
    fn finish(&mut self, mut change: Change, meter: &mut Meter) {
        change.copied_lengths =
            self.hidden.len() - change.hidden >= self.worth_copying && self.lengths.push_copy();
        self.tally(&mut change, meter);
        self.changes.push(change);
    }

    /// Takes the options that a change hid off their items' lengths, and pays for them.
    #[inline]
    fn tally(&mut self, change: &mut Change, meter: &mut Meter) {
        let hidden = self.hidden.since(change.hidden);
        let (mut nodes, mut primary, mut purified) = (0, 0, 0);
        for &option in hidden {
            let row = self.rows[option];
            for &item in self.row_primaries.between(row.start, row.end) {
                self.lengths[item] -= 1;
            }
            nodes += u64::from(row.len);
            primary += u64::from(row.end - row.start);
            purified += u64::from(row.purified);
        }
        // The originals unlink every node but the purified and the one they came in by.
        let updates = nodes - purified - hidden.len() as u64;
        // The step to the option, its spacer, each other node's colour, and five to unlink it.
        change.mems += 2 * hidden.len() as u64 + nodes + 5 * updates;
        change.length_mems += 2 * (nodes - purified - primary) as i64;
        meter.charge(change.mems);
        meter.length_mems += change.length_mems as u64;
        meter.updates += updates;
    }
}

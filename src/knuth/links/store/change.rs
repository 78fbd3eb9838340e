//! Making and undoing a change: covering an item, hiding an option, or including one.
//!
//! A change only marks the options that it hides, and touches no secondary item's length. The mems
//! are sums over those options, and the same for undoing as for doing.

use std::hint::select_unpredictable;

use super::{Links, OPEN};
use crate::knuth::meter::Meter;
use crate::problem::{Color, Entry, Item};

/// Where a change begins on each stack, and what it costs to make or to undo.
#[derive(Clone, Copy, Default)]
pub struct Change {
    hidden: usize,
    agreed: usize,
    closed: usize,
    taken: usize,
    /// The options from this one on are left alone.
    limit: Option<u32>,
    copied_lengths: bool,
    mems: u64,
    /// It is below zero until the hidden options have been counted.
    length_mems: i64,
}

impl<'a> Links<'a> {
    /// Deactivates a primary item and hides its options.
    #[inline(always)]
    pub fn cover(&mut self, item: Item, meter: &mut Meter) {
        self.thin_if_due();
        let mut change = self.begin(None);
        self.cover_within(item, &mut change, meter);
        self.finish(change, meter);
    }

    /// DLX5's `cover`, which leaves alone the options from `limit` on.
    #[inline(always)]
    pub fn cover_below(&mut self, item: Item, limit: u32, meter: &mut Meter) {
        self.thin_if_due();
        let mut change = self.begin(Some(limit));
        self.cover_within(item, &mut change, meter);
        self.finish(change, meter);
    }

    /// Hides one option, and pays as for a step down a column to it.
    #[inline(never)]
    pub fn hide(&mut self, option: u32, meter: &mut Meter) {
        self.thin_if_due();
        let change = self.begin(None);
        self.hidden.push(option);
        self.live[option as usize] = false;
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
        self.include_within::<LOWER>(self.begin(None), option, branched, bound_mems, meter);
    }

    /// DLX5's `include`, which leaves alone the options from `limit` on.
    #[inline(always)]
    pub fn include_below(&mut self, option: u32, branched: Item, limit: u32, meter: &mut Meter) {
        self.include_within::<false>(self.begin(Some(limit)), option, branched, 0, meter);
    }

    /// DLX6's `include`, which passes over a secondary item that has no options left. It does not
    /// pay for deactivating one, since the caller keeps track of which are active.
    #[inline(always)]
    pub fn include_unless_empty(&mut self, option: u32, branched: Item, meter: &mut Meter) {
        let change = &mut self.begin(None);
        for Entry { item, color } in self.other_entries(option, branched, change) {
            if self.problem.is_primary(item) {
                self.cover_within(item, change, meter);
                continue;
            }
            change.mems += 1; // its length
            if self.closed_at[item.index()] != OPEN || self.options_of(item).next().is_none() {
                continue;
            }
            if color == Color::NONE {
                self.take_within(item, change, meter);
            } else {
                // Its colour is stored, and its length is read and stored.
                change.mems += 3 + self.purify_within(item, color, None, meter);
            }
        }
        self.finish(*change, meter);
    }

    /// Goes round an option from the item that was branched on, and pays for the way.
    #[inline(always)]
    fn other_entries(
        &self,
        option: u32,
        branched: Item,
        change: &mut Change,
    ) -> impl Iterator<Item = Entry> + use<'a> {
        let entries = &self.problem.options[option as usize];
        let (own, len) = (self.place(option, branched).offset as usize, entries.len());
        change.mems += len as u64 + 1; // the other items, and two for the spacer
        (own + 1..own + len).map(move |next| {
            entries[select_unpredictable(next < len, next, next.wrapping_sub(len))]
        })
    }

    #[inline(always)]
    fn include_within<const LOWER: bool>(
        &mut self,
        mut change: Change,
        option: u32,
        branched: Item,
        bound_mems: u64,
        meter: &mut Meter,
    ) {
        let change = &mut change;
        for Entry { item, color } in self.other_entries(option, branched, change) {
            if self.problem.is_primary(item) {
                change.mems += bound_mems;
                if LOWER {
                    self.primaries[item.index()].bound -= 1;
                }
                if !LOWER || self.primaries[item.index()].bound == 0 {
                    self.cover_within(item, change, meter);
                }
                continue;
            }
            let start = self.hidden.len();
            if color == Color::NONE {
                change.mems += 3; // its neighbours' links
                self.take_within(item, change, meter);
            } else if self.closed_at[item.index()] == OPEN {
                change.mems += self.purify_within(item, color, change.limit, meter);
            }
            // An item keeps its length as its own options go.
            change.length_mems -= 2 * (self.hidden.len() - start) as i64;
        }
        self.finish(*change, meter);
    }

    /// The options that the latest change hid.
    #[inline(always)]
    pub fn latest_hidden(&self) -> &[u32] {
        self.hidden.since(self.changes.last().map_or(0, |change| change.hidden))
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
        let (options, live) = (self.hidden.cut(change.hidden), &mut *self.live);
        let mut revive = |option: &u32| live[*option as usize] = true;
        if change.copied_lengths {
            options.iter().for_each(revive);
            self.lengths.pop_copy();
        } else {
            self.rows.count(
                options.iter().inspect(|option| revive(option)),
                1,
                self.lengths.all_mut(),
            );
        }
        self.taken.truncate(change.taken);
        if self.agreed.len() > change.agreed {
            self.rows.count_purified(self.agreed.cut(change.agreed), -1);
        }
        let closed_at = &mut self.closed_at[..];
        for &item in self.closed.cut(change.closed).iter().rev() {
            closed_at[item.index()] = OPEN;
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
    fn begin(&self, limit: Option<u32>) -> Change {
        Change {
            hidden: self.hidden.len(),
            agreed: self.agreed.len(),
            closed: self.closed.len(),
            taken: self.taken.len(),
            limit,
            mems: limit.is_some().into(), // the level keeps its limit
            ..Change::default()
        }
    }

    /// Copies the columns without the options that have long been hidden, if 3 in 8 would go.
    #[inline(never)]
    fn thin(&mut self) {
        let options = self.live.len();
        if 8 * (options - self.lasting) < 5 * (options - self.omitted) {
            let recent = self.hidden.since(self.lasting);
            recent.iter().for_each(|&option| self.live[option as usize] = true);
            if self.columns.push_copy(&self.live) {
                self.omitted_before.push(std::mem::replace(&mut self.omitted, self.lasting));
            }
            recent.iter().for_each(|&option| self.live[option as usize] = false);
        }
        self.lasting = self.hidden.len();
        // Waiting for walks to cost about as much as a copy keeps the copying in proportion.
        self.patience = (3 * self.columns.size() / 4 + 3 * self.problem.item_count()) as isize;
    }

    /// Returns where the options that the item hides will start.
    #[inline(always)]
    fn close(&mut self, item: Item) -> usize {
        self.closed.push(item);
        self.closed_at[item.index()] = self.hidden.len() as u32;
        self.hidden.len()
    }

    #[inline(always)]
    fn cover_within(&mut self, item: Item, change: &mut Change, meter: &mut Meter) {
        change.mems += 3; // its neighbours' links
        self.deactivate(item);
        self.close(item);
        self.hide_within(item, change, meter);
    }

    /// Covers a secondary item.
    #[inline(always)]
    fn take_within(&mut self, item: Item, change: &mut Change, meter: &mut Meter) {
        self.taken.push((item, self.hidden.len() as u32));
        self.hide_within(item, change, meter);
    }

    #[inline(always)]
    fn hide_within(&mut self, item: Item, change: &mut Change, meter: &mut Meter) {
        let (column, rest) = self.columns.column(item).split(change.limit);
        let count = column.hide(&mut self.live, self.hidden.above(column.len()));
        self.hidden.raise(count);
        self.patience -= column.len() as isize;
        change.mems += 1; // the top of the list
        change.mems += self.cost_mems(change.limit, count, rest);
        meter.updates += 1;
    }

    /// Returns the mems, but for those of hiding.
    #[inline(never)]
    fn purify_within(
        &mut self,
        item: Item,
        color: Color,
        limit: Option<u32>,
        meter: &mut Meter,
    ) -> u64 {
        let (start, first_agreed) = (self.close(item), self.agreed.len());
        let (column, rest) = self.columns.column(item).split(limit);
        let (hidden, agreed) = (self.hidden.above(column.len()), self.agreed.above(column.len()));
        let (hidden, agreed) = column.purify(color, &mut self.live, hidden, agreed);
        self.hidden.raise(hidden);
        self.agreed.raise(agreed);
        self.patience -= column.len() as isize;
        self.rows.count_purified(self.agreed.since(first_agreed), 1);
        meter.cleansings += 1 + agreed as u64;
        let reread = if self.eager_purify { self.hidden.since(start) } else { &[] };
        let reread: u64 = reread.iter().map(|&option| u64::from(self.rows.purified(option))).sum();
        // The colour and the top of the list; each node's colour; a step and a mark if it agrees.
        (2 + hidden + 3 * agreed) as u64 + reread + self.cost_mems(limit, hidden + agreed, rest)
    }

    /// Under a limit, a walk reads the cost of each option that it takes, and of the first live one
    /// in the `rest` of the column. The dearest options are the likeliest to be live.
    #[inline(always)]
    fn cost_mems(&self, limit: Option<u32>, taken: usize, rest: &[u32]) -> u64 {
        let stops_short = || rest.iter().rev().any(|&option| self.live[option as usize]);
        limit.map_or(0, |_| taken as u64 + u64::from(stops_short()))
    }

    /// Takes the options that a change hid off their items' lengths, and pays for them.
    #[inline(always)]
    fn finish(&mut self, mut change: Change, meter: &mut Meter) {
        let hidden = self.hidden.since(change.hidden);
        change.copied_lengths = hidden.len() >= self.worth_copying && self.lengths.push_copy();
        let nodes = self.rows.count(hidden.iter(), -1, self.lengths.all_mut());
        // The originals unlink every node but the purified and the one they came in by.
        let updates = nodes.all - nodes.purified - hidden.len() as u64;
        // The step to the option, its spacer, each other node's colour, and five to unlink it.
        change.mems += 2 * hidden.len() as u64 + nodes.all + 5 * updates;
        change.length_mems += 2 * (nodes.all - nodes.purified - nodes.primary) as i64;
        if change.limit.is_some() {
            change.mems -= change.length_mems as u64; // DLX5 has no lengths for secondary items
        }
        meter.charge(change.mems);
        meter.length_mems += change.length_mems as u64;
        meter.updates += updates;
        self.changes.push(change);
    }
}

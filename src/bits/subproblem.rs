//! Which items still constrain a set of live options, numbered afresh from 0 as *columns*.
//!
//! The columns that need options come first, in the items' order. Then come those that only
//! count options, and last those that only make them clash. The first two kinds are the *lanes*.

use super::Model;
use crate::problem::{Bounds, Color, Item};

#[derive(Clone, Copy)]
pub struct Column {
    pub item: Item,
    /// Its live options. Here and below, an option counts as often as its weight says.
    pub size: u32,
    /// How many more options the item must take.
    pub need: u32,
    /// How many more it can take: 1 for a secondary item.
    pub room: u32,
}

impl Column {
    /// Whether it takes a counter to know when the item is full.
    pub fn is_counted(&self) -> bool {
        1 < self.room && self.room < self.size
    }
}

#[derive(Clone, Copy)]
struct Seen {
    size: u32,
    lowest: Color,
    highest: Color,
    column: u32,
}

const UNSEEN: Seen =
    Seen { size: 0, lowest: Color(u32::MAX), highest: Color::NONE, column: u32::MAX };

pub struct Subproblem<'a> {
    pub model: &'a Model<'a>,
    /// How many of the chosen options have each primary item.
    used: Vec<u32>,
    seen: Vec<Seen>,
    touched: Vec<Item>,
    pub options: Vec<u32>,
    pub columns: Vec<Column>,
    pub needy: usize,
    pub lanes: usize,
    pub entries: usize,
    /// Scratch space for numbering colours. All zero between uses.
    pub(super) colors: Vec<u32>,
}

impl<'a> Subproblem<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            used: vec![0; model.bounds.len()],
            seen: vec![UNSEEN; model.item_count],
            touched: Vec::new(),
            options: Vec::new(),
            columns: Vec::new(),
            needy: 0,
            lanes: 0,
            entries: 0,
            colors: vec![0; model.color_count],
        }
    }

    /// Records that an option was chosen (1) or given up (-1).
    #[inline]
    pub fn count_uses(&mut self, option: u32, change: i32) {
        // An item that is used once leaves no live option to ask about it.
        if self.model.has_multiplicities {
            for (entry, weight) in self.model.terms(option) {
                if let Some(used) = self.used.get_mut(entry.item.index()) {
                    *used = used.wrapping_add_signed(change * weight as i32);
                }
            }
        }
    }

    pub fn used(&self, item: usize) -> u32 {
        self.used[item]
    }

    /// Surveys `self.options`, which must be in increasing order.
    pub fn take(&mut self) {
        for item in self.touched.drain(..) {
            self.seen[item.index()] = UNSEEN;
        }
        self.entries = 0;
        let seen = &mut self.seen[..];
        for &option in &self.options {
            let entries = self.model.entries(option);
            self.entries += entries.len();
            for entry in entries {
                let seen = &mut seen[entry.item.index()];
                if seen.size == 0 {
                    self.touched.push(entry.item);
                }
                seen.size += 1;
                seen.lowest = seen.lowest.min(entry.color);
                seen.highest = seen.highest.max(entry.color);
            }
        }
        for &option in self.options.iter().take_while(|_| self.model.has_weights()) {
            self.model
                .terms(option)
                .for_each(|(it, weight)| seen[it.item.index()].size += weight - 1);
        }
        self.columns.clear();
        for &item in &self.touched {
            let Seen { size, lowest, highest, .. } = seen[item.index()];
            let (need, room) = match self.model.bounds.get(item.index()) {
                Some(&Bounds { lower, upper }) => {
                    let used = self.used[item.index()];
                    (lower.saturating_sub(used), upper - used)
                }
                None if lowest == Color::NONE || lowest != highest => (0, 1),
                None => continue,
            };
            if need > 0 || room < size {
                let (need, room) = (need.min(size + 1), room.min(size + 1));
                self.columns.push(Column { item, size, need, room });
            }
        }
        let kind =
            |column: &Column| if column.need > 0 { 0 } else { 2 - u64::from(column.is_counted()) };
        self.columns.sort_unstable_by_key(|column| kind(column) << 32 | u64::from(column.item.0));
        self.needy = self.columns.partition_point(|column| kind(column) == 0);
        self.lanes = self.columns.partition_point(|column| kind(column) < 2);
        for (column, number) in self.columns.iter().zip(0..) {
            seen[column.item.index()].column = number;
        }
    }

    /// About how many entries the options that one option kills have, if it fills all its columns.
    pub fn update_cost(&self) -> usize {
        self.entries_killed(|_| 1)
    }

    /// The same on average, since only one of the options that a column takes can fill it.
    pub fn mean_update_cost(&self) -> usize {
        self.entries_killed(|column| column.room.clamp(1, self.options.len().max(1) as u32))
    }

    /// `takers` tells among how many options the killing of a column's others is shared.
    fn entries_killed(&self, takers: impl Fn(&Column) -> u32) -> usize {
        let options = self.options.len().max(1);
        let pairs =
            |it: &Column| u64::from(it.size).min(options as u64).pow(2) / u64::from(takers(it));
        let pairs: u64 = self.columns.iter().map(pairs).sum();
        ((pairs / options as u64) as usize).min(options) * self.entries / options
    }

    #[inline]
    pub fn column_of(&self, item: Item) -> Option<usize> {
        let column = self.seen[item.index()].column;
        (column != UNSEEN.column).then_some(column as usize)
    }
}

//! Which items still constrain a set of live options, numbered afresh from 0 as *columns*.
//!
//! The columns that need options come first, in the items' order. Then come those that only
//! count options, and last those that only make them clash. The first two kinds are the *lanes*.

use super::Model;
use crate::problem::{Bounds, Color, Item};

#[derive(Clone, Copy)]
pub struct Column {
    pub item: Item,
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
            for entry in self.model.entries(option) {
                if let Some(used) = self.used.get_mut(entry.item.index()) {
                    *used = used.wrapping_add_signed(change);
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
        self.entries_killed(|column| u64::from(column.size).pow(2))
    }

    /// The same on average, since only one of the options that a column takes can fill it.
    pub fn mean_update_cost(&self) -> usize {
        self.entries_killed(|column| u64::from(column.size).pow(2) / u64::from(column.room.max(1)))
    }

    /// `pairs` tells how many pairs of a column's options there are, of which one kills the other.
    fn entries_killed(&self, pairs: impl Fn(&Column) -> u64) -> usize {
        let options = self.options.len().max(1);
        let pairs: u64 = self.columns.iter().map(pairs).sum();
        ((pairs / options as u64) as usize).min(options) * self.entries / options
    }

    #[inline]
    pub fn column_of(&self, item: Item) -> Option<usize> {
        let column = self.seen[item.index()].column;
        (column != UNSEEN.column).then_some(column as usize)
    }
}

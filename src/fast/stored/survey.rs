//! The items that still constrain some live options, numbered afresh as *columns*.

use hashbrown::HashMap;

use crate::problem::{Color, Entry, Item, Lists};

pub struct Survey {
    /// In increasing order.
    pub options: Vec<u32>,
    /// How many entries they have.
    pub entries: u64,
    /// Each column's need and room. Those that need options come first, then those that count them.
    pub demands: Vec<(u32, u32)>,
    pub columns: HashMap<Item, u32>,
    /// The sum of the squares of the columns' sizes.
    pairs: u64,
}

impl Survey {
    /// `demand` gives the need and the room of a primary item.
    pub fn new(
        all: &Lists<Entry>,
        mut options: Vec<u32>,
        demand: impl Fn(Item) -> Option<(u32, u32)>,
    ) -> Self {
        options.sort_unstable();
        // Each item's size, and its colour for as long as all its options agree on one.
        let (mut seen, mut entries) = (HashMap::<Item, (u32, Color)>::new(), 0);
        for entry in options.iter().flat_map(|&option| &all[option as usize]) {
            let (size, color) = seen.entry(entry.item).or_insert((0, entry.color));
            (*size, *color) = (*size + 1, if *color == entry.color { *color } else { Color::NONE });
            entries += 1;
        }
        let mut columns = Vec::from_iter(seen.into_iter().filter_map(|(item, (size, color))| {
            let (need, room) = demand(item).or((color == Color::NONE).then_some((0, 1)))?;
            let group = if need > 0 {
                0
            } else if room > 1 {
                1
            } else {
                2
            };
            let demand = (need.min(size + 1), room.min(size + 1));
            (need > 0 || room < size).then_some((group, item, demand, size))
        }));
        columns.sort_unstable();
        Self {
            options,
            entries,
            demands: columns.iter().map(|&(_, _, demand, _)| demand).collect(),
            columns: columns.iter().map(|&(_, item, ..)| item).zip(0..).collect(),
            pairs: columns.iter().map(|&(.., size)| u64::from(size).pow(2)).sum(),
        }
    }

    /// About how many entries the options that one option kills have.
    pub fn updates(&self) -> u64 {
        let options = self.options.len().max(1) as u64;
        (self.pairs / options).min(options) * self.entries / options
    }
}

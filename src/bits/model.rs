//! A problem, rearranged for searches that are free to choose their own order.

use hashbrown::HashMap;

use crate::problem::{Bounds, Color, Entry, Item, Lists, Problem};

pub struct Model {
    /// Sorted so that an item's options lie close together. A colour here belongs to one item.
    pub options: Lists<Entry>,
    /// Each option's index in the problem.
    pub origins: Vec<u32>,
    pub bounds: Vec<Bounds>,
    pub item_count: usize,
    /// One more than the last colour.
    pub color_count: usize,
    pub has_multiplicities: bool,
    /// Whether some item can take more options than it needs.
    pub has_slack: bool,
    /// Whether some item has fewer options than it needs.
    pub is_hopeless: bool,
}

impl Model {
    pub fn new(problem: &Problem) -> Self {
        let mut primaries = Vec::new();
        // The median item stays among a packing's cells, whether its pieces come first or last.
        let mut median = |option: &[Entry]| {
            primaries.clear();
            primaries.extend(
                option.iter().map(|entry| entry.item).filter(|&item| problem.is_primary(item)),
            );
            let middle = (primaries.len() - 1) / 2;
            *primaries.select_nth_unstable(middle).1
        };
        let mut order: Vec<(Item, u32)> =
            problem.options.iter().map(&mut median).zip(0..).collect();
        order.sort_unstable();
        let origins = Vec::from_iter(order.into_iter().map(|(_, origin)| origin));

        let sizes = problem.item_sizes();
        let (mut options, mut colors) = (Lists::default(), HashMap::new());
        for &origin in &origins {
            let entries = problem.options[origin as usize].iter().copied();
            let can_clash =
                |entry: &Entry| problem.is_primary(entry.item) || sizes[entry.item.index()] > 1;
            options.push(entries.filter(can_clash).map(|entry| {
                let fresh = Color(colors.len() as u32 + 1);
                let is_plain = entry.color == Color::NONE;
                Entry {
                    color: if is_plain {
                        entry.color
                    } else {
                        *colors.entry(entry).or_insert(fresh)
                    },
                    ..entry
                }
            }));
        }
        Self {
            options,
            origins,
            bounds: problem.bounds.clone(),
            item_count: problem.item_count(),
            color_count: colors.len() + 1,
            has_multiplicities: problem.bounds.iter().any(|&bounds| bounds != Bounds::ONCE),
            has_slack: problem.has_range(),
            is_hopeless: problem.bounds.iter().zip(sizes).any(|(bounds, size)| size < bounds.lower),
        }
    }

    /// Roughly the cycles to take a census of so many options, and make a store of them.
    pub fn packing_cost(&self, live: usize) -> u64 {
        (1800 + 20 * live * self.options.values().len() / self.options.len().max(1)) as u64
    }

    pub fn entries(&self, option: u32) -> &[Entry] {
        &self.options[option as usize]
    }
}

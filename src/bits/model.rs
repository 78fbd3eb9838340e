//! A problem, rearranged for searches that are free to choose their own order.

use std::borrow::Cow;

use hashbrown::HashMap;

use crate::problem::{Bounds, Color, Entry, Item, Lists, Problem};

/// The work of building any store, and that for each of its entries.
const BUILD_CYCLES: u64 = 1800;
const BUILD_ENTRY_CYCLES: u64 = 20;

pub struct Model<'a> {
    /// Sorted so that an item's options lie close together. A colour here belongs to one item.
    pub options: Cow<'a, Lists<Entry>>,
    /// One for each entry, or none at all. No weight is above its item's upper bound.
    pub weights: Vec<u32>,
    pub bounds: Vec<Bounds>,
    pub item_count: usize,
    /// One more than the last colour.
    pub color_count: usize,
    pub has_multiplicities: bool,
    /// Whether some item can take more options than it needs.
    pub has_slack: bool,
    /// Whether some item cannot get what it needs even from all its options.
    pub is_hopeless: bool,
}

impl<'a> Model<'a> {
    /// Keeps the items' numbers, and takes the options in the order of `origins`.
    pub fn with_order(problem: &Problem, origins: &[u32]) -> Self {
        Self::arranged(problem, &Vec::from_iter(0..problem.item_count() as u32), origins)
    }

    pub fn as_written(problem: &Problem) -> Self {
        Self::with_order(problem, &Vec::from_iter(0..problem.options.len() as u32))
    }

    /// `numbers` has each item's new number, with the primary ones still first. `origins` has the
    /// options in their new order.
    pub fn arranged(problem: &Problem, numbers: &[u32], origins: &[u32]) -> Self {
        let sizes = problem.item_sizes();
        let can_clash =
            |entry: &&Entry| problem.is_primary(entry.item) || sizes[entry.item.index()] > 1;
        let mut options = Lists::with_capacity(origins.len(), problem.options.values().len());
        let mut colors = HashMap::new();
        let mut rename = |&entry: &Entry| Entry {
            item: Item(numbers[entry.item.index()]),
            color: match Color(colors.len() as u32 + 1) {
                _ if entry.color == Color::NONE => Color::NONE,
                fresh => *colors.entry(entry).or_insert(fresh),
            },
        };
        for &origin in origins {
            options
                .push(problem.options[origin as usize].iter().filter(can_clash).map(&mut rename));
        }
        let mut model = Self::of(problem, Cow::Owned(options), colors.len() + 1);
        if !problem.weights.is_empty() {
            let terms = origins.iter().flat_map(|&origin| problem.terms(origin as usize));
            model.weights =
                terms.filter(|(entry, _)| can_clash(&entry)).map(|term| term.1).collect();
        }
        for (&bounds, &number) in problem.bounds.iter().zip(numbers) {
            model.bounds[number as usize] = bounds;
        }
        model
    }

    /// Leaves a problem with no colours or weights in its own order, which is slower to search but takes no
    /// room.
    pub fn in_place(problem: &'a Problem) -> Self {
        Self::of(problem, Cow::Borrowed(&problem.options), 1)
    }

    fn of(problem: &Problem, options: Cow<'a, Lists<Entry>>, color_count: usize) -> Self {
        Self {
            options,
            weights: Vec::new(),
            bounds: problem.bounds.clone(),
            item_count: problem.item_count(),
            color_count,
            has_multiplicities: problem.has_multiplicities(),
            has_slack: problem.has_range(),
            is_hopeless: problem
                .bounds
                .iter()
                .zip(problem.item_loads())
                .any(|(bounds, size)| size < bounds.lower),
        }
    }

    /// The work of building a store for a subproblem with `live` options.
    pub fn build_cost(&self, live: usize) -> u64 {
        let entries = live * self.options.values().len() / self.options.len().max(1);
        BUILD_CYCLES + BUILD_ENTRY_CYCLES * entries as u64
    }

    pub fn has_weights(&self) -> bool {
        !self.weights.is_empty()
    }

    /// An option's entries, with their weights.
    #[inline]
    pub fn terms(&self, option: u32) -> impl Iterator<Item = (Entry, u32)> + Clone {
        self.options.weighted(option as usize, &self.weights)
    }

    pub fn entries(&self, option: u32) -> &[Entry] {
        &self.options[option as usize]
    }
}

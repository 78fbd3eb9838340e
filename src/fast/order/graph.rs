//! A problem as a hypergraph, in which each option joins its items.

use crate::problem::{Bounds, Color, Entry, Lists, options_by_item};

/// An item's neighbours are counted in at most this many of its options, and this many entries of each.
const DEGREE_SAMPLES: usize = 32;
/// The least ratio between the neighbours of a hub and those of the next item that is none.
const HUB_DEGREE_RATIO: f32 = 1.15;
/// The least ratio between the options of a passive item and those of a small one.
const PASSIVE_RATIO: usize = 4;

pub struct Graph<'a> {
    pub options: &'a Lists<Entry>,
    pub bounds: &'a [Bounds],
    /// How many times each item would be used if every option were taken.
    pub loads: Vec<usize>,
    /// The options of each item, in increasing order.
    pub options_of: Lists<u32>,
    /// Items that can take several options, each of which has a much smaller item too. Deciding all
    /// the options of one would take many steps, whose widths a prediction would miss.
    pub is_passive: Vec<bool>,
}

impl<'a> Graph<'a> {
    pub fn new(
        options: &'a Lists<Entry>,
        weights: &[u32],
        bounds: &'a [Bounds],
        item_count: usize,
    ) -> Self {
        let options_of = options_by_item(options, item_count);
        let mut loads = Vec::from_iter(options_of.iter().map(<[u32]>::len));
        for (entry, &weight) in options.values().iter().zip(weights) {
            loads[entry.item.index()] += weight as usize - 1;
        }
        let mut graph = Self { options, bounds, loads, options_of, is_passive: Vec::new() };
        let is_passive = |item| {
            let is_small = |other| {
                PASSIVE_RATIO * graph.size(other) < graph.size(item) && graph.constrains(other)
            };
            graph.bounds_of(item).upper > 1
                && graph.options_of[item].iter().all(|&option| graph.items(option).any(is_small))
        };
        graph.is_passive = (0..item_count).map(is_passive).collect();
        graph
    }

    pub fn item_count(&self) -> usize {
        self.options_of.len()
    }

    #[inline]
    pub fn size(&self, item: usize) -> usize {
        self.options_of.span(item).len()
    }

    /// The mean number of options of the item in an entry.
    pub fn mean_size(&self) -> f32 {
        let squares: f32 =
            self.options_of.iter().map(|options| (options.len() as f32).powi(2)).sum();
        squares / self.options.values().len().max(1) as f32
    }

    #[inline]
    pub fn items(&self, option: u32) -> impl Iterator<Item = usize> + Clone + use<'a> {
        self.options[option as usize].iter().map(|entry| entry.item.index())
    }

    /// The options that are decided once the item is placed.
    #[inline]
    pub fn decided_by(&self, item: u32) -> &[u32] {
        if self.is_passive[item as usize] { &[] } else { &self.options_of[item as usize] }
    }

    /// Whether the item can rule anything out.
    pub fn constrains(&self, item: usize) -> bool {
        let Bounds { lower, upper } = self.bounds_of(item);
        lower > 0 || (upper as usize) < self.loads[item]
    }

    /// A secondary item may be used once, colours aside.
    pub fn bounds_of(&self, item: usize) -> Bounds {
        self.bounds.get(item).copied().unwrap_or(Bounds { lower: 0, upper: 1 })
    }

    /// Whether a solution that has this entry has no other of its item.
    pub fn is_exclusive(&self, entry: &Entry) -> bool {
        entry.color == Color::NONE && self.bounds_of(entry.item.index()).upper == 1
    }

    /// Guesses at which items are local, the likeliest first. The others are hubs, such as the
    /// pieces of a packing, which would put every cell next to every other. After at most
    /// `guesses` of them comes the one that there are no hubs.
    pub fn localities(&self, guesses: usize) -> Vec<Vec<bool>> {
        let degrees = self.degrees();
        let mut sorted = Vec::from_iter(degrees.iter().copied().filter(|&degree| degree > 0));
        sorted.sort_unstable();
        let upper_half = sorted[sorted.len().saturating_sub(1) / 2..].windows(2);
        let gaps = upper_half.map(|pair| (pair[1] as f32 / pair[0] as f32, pair[0]));
        let mut gaps = Vec::from_iter(gaps.filter(|&(gap, _)| gap >= HUB_DEGREE_RATIO));
        gaps.sort_by(|one, other| other.0.total_cmp(&one.0));
        let limits = gaps.iter().take(guesses).map(|&(_, limit)| limit).chain([u32::MAX]);
        let locality = |limit| {
            let is_local = |item| degrees[item] <= limit && self.constrains(item);
            (0..self.item_count()).map(is_local).collect()
        };
        limits.map(locality).collect()
    }

    /// How many items share an option with each, as far as a sample of its options shows.
    fn degrees(&self) -> Vec<u32> {
        let mut seen_by = vec![usize::MAX; self.item_count()];
        let degree = |(item, options): (usize, &[u32])| {
            let (taken, mut degree) = (options.len().min(DEGREE_SAMPLES), 0);
            for part in (0..taken).filter(|_| options.len() > 1) {
                for other in self.items(options[part * options.len() / taken]).take(DEGREE_SAMPLES)
                {
                    degree += u32::from(std::mem::replace(&mut seen_by[other], item) != item);
                }
            }
            degree
        };
        self.options_of.iter().enumerate().map(degree).collect()
    }
}

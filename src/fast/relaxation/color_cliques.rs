//! Which of the options that give an item a colour can share a row.
//!
//! Options that exclude one another anyway can, and one row for them all is both smaller and tighter
//! than a row for each. So the options are dealt out to the largest such cliques that items make.

use crate::bits::Model;
use crate::problem::{Bounds, Color, Entry, Lists};

/// Only this many of an option's items are considered for its clique.
const CLIQUE_CHOICES: usize = 8;

/// Why at most one of some options that give an item the same colour can be taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clique {
    /// They give it no colour.
    Uncolored,
    /// They share this item, which needs one option, and has none that gives no colour.
    Owner(u32),
    /// They share this item, which takes at most one option.
    Item(u32),
    /// There is only this one.
    Lone(u32),
}

pub struct ColorCliques<'a> {
    bounds: &'a [Bounds],
    /// For each option, some of its items that take at most one.
    choices: Lists<u32>,
    sizes: Vec<u32>,
    /// For each item, how many of the present options have it. All zero between calls.
    counts: Vec<u32>,
}

impl<'a> ColorCliques<'a> {
    pub fn new(model: &'a Model, has_colors: &[bool]) -> Self {
        let (mut choices, mut sizes) = (Lists::default(), vec![0; model.item_count]);
        let is_single = |&item: &u32| match model.bounds.get(item as usize) {
            Some(bounds) => bounds.upper == 1,
            None => !has_colors[item as usize],
        };
        let is_needed = has_colors.contains(&true);
        for entries in model.options.iter().filter(|_| is_needed) {
            entries.iter().for_each(|entry| sizes[entry.item.index()] += 1);
            choices.push(entries.iter().map(|it| it.item.0).filter(is_single).take(CLIQUE_CHOICES));
        }
        Self { bounds: &model.bounds, choices, counts: vec![0; sizes.len()], sizes }
    }

    /// Takes the uses of one item, each with its option. Gives them their cliques, and sorts them.
    pub fn sort(&mut self, uses: &mut [(Entry, Clique, u32)]) {
        let first_colored = uses.partition_point(|it| it.0.color == Color::NONE);
        let uses = &mut uses[first_colored..];
        let items =
            Vec::from_iter(uses.iter().flat_map(|it| &self.choices[it.2 as usize]).copied());
        items.iter().for_each(|&item| self.counts[item as usize] += 1);
        let chosen = Vec::from_iter(uses.iter().map(|&(.., option)| {
            let merit = |&item: &u32| (self.is_owner(item), self.counts[item as usize], item);
            self.choices[option as usize].iter().copied().max_by_key(merit)
        }));
        // An item is an owner only if no other has taken any of its options.
        items.iter().for_each(|&item| self.counts[item as usize] = 0);
        chosen.iter().flatten().for_each(|&item| self.counts[item as usize] += 1);
        for ((_, clique, option), &item) in uses.iter_mut().zip(&chosen) {
            *clique = match item {
                Some(item) if self.is_owner(item) => Clique::Owner(item),
                Some(item) => Clique::Item(item),
                None => Clique::Lone(*option),
            };
        }
        items.iter().for_each(|&item| self.counts[item as usize] = 0);
        uses.sort_unstable();
    }

    fn is_owner(&self, item: u32) -> bool {
        let item = item as usize;
        self.bounds.get(item) == Some(&Bounds::ONCE) && self.counts[item] == self.sizes[item]
    }
}

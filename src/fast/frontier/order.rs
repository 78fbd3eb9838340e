//! Orders of the primary items that may keep the frontier narrow. Each gives every item a rank.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::bits::Model;
use crate::problem::Lists;

/// The input's order, which is often a board's cells row by row. Items that reach far past later
/// ones, as a packing's pieces do, go to the end.
pub fn as_written(model: &Model) -> Vec<usize> {
    let (items, options) = (model.bounds.len(), model.options.len());
    let mut last_options = vec![0; items];
    for option in 0..options {
        primaries(model, option).for_each(|item| last_options[item] = option);
    }
    let (mut ranks, mut horizon) = (Vec::from_iter(0..items), options);
    for (rank, &last) in ranks.iter_mut().zip(&last_options).rev() {
        *rank += if last > horizon + options / 2 { items } else { 0 };
        horizon = horizon.min(last);
    }
    ranks
}

/// Greedy order: next is the item with the fewest options that no earlier item
/// has, and of those the one that has waited longest.
pub fn greedy(model: &Model) -> Vec<usize> {
    let (items, options) = (model.bounds.len(), model.options.len());
    let pairs = (0..options)
        .flat_map(|option| primaries(model, option).map(move |item| (item, option as u32)));
    let options_of = Lists::grouped(items, pairs);
    let mut sizes = Vec::from_iter(options_of.iter().map(<[u32]>::len));
    let mut queue = BinaryHeap::from_iter((0..items).map(|item| Reverse((sizes[item], 0, item))));
    let (mut ranks, mut rank) = (vec![0; items], 0);
    let (mut is_decided, mut shrunk) = (vec![false; options], Vec::new());
    while let Some(Reverse((_, _, item))) = queue.pop() {
        if ranks[item] > 0 {
            continue;
        }
        rank += 1;
        ranks[item] = rank;
        for &option in &options_of[item] {
            if !std::mem::replace(&mut is_decided[option as usize], true) {
                shrunk.extend(primaries(model, option as usize).inspect(|&item| sizes[item] -= 1));
            }
        }
        shrunk.sort_unstable();
        shrunk.dedup();
        queue.extend(shrunk.drain(..).map(|item| Reverse((sizes[item], rank, item))));
    }
    ranks
}

pub fn primaries(model: &Model, option: usize) -> impl Iterator<Item = usize> + Clone {
    model.options[option]
        .iter()
        .map(|entry| entry.item.index())
        .filter(|&item| item < model.bounds.len())
}

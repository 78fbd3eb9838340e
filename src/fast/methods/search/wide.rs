//! Branching on an item that has most of the live options.
//!
//! Taking one of its n options kills nearly all the others, so plain branching costs n² in all.
//! Instead its options are dealt into batches, and each batch is tried in a store of its own, beside
//! the options that lack the item. That costs in proportion to n. Options that give the item the same
//! colour can be taken together, so they go into the same batch.

use super::path::Path;
use super::store::{Choice, Store};
use crate::problem::{Color, Lists};

/// An item is wide if it has at least this many batches, each of at least this many options.
const LEAST_WIDE_BATCHES: usize = 4;
const LEAST_BATCH_OPTIONS: usize = 128;

pub struct Wide {
    /// The live options that have the item. A solution takes from at most one batch. The last batch
    /// is empty, and stands for the solutions that do without the item.
    pub batches: Lists<u32>,
    others: Vec<u32>,
    /// The number of items that need options.
    needy: usize,
}

impl Wide {
    pub fn find(store: &dyn Store, choice: Choice, path: &mut Path) -> Option<Self> {
        let live = store.live_count();
        let batch_size = |size: usize| (live - size).max(LEAST_BATCH_OPTIONS);
        let is_wide = |size: usize| size >= LEAST_WIDE_BATCHES * batch_size(size);
        // A survey is worth its cost only if plain branching would be wide too.
        let is_likely = match choice {
            Choice::Branch { degree, .. }
                if path.subproblem.model.color_count > LEAST_BATCH_OPTIONS =>
            {
                degree as usize >= LEAST_WIDE_BATCHES * LEAST_BATCH_OPTIONS
            }
            Choice::Branch { degree, .. } => is_wide(degree as usize),
            _ => is_wide(live),
        };
        (is_likely && path.hold_options(live)).then(|| path.survey(store))?;
        let (subproblem, model) = (&path.subproblem, path.subproblem.model);
        let mut candidates =
            subproblem.columns.iter().filter(|it| it.room == 1 && is_wide(it.size as usize));
        candidates.find_map(|column| {
            let (mut own, mut others) = (Vec::new(), Vec::new());
            for &option in &subproblem.options {
                match model.entries(option).iter().find(|entry| entry.item == column.item) {
                    Some(entry) => own.push((entry.color, option)),
                    None => others.push(option),
                }
            }
            let batches = deal(own, batch_size(column.size as usize))?;
            Some(Self { batches, others, needy: subproblem.needy })
        })
    }

    pub fn branch_count(&self) -> usize {
        self.batches.values().len() + 1
    }

    /// `None` if some item that needs options has none in it, which a store would not notice.
    pub fn store(&self, batch: &[u32], path: &mut Path) -> Option<Box<dyn Store>> {
        let mut options = [batch, &self.others].concat();
        options.sort();
        let store = path.store_of(options);
        (path.subproblem.needy == self.needy).then_some(store)
    }
}

/// Deals options into batches of about `size`. `None` if a colour has more options than that.
fn deal(mut options: Vec<(Color, u32)>, size: usize) -> Option<Lists<u32>> {
    options.sort_unstable();
    let (mut batches, mut batch) = (Lists::default(), Vec::new());
    for group in options.chunk_by(|one, next| one.0 == next.0 && one.0 != Color::NONE) {
        (group.len() <= size).then_some(())?;
        batch.extend(group.iter().map(|&(_, option)| option));
        if batch.len() >= size {
            batches.push(batch.drain(..));
        }
    }
    if !batch.is_empty() {
        batches.push(batch);
    }
    batches.push([]);
    Some(batches)
}

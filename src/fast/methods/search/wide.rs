//! Branching on an item that has most of the live options.
//!
//! Taking one of its n options kills the other n − 1, so plain branching costs n² in all. Instead
//! its options are dealt into batches, and each batch is tried in a store of its own, beside the
//! options that lack the item. That costs in proportion to n.

use super::path::Path;
use super::store::{Choice, Store};

/// An item is wide if it has at least so many batches, of at least so many options.
const LEAST_BATCHES: usize = 4;
const LEAST_BATCH: usize = 128;

pub struct Wide {
    /// The live options that have the item, of which a solution takes at most one.
    own: Vec<u32>,
    others: Vec<u32>,
    /// The number of items that need options.
    needy: usize,
}

impl Wide {
    pub fn find(store: &dyn Store, choice: Choice, path: &mut Path) -> Option<Self> {
        let live = store.live_count();
        let is_wide = |size: usize| size >= LEAST_BATCHES * (live - size).max(LEAST_BATCH);
        match choice {
            Choice::Branch { degree, .. } => is_wide(degree as usize).then_some(())?,
            _ => is_wide(live).then_some(())?,
        }
        path.hold_options(live).then(|| path.survey(store))?;
        let (subproblem, model) = (&path.subproblem, path.subproblem.model);
        let columns = subproblem.columns.iter();
        let widest = columns
            .filter(|column| column.room == 1 && column.item.index() < model.bounds.len())
            .max_by_key(|column| column.size)
            .filter(|column| is_wide(column.size as usize))?;
        let has_it =
            |&option: &u32| model.entries(option).iter().any(|one| one.item == widest.item);
        let (own, others) = subproblem.options.iter().copied().partition(has_it);
        Some(Self { own, others, needy: subproblem.needy })
    }

    /// The last batch is empty, and stands for the solutions that do without the item.
    pub fn batches(&self) -> impl Iterator<Item = &[u32]> {
        self.own.chunks(self.others.len().max(LEAST_BATCH)).chain([&[][..]])
    }

    pub fn branch_count(&self) -> usize {
        self.own.len() + 1
    }

    /// `None` if some item that needs options has none in it, which a store would not notice.
    pub fn store(&self, batch: &[u32], path: &mut Path) -> Option<Box<dyn Store>> {
        let mut options = [batch, &self.others].concat();
        options.sort();
        let store = path.store_of(options);
        (path.subproblem.needy == self.needy).then_some(store)
    }
}

//! Sets of live options that share no column. Their counts multiply.

use super::ledger::{Ledger, Technique};
use super::path::Path;
use super::store::Store;
use crate::bits::Subproblem;
use crate::fast::goal::Goal;
use crate::fast::union_find::UnionFind;
use crate::problem::Lists;

/// The parts, smallest first, if looking for them pays and there are several.
pub fn split(
    store: &dyn Store,
    path: &mut Path,
    ledger: &mut Ledger,
    goal: &Goal,
) -> Option<Lists<u32>> {
    let live = store.live_count();
    if !ledger.affords(Technique::Components, live) {
        return None;
    }
    path.list(store);
    path.subproblem.take();
    let (parts, cost) = (components(&path.subproblem), 300 + 14 * path.subproblem.entries as u64);
    let saved = if parts.is_some() && !matches!(goal, Goal::List(_)) { 0.5 } else { 0.0 };
    ledger.class(live).settle(Technique::Components, cost, saved);
    path.work += cost;
    parts
}

fn components(subproblem: &Subproblem) -> Option<Lists<u32>> {
    let count = subproblem.options.len();
    let (mut sets, mut parts) = (UnionFind::new(count), count);
    // Each option joins the first option of each of its columns.
    let mut firsts = vec![None; subproblem.columns.len()];
    for (position, &option) in subproblem.options.iter().enumerate() {
        let entries = subproblem.model.entries(option).iter();
        for column in entries.filter_map(|entry| subproblem.column_of(entry.item)) {
            parts -= usize::from(sets.unite(*firsts[column].get_or_insert(position), position));
        }
    }
    if parts <= 1 {
        return None;
    }
    let roots = Vec::from_iter((0..count).map(|position| sets.find(position)));
    let groups = Lists::grouped(count, roots.into_iter().zip(subproblem.options.iter().copied()));
    let mut components = Vec::from_iter(groups.iter().filter(|group| !group.is_empty()));
    components.sort_by_key(|component| component.len());
    let mut lists = Lists::with_capacity(parts, count);
    components.into_iter().for_each(|component| lists.push(component.iter().copied()));
    Some(lists)
}

//! Sets of live options that share no column. Their counts multiply.

use super::ledger::{Ledger, Technique};
use super::path::Path;
use super::store::Store;
use crate::bits::Subproblem;
use crate::fast::goal::Goal;
use crate::fast::union_find::UnionFind;

/// The work of looking for parts: a fixed amount, and more for each entry.
const COMPONENTS_CYCLES: u64 = 300;
const COMPONENTS_ENTRY_CYCLES: u64 = 14;
/// The share of a subproblem's work that a split is taken to save.
const SPLIT_SAVING: f32 = 0.5;

/// The parts, smallest first, if looking for them pays and there are several.
pub fn split(
    store: &dyn Store,
    path: &mut Path,
    ledger: &mut Ledger,
    goal: &Goal,
) -> Option<Vec<Vec<u32>>> {
    let live = store.live_count();
    if !ledger.affords(Technique::Components, live) {
        return None;
    }
    path.survey(store);
    let (parts, cost) = (
        components(&path.subproblem),
        COMPONENTS_CYCLES + COMPONENTS_ENTRY_CYCLES * path.subproblem.entries as u64,
    );
    let saved = if parts.is_some() && !matches!(goal, Goal::List(_)) { SPLIT_SAVING } else { 0.0 };
    ledger.class(live).settle(Technique::Components, cost, saved);
    path.work += cost;
    parts.filter(|_| path.hold_options(live))
}

fn components(subproblem: &Subproblem) -> Option<Vec<Vec<u32>>> {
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
    (parts > 1).then(|| {
        let mut groups = vec![Vec::new(); count];
        (0..count).for_each(|member| groups[sets.find(member)].push(subproblem.options[member]));
        groups.retain(|group| !group.is_empty());
        groups.sort_by_key(Vec::len);
        groups
    })
}

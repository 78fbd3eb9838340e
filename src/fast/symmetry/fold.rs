//! Counting one case of each kind.
//!
//! Each solution of a case has exactly one of the case's *openings*. If a symmetry maps one opening
//! onto another, it maps their solutions one to one. So the case's count is the sum, over the orbits
//! of the openings, of the orbit's size times the count of any one member. That holds for the
//! orbits of any set of symmetries, so missing some costs only time.

use std::collections::VecDeque;

use super::graph::Graph;
use super::orbits::orbits;
use super::partition::Partition;
use crate::bits::Subproblem;
use crate::fast::case::{Branch, Case};
use crate::fast::methods::search::{Engine, Path, Store};
use crate::fast::stored::openings::Openings;
use crate::problem::{Entry, Item, Lists};

/// The most vertices and edges that one search for symmetries visits, however large the problem.
const MAX_FOLD_VISITS: u64 = 1 << 25;
/// The work of a visit.
const VISIT_CYCLES: u64 = 20;
/// Making the graph of a case counts as this many visits, and more for each entry.
const CASE_VISITS: u64 = 3000;
const CASE_VISITS_PER_ENTRY: u64 = 5;

/// Weighted cases whose counts add up to that of `whole`. An opening may have symmetries of its own,
/// so cases are split again for as long as the budget lasts.
///
/// It visits up to `budget` vertices and edges. It also tells whether a larger one might fold more.
pub fn fold(
    engine: &Engine,
    budget: u64,
    path: &mut Path,
    root: &mut dyn Store,
    whole: Case,
) -> (Vec<Branch>, bool) {
    // The openings are made for options that count once.
    if engine.model.has_weights() {
        return (vec![Branch::whole(whole)], false);
    }
    let (entries, halt) = (engine.model.options.values().len() as u64, engine.halt);
    let mut budget = budget.min(MAX_FOLD_VISITS);
    let (mut open, mut done) = (VecDeque::from([Branch::whole(whole)]), Vec::new());
    let mut is_cut_short = false;
    while budget > CASE_VISITS_PER_ENTRY * entries
        && halt.check().is_ok()
        && let Some(branch) = open.pop_front()
    {
        let (case, before) = (branch.case(), path.work);
        if path.settle(root, &case) {
            path.survey(root);
            let graph = graph_of(&path.subproblem, engine.marks);
            let mut partition = Partition::new(&graph, budget, halt);
            let settled = Case { included: path.chosen[path.base..].to_vec(), ..case };
            match split(settled, &path.subproblem, &mut partition) {
                Some(parts) => open.extend(parts),
                None => done.push(branch),
            }
            is_cut_short |= partition.is_spent();
            let overhead = CASE_VISITS + CASE_VISITS_PER_ENTRY * path.subproblem.entries as u64;
            budget = budget.saturating_sub(partition.visits + overhead);
        }
        path.leave(root);
        budget = budget.saturating_sub((path.work - before) / VISIT_CYCLES);
    }
    let is_unfinished = is_cut_short || !open.is_empty();
    done.extend(open);
    (done, is_unfinished)
}

/// An option's entries that still matter, with the subproblem's columns as their items.
fn entries<'a>(subproblem: &'a Subproblem, option: u32) -> impl Iterator<Item = Entry> + 'a {
    subproblem.model.entries(option).iter().filter_map(|entry| {
        Some(Entry { item: Item(subproblem.column_of(entry.item)? as u32), ..*entry })
    })
}

fn demands<'a>(subproblem: &'a Subproblem) -> impl Iterator<Item = (u32, u32)> + 'a {
    subproblem.columns.iter().map(|column| (column.need, column.room))
}

fn graph_of(subproblem: &Subproblem, marks: &[u32]) -> Graph {
    let options = subproblem.options.iter().map(|&option| {
        (
            marks.get(option as usize).copied().unwrap_or(0),
            entries(subproblem, option).map(|it| (it, 1)),
        )
    });
    Graph::new(options, demands(subproblem))
}

/// A case for the first opening of each orbit. `None` if no two openings are alike.
fn split(case: Case, subproblem: &Subproblem, partition: &mut Partition) -> Option<Vec<Branch>> {
    partition.ambiguous_options().first()?;
    let (mut columns, mut labels) = (Lists::default(), Vec::new());
    for (vertex, &option) in subproblem.options.iter().enumerate() {
        columns.push(entries(subproblem, option).map(|entry| entry.item.0));
        labels.push(partition.cell_of(vertex).into());
    }
    let openings = Openings::best(&Vec::from_iter(demands(subproblem)), &columns, &labels)?;
    partition.single_out(openings.lane.map(|lane| (subproblem.options.len() + lane) as u32));
    let sets = Vec::from_iter(openings.list.iter().map(|opening| &opening.taken[..]));
    // With no lane fixed, the symmetries that single options reveal serve for the larger sets too.
    let sizes = orbits(&sets, |set| openings.lane.is_some() || set.len() == 1, partition).sizes();
    openings.branches(case, &subproblem.options, &sizes)
}

//! Counting one case of each kind.
//!
//! Each solution of a case has exactly one of the case's *openings*. If a symmetry maps one opening
//! onto another, it maps their solutions one to one. So the case's count is the sum, over the orbits
//! of the openings, of the orbit's size times the count of any one member. That holds for the
//! orbits of any set of symmetries, so missing some costs only time.

use std::collections::VecDeque;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry::{Occupied, Vacant};

use super::graph::Graph;
use super::partition::Partition;
use crate::bits::Subproblem;
use crate::fast::case::{Branch, Case};
use crate::fast::methods::search::{Engine, Path, Store};
use crate::fast::stored::openings::Openings;
use crate::fast::union_find::UnionFind;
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
            let graph = graph_of(&path.subproblem);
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

fn graph_of(subproblem: &Subproblem) -> Graph {
    let options = subproblem.options.iter().map(|&option| (0, entries(subproblem, option)));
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
    openings.branches(case, &subproblem.options, &orbits(&openings, partition).sizes())
}

/// Unites openings only as an automorphism that was checked in full maps them. All else here merely
/// guesses where to look for one.
fn orbits(openings: &Openings, partition: &mut Partition) -> UnionFind {
    let graph = partition.graph;
    partition.single_out(openings.lane.map(|lane| (graph.option_count + lane) as u32));
    let sets = Vec::from_iter(openings.list.iter().map(|opening| &opening.taken[..]));
    let numbers = HashMap::<_, _>::from_iter(sets.iter().copied().zip(0..));

    // Only sets that lie in the same cells can be alike. With no lane fixed, the symmetries that
    // single options reveal serve for the larger sets too.
    let mut tried = Vec::from_iter(sets.iter().zip(0..).filter_map(|(set, number)| {
        let mut cells = Vec::from_iter(set.iter().map(|&option| partition.cell_of(option)));
        cells.sort_unstable();
        (openings.lane.is_some() || set.len() == 1).then_some((cells, number))
    }));
    tried.sort_unstable();
    let mut orbits = UnionFind::new(sets.len());
    for alike in tried.chunk_by(|one, next| one.0 == next.0) {
        if alike.iter().all(|&(_, number)| orbits.find(number) == alike[0].1) {
            continue;
        }
        let mut leaves = HashMap::<u64, Vec<u32>>::new();
        for &(_, number) in alike {
            if orbits.find(number) < number || partition.is_spent() {
                continue;
            }
            let (trace, leaf) = partition.leaf(sets[number].iter().map(|&option| option as u32));
            let images = match leaves.entry(trace) {
                Occupied(twin) => graph.automorphism(twin.get(), &leaf),
                Vacant(entry) => {
                    entry.insert(leaf);
                    None
                }
            };
            for (number, set) in sets.iter().enumerate() {
                let Some(images) = &images else { break };
                let mut image = Vec::from_iter(set.iter().map(|&option| images[option] as usize));
                image.sort_unstable();
                orbits.unite(number, numbers[&image[..]]);
            }
        }
    }
    orbits
}

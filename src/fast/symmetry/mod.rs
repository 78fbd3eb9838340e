//! Counting one case of each kind.
//!
//! Each solution of a case has exactly one of the case's *openings*. If a symmetry maps one opening
//! onto another, it maps their solutions one to one. So the case's count is the sum, over the orbits
//! of the openings, of the orbit's size times the count of any one member. That holds for the
//! orbits of any set of symmetries, so missing some costs only time.

pub mod automorphism;
mod openings;

use std::collections::VecDeque;
use std::sync::Arc;

use hashbrown::HashMap;

use automorphism::{Labels, Structure};
use openings::{Opening, Openings};

use super::case::{Branch, Case, Fork};
use super::methods::search::{Path, Store};
use super::union_find::UnionFind;
use crate::bits::Subproblem;

/// How many entries the search for symmetries may visit. Stored records depend on these figures.
const BASE_BUDGET: u64 = 2_000_000;
const BUDGET_PER_ENTRY: u64 = 150;
const MAX_BUDGET: u64 = 1 << 26;

/// Weighted cases whose counts add up to that of `whole`. An opening may have symmetries of its own,
/// so cases are split again for as long as the budget lasts.
pub fn fold(path: &mut Path, root: &mut dyn Store, whole: Case) -> Vec<Branch> {
    fold_within(BASE_BUDGET, path, root, whole).0
}

/// The same with another base budget. It also tells whether a larger one might fold more.
pub fn fold_within(
    base: u64,
    path: &mut Path,
    root: &mut dyn Store,
    whole: Case,
) -> (Vec<Branch>, bool) {
    let entries = path.subproblem.model.options.values().len() as u64;
    let mut budget = (base + BUDGET_PER_ENTRY * entries).min(MAX_BUDGET);
    let (mut open, mut done) = (VecDeque::from([Branch::whole(whole)]), Vec::new());
    while budget > 10 * entries
        && let Some(branch) = open.pop_front()
    {
        let case = branch.case();
        if path.settle(root, &case) {
            path.survey(root);
            let mut structure = Structure::new(&path.subproblem, budget);
            let settled = Case { included: path.chosen[path.base..].to_vec(), ..case };
            match split(settled, &path.subproblem, &mut structure) {
                Some(parts) => open.extend(parts),
                None => done.push(branch),
            }
            let spent = structure.work + 10 * path.subproblem.entries as u64 + 1000;
            budget = budget.saturating_sub(spent);
        }
        path.leave(root);
    }
    let is_unfinished = !open.is_empty();
    done.extend(open);
    (done, is_unfinished)
}

/// A case for the first opening of each orbit. `None` if no two openings are alike.
fn split(case: Case, subproblem: &Subproblem, structure: &mut Structure) -> Option<Vec<Branch>> {
    let labels = structure.labels();
    labels.ambiguous()?;
    let openings = Openings::best(subproblem, structure, &labels)?;
    let sizes = orbits(&openings, structure).sizes();

    let firsts = openings.list.iter().zip(&sizes).filter(|&(_, &size)| size > 0);
    let numbers = |set: &[usize]| set.iter().map(|&option| subproblem.options[option]).collect();
    let fork = Arc::new(Fork { case, options: numbers(&openings.options) });
    let parts = firsts.map(|(&Opening { ref taken, decided }, &copies)| Branch {
        fork: fork.clone(),
        taken: numbers(taken),
        decided,
        copies,
    });
    sizes.contains(&0).then(|| parts.collect())
}

/// Unites openings only as a symmetry that was checked in full maps them. All else here merely
/// guesses where to look for one.
fn orbits(openings: &Openings, structure: &mut Structure) -> UnionFind {
    openings.lane.inspect(|&lane| structure.pin(lane));
    let sets = Vec::from_iter(openings.list.iter().map(|opening| &opening.taken[..]));
    let numbers = HashMap::<_, _>::from_iter(sets.iter().copied().zip(0..));
    let (labels, mut orbits) = (structure.labels(), UnionFind::new(sets.len()));
    let (mut firsts, mut resolved) = (HashMap::new(), HashMap::<u64, Labels>::new());
    // With no lane pinned, the symmetries that single options reveal serve for the sets too.
    for number in (0..sets.len()).filter(|&set| openings.lane.is_some() || sets[set].len() == 1) {
        // The first set with these labels waits until a second turns up in another orbit.
        let first = firsts.entry(labels.sum_over(sets[number])).or_insert(Some(number));
        if *first == Some(number) || orbits.find(number) < number || structure.is_spent() {
            continue;
        }
        for number in first.take().into_iter().chain([number]) {
            let own = structure.resolve(&labels, sets[number]);
            let twin = resolved.get(&own.digest());
            let Some(symmetry) = twin.and_then(|twin| structure.symmetry(twin, &own)) else {
                resolved.insert(own.digest(), own);
                continue;
            };
            for (number, set) in sets.iter().enumerate() {
                let mut image = Vec::from_iter(set.iter().map(|&option| symmetry[option]));
                image.sort_unstable();
                orbits.unite(number, numbers[&image[..]]);
            }
        }
    }
    orbits
}

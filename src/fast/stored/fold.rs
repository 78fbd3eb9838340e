//! One case of each symmetric kind, as stored records have them. `symmetry/fold.rs` has the argument.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::labels::{Labels, Structure};
use super::openings::Openings;
use super::state::State;
use crate::fast::case::{Branch, Case};
use crate::fast::union_find::UnionFind;
use crate::run::Halt;

/// How many entries the search for symmetries may visit: a fixed number, more for each entry of the
/// problem, and a limit on the sum.
const STORED_FOLD_VISITS: u64 = 2_000_000;
const STORED_FOLD_VISITS_PER_ENTRY: u64 = 150;
const MAX_STORED_FOLD_VISITS: u64 = 1 << 26;
/// The visits that each case is charged besides: a fixed number, and more for each of its entries.
const STORED_CASE_VISITS: u64 = 1000;
const STORED_CASE_VISITS_PER_ENTRY: u64 = 10;

pub fn fold(state: &mut State, whole: Case, halt: &Halt) -> Vec<Branch> {
    let entries = state.options.values().len() as u64;
    let mut budget =
        (STORED_FOLD_VISITS + STORED_FOLD_VISITS_PER_ENTRY * entries).min(MAX_STORED_FOLD_VISITS);
    let (mut open, mut done) = (VecDeque::from([Branch::whole(whole)]), Vec::new());
    while budget > STORED_CASE_VISITS_PER_ENTRY * entries
        && halt.check().is_ok()
        && let Some(branch) = open.pop_front()
    {
        let case = branch.case();
        let settled = state.within(&case, |state| {
            state.propagate().then(|| (state.chosen().to_vec(), state.survey()))
        });
        let Some((included, survey)) = settled else { continue };
        let mut structure = Structure::new(&state.options, &survey, budget);
        let labels = structure.labels();
        let parts = labels.ambiguous().and_then(|_| {
            let openings = Openings::best(&survey.demands, &structure.symbols, &labels.options)?;
            let sizes = orbits(&openings, &mut structure).sizes();
            openings.branches(Case { included, ..case }, &survey.options, &sizes)
        });
        match parts {
            Some(parts) => open.extend(parts),
            None => done.push(branch),
        }
        let overhead = STORED_CASE_VISITS + STORED_CASE_VISITS_PER_ENTRY * survey.entries;
        budget = budget.saturating_sub(structure.work + overhead);
    }
    done.extend(open);
    done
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

//! Counting one of each kind. If a symmetry of the problem maps one way to begin a solution onto
//! another, then the two ways have equally many solutions.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::automorphism::{Labels, Structure};
use super::components::root;
use super::openings::{Opening, Openings};
use super::piece::Piece;
use super::search::Search;
use super::store::{Choice, Store};
use crate::bits::Subproblem;

/// How many entries the hunt for symmetries may visit.
const BASE_BUDGET: u64 = 2_000_000;
const BUDGET_PER_ENTRY: u64 = 150;
const MAX_BUDGET: u64 = 1 << 26;

impl Search<'_> {
    /// Weighted pieces whose counts add up to the problem's.
    pub(super) fn fold_symmetries(&mut self, store: &mut dyn Store) -> Vec<Piece> {
        let entries = self.engine.model.options.values().len() as u64;
        let mut budget = (BASE_BUDGET + BUDGET_PER_ENTRY * entries).min(MAX_BUDGET);
        let (mut open, mut done) = (VecDeque::from([Piece::default()]), Vec::new());
        while let Some(piece) = open.pop_front() {
            let parts = (budget > 10 * entries).then(|| {
                self.within(store, &piece, |search, store| {
                    if let Choice::Dead(_) = search.propagate(store) {
                        return Some(Vec::new());
                    }
                    search.survey(store);
                    let piece = Piece { included: search.chosen.clone(), ..piece.clone() };
                    let mut structure = Structure::new(&search.subproblem);
                    let parts = fold(&search.subproblem, &mut structure, &piece, budget);
                    budget = budget.saturating_sub(
                        structure.work + 10 * search.subproblem.entries as u64 + 1000,
                    );
                    parts
                })
                .unwrap_or(Some(Vec::new()))
            });
            match parts.flatten() {
                Some(parts) => open.extend(parts),
                None => done.push(piece),
            }
        }
        done
    }
}

/// Splits a piece by its openings, keeping one of each kind. `None` if that saves nothing.
fn fold(
    subproblem: &Subproblem,
    structure: &mut Structure,
    piece: &Piece,
    budget: u64,
) -> Option<Vec<Piece>> {
    let labels = structure.labels(budget);
    labels.ambiguous()?;
    let openings = Openings::best(subproblem, structure, &labels)?;
    openings.lane.inspect(|&lane| structure.pin(lane));
    let orbits = orbits(structure, &openings, budget);
    if orbits.iter().all(|&size| size == 1) {
        return None;
    }
    let kept = openings.list.iter().zip(orbits).filter(|&(_, size)| size > 0);
    let parts = kept.map(|(Opening { taken, decided }, size)| {
        let mut part = Piece { weight: &piece.weight * size, ..piece.clone() };
        let others = openings.options[..*decided].iter().filter(|option| !taken.contains(option));
        part.included.extend(taken.iter().map(|&option| subproblem.options[option]));
        part.excluded.extend(others.map(|&option| subproblem.options[option]));
        part
    });
    Some(parts.collect())
}

/// For the first opening of each orbit, the orbit's size. For the others, 0.
fn orbits(structure: &mut Structure, openings: &Openings, budget: u64) -> Vec<usize> {
    let ways = Vec::from_iter(openings.list.iter().map(|opening| &opening.taken[..]));
    let labels = structure.labels(budget);
    let kind = |way: &[usize]| {
        way.iter().fold(0u64, |sum, &option| sum.wrapping_add(labels.options[option]))
    };
    let numbers = HashMap::<_, _>::from_iter(ways.iter().copied().zip(0..));
    let mut parents = Vec::from_iter(0..ways.len());
    let (mut firsts, mut resolved) = (HashMap::new(), HashMap::<u64, Labels>::new());
    // With no lane pinned, the symmetries that single options reveal serve for the sets too.
    for (number, way) in
        ways.iter().enumerate().filter(|(_, way)| openings.lane.is_some() || way.len() == 1)
    {
        // The first of a kind is looked at only when a second turns up that is not yet accounted
        // for.
        let first = firsts.entry(kind(way)).or_insert(Some(number));
        if *first == Some(number) || root(&mut parents, number) < number || structure.work >= budget
        {
            continue;
        }
        for number in first.take().into_iter().chain([number]) {
            let own = structure.resolve(&labels, ways[number], budget);
            let twin = resolved.get(&own.digest()).and_then(|twin| structure.symmetry(twin, &own));
            let Some(images) = twin else {
                resolved.insert(own.digest(), own);
                continue;
            };
            for (number, way) in ways.iter().enumerate() {
                let mut image = Vec::from_iter(way.iter().map(|&option| images[option]));
                image.sort_unstable();
                let (one, other) =
                    (root(&mut parents, number), root(&mut parents, numbers[&image[..]]));
                parents[one.max(other)] = one.min(other);
            }
        }
    }
    let mut sizes = vec![0; ways.len()];
    (0..ways.len()).for_each(|number| sizes[root(&mut parents, number)] += 1);
    sizes
}

//! Counting one of each kind. If a symmetry of the problem fixes an item, and maps one way of
//! covering it to another, then the two ways have equally many solutions.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use super::automorphism::{Labels, Structure};
use super::components::root;
use super::piece::Piece;
use super::search::Search;
use super::store::{Choice, Store};
use crate::bits::{Census, Column};
use crate::problem::Lists;

/// How many entries the hunt for symmetries may visit.
const BASE_BUDGET: u64 = 2_000_000;
const BUDGET_PER_ENTRY: u64 = 150;
const MAX_BUDGET: u64 = 1 << 26;
/// An item with multiplicity is not used if it can be covered in more ways.
const MAX_SUBSETS: usize = 1000;

/// The options, by their positions in the census, that a solution gives to one item.
type Way = Vec<usize>;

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
                    let mut structure = Structure::new(&search.census);
                    let parts = fold(&search.census, &mut structure, &piece, budget);
                    budget = budget
                        .saturating_sub(structure.work + 10 * search.census.entries as u64 + 1000);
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

/// Branches on one item, keeping one branch of each kind. `None` if that saves nothing.
fn fold(
    census: &Census,
    structure: &mut Structure,
    piece: &Piece,
    budget: u64,
) -> Option<Vec<Piece>> {
    let labels = structure.labels(budget);
    labels.ambiguous()?;
    let members = structure.symbols.iter().enumerate().flat_map(|(option, symbols)| {
        symbols
            .iter()
            .map(move |&symbol| (symbol as usize, option))
            .filter(|&(symbol, _)| symbol < census.needy)
    });
    let members = Lists::grouped(census.needy, members);
    let (lane, ways) = best_lane(census, &members, &labels)?;
    structure.pin(lane);
    let orbits = orbits(structure, &ways, budget);
    if orbits.iter().all(|&size| size == 1) {
        return None;
    }
    let kept = ways.iter().zip(orbits).filter(|&(_, size)| size > 0);
    let parts = kept.map(|(way, size)| {
        let mut part = Piece { weight: &piece.weight * size, ..piece.clone() };
        part.included.extend(way.iter().map(|&option| census.options[option]));
        if way.len() < census.columns[lane].room as usize {
            let others = members[lane].iter().filter(|option| !way.contains(option));
            part.excluded.extend(others.map(|&option| census.options[option]));
        }
        part
    });
    Some(parts.collect())
}

/// The lane with the fewest kinds of options, if some are alike and the lane is not much worse to
/// branch on than the search's own choice.
fn best_lane(
    census: &Census,
    members: &Lists<usize>,
    labels: &Labels,
) -> Option<(usize, Vec<Way>)> {
    let mut kinds = HashSet::new();
    let mut lanes = Vec::from_iter(members.iter().enumerate().map(|(lane, options)| {
        kinds.clear();
        kinds.extend(options.iter().map(|&option| labels.options[option]));
        (kinds.len(), usize::MAX - options.len(), lane)
    }));
    let fewest = members.iter().map(<[usize]>::len).min()?;
    lanes.retain(|&(kinds, _, lane)| kinds < members[lane].len() && kinds <= 2 * fewest);
    lanes.sort_unstable();
    lanes
        .into_iter()
        .take(8)
        .find_map(|(_, _, lane)| Some((lane, ways(census.columns[lane], &members[lane])?)))
}

/// Every subset of a column's options that it could end with.
fn ways(column: Column, options: &[usize]) -> Option<Vec<Way>> {
    if column.room == 1 {
        return Some(options.iter().map(|&option| vec![option]).collect());
    }
    let mut subsets = vec![Way::new()];
    for &option in options {
        let grown = subsets.iter().filter(|subset| subset.len() < column.room as usize);
        subsets.extend(Vec::from_iter(grown.map(|subset| [subset, &[option][..]].concat())));
        if subsets.len() > MAX_SUBSETS {
            return None;
        }
    }
    subsets.retain(|subset| subset.len() >= column.need as usize);
    Some(subsets)
}

/// For the first way of each orbit, the orbit's size. For the others, 0.
fn orbits(structure: &mut Structure, ways: &[Way], budget: u64) -> Vec<usize> {
    let labels = structure.labels(budget);
    let kind =
        |way: &Way| way.iter().fold(0u64, |sum, &option| sum.wrapping_add(labels.options[option]));
    let numbers = HashMap::<_, _>::from_iter(ways.iter().zip(0..));
    let mut parents = Vec::from_iter(0..ways.len());
    let (mut firsts, mut resolved) = (HashMap::new(), HashMap::<u64, Labels>::new());
    for (number, way) in ways.iter().enumerate() {
        // The first of a kind is looked at only when a second turns up that is not yet accounted for.
        let first = firsts.entry(kind(way)).or_insert(Some(number));
        if *first == Some(number) || root(&mut parents, number) < number || structure.work >= budget
        {
            continue;
        }
        for number in first.take().into_iter().chain([number]) {
            let own = structure.resolve(&labels, &ways[number], budget);
            let twin = resolved.get(&own.digest()).and_then(|twin| structure.symmetry(twin, &own));
            let Some(images) = twin else {
                resolved.insert(own.digest(), own);
                continue;
            };
            for (number, way) in ways.iter().enumerate() {
                let mut image = Way::from_iter(way.iter().map(|&option| images[option]));
                image.sort_unstable();
                let (one, other) =
                    (root(&mut parents, number), root(&mut parents, numbers[&image]));
                parents[one.max(other)] = one.min(other);
            }
        }
    }
    let mut sizes = vec![0; ways.len()];
    (0..ways.len()).for_each(|number| sizes[root(&mut parents, number)] += 1);
    sizes
}

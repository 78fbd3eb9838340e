//! Clique cuts: of options that clash in pairs, a cover has at most one.
//!
//! A clique is grown greedily among the options of which most is taken. It is then made maximal
//! with options of which nothing is, so that the next solution cannot just move to those.

use super::{Cut, LEAST_VIOLATION, Point};
use crate::fast::bitset::{intersect, members};
use crate::fast::clashes::Clashes;
use crate::fast::relaxation::{Bound, is_fraction, least};

/// The most options that are looked at together, and how many are for each that is taken by a fraction.
const MAX_CUT_OPTIONS: usize = 4096;
const OPTIONS_PER_FRACTION: usize = 32;
/// How many of an option's rivals are tried as the second member of its clique.
const SECOND_MEMBERS: usize = 8;

pub fn separate(point: &Point, bound: &Bound, work: &mut u64) -> Vec<Cut> {
    let Point { model, system, residual, relaxed, .. } = point;
    let mut fractions = Vec::from_iter(relaxed.fractional());
    fractions.sort_by(|one, other| other.1.total_cmp(&one.1));
    fractions.truncate(MAX_CUT_OPTIONS);
    let others = bound.reduced.iter().copied().zip(residual.options(system).iter().copied());
    let room = MAX_CUT_OPTIONS.min(OPTIONS_PER_FRACTION * fractions.len()) - fractions.len();
    let mut others =
        least(others.filter(|&(_, option)| !is_fraction(relaxed.fraction(option))), room);
    others.sort_by_cached_key(|option| {
        bound.reduced[residual.live.partition_point(|it| it < option)]
    });
    let options = Vec::from_iter(fractions.iter().map(|it| it.0).chain(others));

    let uses = options.iter().zip(0..).flat_map(|(&option, at)| {
        let is_exclusive = |item: usize, weight: u32| {
            item >= system.primary_count || weight > residual.demands[item].room / 2
        };
        let terms =
            model.terms(option).filter(move |&(it, weight)| is_exclusive(it.item.index(), weight));
        terms.map(move |(entry, _)| (entry, at))
    });
    let mut operations = 0;
    let clashes = Clashes::new(options.len(), uses.collect(), &mut operations);

    let weight = |clique: &[usize]| {
        clique.iter().filter_map(|&it| fractions.get(it)).map(|it| it.1).sum::<f64>()
    };
    let (mut cuts, mut is_covered) = (Vec::new(), vec![false; options.len()]);
    for first in 0..fractions.len() {
        if is_covered[first] {
            continue;
        }
        let seconds = members(&clashes[first]).take_while(|&second| second < fractions.len());
        let cliques = seconds
            .take(SECOND_MEMBERS)
            .map(|second| grow(&clashes, vec![first, second], fractions.len(), &mut operations));
        let heaviest = cliques.max_by(|one, other| weight(one).total_cmp(&weight(other)));
        if let Some(clique) = heaviest.filter(|clique| weight(clique) > 1.0 + LEAST_VIOLATION) {
            let clique = grow(&clashes, clique, options.len(), &mut operations);
            clique.iter().for_each(|&member| is_covered[member] = true);
            cuts.push(Cut::new(clique.into_iter().map(|member| (options[member], 1)), 1));
        }
    }
    *work += operations as u64 + system.pass_cost(residual.live.len());
    cuts
}

/// Adds the first option that clashes with all of the clique, while there is one before `end`.
fn grow(clashes: &Clashes, mut clique: Vec<usize>, end: usize, work: &mut usize) -> Vec<usize> {
    let mut candidates = vec![u64::MAX; end.div_ceil(64)];
    clique.iter().for_each(|&member| intersect(&mut candidates, &clashes[member]));
    while let Some(next) = { members(&candidates).next() }.filter(|&next| next < end) {
        intersect(&mut candidates, &clashes[next]);
        clique.push(next);
    }
    *work += 100 + clique.len() * (10 + candidates.len());
    clique
}

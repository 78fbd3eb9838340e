//! Zero-half cuts: add up some inequalities so that every coefficient is even and the limit is odd.
//! Halve the sum, and the limit can be rounded down. The odd sets of matchings are of this kind, and
//! so are the odd cycles of packings.
//!
//! The cut is broken if the inequalities' slacks add up to less than 1. So they go into a Gaussian
//! elimination modulo 2, the tightest first, and each that depends on earlier ones gives a sum to try.

use super::{Cut, LEAST_VIOLATION, Point};
use crate::fast::bitset::{flip, has, members};
use crate::fast::relaxation::constraint::Constraint;
use crate::fast::relaxation::is_fraction;
use crate::fast::union_find::UnionFind;

/// The most slack that a sum may have.
const MAX_SLACK: f64 = 1.0 - 2.0 * LEAST_VIOLATION;
/// Only the tightest inequalities of a connected part are used, if it has more than this.
const MAX_INEQUALITIES: usize = 3000;
/// The most cuts from one connected part.
const MAX_SUMS: usize = 50;
const MAX_COEFFICIENT: i64 = 1000;

#[derive(Clone, Copy)]
enum Source<'a> {
    /// An item's row, multiplied by 1 or -1.
    Item(usize, i64),
    Cut(&'a Cut),
    /// An option is taken at least not at all, or at most once.
    OwnBound,
}

struct Inequality<'a> {
    source: Source<'a>,
    most: i64,
    slack: f64,
    /// The options of which something is taken and whose coefficients are odd, by their positions
    /// among those of which something is taken.
    odd: Vec<u32>,
}

impl Source<'_> {
    fn for_each(self, point: &Point, mut visit: impl FnMut(usize, i64)) {
        match self {
            Self::Item(item, sign) => {
                point.system.rows.for_each(item, |it, times| visit(it, sign * i64::from(times)))
            }
            Self::Cut(cut) => {
                cut.terms.iter().for_each(|&(it, times)| visit(it as usize, times.into()))
            }
            Self::OwnBound => {}
        }
    }
}

pub fn separate(point: &Point, fractions: &[Option<f64>], work: &mut u64) -> Vec<Cut> {
    let support = Vec::from_iter(point.relaxed.taken());
    let mut inequalities = tight_inequalities(point, &support, work);
    let mut parts = UnionFind::new(support.len());
    for pair in inequalities.iter().flat_map(|it| it.odd.windows(2)) {
        parts.unite(pair[0] as usize, pair[1] as usize);
    }
    let mut has_fraction = vec![false; support.len()];
    (0..support.len()).for_each(|at| has_fraction[parts.find(at)] |= is_fraction(support[at].1));
    let part_of = Vec::from_iter((0..support.len()).map(|at| parts.find(at)));
    // An inequality with no odd coefficient is a part by itself.
    let part = |it: &Inequality| it.odd.first().map(|&at| part_of[at as usize]);
    inequalities.retain(|it| part(it).map_or(it.most % 2 != 0, |part| has_fraction[part]));
    inequalities.sort_by(|a, b| part(a).cmp(&part(b)).then(a.slack.total_cmp(&b.slack)));

    let (mut cuts, mut coefficients) = (Vec::new(), vec![0; fractions.len()]);
    for inequalities in inequalities.chunk_by(|a, b| part(a) == part(b) && part(a).is_some()) {
        for sum in odd_sums(&inequalities[..inequalities.len().min(MAX_INEQUALITIES)], work) {
            cuts.extend(halve(point, fractions, &sum, &mut coefficients, work));
        }
    }
    cuts
}

fn tight_inequalities<'a>(
    point: &'a Point,
    support: &[(u32, f64)],
    work: &mut u64,
) -> Vec<Inequality<'a>> {
    let Point { system, residual, relaxed, activities, .. } = point;
    let mut positions = vec![None; system.option_count];
    support.iter().zip(0..).for_each(|(&(option, _), at)| positions[option as usize] = Some(at));
    let items = point.open_items().filter_map(|item| {
        let (all, left) = (system.demands[item], residual.demands[item]);
        let (above, below) =
            (f64::from(all.room) - activities[item], activities[item] - f64::from(all.need));
        match left.need > 0 && below < above - LEAST_VIOLATION {
            true => (below < MAX_SLACK).then_some((Source::Item(item, -1), -i64::from(left.need))),
            false => (above < MAX_SLACK).then_some((Source::Item(item, 1), i64::from(left.room))),
        }
    });
    let cuts =
        relaxed.rows.iter().zip(&relaxed.ranges).filter_map(|(row, range)| match &row.constraint {
            Constraint::Cut(cut) => Some((Source::Cut(cut), range[1])),
            Constraint::Item(_) => None,
        });
    let rows = items.chain(cuts).map(|(source, most)| {
        let (mut slack, mut odd) = (most as f64, Vec::new());
        source.for_each(point, |option, times| {
            *work += 6;
            if let Some(at) = positions[option] {
                slack -= times as f64 * support[at as usize].1;
                odd.extend((times % 2 != 0).then_some(at));
            }
        });
        Inequality { source, most, slack: if slack < 1e-6 { 0.0 } else { slack }, odd }
    });
    let own_bounds = support.iter().zip(0..).map(|(&(_, value), at)| Inequality {
        source: Source::OwnBound,
        most: (value > 0.5).into(),
        // A row that says the same is better, since it brings its other options into the cut.
        slack: value.min(1.0 - value).max(1e-6),
        odd: vec![at],
    });
    rows.chain(own_bounds).filter(|it| it.slack < MAX_SLACK).collect()
}

/// Sets of inequalities with little slack, whose coefficients add up to even numbers and whose
/// limits do not.
fn odd_sums<'a>(
    inequalities: &'a [Inequality<'a>],
    work: &mut u64,
) -> Vec<Vec<&'a Inequality<'a>>> {
    let mut columns = Vec::from_iter(inequalities.iter().flat_map(|it| &it.odd).copied());
    *work += 60 * columns.len() as u64;
    columns.sort_unstable();
    columns.dedup();
    // A vector has a bit for each option, one for the limit, and one for each inequality in the sum.
    let (limit, first_term) = (columns.len(), columns.len() + 1);
    let words = (first_term + inequalities.len()).div_ceil(64);
    let (mut pivots, mut sums) = (vec![None::<Vec<u64>>; limit], Vec::new());
    for (index, inequality) in inequalities.iter().enumerate() {
        let mut vector = vec![0; words];
        let odd = inequality.odd.iter().map(|at| columns.partition_point(|it| it < at));
        odd.chain((inequality.most % 2 != 0).then_some(limit))
            .for_each(|bit| flip(&mut vector, bit));
        flip(&mut vector, first_term + index);
        let first = loop {
            let first = members(&vector).next().unwrap_or(limit);
            let Some(Some(pivot)) = pivots.get(first) else { break first };
            vector.iter_mut().zip(pivot).for_each(|(word, other)| *word ^= other);
            *work += 20 + words as u64;
        };
        if first < limit {
            pivots[first] = Some(vector);
        } else if has(&vector, limit) {
            let sum =
                Vec::from_iter(members(&vector).skip(1).map(|bit| &inequalities[bit - first_term]));
            let slack: f64 = sum.iter().map(|it| it.slack).sum();
            *work += 10 * sum.len() as u64;
            sums.extend(
                (slack < MAX_SLACK).then_some(((1.0 - slack) / (sum.len() as f64).sqrt(), sum)),
            );
        }
    }
    sums.sort_by(|one, other| other.0.total_cmp(&one.0));
    sums.into_iter().take(MAX_SUMS).map(|(_, sum)| sum).collect()
}

/// Half of a sum. An odd coefficient is made even by whichever of its option's bounds is tighter.
/// `coefficients` is all zero before and after.
fn halve(
    point: &Point,
    fractions: &[Option<f64>],
    sum: &[&Inequality],
    coefficients: &mut [i64],
    work: &mut u64,
) -> Option<Cut> {
    let (mut options, mut most) = (Vec::new(), 0);
    for inequality in sum.iter().filter(|it| !matches!(it.source, Source::OwnBound)) {
        most += inequality.most;
        inequality.source.for_each(point, |option, times| {
            options.extend((coefficients[option] == 0).then_some(option));
            coefficients[option] += times;
            *work += 12;
        });
    }
    let mut terms = Vec::new();
    for option in options {
        let times = std::mem::take(&mut coefficients[option]);
        if let Some(fraction) = fractions[option] {
            let is_raised = times % 2 != 0 && fraction > 0.5;
            most += i64::from(is_raised);
            terms.push((option as u32, (times + i64::from(is_raised)).div_euclid(2)));
        }
    }
    let is_small = terms.iter().all(|term| term.1.abs() <= MAX_COEFFICIENT);
    is_small.then(|| {
        Cut::new(terms.into_iter().map(|(it, times)| (it, times as i32)), most.div_euclid(2))
    })
}

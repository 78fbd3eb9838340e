//! A problem as clauses. Variable k + 1 is option k; then come the colours, and the counters.

use crate::bits::Model;
use crate::problem::{Bounds, Color, Lists};

pub type Literal = i32;
/// A weight or a sum, and its literal.
type Term = (u32, Literal);

/// Up to this many literals, "at most one" is a clause for each pair.
const MAX_PAIRWISE_LITERALS: usize = 32;
/// The encoding is given up if it would have to add up more pairs of sums than this at once.
const MAX_SUM_PAIRS: usize = 1 << 22;

/// Gives its clauses to `add`, which returns `None` to end the encoding.
pub fn encode(model: &Model, add: impl FnMut(&[Literal]) -> Option<()>) -> Option<()> {
    let options = model.options.len();
    let last = Literal::try_from(options + model.color_count).ok()?;
    let mut encoder = Encoder { add, last };
    // An item's bounds count its options that have no colour, and each of its colours once.
    let (mut members, mut is_counted) = (Vec::new(), vec![false; model.color_count]);
    for option in 1..=options as Literal {
        for (entry, weight) in model.terms(option as u32 - 1) {
            let color = options as Literal + entry.color.0 as Literal;
            if entry.color == Color::NONE {
                members.push((entry.item.index(), (weight, option)));
                continue;
            }
            (encoder.add)(&[-option, color])?;
            if !std::mem::replace(&mut is_counted[entry.color.0 as usize], true) {
                members.push((entry.item.index(), (1, color)));
            }
        }
    }
    let members = Lists::grouped(model.item_count, members.iter().copied());
    for (item, terms) in members.iter().enumerate() {
        encoder.bound(terms, *model.bounds.get(item).unwrap_or(&Bounds { lower: 0, upper: 1 }))?;
    }
    Some(())
}

struct Encoder<F> {
    add: F,
    /// The last variable in use.
    last: Literal,
}

impl<F: FnMut(&[Literal]) -> Option<()>> Encoder<F> {
    fn bound(&mut self, terms: &[Term], Bounds { lower, upper }: Bounds) -> Option<()> {
        let literals = Vec::from_iter(terms.iter().map(|&(_, literal)| literal));
        let total: u32 = terms.iter().map(|&(weight, _)| weight).sum();
        if lower > total {
            return (self.add)(&[]);
        }
        if lower > 0 {
            (self.add)(&literals)?;
        }
        if upper == 1 {
            return self.at_most_one(&literals);
        }
        let (has_floor, has_ceiling) = (lower > 1, upper < total);
        if has_floor || has_ceiling {
            let sums = self.totalizer(terms, if has_ceiling { upper + 1 } else { lower })?;
            let at_least = |sum: u32| sums[sums.partition_point(|&(own, _)| own < sum)].1;
            if has_floor {
                (self.add)(&[at_least(lower)])?;
            }
            if has_ceiling {
                (self.add)(&[-at_least(upper + 1)])?;
            }
        }
        Some(())
    }

    /// Many literals are laid out in a square, of which at most one row and one column are used.
    fn at_most_one(&mut self, literals: &[Literal]) -> Option<()> {
        if literals.len() <= MAX_PAIRWISE_LITERALS {
            for (index, one) in literals.iter().enumerate() {
                literals[..index].iter().try_for_each(|other| (self.add)(&[-one, -other]))?;
            }
            return Some(());
        }
        let side = literals.len().isqrt() + 1;
        let (rows, columns) = (self.fresh(literals.len().div_ceil(side))?, self.fresh(side)?);
        for (index, literal) in literals.iter().enumerate() {
            (self.add)(&[-literal, rows[index / side]])?;
            (self.add)(&[-literal, columns[index % side]])?;
        }
        self.at_most_one(&rows)?;
        self.at_most_one(&columns)
    }

    /// The sums that some of the terms can have, in rising order, each with a literal that is true
    /// just when the true terms weigh at least that. Sums above `most` are taken for `most`.
    fn totalizer(&mut self, terms: &[Term], most: u32) -> Option<Vec<Term>> {
        if let [(weight, literal)] = *terms {
            return Some(vec![(weight.min(most), literal)]);
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right) = (self.totalizer(left, most)?, self.totalizer(right, most)?);
        (left.len() * right.len() <= MAX_SUM_PAIRS).then_some(())?;
        // A side's position k stands for having reached its first k sums, and no further one.
        let reached =
            |side: &[Term], position: usize| position.checked_sub(1).map(|last| side[last]);
        let pairs =
            (0..=left.len()).flat_map(|one| (0..=right.len()).map(move |other| (one, other)));
        let sum_of = |(one, other)| {
            let [one, other] =
                [reached(&left, one), reached(&right, other)].map(|it| it.map_or(0, |it| it.0));
            (one + other).min(most)
        };
        let mut values = Vec::from_iter(pairs.clone().skip(1).map(sum_of));
        values.sort_unstable();
        values.dedup();
        let sums = Vec::from_iter(values.iter().copied().zip(self.fresh(values.len())?));
        for (one, other) in pairs {
            let position = values.partition_point(|&value| value <= sum_of((one, other)));
            if let Some((_, literal)) = reached(&sums, position) {
                let causes = [reached(&left, one), reached(&right, other)].map(|it| Some(-it?.1));
                (self.add)(&Vec::from_iter(causes.into_iter().flatten().chain([literal])))?;
            }
            if let Some(&(_, passed)) = sums.get(position) {
                let causes = [left.get(one), right.get(other)].map(|it| Some(it?.1));
                (self.add)(&Vec::from_iter(causes.into_iter().flatten().chain([-passed])))?;
            }
        }
        // Where the terms all weigh 1, the clauses above imply this.
        if terms.iter().any(|&(weight, _)| weight > 1) {
            sums.windows(2).try_for_each(|pair| (self.add)(&[-pair[1].1, pair[0].1]))?;
        }
        Some(sums)
    }

    fn fresh(&mut self, count: usize) -> Option<Vec<Literal>> {
        let first = self.last + 1;
        self.last = self.last.checked_add(count as Literal).filter(|&last| last < Literal::MAX)?;
        Some((first..=self.last).collect())
    }
}

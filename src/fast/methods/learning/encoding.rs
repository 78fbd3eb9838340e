//! A problem as clauses. Variable k + 1 is option k; then come the colours, and the counters.

use crate::bits::Model;
use crate::problem::{Bounds, Color, Lists};

pub type Literal = i32;

/// Up to this many literals, "at most one" is a clause for each pair.
const MAX_PAIRWISE_LITERALS: usize = 32;

/// Gives its clauses to `add`, which returns `None` to end the encoding.
pub fn encode(model: &Model, add: impl FnMut(&[Literal]) -> Option<()>) -> Option<()> {
    let options = model.options.len();
    let last = Literal::try_from(options + model.color_count).ok()?;
    let mut encoder = Encoder { add, last };
    // An item's bounds count its options that have no colour, and each of its colours once.
    let (mut members, mut is_counted) = (Vec::new(), vec![false; model.color_count]);
    for (entries, option) in model.options.iter().zip(1..) {
        for entry in entries {
            let color = options as Literal + entry.color.0 as Literal;
            if entry.color == Color::NONE {
                members.push((entry.item.index(), option));
                continue;
            }
            (encoder.add)(&[-option, color])?;
            if !std::mem::replace(&mut is_counted[entry.color.0 as usize], true) {
                members.push((entry.item.index(), color));
            }
        }
    }
    let members = Lists::grouped(model.item_count, members.iter().copied());
    for (item, literals) in members.iter().enumerate() {
        encoder
            .bound(literals, *model.bounds.get(item).unwrap_or(&Bounds { lower: 0, upper: 1 }))?;
    }
    Some(())
}

struct Encoder<F> {
    add: F,
    /// The last variable in use.
    last: Literal,
}

impl<F: FnMut(&[Literal]) -> Option<()>> Encoder<F> {
    fn bound(&mut self, literals: &[Literal], Bounds { lower, upper }: Bounds) -> Option<()> {
        let (lower, upper) = (lower as usize, upper as usize);
        if lower > literals.len() {
            return (self.add)(&[]);
        }
        if lower > 0 {
            (self.add)(literals)?;
        }
        if upper == 1 {
            return self.at_most_one(literals);
        }
        let (has_floor, has_ceiling) = (lower > 1, upper < literals.len());
        if has_floor || has_ceiling {
            let at_least = self.totalizer(literals, if has_ceiling { upper + 1 } else { lower })?;
            if has_floor {
                (self.add)(&[at_least[lower - 1]])?;
            }
            if has_ceiling {
                (self.add)(&[-at_least[upper]])?;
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

    /// Up to `most` literals, of which the kth is true just when at least k of `literals` are.
    fn totalizer(&mut self, literals: &[Literal], most: usize) -> Option<Vec<Literal>> {
        if literals.len() == 1 {
            return Some(literals.to_vec());
        }
        let (left, right) = literals.split_at(literals.len() / 2);
        let (left, right) = (self.totalizer(left, most)?, self.totalizer(right, most)?);
        let sum = self.fresh(literals.len().min(most))?;
        let below = |side: &[Literal], count: usize| count.checked_sub(1).map(|last| -side[last]);
        for (one, other) in
            (0..=left.len()).flat_map(|one| (0..=right.len()).map(move |other| (one, other)))
        {
            if let Some(&reached) = sum.get((one + other).wrapping_sub(1)) {
                let clause = [below(&left, one), below(&right, other), Some(reached)];
                (self.add)(&Vec::from_iter(clause.into_iter().flatten()))?;
            }
            if let Some(&passed) = sum.get(one + other) {
                let clause = [left.get(one).copied(), right.get(other).copied(), Some(-passed)];
                (self.add)(&Vec::from_iter(clause.into_iter().flatten()))?;
            }
        }
        Some(sum)
    }

    fn fresh(&mut self, count: usize) -> Option<Vec<Literal>> {
        let first = self.last + 1;
        self.last = self.last.checked_add(count as Literal).filter(|&last| last < Literal::MAX)?;
        Some((first..=self.last).collect())
    }
}

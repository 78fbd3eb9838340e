//! A formula as clauses. They have further variables, each of which counts some of a row's terms.

use super::{Formula, Literal, Term};
use crate::problem::{Bounds, Condition, Side};

/// Up to this many literals, "at most one" is a clause for each pair.
const MAX_PAIRWISE_LITERALS: usize = 32;
/// The encoding is given up if it would have to add up more pairs of sums than this at once.
const MAX_SUM_PAIRS: usize = 1 << 22;

/// Takes the clauses as they are made.
pub trait Clauses {
    /// A clause with no `condition` only says what its variables mean. `None` ends the encoding.
    fn add(&mut self, clause: &[Literal], condition: Option<Condition>) -> Option<()>;

    /// The next variable may be taken to mean that the true `terms` weigh at least `least`. Each clause
    /// follows from these meanings and its condition. If terms are themselves such variables, they
    /// stand for "any of", and `least` is 1.
    fn define(&mut self, _terms: &[Term], _least: u32) {}
}

impl<F: FnMut(&[Literal], Option<Condition>) -> Option<()>> Clauses for F {
    fn add(&mut self, clause: &[Literal], condition: Option<Condition>) -> Option<()> {
        self(clause, condition)
    }
}

/// Returns the last variable, unless the encoding was ended or would be too large.
pub fn encode(formula: &Formula, clauses: &mut dyn Clauses) -> Option<Literal> {
    formula
        .implications
        .iter()
        .try_for_each(|&[option, color]| clauses.add(&[-option, color], None))?;
    let mut encoder = Encoder { clauses, last: formula.variable_count() as Literal };
    for (item, (terms, &bounds)) in formula.rows.iter().zip(&formula.bounds).enumerate() {
        encoder.row(item, terms, bounds)?;
    }
    Some(encoder.last)
}

struct Encoder<'a> {
    clauses: &'a mut dyn Clauses,
    /// The last variable in use.
    last: Literal,
}

impl Encoder<'_> {
    fn row(&mut self, item: usize, terms: &[Term], Bounds { lower, upper }: Bounds) -> Option<()> {
        let [need, limit] = Side::BOTH.map(|side| Some(side.of(item)));
        let total: u32 = terms.iter().map(|&(weight, _)| weight).sum();
        let is_unweighted = total as usize == terms.len();
        if lower > total {
            self.clauses.add(&[], need)?;
        } else if lower > 0 {
            self.clauses.add(&Vec::from_iter(terms.iter().map(|term| term.1)), need)?;
        }
        if upper == 1 && is_unweighted {
            return self.at_most_one(terms, limit);
        }
        // Without weights, one count serves both bounds, and each helps the other.
        let mut shared = None;
        let sides = |side: Side| if is_unweighted { Side::BOTH } else { [side; 2] };
        let at_least =
            |sums: &[Term], sum: u32| sums[sums.partition_point(|&(own, _)| own < sum)].1;
        let ceiling = (upper < total).then(|| self.totalizer(terms, upper + 1, sides(Side::Limit)));
        if let Some(sums) = ceiling {
            self.clauses.add(&[-at_least(sums.as_ref()?, upper + 1)], limit)?;
            shared = sums.filter(|_| is_unweighted);
        }
        if (2..=total).contains(&lower) {
            let sums = shared.or_else(|| self.totalizer(terms, lower, sides(Side::Need)))?;
            self.clauses.add(&[at_least(&sums, lower)], need)?;
        }
        Some(())
    }

    /// Many literals are laid out in a square, of which at most one row and one column are used.
    fn at_most_one(&mut self, terms: &[Term], limit: Option<Condition>) -> Option<()> {
        if terms.len() <= MAX_PAIRWISE_LITERALS {
            for (index, one) in terms.iter().enumerate() {
                let mut exclude = |other: &Term| self.clauses.add(&[-one.1, -other.1], limit);
                terms[..index].iter().try_for_each(&mut exclude)?;
            }
            return Some(());
        }
        let side = terms.len().isqrt() + 1;
        let rows: Option<Vec<Term>> = terms.chunks(side).map(|row| self.any_of(row)).collect();
        let column = |first: usize| Vec::from_iter(terms[first..].iter().copied().step_by(side));
        let columns: Option<Vec<Term>> =
            (0..side).map(|first| self.any_of(&column(first))).collect();
        self.at_most_one(&rows?, limit)?;
        self.at_most_one(&columns?, limit)
    }

    fn any_of(&mut self, terms: &[Term]) -> Option<Term> {
        let any = self.define(terms, 1)?;
        terms.iter().try_for_each(|term| self.clauses.add(&[-term.1, any], None))?;
        Some((1, any))
    }

    /// The sums that some of the terms can have, in rising order, each with a literal. Sums above `most`
    /// are taken for `most`. For a limit, the literal is true if the true terms weigh at least its sum;
    /// for a need, only if they do.
    fn totalizer(&mut self, terms: &[Term], most: u32, sides: [Side; 2]) -> Option<Vec<Term>> {
        if let [(weight, literal)] = *terms {
            return Some(vec![(weight.min(most), literal)]);
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right) =
            (self.totalizer(left, most, sides)?, self.totalizer(right, most, sides)?);
        (left.len() * right.len() <= MAX_SUM_PAIRS).then_some(())?;
        // A half's position k stands for having reached its first k sums, and no further one.
        let reached =
            |half: &[Term], position: usize| position.checked_sub(1).map(|last| half[last]);
        let pairs =
            (0..=left.len()).flat_map(|one| (0..=right.len()).map(move |other| (one, other)));
        let sum_of = |(one, other)| {
            let [one, other] =
                [reached(&left, one), reached(&right, other)].map(|it| it.map_or(0, |it| it.0));
            (one + other).min(most)
        };
        let mut values = Vec::from_iter(pairs.clone().map(sum_of));
        values.sort_unstable();
        values.dedup();
        let [is_for_need, is_for_limit] = Side::BOTH.map(|side| sides.contains(&side));
        // No weight lies between two sums, so a literal may mean either end of the gap.
        let least = |gap: &[u32]| if is_for_limit { gap[1] } else { gap[0] + 1 };
        let sums = values.windows(2).map(|gap| Some((gap[1], self.define(terms, least(gap))?)));
        let sums: Vec<Term> = sums.collect::<Option<_>>()?;
        for (one, other) in pairs {
            let position = sums.partition_point(|&(sum, _)| sum <= sum_of((one, other)));
            if let Some((_, literal)) = reached(&sums, position).filter(|_| is_for_limit) {
                let causes = [reached(&left, one), reached(&right, other)].map(|it| Some(-it?.1));
                self.clauses
                    .add(&Vec::from_iter(causes.into_iter().flatten().chain([literal])), None)?;
            }
            if let Some(&(_, passed)) = sums.get(position).filter(|_| is_for_need) {
                let causes = [left.get(one), right.get(other)].map(|it| Some(it?.1));
                self.clauses
                    .add(&Vec::from_iter(causes.into_iter().flatten().chain([-passed])), None)?;
            }
        }
        // With both kinds of clause, this follows.
        if is_for_need != is_for_limit {
            sums.windows(2)
                .try_for_each(|pair| self.clauses.add(&[-pair[1].1, pair[0].1], None))?;
        }
        Some(sums)
    }

    fn define(&mut self, terms: &[Term], least: u32) -> Option<Literal> {
        self.last = Some(self.last + 1).filter(|&last| last < Literal::MAX)?;
        self.clauses.define(terms, least);
        Some(self.last)
    }
}

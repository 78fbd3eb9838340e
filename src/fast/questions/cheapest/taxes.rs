//! Taking out of the costs what every cover must pay.
//!
//! An item with exact bounds is covered a known number of times. So a *tax* on it can be deducted
//! from each of its options, and every cover gets cheaper by the same amount.

use num_bigint::BigInt;

use crate::fast::relaxation::median;
use crate::problem::{Costs, Entry, Problem};

/// With typical costs of up to this many bits, the relaxation can tell a difference of 1.
const PRECISE_BITS: u64 = 32;

/// The costs that are left, and the taxes that each cover has paid. `None` if there is no need,
/// or there are weights.
pub fn deduct(problem: &Problem, costs: &Costs) -> Option<(Costs, BigInt)> {
    problem.weights.is_empty().then_some(())?;
    median(costs.units.iter().map(BigInt::bits)).filter(|&bits| bits > PRECISE_BITS)?;
    let mut taxes = vec![None::<BigInt>; problem.primary_count()];
    for (entries, cost) in problem.options.iter().zip(&costs.units) {
        let share = cost / exact_items(problem, entries).count().max(1);
        for item in exact_items(problem, entries) {
            taxes[item] =
                taxes[item].take().filter(|tax| *tax < share).or_else(|| Some(share.clone()));
        }
    }
    let taxes = Vec::from_iter(taxes.into_iter().map(Option::unwrap_or_default));
    let due = |entries| exact_items(problem, entries).map(|item| &taxes[item]).sum::<BigInt>();
    let units = problem.options.iter().zip(&costs.units).map(|(entries, cost)| cost - due(entries));
    let paid = taxes.iter().zip(&problem.bounds).map(|(tax, bounds)| tax * bounds.lower).sum();
    Some((Costs { units: units.collect(), ..*costs }, paid))
}

/// Whether all covers cost the same, because each option costs in proportion to its exact items.
pub fn all_covers_tie(problem: &Problem, costs: &Costs) -> bool {
    let sizes = problem.options.iter().map(|entries| exact_items(problem, entries).count());
    let mut options = sizes.zip(&costs.units);
    let (size, cost) = options.clone().find(|&(size, _)| size > 0).unwrap_or((1, &BigInt::ZERO));
    problem.weights.is_empty()
        && options.all(|(own_size, own_cost)| own_cost * size == cost * own_size)
}

fn exact_items(problem: &Problem, entries: &[Entry]) -> impl Iterator<Item = usize> + Clone {
    let is_exact = |&item: &usize| problem.bounds.get(item).is_some_and(|it| it.lower == it.upper);
    entries.iter().map(|entry| entry.item.index()).filter(is_exact)
}

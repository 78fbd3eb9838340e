//! Makes weights as small as they can be, so that as many problems as possible have none.
//!
//! It drops the options that are too heavy for an item, and then the items that have no option and
//! need none. Each item's weights and bounds are divided by the weights' common divisor.

use num_integer::Integer;

use super::{Origins, Restatement};
use crate::problem::{Bounds, Entry, Item, Lists, Problem};

pub fn restate(problem: &Problem) -> Option<Restatement> {
    problem.is_weighted().then_some(())?;
    let upper = |entry: Entry| problem.bounds.get(entry.item.index()).map_or(1, |it| it.upper);
    let fits =
        |&option: &usize| problem.terms(option).all(|(entry, weight)| weight <= upper(entry));
    let mut kept = Vec::from_iter((0..problem.options.len()).filter(fits));
    let mut divisors = vec![0; problem.item_count()];
    for (entry, weight) in kept.iter().flat_map(|&option| problem.terms(option)) {
        divisors[entry.item.index()] = weight.gcd(&divisors[entry.item.index()]);
    }

    let (mut bounds, mut items, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
    for (item, &divisor) in divisors.iter().enumerate() {
        let own = problem.bounds.get(item);
        numbers.push(Item(items.len() as u32));
        // A problem must keep some primary item.
        if divisor > 0 || kept.is_empty() || own.is_some_and(|own| own.lower > 0) {
            items.push(Some(Item(item as u32)));
            let divisor = divisor.max(1);
            bounds.extend(own.map(|own| Bounds {
                lower: own.lower.div_ceil(divisor),
                upper: own.upper / divisor,
            }));
        }
    }
    // If no multiple of a divisor is within its item's bounds, there is no solution.
    for bounds in bounds.iter_mut().filter(|bounds| bounds.lower > bounds.upper) {
        bounds.upper = bounds.lower;
        kept.clear();
    }
    let mut terms = Lists::default();
    for &option in &kept {
        terms.push(problem.terms(option).map(|(entry, weight)| {
            let item = entry.item.index();
            (Entry { item: numbers[item], ..entry }, weight / divisors[item])
        }));
    }
    let options = kept.into_iter().map(|option| Some(option as u32)).collect();
    Some(Restatement::weighted(bounds, &terms, Origins { options, items }))
}

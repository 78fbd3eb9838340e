//! Lets items fall short of their lower bounds, and counts by how much.
//!
//! Each item gets *slack* options that weigh 1, 2, 4 and so on. They make up any shortfall in just one
//! way, so if the total is the least possible, the solutions are the closest ones, each once.

use crate::problem::{Bounds, Color, Entry, Item, Lists, NewItem, Problem};

/// The problem's options keep their indices, and the slack ones follow. They weigh `total` together, on
/// a new first item. The first `firm` items get none. What an item would lack even with all its
/// options is not counted. `None` if the weights would overflow.
pub fn with_shortfall(problem: &Problem, firm: usize, total: Bounds) -> Option<Problem> {
    let mut loose = problem.with_items(&[NewItem::new("", total, &[])]);
    let mut terms = Lists::default();
    (0..loose.options.len()).for_each(|option| terms.push(loose.terms(option)));
    let (loads, mut all_slack) = (loose.item_loads(), 0u32);
    let entry = |item: usize| Entry { item: Item(item as u32), color: Color::NONE };
    for (item, (bounds, mut load)) in loose.bounds.iter_mut().zip(loads).enumerate().skip(1 + firm)
    {
        bounds.lower = bounds.lower.min(load);
        let most = bounds.lower.min(total.upper);
        for weight in (0..u32::BITS - most.leading_zeros()).map(|bit| 1 << bit) {
            terms.push([(entry(item), weight), (entry(0), weight)]);
            (load, all_slack) = (load + weight, all_slack + weight);
            (load.max(all_slack) <= Bounds::MAX).then_some(())?;
        }
    }
    loose.set_terms(&terms);
    Some(loose)
}

//! Keeps only some of a problem's needs and limits.
//!
//! The solutions do not correspond one to one. But the new problem has one just if some options meet
//! those conditions, and each of its own does.

use super::{Origins, Restatement};
use crate::problem::{Bounds, Condition, Entry, Item, Lists, Problem, Side};

/// `holds` must say no to a need of 0.
pub fn with_only(problem: &Problem, holds: impl Fn(Condition) -> bool) -> Restatement {
    let items = 0..problem.item_count();
    let needs = |option: usize| {
        problem.options[option].iter().filter(|it| holds(Side::Need.of(it.item.index()))).count()
    };
    // An option that meets no need can only be in the way.
    let options = Vec::from_iter((0..problem.options.len()).filter(|&option| needs(option) > 0));
    let [mut is_used, mut has_weights, mut shares_options] =
        [(); 3].map(|()| vec![false; items.len()]);
    for &option in &options {
        let is_shared = needs(option) > 1;
        for (Entry { item, .. }, weight) in problem.terms(option) {
            is_used[item.index()] = true;
            has_weights[item.index()] |= weight > 1;
            shares_options[item.index()] |= is_shared;
        }
    }

    let (mut primary, mut secondary) = (Vec::new(), Vec::new());
    for item in items.clone() {
        let Bounds { lower, upper } = problem.bounds_of(item);
        match Side::BOTH.map(|side| holds(side.of(item))) {
            // If its options serve nothing else, more of them than it needs cannot help.
            [true, _] if !shares_options[item] && !has_weights[item] => {
                primary.push((item, Bounds { lower, upper: lower }))
            }
            [true, true] => primary.push((item, Bounds { lower, upper })),
            [true, false] => primary.push((item, Bounds::at_least(lower))),
            [false, true] if !is_used[item] => {}
            [false, true] if upper == 1 && !has_weights[item] => secondary.push(item),
            [false, true] => primary.push((item, Bounds { lower: 0, upper })),
            [false, false] => {}
        }
    }
    let kept = Vec::from_iter(primary.iter().map(|it| it.0).chain(secondary));
    let (mut numbers, mut terms) = (vec![None; items.len()], Lists::default());
    kept.iter().zip(0..).for_each(|(&item, number)| numbers[item] = Some(Item(number)));
    for &option in &options {
        let renumber = |(entry, weight): (Entry, u32)| {
            Some((Entry { item: numbers[entry.item.index()]?, ..entry }, weight))
        };
        terms.push(problem.terms(option).filter_map(renumber));
    }
    let origins = Origins {
        options: options.into_iter().map(|option| Some(option as u32)).collect(),
        items: kept.into_iter().map(|item| Some(Item(item as u32))).collect(),
    };
    Restatement::weighted(primary.into_iter().map(|it| it.1).collect(), &terms, origins)
}

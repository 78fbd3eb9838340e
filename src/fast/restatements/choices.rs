//! The options that the user requires or forbids, as further items.

use super::{Origins, Restatement, shifted_items};
use crate::problem::{Bounds, Color, Entry, Item, Lists, Problem};

/// The problem with only those of its solutions that have an option of each `required` set, and none
/// of the `forbidden` options. Its options keep their numbers.
pub fn with_choices(problem: &Problem, required: &[Vec<usize>], forbidden: &[usize]) -> Problem {
    let mut added = Vec::from_iter(required.iter().map(|set| {
        (
            &set[..],
            Bounds { lower: 1, upper: if all_clash(problem, set) { 1 } else { set.len() as u32 } },
        )
    }));
    added.extend((!forbidden.is_empty()).then_some((forbidden, Bounds { lower: 0, upper: 0 })));
    let members =
        added.iter().zip(0..).flat_map(|((set, _), item)| set.iter().map(move |&it| (it, item)));
    let new_items = Lists::grouped(problem.options.len(), members);
    let mut terms = Lists::default();
    for (option, new_items) in new_items.iter().enumerate() {
        let shift = |entry: Entry| Entry { item: Item(entry.item.0 + added.len() as u32), ..entry };
        let own = problem.terms(option).map(|(entry, weight)| (shift(entry), weight));
        terms.push(
            own.chain(
                new_items.iter().map(|&it| (Entry { item: Item(it), color: Color::NONE }, 1)),
            ),
        );
    }
    let bounds = added.iter().map(|&(_, bounds)| bounds).chain(problem.bounds.iter().copied());
    let options = (0..problem.options.len() as u32).map(Some).collect();
    let origins = Origins { options, items: shifted_items(added.len(), problem) };
    Restatement::weighted(bounds.collect(), &terms, origins).problem
}

/// Whether some item lets a solution have only one of these options. Then the new item needs no
/// slack, which would slow the search.
fn all_clash(problem: &Problem, set: &[usize]) -> bool {
    let mut sizes = vec![0; problem.item_count()];
    let entries = set.iter().flat_map(|&option| &problem.options[option]);
    entries
        .filter(|entry| entry.color == Color::NONE)
        .for_each(|entry| sizes[entry.item.index()] += 1);
    let is_exclusive =
        |item: usize| problem.bounds.get(item).is_none_or(|bounds| bounds.upper == 1);
    set.len() <= 1 || (0..sizes.len()).any(|item| sizes[item] == set.len() && is_exclusive(item))
}

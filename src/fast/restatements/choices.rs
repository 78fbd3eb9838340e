//! The options that the user requires or forbids, as further items.

use crate::problem::{Bounds, Color, NewItem, Problem};

/// The problem with only those of its solutions that have an option of each `required` set, and none
/// of the `forbidden` options. Its options keep their numbers.
pub fn with_choices(problem: &Problem, required: &[Vec<usize>], forbidden: &[usize]) -> Problem {
    let mut added = Vec::from_iter(required.iter().map(|set| {
        let upper = if all_clash(problem, set) { 1 } else { set.len() as u32 };
        NewItem::new("", Bounds { lower: 1, upper }, set)
    }));
    added.extend((!forbidden.is_empty()).then(|| NewItem::new("", Bounds::NEVER, forbidden)));
    problem.with_items(&added)
}

/// Whether some item lets a solution have only one of these options. Then the new item needs no
/// slack, which would slow the search.
fn all_clash(problem: &Problem, set: &[usize]) -> bool {
    let mut sizes = vec![0; problem.item_count()];
    let entries = set.iter().flat_map(|&option| &problem.options[option]);
    entries
        .filter(|entry| entry.color == Color::NONE)
        .for_each(|entry| sizes[entry.item.index()] += 1);
    let is_exclusive = |item: usize| problem.bounds_of(item).upper == 1;
    set.len() <= 1 || (0..sizes.len()).any(|item| sizes[item] == set.len() && is_exclusive(item))
}

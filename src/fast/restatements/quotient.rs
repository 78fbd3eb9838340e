//! The solutions that a symmetry fixes, as a problem of their own.
//!
//! Such a solution takes all the kinds of a cycle equally often, so each cycle becomes one choice.
//! Usually that is one option. But a cycle may cover an item several times, and may have several
//! copies. Then it is laid out in *layers*, options that each cover an item once at most. Each layer
//! has a switch, a new item, and one more option covers all of a copy's switches instead. So a copy
//! is taken whole or not at all. A new secondary item lets it be taken only after the one before.

use super::kinds::Kinds;
use super::{Origins, Restatement, shifted_items};
use crate::problem::{Bounds, Color, Entry, Item, Lists};

/// A cycle's first kind, its layers, and how many times it can be taken.
type Cycle = (u32, Vec<Vec<Term>>, usize);
/// An entry and its weight.
type Term = (Entry, u32);

/// An option that stands for taking a cycle once more has, as its origin, a copy of the cycle's first
/// kind. So under the identity it restates the problem with its copies taken in order.
pub fn quotient(kinds: &Kinds, symmetry: &[u32]) -> Restatement {
    let mut is_seen = vec![false; kinds.len()];
    let cycles = Vec::from_iter((0..kinds.len()).filter_map(|first| {
        let members = std::iter::successors(Some(first), |&kind| Some(symmetry[kind] as usize));
        let members = members.take_while(|&kind| !std::mem::replace(&mut is_seen[kind], true));
        cycle(kinds, first, members.flat_map(|kind| kinds.terms(kind)).collect())
    }));
    let layer_count = |(_, layers, copies): &Cycle| layers.len() * copies;
    let switches: usize = cycles.iter().map(layer_count).filter(|&count| count > 1).sum();

    // The switches come before the problem's items, and the new secondary items after them.
    let entry = |item: usize| (Entry { item: Item(item as u32), color: Color::NONE }, 1);
    let shift = |&(entry, weight): &Term| {
        (Entry { item: Item(entry.item.0 + switches as u32), ..entry }, weight)
    };
    let (mut next_switch, mut items) = (0, switches + kinds.problem.item_count());
    let (mut options, mut taken) = (Lists::default(), Vec::new());
    for cycle @ (kind, layers, copies) in &cycles {
        if layer_count(cycle) == 1 {
            options.push(layers[0].iter().map(shift));
            taken.push(Some(kinds.copies[*kind as usize][0]));
            continue;
        }
        for copy in 0..*copies {
            let own = next_switch..next_switch + layers.len();
            for ((switch, layer), is_first) in own.clone().zip(layers).zip((0..).map(|at| at == 0))
            {
                let after = (is_first && copy > 0).then(|| entry(items - 1));
                options.push(layer.iter().map(shift).chain([entry(switch)]).chain(after));
                taken.push(is_first.then_some(kinds.copies[*kind as usize][copy]));
            }
            options.push(own.chain([items]).map(entry));
            taken.push(None);
            (next_switch, items) = (next_switch + layers.len(), items + 1);
        }
    }
    let bounds = [&vec![Bounds::ONCE; switches][..], &kinds.problem.bounds].concat();
    let mut origins = Origins { options: taken, items: shifted_items(switches, kinds.problem) };
    origins.items.resize(items, None);
    Restatement::weighted(bounds, &options, origins)
}

/// `None` if the cycle's entries clash, or if it has none because it was seen before.
fn cycle(kinds: &Kinds, first: usize, mut entries: Vec<Term>) -> Option<Cycle> {
    entries.sort_unstable();
    entries.dedup_by(|one, other| one == other && one.0.color != Color::NONE);
    let (mut layers, mut copies) = (Vec::new(), kinds.copies[first].len());
    for uses in entries.chunk_by(|one, next| one.0.item == next.0.item) {
        let upper = kinds.bounds(uses[0].0.item.index()).map_or(1, |bounds| bounds.upper as usize);
        if uses.len() > 1 || uses[0].0.color == Color::NONE {
            copies = copies.min(upper / uses.iter().map(|term| term.1 as usize).sum::<usize>());
        }
        layers.resize(layers.len().max(uses.len()), Vec::new());
        layers.iter_mut().zip(uses).for_each(|(layer, &entry)| layer.push(entry));
    }
    (copies > 0 && !layers.is_empty()).then_some((first as u32, layers, copies))
}

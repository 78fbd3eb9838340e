//! The pieces of shards and checkpoints, which must be the same on every machine and in every
//! release.
//!
//! This folder is frozen. Its choices, its budgets and the way that it reckons work all decide what
//! the pieces are, so they are part of record formats 1 and 2. It may be made faster, but its results
//! may not change. For that reason it uses nothing of the search or of `symmetry/`, and cuts the
//! problem as it was read. How a piece is then counted is free.

mod fold;
mod labels;
pub mod openings;
mod state;
mod survey;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use xxhash_rust::xxh64::Xxh64;

use super::case::{Branch, Case, Fork};
use crate::problem::{Bounds, Item, Problem};
use crate::run::Halt;
use state::State;

/// Cutting gives up on its target after this much work.
const MAX_STORED_CUTTING_WORK: u64 = 1 << 30;

pub struct Pieces {
    pub branches: Vec<Branch>,
    /// The problem's index for each option that the branches name.
    pub origins: Vec<u32>,
    pub digest: u64,
}

/// A branch that may have solutions.
struct Piece {
    branch: Branch,
    /// The moves that are forced in it, in order, unless they must be found again.
    forced: Option<Vec<u32>>,
}

/// How many options a branch has left, and its [`Piece::forced`]. `None` if it has no solution.
type Settled = Option<(usize, Option<Vec<u32>>)>;

/// About `target` pieces. After a halt they are unfinished, and must not be used.
pub fn cut(problem: &Problem, target: usize, halt: &Halt) -> Pieces {
    let origins = problem.options_by_median();
    let bounds = loosened_bounds(problem);
    let mut state = State::new(problem, &bounds, &origins);
    let (forced, near) = make_remote_moves(&mut state);
    let whole = Case { included: near.clone(), ..Case::default() };
    let folded = if problem.is_weighted() {
        vec![Branch::whole(whole)]
    } else {
        fold::fold(&mut state, whole, halt)
    };
    let pieces = split_largest(&mut state, folded, target, halt);

    // The digest is of each piece's chosen options, the forced ones among them, in order.
    let bytes = |list: &[u32]| Vec::from_iter(list.iter().flat_map(|word| word.to_le_bytes()));
    let (mut hasher, forced) = (Xxh64::new(0), bytes(&forced));
    for piece in pieces.iter().take_while(|_| halt.check().is_ok()) {
        let case = piece.branch.case();
        let later = piece.forced.clone().or_else(|| Some(state.settle(&case)?.1));
        let chosen = [&case.included[near.len()..], &later.unwrap_or_default()].concat();
        hasher.update(&forced);
        for list in [&chosen, &case.excluded, &case.weight.to_u32_digits()] {
            hasher.update(&bytes(list));
            hasher.update(&u32::MAX.to_le_bytes());
        }
    }
    let branches = pieces.into_iter().map(|piece| piece.branch).collect();
    Pieces { branches, origins, digest: hasher.digest() }
}

/// The cut ignores the bounds of an item that has weights, or may not be used. It then parts more
/// solutions than the problem has, which does no harm unless it uses their symmetries.
fn loosened_bounds(problem: &Problem) -> Vec<Bounds> {
    let items = problem.bounds.iter().zip(problem.item_sizes()).zip(problem.item_loads());
    let is_plain = |bounds: &Bounds, size, load| size == load && bounds.upper > 0;
    let loose = Bounds { lower: 0, upper: Bounds::MAX };
    items
        .map(|((bounds, size), load)| if is_plain(bounds, size, load) { *bounds } else { loose })
        .collect()
}

/// Returns the moves that are forced from the start, and those of them that each case must make
/// again. The others are made once and for all. They share no item with an option that has an item
/// still in need, so they cannot change the order in which later moves are forced.
fn make_remote_moves(state: &mut State) -> (Vec<u32>, Vec<u32>) {
    // With slack, the choices depend on every move that the state has ever undone.
    if state.bounds.iter().any(|bounds| bounds.lower < bounds.upper) {
        return Default::default();
    }
    let mut is_needy = vec![false; state.item_count()];
    let forced = state.within(&Case::default(), |state| {
        state.propagate().then_some(())?;
        for entry in state.live_options().flat_map(|option| state.entries(option)) {
            is_needy[entry.item.index()] = entry.item.index() < state.bounds.len();
        }
        Some(state.chosen().to_vec())
    });
    let forced = forced.unwrap_or_default();
    let mut is_near = vec![false; state.item_count()];
    for entries in state.options.iter() {
        if entries.iter().any(|entry| is_needy[entry.item.index()]) {
            entries.iter().for_each(|entry| is_near[entry.item.index()] = true);
        }
    }
    let touches = |&option: &u32| state.entries(option).iter().any(|it| is_near[it.item.index()]);
    let (near, remote): (Vec<u32>, Vec<u32>) = forced.iter().copied().partition(touches);
    state.commit(&remote);
    (forced, near)
}

/// Splits the piece with the most live options until there are `target`. They come in that order
/// too, so that the threads end on small ones.
fn split_largest(
    state: &mut State,
    mut fresh: Vec<Branch>,
    target: usize,
    halt: &Halt,
) -> Vec<Piece> {
    let (mut pieces, mut serial) = (BTreeMap::new(), 0..);
    let (deadline, mut split_item) = (state.work + MAX_STORED_CUTTING_WORK, None);
    loop {
        let mut add = |branch, settled: Settled| {
            if let Some((live, forced)) = settled {
                pieces.insert((Reverse(live), serial.next()), Piece { branch, forced });
            }
        };
        let mut branches = fresh.drain(..).take_while(|_| halt.check().is_ok());
        while let Some(branch) = branches.next() {
            if let Some(item) = split_item.filter(|_| state.work >= deadline) {
                settle_siblings(state, item, branch, &mut branches, &mut add);
            } else {
                // Past the deadline, the lists of forced moves might take too much room.
                let settled = state.settle(&branch.case());
                add(
                    branch,
                    settled.map(|(live, it)| (live, (state.work < deadline).then_some(it))),
                );
            }
        }
        drop(branches);
        let wants_more = pieces.len() < target && state.work < deadline && halt.check().is_ok();
        let largest = pieces.first_entry().filter(|first| wants_more && first.key().0.0 > 0);
        let Some(Piece { branch, forced }) = largest.map(|largest| largest.remove()) else {
            return pieces.into_values().collect();
        };
        let mut case = branch.case();
        case.included.extend(forced.expect("it was settled before the deadline"));
        (fresh, split_item) = split(state, case, target);
    }
}

/// A branch for each option of the best item. An item with more than `most` goes in stages, the
/// last branch standing for the rest. Also returns the item, if it has room for just one option.
fn split(state: &mut State, case: Case, most: usize) -> (Vec<Branch>, Option<Item>) {
    let choice = state.within(&case, |state| {
        let (item, degree) = state.best_item().map_or((None, 2), |(it, degree)| (Some(it), degree));
        let options = Vec::from_iter((1..degree).take(most).map(|_| {
            let option = state.first(item);
            state.exclude(option);
            option
        }));
        Some((options, item.filter(|&item| state.room(item) == 1)))
    });
    let (options, item) = choice.expect("the case has been settled before");
    let fork = Arc::new(Fork { case, options });
    let branch = |decided: usize| {
        let taken = Vec::from_iter(fork.options.get(decided).copied());
        Branch { fork: fork.clone(), taken, decided, copies: 1 }
    };
    ((0..=fork.options.len()).map(branch).collect(), item)
}

/// Settles the last branches of a fork on `item`, when no split will follow.
///
/// Every branch that takes an option kills all the item's others, so that is done once for them all.
/// It can change the order in which moves are forced, but not which ones are.
fn settle_siblings(
    state: &mut State,
    item: Item,
    first: Branch,
    rest: &mut dyn Iterator<Item = Branch>,
    add: &mut dyn FnMut(Branch, Settled),
) {
    let fork = first.fork.clone();
    let mut last = None;
    state.within(&fork.case, |state| {
        while state.size(item) > 0 {
            let option = state.first(Some(item));
            state.exclude(option);
        }
        for branch in std::iter::once(first).chain(rest) {
            let Some(&option) = branch.taken.first() else {
                last = Some(branch);
                continue;
            };
            let settled = state.settle_with(option);
            add(
                branch,
                settled.map(|(live, forced)| (live, (forced.len() <= 1).then_some(forced))),
            );
        }
        Some(())
    });
    if let Some(branch) = last {
        let settled = state.settle(&branch.case());
        add(branch, settled.map(|(live, _)| (live, None)));
    }
}

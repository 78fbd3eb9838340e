//! Cutting cases into smaller ones, so that threads can share them.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::fast::case::{Branch, Case, Fork};
use crate::fast::methods::search::{Choice, Path, Store};
use crate::run::Halt;

/// Cutting gives up on its target after this much work.
const MAX_CUTTING_WORK: u64 = 1 << 30;

/// Branches on the case with the most live options until there are `target` cases. They come in
/// that order too, so that the threads end on small ones.
pub fn cut(
    path: &mut Path,
    root: &mut dyn Store,
    mut fresh: Vec<Branch>,
    target: usize,
    halt: &Halt,
) -> Vec<Branch> {
    let (mut branches, mut serial, deadline) = (BTreeMap::new(), 0.., path.work + MAX_CUTTING_WORK);
    loop {
        for branch in fresh.drain(..).take_while(|_| halt.check().is_ok()) {
            if path.settle(root, &branch.case()) {
                // The forced moves are kept while that is cheap, since they must otherwise be made
                // again.
                let is_kept = path.work < deadline;
                let settled = is_kept.then(|| path.chosen[path.base..].to_vec());
                branches.insert((Reverse(root.live_count()), serial.next()), (branch, settled));
            }
            path.leave(root);
        }
        let wants_more = branches.len() < target && path.work < deadline && halt.check().is_ok();
        let largest = branches.first_entry().filter(|first| wants_more && first.key().0.0 > 0);
        let Some((branch, Some(included))) = largest.map(|largest| largest.remove()) else {
            return branches.into_values().map(|(branch, _)| branch).collect();
        };
        fresh = split(path, root, Case { included, ..branch.case() }, target);
    }
}

/// A branch for each option of the best item. An item with more than `most` goes in stages, the
/// last branch standing for the rest.
fn split(path: &mut Path, root: &mut dyn Store, case: Case, most: usize) -> Vec<Branch> {
    path.enter(root, &case);
    let (lane, degree) = match root.choose(None) {
        Choice::Branch { lane, degree } => (Some(lane), degree),
        _ => (None, 2),
    };
    let options = Vec::from_iter((1..degree).take(most).map(|_| {
        let option = root.first(lane);
        root.exclude(option);
        option as u32
    }));
    path.leave(root);
    let fork = Arc::new(Fork { case, options });
    let branch = |decided: usize| {
        let taken = Vec::from_iter(fork.options.get(decided).copied());
        Branch { fork: fork.clone(), taken, decided, copies: 1 }
    };
    (0..=fork.options.len()).map(branch).collect()
}

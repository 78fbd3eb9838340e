//! The engine behind `count`, `solve` and `sample`. It counts no mems, and keeps no order of search.
//!
//!     problem → restatements → race of methods → outcome → question

mod bitset;
mod case;
mod clashes;
mod counted;
mod goal;
mod methods;
mod order;
mod plan;
mod questions;
mod race;
mod random;
mod relaxation;
mod restatements;
mod solver;
mod stored;
mod symmetry;
#[cfg(test)]
mod tests;
mod tuning;
mod union_find;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use counted::{Counted, Solutions};
pub use methods::branch_and_bound::Cover;
pub use methods::learning::ignore_cadical_variables;
pub use questions::cheapest::{Ranked, cheapest};
pub use questions::closest::Closest;
pub use questions::count::{count, count_stored};
pub use questions::distinct::Distinct;
pub use questions::explain::{Conflict, Explanation, explain};
pub use questions::list::list;
pub use questions::prove::{Claim, prove};
pub use questions::sample::sample;
pub use questions::small;
pub use questions::tally::{By, tally};
pub use race::Log;
pub use restatements::with_choices;
pub use solver::{OnProgress, Output, Resources, Solver};

/// A panic ends the process, so no lock is ever poisoned but in a test that has failed already.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes a recursive call, on a new stack if the present one is nearly full.
fn recurse<T>(call: impl FnOnce() -> T) -> T {
    const LEAST_STACK_BYTES: usize = 1 << 18;
    const NEW_STACK_BYTES: usize = 1 << 23;
    stacker::maybe_grow(LEAST_STACK_BYTES, NEW_STACK_BYTES, call)
}

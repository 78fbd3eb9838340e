//! The engine behind `count`, `solve` and `sample`. It counts no mems, and keeps no order of search.
//!
//!     problem → restatements → race of methods → outcome → question

mod case;
mod counted;
mod goal;
mod methods;
mod order;
mod plan;
mod questions;
mod race;
mod relaxation;
mod restatements;
mod solver;
mod stored;
mod symmetry;
#[cfg(test)]
mod tests;
mod tuning;
mod union_find;

pub use counted::{Counted, Solutions};
pub use methods::branch_and_bound::Cover;
pub use methods::learning::ignore_cadical_variables;
pub use questions::cheapest::{Ranked, cheapest};
pub use questions::count::{count, count_stored};
pub use questions::distinct::Distinct;
pub use questions::list::list;
pub use questions::sample::sample;
pub use questions::small;
pub use race::Log;
pub use solver::{OnProgress, Output, Resources, Solver};

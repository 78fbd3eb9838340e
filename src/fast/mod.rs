//! The engine behind `count`, `solve` and `sample`. It counts no mems, and keeps no order of search.

mod case;
mod cheapest;
mod cliques;
mod counted;
mod distinct;
mod frontier;
mod goal;
mod learning;
mod listing;
mod order;
mod plan;
mod relaxation;
mod rounding;
mod sample;
mod schedule;
mod search;
pub mod small;
mod solver;
mod symmetry;
#[cfg(test)]
mod tests;
mod union_find;
mod unnamed;

pub use cheapest::{Cover, Ranked, cheapest};
pub use counted::{Counted, Solutions};
pub use distinct::Distinct;
pub use sample::sample;
pub use solver::{OnProgress, Output, Resources, Solver};

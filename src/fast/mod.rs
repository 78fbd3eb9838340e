//! The engine behind `count` and `solve`. It owes Knuth's programs nothing but their answers.

mod case;
mod cheapest;
mod counted;
mod frontier;
mod goal;
mod learning;
mod listing;
mod order;
mod plan;
mod relaxation;
mod schedule;
mod search;
mod solver;
mod symmetry;
#[cfg(test)]
mod tests;
mod union_find;

pub use cheapest::{Cover, Ranked, cheapest};
pub use counted::{Counted, Solutions};
pub use solver::{Resources, Solver};

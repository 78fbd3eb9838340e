//! The ways to answer a question. Each can be advanced by some work, and may end with an outcome.
//!
//! The search always runs and sets the pace. The others implement `race::Method`.

pub mod beam;
pub mod branch_and_bound;
pub mod elimination;
pub mod frontier;
pub mod learning;
pub mod local_search;
pub mod refutation;
pub mod rounding;
pub mod search;
pub mod shortest_paths;

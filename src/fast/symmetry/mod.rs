//! The symmetries of a problem, as the automorphisms of its graph.

mod fold;
mod graph;
mod group;
mod partition;

pub use fold::{fold, fold_briefly};
pub use graph::Graph;
#[cfg(test)]
pub use group::Refusal;
pub use group::{Group, Permutation};

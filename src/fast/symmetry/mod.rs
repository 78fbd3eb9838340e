//! The symmetries of a problem, as the automorphisms of its graph.

mod fold;
mod graph;
mod group;
mod partition;

pub use fold::fold;
pub use graph::Graph;
#[cfg(test)]
pub use group::Refusal;
pub use group::{Group, Permutation};

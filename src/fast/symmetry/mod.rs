//! The symmetries of a problem, as the automorphisms of its graph.

mod fold;
mod graph;
mod group;
mod orbits;
mod partition;
mod registry;

pub use fold::fold;
pub use graph::Graph;
pub use group::{Group, Permutation};
pub use orbits::{option_orbits, orbits};
pub use partition::Partition;
pub use registry::Registry;

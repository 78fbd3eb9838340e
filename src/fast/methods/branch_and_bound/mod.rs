//! Branch and bound on the linear relaxation, which finds the cheapest covers.

pub mod bounder;
mod branching;
mod endgame;
pub mod explorer;
pub mod ranking;
pub mod tree;

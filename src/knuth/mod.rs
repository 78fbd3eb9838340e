//! Everything that exists to match one of Knuth's programs, byte for byte and mem for mem.

pub mod estimate;
pub mod meter;
pub mod obdd;
pub mod program;
pub mod random;
pub mod report;
pub mod search;
pub mod store;
pub mod trunk;
#[cfg(test)]
mod trunk_tests;

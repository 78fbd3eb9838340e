//! Everything that exists to match one of Knuth's programs, byte for byte and mem for mem.

pub mod array;
pub mod cells;
pub mod footprint;
pub mod links;
pub mod meter;
pub mod obdd;
pub mod observer;
pub mod program;
pub mod random;
pub mod report;
pub mod setup;
#[cfg(test)]
mod tests;

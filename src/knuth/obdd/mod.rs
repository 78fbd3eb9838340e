//! Ordered binary decision diagrams of exact covers, and the tours made from them.

mod board;
mod diagram;
mod lanes;
mod matchings;
mod memory;
pub mod print;
mod tours;

pub use board::{Board, Dimensions};
pub use diagram::Diagram;
pub use tours::{TourCounts, Tours};

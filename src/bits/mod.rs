//! Subproblems as bitsets of live options, and the vector code that searches them.

mod board;
mod census;
mod model;
mod simd;
mod steps;
mod sweep;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use board::Board;
pub use census::{Census, Column};
pub use model::Model;
pub(crate) use simd::vectorized;
pub use simd::{Block, Kernel, LANES, Simd};
pub use steps::{Steps, Verdict, insert, ones, remove};
pub use sweep::{Sweeper, Tally};

//! Subproblems as bitsets of live options, and the vector code that searches them.

mod matrix;
mod model;
mod simd;
mod steps;
mod subproblem;
mod sweep;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use matrix::BitMatrix;
pub use model::Model;
pub(crate) use simd::vectorized;
pub use simd::{Block, Kernel, LANES, Simd};
pub use steps::{Steps, Verdict, insert, ones, remove};
pub use subproblem::{Column, Subproblem};
pub use sweep::{Sweeper, Visitor};

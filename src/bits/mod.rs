//! Subproblems as bitsets of live options, and the vector code that searches them.

mod matrix;
mod model;
mod set;
mod simd;
mod subproblem;
mod traversal;
mod view;

pub use matrix::BitMatrix;
pub use model::Model;
pub use set::{Block, LANES, insert, ones, remove};
pub(crate) use simd::vectorized;
pub use simd::{Bitwise, Kernel, Octet, Simd};
pub use subproblem::{Column, Subproblem};
pub use traversal::{Traversal, Visitor};
pub use view::{BestLane, View};

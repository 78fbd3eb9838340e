//! The linear relaxation: what can be proved by putting weights on the items.
//!
//! Floating point only ever proposes weights. Whatever they prove is worked out in whole numbers.

mod bound;
pub mod congruence;
pub mod descent;
mod factors;
mod markowitz;
mod matrix;
mod pricing;
mod ratio;
mod selection;
mod simplex;
mod system;
#[cfg(test)]
mod tests;

pub use bound::Bound;
pub use pricing::{NO_LIMIT, ONE, Relaxation, Relaxed, Start, Verdict, is_fraction};
pub use selection::{least, median, scramble};
pub use simplex::PIVOT_ROW_CYCLES;
pub use system::{Demand, Residual, System};

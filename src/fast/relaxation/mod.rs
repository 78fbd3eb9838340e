//! The linear relaxation: what can be proved by putting weights on the items.
//!
//! Floating point only ever proposes weights. Whatever they prove is worked out in whole numbers.

mod bound;
mod color_cliques;
pub mod congruence;
mod constraint;
mod cuts;
pub mod descent;
mod matrix;
mod pricing;
mod relaxed;
mod selection;
mod simplex;
mod start;
mod system;
#[cfg(test)]
mod tests;

pub use bound::Bound;
pub use constraint::Cut;
pub use cuts::Effort;
pub use pricing::{NO_LIMIT, ONE, Relaxation, Verdict};
pub use relaxed::{Relaxed, is_fraction};
pub use selection::{least, median, scramble};
pub use start::Start;
pub use system::{Demand, Residual, System};

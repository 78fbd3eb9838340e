//! The engine behind `count` and `solve`. It owes Knuth's programs nothing but their answers.

mod case;
mod counted;
mod frontier;
mod goal;
mod plan;
mod schedule;
mod search;
mod symmetry;
#[cfg(test)]
mod tests;
mod union_find;

pub use counted::{Counted, Solutions};
pub use frontier::Frontier;
pub use goal::Goal;
pub use plan::Plan;
pub use schedule::{Method, Schedule};
pub use search::{Engine, Memo};

//! Dancing cells: the searches on sparse sets.

mod footprint;
mod heuristic;
pub mod programs;
mod ssmcc;
mod store;
mod trace;
mod wording;

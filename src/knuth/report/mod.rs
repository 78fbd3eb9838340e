//! Results in Knuth's wording.

mod estimate;
mod knuth;
mod path;
mod summary;
mod trace;

pub use knuth::Reporter;
pub use summary::{Summary, warn_of_dropped_options};

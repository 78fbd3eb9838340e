//! Dancing cells: the searches on sparse sets.
//!
//! All ten programs share the `store`, which they use by their family's `rules`, and each has a
//! `heuristic`. SSMCC and SSXCC-BINARY are two ways to branch in one `binary` search.

mod binary;
mod choice;
mod footprint;
mod heuristic;
mod hint;
mod path;
pub mod programs;
mod report;
mod resume;
mod rules;
mod scan;
mod ssmcc;
mod ssxcc;
mod store;
#[cfg(test)]
mod tests;
mod trace;
mod xccdc;

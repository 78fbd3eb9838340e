//! Everything that exists to match one of Knuth's programs, byte for byte and mem for mem.
//!
//! A family of programs has a folder, with its searches, its own wording, and its rows of the
//! table that `programs` joins. The files beside this one are what the families share.

pub mod cells;
pub mod flags;
pub mod footprint;
pub mod links;
pub mod meter;
pub mod obdd;
pub mod observer;
pub mod program;
pub mod random;
pub mod reporter;
pub mod saver;
pub mod setup;
pub mod snapshot;
#[cfg(test)]
mod snapshot_tests;
#[cfg(test)]
mod tests;
pub mod wording;

use program::Program;
use setup::Edition;

/// Every exact-cover program, once for each of its editions.
pub fn programs() -> impl Iterator<Item = &'static Program> {
    cells::programs::PROGRAMS.iter().chain(links::programs::PROGRAMS)
}

pub fn program(name: &str, edition: Edition) -> Option<&'static Program> {
    programs().find(|program| program.name == name && program.edition == edition)
}

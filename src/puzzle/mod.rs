//! Puzzles: their problems, and checks and pictures of their solutions.

mod cell;
pub mod draw;
#[cfg(test)]
mod fuzz;
pub mod generate;
mod lattice;
mod profile;
mod solutions;
pub mod sudoku;
mod svg;
mod verify;

pub use cell::Size;
pub use profile::profile_svg;
pub use verify::{Verified, verify};

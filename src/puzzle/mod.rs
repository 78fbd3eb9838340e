//! Puzzles: their problems, and pictures of their solutions.

mod profile;
mod svg;

pub use profile::profile_svg;

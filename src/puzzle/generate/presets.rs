//! The classic sets of pieces, under the book's names.

use std::fmt::Display;

use super::drawing;
use super::packing::Packing;
use crate::error::{Error, Result};

// In these drawings a slash ends a line.
pub const PENTOMINOES: &str = "\
    piece O/#####/\
    piece P/##/##/#/\
    piece Q/####/...#/\
    piece R/.##/##/.#/\
    piece S/..##/###/\
    piece T/###/.#/.#/\
    piece U/#.#/###/\
    piece V/#/#/###/\
    piece W/#/##/.##/\
    piece X/.#/###/.#/\
    piece Y/..#/####/\
    piece Z/##/.#/.##";

pub const SOMA: &str = "\
    piece bent/##/#/\
    piece ell/###/#/\
    piece tee/###/.#/\
    piece skew/##/.##/\
    piece ltwist/##/#//./#/\
    piece rtwist/##/#//.#/\
    piece claw/##/#//#";

pub const DOMINOES: &str = "piece domino any/##";

/// One of the sets above on a full board, whose size is written as in `6x10`.
pub fn packing(pieces: &str, board: impl Display) -> Result<Packing> {
    let drawings = format!("board {board}/{pieces}").replace('/', "\n");
    drawing::parse(&drawings).map_err(|mistake| Error::Usage(mistake.reason))
}

//! The classic sets of pieces, under the book's names.

use super::drawing;
use super::packing::Packing;
use crate::error::{Error, Result};
use crate::puzzle::cell::Size;

// In these drawings a slash ends a line.
const PENTOMINOES: &str = "\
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

const SOMA: &str = "\
    piece bent/##/#/\
    piece ell/###/#/\
    piece tee/###/.#/\
    piece skew/##/.##/\
    piece ltwist/##/#//./#/\
    piece rtwist/##/#//.#/\
    piece claw/##/#//#";

impl Packing {
    pub fn pentominoes(board: Size) -> Result<Self> {
        Self::preset(&format!("board {board}/{PENTOMINOES}"))
    }

    pub fn soma() -> Result<Self> {
        Self::preset(&format!("board 3x3x3/{SOMA}"))
    }

    pub fn dominoes(board: Size) -> Result<Self> {
        Self::preset(&format!("board {board}/piece domino any/##"))
    }

    fn preset(drawings: &str) -> Result<Self> {
        drawing::parse(&drawings.replace('/', "\n")).map_err(|mistake| Error::Usage(mistake.reason))
    }
}

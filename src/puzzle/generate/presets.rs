//! The classic sets of pieces, under the book's names.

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

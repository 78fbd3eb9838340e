//! Why a problem has no solution, in the terms of the model that was searched.

use std::fmt;

#[derive(Debug, PartialEq)]
pub enum Reason {
    /// Every case has been tried, or ruled out by learned clauses.
    Exhaustion,
    /// The moves that are forced from the start lead to a dead end.
    ForcedMoves,
    /// The options' sizes are multiples of this, and the total demand is not.
    Divisor(usize),
    /// Under some weights on the exact items every option weighs a multiple of this, and the demands
    /// do not.
    Congruence(u8),
    /// With these weights on the rows of the relaxation, and some on this many cuts, the options
    /// cannot weigh what the demands do.
    Weights { rows: Vec<i128>, cuts: usize },
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Exhaustion => write!(formatter, "every case fails"),
            Self::ForcedMoves => write!(formatter, "the forced moves lead to a dead end"),
            Self::Divisor(divisor) => {
                write!(
                    formatter,
                    "the options' sizes are multiples of {divisor}, and the demand is not"
                )
            }
            Self::Congruence(modulus) => {
                write!(formatter, "a count modulo {modulus} cannot come out")
            }
            Self::Weights { rows, cuts } => {
                let rows = rows.iter().filter(|&&weight| weight != 0).count();
                write!(formatter, "a weighted count cannot come out (rows: {rows}, cuts: {cuts})")
            }
        }
    }
}

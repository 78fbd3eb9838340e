//! What the race asks of a method, and what a method can answer.

use std::fmt;

use num_bigint::BigUint;

use super::reason::Reason;
use crate::fast::methods::frontier::Diagram;
use crate::run::Halt;

/// A way to answer the whole problem that can be paused. It does nothing before its first turn.
pub trait Method<'a>: Send {
    fn name(&self) -> MethodName;

    /// The work that it may spend for each unit of the search's, unless it expects to end soon.
    fn share(&self) -> f64;

    /// The work that it expects still to need.
    fn forecast(&self) -> Option<u64> {
        None
    }

    /// The multiple of the search's work that it may stake on its forecast.
    fn odds(&self) -> f64 {
        1.0
    }

    /// Does about `work`, and some in any case. A halt ends the turn early. Also returns the work
    /// that it did.
    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64);
}

pub enum Turn<'a> {
    /// It is charged the work that it did.
    Paused,
    /// It is charged the whole turn, and keeps its own account of what it has saved up or overspent.
    UsedUp,
    GaveUp,
    Ended(Outcome<'a>),
}

/// What a method has established. Solutions that it found one by one have been passed on already.
pub enum Outcome<'a> {
    /// There is no solution.
    Refuted(Reason),
    /// The number of solutions, which is not 0.
    Exact(BigUint),
    /// It stopped at this many solutions, because no more were wanted.
    AtLeast(BigUint),
    /// No cover that it has not offered to the ranking could enter it.
    Optimum,
    /// All the solutions, counted, and ready to be looked up by their ranks.
    Diagram(Box<Diagram<'a>>),
}

impl Outcome<'_> {
    pub fn counted(count: BigUint) -> Self {
        if count == BigUint::ZERO { Self::Refuted(Reason::Exhaustion) } else { Self::Exact(count) }
    }

    /// The number of solutions that it shows there to be.
    pub fn count(&self) -> BigUint {
        match self {
            Self::Refuted(_) | Self::Optimum => BigUint::ZERO,
            Self::Exact(count) | Self::AtLeast(count) => count.clone(),
            Self::Diagram(diagram) => diagram.count.clone(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MethodName {
    Search,
    Frontier,
    Elimination,
    Refutation,
    Rounding,
    Learning,
    LocalSearch,
    Beam,
    BranchAndBound,
}

/// As `--json` and `--verbose` spell it.
impl fmt::Display for MethodName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Search => "search",
            Self::Frontier => "frontier",
            Self::Elimination => "elimination",
            Self::Refutation => "refutation",
            Self::Rounding => "rounding",
            Self::Learning => "learning",
            Self::LocalSearch => "local-search",
            Self::Beam => "beam",
            Self::BranchAndBound => "branch-and-bound",
        })
    }
}

//! Dancing cells: the searches on sparse sets.

mod heuristic;
mod ssmcc;
pub mod store;

use heuristic::{FailureRate, SmallestDegree, Weights};
use ssmcc::Binary;

use crate::knuth::observer::Observer;
use crate::knuth::program::Program;
use crate::knuth::setup::{Outcome, Setup};

pub fn run<const TRACE: bool>(setup: Setup, observer: &mut dyn Observer) -> Outcome {
    match setup.variant.program {
        Program::SsmccWtd => Binary::<Weights, TRACE>::run(setup, observer),
        Program::SsmccFrb => Binary::<FailureRate, TRACE>::run(setup, observer),
        _ => Binary::<SmallestDegree, TRACE>::run(setup, observer),
    }
}

//! Knuth's searches, mem for mem: binary branching on sparse sets, and Algorithms X, C and M.

mod algorithm_m;
mod algorithm_x;
mod binary;
mod bitsets;
mod dancer;
mod heuristic;
mod observer;
mod original;
#[cfg(test)]
mod tests;
mod tree;

pub use bitsets::Accelerator;
pub use observer::*;
pub use original::Footprint;
pub use tree::{Tree, walk};

use algorithm_m::AlgorithmM;
use algorithm_x::AlgorithmX;
use binary::Binary;
use dancer::Dancer;
use heuristic::{FailureRate, SmallestDegree, Weights};

use crate::knuth::meter::Meter;
use crate::knuth::program::{Family, Flags, Program, Variant};
use crate::knuth::random::{Dice, Generator};
use crate::problem::Problem;
use crate::run::Stop;

/// All that decides a search.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub problem: &'a Problem,
    pub variant: Variant,
    pub flags: &'a Flags,
    pub generator: Generator,
    /// For DLX1 alone. It changes nothing but the speed.
    pub accelerator: Option<&'a Accelerator<'a>>,
}

/// How a search ended.
pub struct Outcome {
    pub meter: Meter,
    pub stop: Option<Stop>,
}

impl<'a> Setup<'a> {
    pub fn new(problem: &'a Problem, variant: Variant, flags: &'a Flags) -> Self {
        Self { problem, variant, flags, generator: Generator::default(), accelerator: None }
    }

    pub fn run(self, observer: &mut dyn Observer) -> Outcome {
        if self.flags.traces() {
            self.run_as::<true>(observer)
        } else {
            self.run_as::<false>(observer)
        }
    }

    /// The untraced search of one of the DLX programs, to be walked by the caller.
    pub fn tree(self, observer: &'a mut dyn Observer) -> Box<dyn Tree + 'a> {
        self.tree_as::<false>(observer)
    }

    fn run_as<const TRACE: bool>(self, observer: &mut dyn Observer) -> Outcome {
        match self.variant.program {
            Program::Ssmcc => Binary::<SmallestDegree, TRACE>::run(self, observer),
            Program::SsmccWtd => Binary::<Weights, TRACE>::run(self, observer),
            Program::SsmccFrb => Binary::<FailureRate, TRACE>::run(self, observer),
            _ => {
                let mut tree = Setup::tree_as::<TRACE>(self, observer);
                let stop = tree.explore().err();
                tree.finish(stop)
            }
        }
    }

    fn tree_as<const TRACE: bool>(self, observer: &'a mut dyn Observer) -> Box<dyn Tree + 'a> {
        let dancer = Dancer::<TRACE>::new(self, observer);
        match self.variant.family() {
            Family::Dlx3 if !TRACE && dancer.once => {
                Box::new(AlgorithmM::<TRACE, true>::new(dancer))
            }
            Family::Dlx3 => Box::new(AlgorithmM::<TRACE, false>::new(dancer)),
            _ => Box::new(AlgorithmX::new(dancer)),
        }
    }

    fn dice(self) -> Option<Dice> {
        self.flags.seed.map(|seed| Dice::new(self.generator, seed))
    }
}

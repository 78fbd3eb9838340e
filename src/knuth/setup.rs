//! What a search is given, and what it gives back.

use crate::knuth::links::Accelerator;
use crate::knuth::meter::Meter;
use crate::knuth::observer::Observer;
use crate::knuth::program::{Family, Flags, Variant};
use crate::knuth::random::{Dice, Generator};
use crate::knuth::{cells, links};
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

    fn run_as<const TRACE: bool>(self, observer: &mut dyn Observer) -> Outcome {
        match self.variant.family() {
            Family::Ssmcc => cells::run::<TRACE>(self, observer),
            _ => links::run::<TRACE>(self, observer),
        }
    }

    pub fn dice(self) -> Option<Dice> {
        self.flags.seed.map(|seed| Dice::new(self.generator, seed))
    }
}

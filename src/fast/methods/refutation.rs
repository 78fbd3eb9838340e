//! The method that looks for a proof that there is no solution, by each kind of argument in turn.

use std::collections::VecDeque;

use crate::bits::Model;
use crate::fast::race::{Method, MethodName, Outcome, Reason, Turn};
use crate::fast::relaxation::congruence::{Congruence, MODULI, unmet_divisor};
use crate::fast::relaxation::descent::Descent;
use crate::fast::relaxation::{Residual, System};
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// The work that one argument does before the next has its turn.
const ARGUMENT_TURN_WORK: u64 = 500_000;
/// Its share of the search's work, for as long as the search has no solution.
const REFUTATION_SHARE: f64 = 0.5;
/// Setting up the system takes the work of about this many passes over it.
const SETUP_PASSES: u64 = 10;

pub struct Refutation<'a> {
    model: &'a Model<'a>,
    memory: Reservation,
    /// The system and its root, from the first turn on.
    begun: Option<(System, Residual)>,
    /// Those that have not yet failed.
    arguments: VecDeque<Argument>,
}

impl<'a> Refutation<'a> {
    pub fn new(model: &'a Model<'a>, budget: &Budget) -> Self {
        let arguments = [Argument::Sizes, Argument::Parity(&MODULI, None), Argument::Weights(None)];
        Self { model, memory: budget.reservation(), begun: None, arguments: arguments.into() }
    }
}

impl<'a> Method<'a> for Refutation<'_> {
    fn name(&self) -> MethodName {
        MethodName::Refutation
    }

    fn share(&self) -> f64 {
        REFUTATION_SHARE
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        let Some((system, root)) = &self.begun else {
            if self.memory.resize(System::bytes_for(self.model)).is_err() {
                return (Turn::GaveUp, 0);
            }
            let system = System::new(self.model);
            let spent = SETUP_PASSES * system.pass_cost(system.columns.len());
            let Some(root) = system.root() else {
                return (Turn::Ended(Outcome::Refuted(Reason::ForcedMoves)), spent);
            };
            self.begun = Some((system, root));
            return (Turn::Paused, spent);
        };
        let mut spent = 0;
        while spent < work && halt.check().is_ok() {
            let Some(mut argument) = self.arguments.pop_front() else {
                return (Turn::GaveUp, spent);
            };
            let (until, mut ending) = (work.min(spent + ARGUMENT_TURN_WORK), None);
            while ending.is_none() && spent < until {
                ending = argument.step(system, root, &mut self.memory, &mut spent);
            }
            match ending {
                Some(Some(reason)) => return (Turn::Ended(Outcome::Refuted(reason)), spent),
                Some(None) => {}
                None => self.arguments.push_back(argument),
            }
        }
        (Turn::Paused, spent)
    }
}

enum Argument {
    Sizes,
    Weights(Option<Descent>),
    /// The moduli that are still to be tried, and the work on the first of them.
    Parity(&'static [u8], Option<Congruence>),
}

impl Argument {
    /// At its end, gives the reason that there is no solution, if it has found one.
    fn step(
        &mut self,
        system: &System,
        residual: &Residual,
        memory: &mut Reservation,
        work: &mut u64,
    ) -> Option<Option<Reason>> {
        let pass = system.pass_cost(residual.live.len());
        match self {
            Self::Sizes => {
                *work += pass;
                Some(unmet_divisor(system, residual).map(Reason::Divisor))
            }
            Self::Weights(descent) => {
                *work += 100 + 2 * pass;
                descent.get_or_insert_with(|| Descent::new(system, residual)).step(system, residual)
            }
            Self::Parity([], _) => Some(None),
            &mut Self::Parity([modulus, rest @ ..], ref mut congruence) => {
                let congruence =
                    congruence.get_or_insert_with(|| Congruence::new(system, residual, *modulus));
                let before = congruence.bytes();
                match congruence.step(system, residual, work) {
                    Some(false) => *self = Self::Parity(rest, None),
                    None if memory.grow(congruence.bytes() - before).is_err() => {
                        return Some(None);
                    }
                    Some(true) => return Some(Some(Reason::Congruence(*modulus))),
                    None => {}
                }
                None
            }
        }
    }
}

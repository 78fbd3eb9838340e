//! What the searches of all threads share.

use super::ledger::Tactics;
use super::memo::Memo;
use crate::bits::{Kernel, Model};
use crate::fast::race::schedule::Pace;
use crate::run::Halt;
use crate::run::memory::Budget;

#[derive(Clone, Copy)]
pub struct Engine<'a> {
    pub model: &'a Model<'a>,
    pub kernel: Kernel,
    pub memo: &'a Memo,
    /// For the stores.
    pub budget: &'a Budget,
    /// Is told the search's pace at widening intervals, so that other methods can have turns.
    pub take_turns: &'a (dyn Fn(Pace, &Halt) + Sync),
    pub halt: &'a Halt,
    pub tactics: Tactics,
}

impl<'a> Engine<'a> {
    /// One that has no method but the search.
    pub fn new(
        model: &'a Model,
        kernel: Kernel,
        memo: &'a Memo,
        budget: &'a Budget,
        halt: &'a Halt,
    ) -> Self {
        Self {
            model,
            kernel,
            memo,
            take_turns: &|_, _| (),
            budget,
            halt,
            tactics: Tactics::default(),
        }
    }
}

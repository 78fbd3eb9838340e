//! Counting by dynamic programming, for problems that are long but narrow.
//!
//! The options are decided in a fixed order. Partial solutions that agree on the *frontier*, the
//! items with options both decided and undecided, have the same completions, and so are kept as
//! one state with a count. This is exponential in the frontier's width and not in the problem's
//! size. It runs beside the search, whenever it looks like being done sooner.

mod order;
mod steps;

use hashbrown::HashMap;
use num_bigint::BigUint;
use num_traits::One;

use super::schedule::{Method, Turn};
use crate::bits::Model;
use crate::run::Halt;
use steps::{State, Step};

/// Roughly the cycles to carry a state through a step, and to try each move on it.
const STATE_COST: u64 = 60;
const MOVE_COST: u64 = 3;
/// What a state can take in two tables that have just doubled, with its digits.
const STATE_BYTES: usize = 256;

pub struct Frontier<'a> {
    model: &'a Model<'a>,
    scan: Option<Scan>,
    max_states: usize,
}

/// One pass over the steps.
struct Scan {
    /// The steps that are left, with the next one last.
    steps: Vec<Step>,
    states: HashMap<State, BigUint>,
    /// The cost of all those steps, for one state.
    cost_ahead: u64,
    /// The number of states before each step so far.
    history: Vec<usize>,
}

impl<'a> Frontier<'a> {
    pub fn new(model: &'a Model, bytes: usize) -> Self {
        Self { model, scan: None, max_states: bytes / STATE_BYTES }
    }
}

impl Method for Frontier<'_> {
    fn share(&self) -> f64 {
        1.0 / 64.0
    }

    /// It allows for growth like that over the last third of the way.
    fn forecast(&self) -> Option<u64> {
        let Scan { states, history, cost_ahead, .. } = self.scan.as_ref()?;
        let (states, earlier) = (states.len() as f64, *history.get(2 * history.len() / 3)? as f64);
        Some((states * *cost_ahead as f64 * (states / earlier).max(1.0)) as u64)
    }

    fn advance(&mut self, _: u64, halt: &Halt) -> Turn {
        self.scan = self.scan.take().or_else(|| Scan::new(self.model));
        let Some(scan) = &mut self.scan else { return Turn::GaveUp };
        let Some(step) = scan.steps.pop() else { return Turn::Counted(scan.states.values().sum()) };
        let work = cost(&step) * scan.states.len() as u64;
        if scan.take(&step, self.max_states, halt) { Turn::Paused(work) } else { Turn::GaveUp }
    }
}

impl Scan {
    fn new(model: &Model) -> Option<Self> {
        let candidates = [order::as_written(model), order::greedy(model)]
            .map(|ranks| steps::compile(model, &ranks));
        let width =
            |steps: &Vec<Step>| steps.iter().map(|step| u64::from(step.width).pow(3)).sum::<u64>();
        let mut steps = candidates.into_iter().flatten().min_by_key(width)?;
        steps.reverse();
        let cost_ahead = steps.iter().map(cost).sum();
        Some(Self {
            steps,
            states: HashMap::from([(0, BigUint::one())]),
            cost_ahead,
            history: Vec::new(),
        })
    }

    /// Carries every state through `step`. Returns false if it ran out of room or was halted.
    fn take(&mut self, step: &Step, max_states: usize, halt: &Halt) -> bool {
        let mut next = HashMap::<State, BigUint>::with_capacity(self.states.len());
        for (state, count) in &self.states {
            step.successors(*state, |state| *next.entry(state).or_default() += count);
            if next.len() > max_states || halt.check().is_err() {
                return false;
            }
        }
        self.history.push(self.states.len());
        (self.states, self.cost_ahead) = (next, self.cost_ahead - cost(step));
        true
    }
}

fn cost(step: &Step) -> u64 {
    STATE_COST + MOVE_COST * step.moves.len() as u64
}

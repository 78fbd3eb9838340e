//! Counting by dynamic programming, for problems that are long but narrow.
//!
//! The options are decided in a fixed order. Partial solutions that agree on the *frontier*, the
//! items with options both decided and undecided, have the same completions, and so are kept as
//! one state with a count. This is exponential in the frontier's width and not in the problem's
//! size. It runs beside the search, whenever it looks like being done sooner.

mod order;
mod steps;

use std::sync::{Mutex, OnceLock};

use hashbrown::HashMap;
use num_bigint::BigUint;
use num_traits::One;

use crate::bits::Model;
use crate::run::{Halt, Stop};
use steps::{State, Step};

/// Roughly the cycles to carry a state through a step, and to try each move on it.
const STATE_COST: u64 = 60;
const MOVE_COST: u64 = 3;
/// The search gets so many times the work of a scan that shows no promise yet.
const SEARCH_SHARE: u64 = 64;
/// What a state can take in two tables that have just doubled, with its digits.
const STATE_BYTES: usize = 256;

pub struct Frontier {
    /// The scan is made on first use, since most searches end before they need it.
    scan: Mutex<Option<Scan>>,
    max_states: usize,
    count: OnceLock<BigUint>,
}

/// One pass over the steps. A scan with no states and no steps has been given up.
#[derive(Default)]
struct Scan {
    /// The steps that are left, with the next one last.
    steps: Vec<Step>,
    states: HashMap<State, BigUint>,
    /// The cost of all those steps, for one state.
    cost_ahead: u64,
    spent: u64,
    /// The number of states before each step so far.
    history: Vec<usize>,
}

impl Frontier {
    pub fn new(bytes: usize) -> Self {
        Self { scan: Mutex::default(), max_states: bytes / STATE_BYTES, count: OnceLock::new() }
    }

    /// The whole problem's count, once it is known.
    pub fn count(&self) -> Option<&BigUint> {
        self.count.get()
    }

    /// Goes on for as long as that is worthwhile beside a search that has done `work`. On reaching
    /// the end it halts the search, which is no longer needed.
    pub(super) fn advance(&self, model: &Model, work: u64, halt: &Halt) {
        let Ok(mut scan) = self.scan.try_lock() else { return }; // another thread is at it
        let scan = scan.get_or_insert_with(|| Scan::new(model).unwrap_or_default());
        while scan.is_worthwhile(work)
            && let Some(step) = scan.steps.pop()
        {
            if !scan.take(&step, self.max_states, halt) {
                *scan = Scan::default();
            } else if scan.steps.is_empty() {
                self.count.get_or_init(|| scan.states.values().sum());
                halt.request(Stop::Limit);
            }
        }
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
            ..Self::default()
        })
    }

    /// Whether the next step is cheap, or all the rest looks it, allowing for growth like that over
    /// the last third of the way.
    fn is_worthwhile(&self, work: u64) -> bool {
        let states = self.states.len() as f64;
        let earlier =
            self.history.get(2 * self.history.len() / 3).map_or(1.0, |&states| states as f64);
        let rest = states * self.cost_ahead as f64 * (states / earlier).max(1.0);
        let next = self.steps.last().map_or(0, cost) * self.states.len() as u64;
        self.spent + next <= work / SEARCH_SHARE || rest <= work as f64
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
        self.spent += cost(step) * self.states.len() as u64;
        (self.states, self.cost_ahead) = (next, self.cost_ahead - cost(step));
        true
    }
}

fn cost(step: &Step) -> u64 {
    STATE_COST + MOVE_COST * step.moves.len() as u64
}

//! Passing each solution on once, when several searches and methods may find it.
//!
//! Invariant: while the listing is *open*, it remembers every solution that it has passed on, so
//! anyone may offer any solution. When that takes too much room it closes, and from then on only
//! the one search that is under way may offer them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::HashSet;

use crate::fast::goal::Sink;
use crate::run::Flow;

/// The listing closes at so many solutions, or options in them.
const MAX_SOLUTIONS: usize = 1 << 10;
const MAX_OPTIONS: usize = 1 << 20;

/// A method that finds solutions one by one, and must remember each, finds no more than this.
pub const FEW_SOLUTIONS: usize = 64;

/// What is asked of a method that finds solutions one by one.
#[derive(Clone, Copy)]
pub struct Quota<'a> {
    /// The number of solutions that settles the question.
    pub limit: usize,
    /// Where they go as they are found, unless they are only counted.
    pub listing: Option<&'a Listing<'a>>,
}

impl Quota<'_> {
    /// Passes a solution on. Returns false if no more can be.
    pub fn accepts(self, solution: &[u32]) -> bool {
        self.listing.is_none_or(|listing| listing.suggest(solution) == Ok(true))
    }
}

pub struct Listing<'a> {
    sink: Sink<'a>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The solutions that the search under way has offered, and those that only others have.
    offered: HashSet<Vec<u32>>,
    suggested: HashSet<Vec<u32>>,
    options: usize,
    is_closed: bool,
    /// Whether it must stay open, because the search under way is about to be replaced.
    is_held: bool,
}

impl<'a> Listing<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        Self { sink, state: Mutex::default() }
    }

    /// For the search under way, which offers no solution twice.
    pub fn offer(&self, solution: &[u32]) -> Flow {
        let mut state = self.lock();
        let is_full = state.offered.len() >= MAX_SOLUTIONS || state.options >= MAX_OPTIONS;
        state.is_closed |= is_full && !state.is_held;
        if !state.is_closed {
            state.options += solution.len();
            state.offered.insert(sorted(solution));
        }
        let is_known = !state.suggested.is_empty() && state.suggested.remove(&sorted(solution));
        if is_known { Ok(()) } else { (self.sink)(solution) }
    }

    /// For any other finder. Returns false if the listing is closed to it.
    pub fn suggest(&self, solution: &[u32]) -> Flow<bool> {
        let mut state = self.lock();
        let solution = sorted(solution);
        if !state.is_closed
            && !state.offered.contains(&solution)
            && state.suggested.insert(solution.clone())
        {
            (self.sink)(&solution)?;
        }
        Ok(!state.is_closed)
    }

    pub fn is_open(&self) -> bool {
        !self.lock().is_closed
    }

    /// Keeps the listing open until `hand_over`, unless it has closed already.
    pub fn hold(&self) -> bool {
        let mut state = self.lock();
        state.is_held = !state.is_closed;
        state.is_held
    }

    /// Says that another search, which starts from the beginning, is now the one under way.
    pub fn hand_over(&self) {
        let mut state = self.lock();
        debug_assert!(!state.is_closed);
        let offered = std::mem::take(&mut state.offered);
        state.suggested.extend(offered);
        state.is_held = false;
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn sorted(solution: &[u32]) -> Vec<u32> {
    let mut solution = solution.to_vec();
    solution.sort_unstable();
    solution
}

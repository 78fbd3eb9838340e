//! Passing each solution on once, when several searches and methods may find it.
//!
//! Invariant: while the listing is *open*, it remembers every solution that it has passed on, so
//! any method may suggest any solution. When that takes too much room it closes, and from then on
//! only the search may offer them.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use hashbrown::HashSet;
use num_bigint::BigUint;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::method::{Outcome, Turn};
use crate::fast::goal::Sink;
use crate::fast::random::draw_below;
use crate::run::memory::{Budget, Reservation};
use crate::run::{Flow, Stop};

/// The listing closes when it has this many solutions, or this many options in them.
const MAX_REMEMBERED_SOLUTIONS: usize = 1 << 10;
const MAX_REMEMBERED_OPTIONS: usize = 1 << 20;

/// A method that finds solutions one by one, and must remember each, finds no more than this.
pub const FEW_SOLUTIONS: usize = 64;

/// The factor on such a method's share when more solutions are to be listed than it could find.
const LONG_LISTING_FACTOR: f64 = 1.0 / 16.0;

/// What is asked of a method that finds solutions one by one.
#[derive(Clone, Copy)]
pub struct Quota<'a> {
    /// The number of solutions that settles the question.
    pub limit: usize,
    /// Where they go as they are found, unless they are only counted.
    pub listing: Option<&'a Listing<'a>>,
}

impl Quota<'_> {
    /// If given, it is to decide which solutions are found first.
    pub fn seed(self) -> Option<u64> {
        self.listing?.seed
    }

    /// Passes on a method's solution, which brings its total to `found`. Returns how the method
    /// must end, if it is not to look for another.
    pub fn deliver<'a>(self, solution: &[u32], found: usize) -> Option<Turn<'a>> {
        match self.listing.map_or(Ok(true), |listing| listing.suggest(solution)) {
            Ok(false) => Some(Turn::GaveUp),
            Ok(true) if found < self.limit => (found > FEW_SOLUTIONS).then_some(Turn::GaveUp),
            Ok(true) | Err(_) => Some(Turn::Ended(Outcome::AtLeast(found.into()))),
        }
    }
}

/// The solutions of a method that may find the same one twice.
pub struct Finds<'a> {
    pub quota: Quota<'a>,
    found: HashSet<Vec<u32>>,
    memory: Reservation,
}

impl<'a> Finds<'a> {
    pub fn new(quota: Quota<'a>, budget: &Budget) -> Self {
        Self { quota, found: HashSet::new(), memory: budget.reservation() }
    }

    pub fn count(&self) -> usize {
        self.found.len()
    }

    /// Passes a solution on, and says how the method's turn ends. `None` if it is not new.
    pub fn add<'b>(&mut self, solution: &[u32]) -> Option<Turn<'b>> {
        self.found.insert(sorted(solution)).then_some(())?;
        let has_room = self.memory.grow(size_of_val(solution)).is_ok();
        let otherwise = if has_room { Turn::Paused } else { Turn::GaveUp };
        Some(self.quota.deliver(solution, self.found.len()).unwrap_or(otherwise))
    }

    /// The factor on the method's share of the work: it cannot answer if many solutions are wanted,
    /// but it may still be the first to show some.
    pub fn use_to_question(&self) -> f64 {
        match (self.quota.limit, self.quota.listing) {
            (..=FEW_SOLUTIONS, _) => 1.0,
            (_, Some(_)) => LONG_LISTING_FACTOR,
            (_, None) => 0.0,
        }
    }
}

pub struct Listing<'a> {
    sink: Sink<'a>,
    memory: Mutex<Remembered>,
    stop: OnceLock<Stop>,
    seed: Option<u64>,
}

#[derive(Default)]
struct Remembered {
    /// The solutions that the search has offered, and those that only others have suggested.
    offered: HashSet<Vec<u32>>,
    suggested: HashSet<Vec<u32>>,
    options: usize,
    is_closed: bool,
    /// Whether it must stay open, because a method is about to take over from the search.
    is_held: bool,
}

impl<'a> Listing<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        Self { sink, memory: Mutex::default(), stop: OnceLock::new(), seed: None }
    }

    pub fn with_seed(self, seed: Option<u64>) -> Self {
        Self { seed, ..self }
    }

    /// The rank with which a method that can look up any of `count` solutions is to begin.
    pub fn first_rank(&self, count: &BigUint) -> BigUint {
        self.seed
            .map_or(BigUint::ZERO, |seed| draw_below(count, &mut ChaCha8Rng::seed_from_u64(seed)))
    }

    /// Why the sink wants no more, once it has said so.
    pub fn stop(&self) -> Option<Stop> {
        self.stop.get().copied()
    }

    /// For the search, which offers no solution twice.
    pub fn offer(&self, solution: &[u32]) -> Flow {
        let mut memory = self.lock();
        let is_full = memory.offered.len() >= MAX_REMEMBERED_SOLUTIONS
            || memory.options >= MAX_REMEMBERED_OPTIONS;
        memory.is_closed |= is_full && !memory.is_held;
        if !memory.is_closed {
            memory.options += solution.len();
            memory.offered.insert(sorted(solution));
        }
        let is_known = !memory.suggested.is_empty() && memory.suggested.remove(&sorted(solution));
        if is_known { Ok(()) } else { self.pass_on(solution) }
    }

    /// For any other finder. Returns false if the listing is closed to it.
    pub fn suggest(&self, solution: &[u32]) -> Flow<bool> {
        let (mut memory, solution) = (self.lock(), sorted(solution));
        if !memory.is_closed
            && !memory.offered.contains(&solution)
            && memory.suggested.insert(solution.clone())
        {
            self.pass_on(&solution)?;
        }
        Ok(!memory.is_closed)
    }

    pub fn is_open(&self) -> bool {
        !self.lock().is_closed
    }

    /// Keeps the listing open for `hand_over`. Returns false if it has closed already.
    pub fn hold(&self) -> bool {
        let mut memory = self.lock();
        memory.is_held = !memory.is_closed;
        memory.is_held
    }

    /// Lets a method that lists all solutions from the beginning take the place of the search.
    pub fn hand_over(&self) {
        let mut memory = self.lock();
        debug_assert!(memory.is_held);
        let offered = std::mem::take(&mut memory.offered);
        memory.suggested.extend(offered);
        memory.is_held = false;
    }

    fn pass_on(&self, solution: &[u32]) -> Flow {
        self.stop()
            .map_or_else(|| (self.sink)(solution), Err)
            .inspect_err(|&stop| _ = self.stop.set(stop))
    }

    fn lock(&self) -> MutexGuard<'_, Remembered> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn sorted(solution: &[u32]) -> Vec<u32> {
    let mut solution = solution.to_vec();
    solution.sort_unstable();
    solution
}

//! How the search tells the race how far it has got.

use crate::run::Halt;

#[derive(Clone, Copy)]
pub struct Pace {
    pub work: u64,
    /// The share of the search's tree that is behind it, if all branches were alike.
    pub done: f64,
    /// The work that it seems still to need.
    pub left: f64,
    pub has_solution: bool,
}

impl Pace {
    /// The pace of a search that has done `work`, and cannot yet estimate how much is left.
    pub fn after(work: u64) -> Self {
        Self { work, done: 0.0, left: f64::INFINITY, has_solution: false }
    }

    /// The rest is taken to go at the overall rate or at the latest, whichever is slower. So a search
    /// that is stuck in one large branch expects no end, however many small ones it has done.
    pub fn update(&mut self, work: u64, done: f64) {
        let latest = (work - self.work) as f64 / (done - self.done).max(0.0);
        *self = Self { work, done, left: (1.0 - done) * latest.max(work as f64 / done), ..*self };
    }

    /// The pace if every step of the search took `factor` times its work.
    pub fn times(self, factor: f64) -> Self {
        Self { work: (factor * self.work as f64) as u64, left: factor * self.left, ..self }
    }
}

/// The other methods, as the search sees them.
pub trait Rivals: Sync {
    /// Lets each catch up with its share of the work. One that has the answer sets `halt`.
    fn take_turns(&self, _pace: Pace, _halt: &Halt) {}

    /// Notes more of the search's own work, on any thread.
    fn record_search(&self, _work: u64) {}
}

/// For a search that runs alone.
impl Rivals for () {}

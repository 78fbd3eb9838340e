//! Sharing the work between the search and the other methods.
//!
//! The search sets the pace. At widening intervals it stops to let each other method catch up with
//! its share of the work so far, so a method that cannot win costs no more than that share. Work is
//! reckoned in rough cycles, and never read from a clock, so a run on one thread is repeatable.

use std::sync::{Mutex, OnceLock, PoisonError};

use num_bigint::BigUint;

use crate::fast::goal::Sink;
use crate::run::{Flow, Halt};

/// The most that a method gets if it does not expect to end well before the search.
const LOSING_SHARE: f64 = 1.0 / 32.0;
/// Forecasts tend to be too hopeful. So a method stakes nothing unless it expects to end so many
/// times sooner than the search.
const MARGIN: f64 = 8.0;

/// How far the search has got.
#[derive(Clone, Copy)]
pub struct Pace {
    pub work: u64,
    /// The share of its tree that is behind it, if all branches were alike.
    pub done: f64,
    /// The work that it seems still to need.
    left: f64,
    pub has_solution: bool,
}

impl Pace {
    /// That of a search with no end in sight.
    pub fn after(work: u64) -> Self {
        Self { work, done: 0.0, left: f64::INFINITY, has_solution: false }
    }

    /// The rest is taken to go at the overall rate or at the latest, whichever is slower. So a search
    /// that is stuck in one large branch has no end in sight, however many small ones it has done.
    pub fn update(&mut self, work: u64, done: f64) {
        let latest = (work - self.work) as f64 / (done - self.done).max(0.0);
        *self = Self { work, done, left: (1.0 - done) * latest.max(work as f64 / done), ..*self };
    }

    /// As if each step had been so many times the work.
    pub fn times(self, factor: u64) -> Self {
        Self { work: factor * self.work, left: factor as f64 * self.left, ..self }
    }
}

/// A way to answer the whole problem that can be paused. It does nothing before its first turn.
pub trait Method: Send {
    /// The work that it may spend for each unit of the search's, while its end is not in sight.
    fn share(&self) -> f64;

    /// The work that it expects still to need.
    fn forecast(&self) -> Option<u64> {
        None
    }

    /// How many times the search's work it may stake on its forecast.
    fn odds(&self) -> f64 {
        1.0
    }

    /// Whether the only count that it can give is 0.
    fn only_refutes(&self) -> bool {
        false
    }

    /// Does about so much work, and some in any case. A halt ends the turn early.
    fn advance(&mut self, work: u64, halt: &Halt) -> Turn;

    /// After it has counted for a listing, gives the solutions that it has not yet suggested.
    fn list(&mut self, _sink: Sink, _halt: &Halt) -> Flow {
        Ok(())
    }
}

/// A method can be lent to a schedule, by a caller that wants more from it afterwards.
impl<M: Method> Method for &mut M {
    fn share(&self) -> f64 {
        (**self).share()
    }

    fn forecast(&self) -> Option<u64> {
        (**self).forecast()
    }

    fn odds(&self) -> f64 {
        (**self).odds()
    }

    fn only_refutes(&self) -> bool {
        (**self).only_refutes()
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> Turn {
        (**self).advance(work, halt)
    }
}

pub enum Turn {
    /// It spent this work, and can go on.
    Paused(u64),
    GaveUp,
    Counted(BigUint),
}

struct Scheduled<'a> {
    method: Box<dyn Method + 'a>,
    spent: u64,
}

#[derive(Default)]
pub struct Schedule<'a> {
    methods: Mutex<Vec<Scheduled<'a>>>,
    count: OnceLock<BigUint>,
}

impl<'a> Schedule<'a> {
    pub fn new(methods: impl IntoIterator<Item = Box<dyn Method + 'a>>) -> Self {
        let methods = methods.into_iter().map(|method| Scheduled { method, spent: 0 });
        Self { methods: Mutex::new(methods.collect()), count: OnceLock::new() }
    }

    /// The whole problem's count, if a method has found it.
    pub fn count(&self) -> Option<&BigUint> {
        self.count.get()
    }

    /// Gives each method what it is owed beside the search. Returns whether one has the count,
    /// and then drops the others.
    pub fn take_turns(&self, pace: Pace, halt: &Halt) -> bool {
        // If the lock is taken, another thread is at it.
        if let Ok(mut methods) = self.methods.try_lock() {
            methods.retain(|scheduled| !(pace.has_solution && scheduled.method.only_refutes()));
            let mut next = 0;
            while let (Some(scheduled), None, Ok(())) =
                (methods.get_mut(next), self.count(), halt.check())
            {
                match scheduled.owed(pace) {
                    0 => next += 1,
                    owed => match scheduled.method.advance(owed, halt) {
                        Turn::Paused(spent) => {
                            scheduled.spent = scheduled.spent.saturating_add(spent.max(1))
                        }
                        Turn::GaveUp => _ = methods.remove(next),
                        Turn::Counted(count) => {
                            self.count.get_or_init(|| count);
                            *methods = vec![methods.remove(next)];
                        }
                    },
                }
            }
        }
        self.count().is_some()
    }

    /// Has the method that found the count list its solutions.
    pub fn list(self, sink: Sink, halt: &Halt) -> Flow {
        let mut methods = self.methods.into_inner().unwrap_or_else(PoisonError::into_inner);
        methods.iter_mut().try_for_each(|scheduled| scheduled.method.list(sink, halt))
    }
}

impl Scheduled<'_> {
    /// A method whose forecast is within its stake goes on for as long as it is.
    fn owed(&self, Pace { work, left, .. }: Pace) -> u64 {
        let stake = (self.method.odds() * work as f64).min(left / MARGIN);
        let share = match self.method.forecast() {
            Some(rest) if rest as f64 <= stake => return rest / 8 + 1,
            Some(rest) if rest as f64 > left / MARGIN => self.method.share().min(LOSING_SHARE),
            _ => self.method.share(),
        };
        ((share * work as f64) as u64).saturating_sub(self.spent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Always expects to need 1,000 more.
    struct Hopeful;

    impl Method for Hopeful {
        fn share(&self) -> f64 {
            0.0
        }

        fn forecast(&self) -> Option<u64> {
            Some(1000)
        }

        fn advance(&mut self, _: u64, _: &Halt) -> Turn {
            Turn::Counted(BigUint::ZERO)
        }
    }

    #[test]
    fn a_method_waits_for_a_search_that_is_getting_on_but_not_for_one_that_is_stuck() {
        let (schedule, mut pace) = (Schedule::new([Box::new(Hopeful) as _]), Pace::after(0));
        for (work, done, steps_in) in [(500, 0.0, false), (2000, 0.9, false), (3000, 0.9, true)] {
            pace.update(work, done);
            assert_eq!(schedule.take_turns(pace, &Halt::default()), steps_in, "{work}");
        }
    }
}

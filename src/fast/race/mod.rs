//! The one driver of every question: the search and the other methods take turns until one of them
//! has an outcome.
//!
//! The search sets the pace. At widening intervals it stops to let each other method catch up with
//! its share of the work so far, so a method that cannot win costs no more than that share. Work is
//! reckoned in rough cycles, and never read from a clock, so a run on one thread is repeatable.

mod listing;
mod log;
mod method;
mod pace;
mod reason;

use std::sync::Mutex;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

pub use listing::{FEW_SOLUTIONS, Finds, Listing, Quota};
pub use log::Log;
pub use method::{Method, MethodName, Outcome, Turn};
pub use pace::{Pace, Rivals};
pub use reason::Reason;

use super::counted::Counted;
use super::methods::search::Engine;
use super::tuning::Tuning;
use crate::error::Result;
use crate::fast::lock;
use crate::run::{Flow, Halt, Run, Stop};

/// A method that stakes work on its forecast is asked for a new one after this part of it.
const TURNS_PER_FORECAST: u64 = 8;

pub type Methods<'a> = Vec<Box<dyn Method<'a> + 'a>>;

/// What a question has to say about its race. A plain count has nothing, and is `()`.
pub trait Question: Sync {
    /// The pace that a method is to keep up with, or `None` if the method can no longer help.
    fn pace_for(&self, _method: MethodName, pace: Pace) -> Option<Pace> {
        Some(pace)
    }

    /// Whether a method's outcome ends the race. If not, the race goes on without the method.
    fn is_answered_by(&self, _outcome: &Outcome) -> bool {
        true
    }
}

impl Question for () {}

pub struct Race<'a> {
    engine: Engine<'a>,
    question: &'a dyn Question,
    log: &'a Log,
    /// The work that was in the log before this race.
    earlier_work: u64,
    /// It times out when the log has this much work.
    deadline: u64,
    /// Each has its own lock, so that threads can run different ones at once.
    entrants: Vec<Mutex<Option<Entrant<'a>>>>,
    winner: Mutex<Option<(MethodName, Outcome<'a>)>>,
}

struct Entrant<'a> {
    method: Box<dyn Method<'a> + 'a>,
    spent: u64,
}

pub struct Finish<'a> {
    /// The winner's outcome, or why there is none.
    pub outcome: Flow<Outcome<'a>>,
    /// What the search itself had done. Its `stop` is `None` if another method won.
    pub run: Run<Counted>,
}

impl<'a> Race<'a> {
    pub fn new(
        engine: Engine<'a>,
        methods: Methods<'a>,
        question: &'a dyn Question,
        log: &'a Log,
    ) -> Self {
        let entrants =
            methods.into_iter().map(|method| Some(Entrant { method, spent: 0 }).into()).collect();
        let (earlier_work, winner) = (log.work(), Mutex::default());
        Self { engine, question, log, earlier_work, deadline: u64::MAX, entrants, winner }
    }

    pub fn until(self, deadline: u64) -> Self {
        Self { deadline, ..self }
    }

    /// Runs `search`, with the methods beside it. The search must use the engine that it is given,
    /// and end with `Stop::Limit` if it has as many solutions as were wanted.
    ///
    /// If the search wins, the race can be run again, and the methods go on from where they were.
    pub fn run(&self, search: impl FnOnce(Engine) -> Result<Run<Counted>>) -> Result<Finish<'a>> {
        self.entrants
            .iter()
            .for_each(|entrant| lock(entrant).iter_mut().for_each(|it| it.spent = 0));
        let halt = &self.engine.halt.child();
        let mut run = search(Engine { rivals: self, halt, ..self.engine })?;
        let found = || run.totals.solutions.0.clone();
        let (method, outcome) = match (lock(&self.winner).take(), run.stop) {
            (Some(winner), _) => winner,
            (None, None) => (MethodName::Search, Outcome::counted(found())),
            (None, Some(Stop::Limit)) => (MethodName::Search, Outcome::AtLeast(found())),
            (None, Some(stop)) => return Ok(Finish { outcome: Err(stop), run }),
        };
        self.log.record_answer(method, &outcome, self.log.work() - self.earlier_work);
        run.stop = run.stop.filter(|&stop| stop != Stop::Settled);
        Ok(Finish { outcome: Ok(outcome), run })
    }

    /// Lets a method have the calling thread to itself, until it or the race ends.
    pub fn run_alone(&self, method: &mut dyn Method<'a>, halt: &Halt) {
        while halt.check().is_ok() && self.give_turn(method, u64::MAX, halt).is_some() {}
    }

    /// Ends the race. The first winner stands.
    pub fn declare(&self, method: MethodName, outcome: Outcome<'a>, halt: &Halt) {
        lock(&self.winner).get_or_insert((method, outcome));
        halt.request(Stop::Settled);
    }

    /// The number of solutions that the winner has shown, while the search has yet to return.
    pub fn winning_count(&self) -> Option<BigUint> {
        lock(&self.winner).as_ref().map(|(_, outcome)| outcome.count())
    }

    /// Returns the work that the method is charged, unless it is out of the race.
    fn give_turn(&self, method: &mut dyn Method<'a>, work: u64, halt: &Halt) -> Option<u64> {
        let start = Instant::now();
        let (turn, spent) = method.advance(work, halt);
        let gave_up = matches!(turn, Turn::GaveUp) && halt.check().is_ok();
        self.log.record_turn(method.name(), spent, start.elapsed(), gave_up);
        match turn {
            Turn::Paused => return Some(spent),
            Turn::UsedUp => return Some(work),
            Turn::Ended(outcome) if self.question.is_answered_by(&outcome) => {
                self.declare(method.name(), outcome, halt)
            }
            Turn::Ended(_) | Turn::GaveUp => {}
        }
        None
    }

    /// Halts the race if none is left.
    fn work_left(&self, halt: &Halt) -> u64 {
        let left = self.deadline.saturating_sub(self.log.work());
        if left == 0 {
            halt.request(Stop::Timeout);
        }
        left
    }

    /// Gives a method the turns that it is owed. Returns whether it is still in the race.
    fn catch_up(&self, entrant: &mut Entrant<'a>, pace: Pace, halt: &Halt) -> bool {
        let (name, tuning) = (entrant.method.name(), self.engine.tuning);
        let factor = match name {
            MethodName::Refutation if pace.has_solution => return false,
            MethodName::Refutation => tuning.refutation_factor,
            MethodName::Frontier => tuning.frontier_factor,
            MethodName::Elimination => tuning.elimination_factor,
            MethodName::LocalSearch => tuning.local_search_factor,
            MethodName::Beam => tuning.beam_factor,
            MethodName::Rounding => tuning.rounding_factor,
            MethodName::Learning => tuning.learning_factor,
            MethodName::Search | MethodName::BranchAndBound => 1.0,
        };
        let Some(pace) = self.question.pace_for(name, pace) else { return false };
        while let owed @ 1.. = entrant.owed(pace.times(factor), tuning)
            && halt.check().is_ok()
        {
            let work = owed.min(self.work_left(halt));
            let Some(spent) = self.give_turn(&mut *entrant.method, work, halt) else {
                return false;
            };
            entrant.spent = entrant.spent.saturating_add(spent.max(1));
        }
        true
    }
}

impl Rivals for Race<'_> {
    fn take_turns(&self, pace: Pace, halt: &Halt) {
        self.work_left(halt);
        // If a lock is taken, another thread is giving that method its turn.
        let free = || self.entrants.iter().filter_map(|entrant| entrant.try_lock().ok());
        free().for_each(|mut entrant| _ = entrant.take_if(|it| !self.catch_up(it, pace, halt)));
        // The winner may need their memory to list its solutions.
        if lock(&self.winner).is_some() {
            free().for_each(|mut entrant| *entrant = None);
        }
    }

    fn record_search(&self, work: u64) {
        self.log.record_turn(MethodName::Search, work, Duration::ZERO, false);
    }
}

impl Entrant<'_> {
    /// A method whose forecast is within its stake goes on for as long as it is.
    fn owed(&self, Pace { work, left, has_solution, .. }: Pace, tuning: &Tuning) -> u64 {
        let winning_work = left / tuning.forecast_margin;
        let stake = (self.method.odds() * work as f64).min(winning_work);
        // A search that has found nothing may be far from its first solution, however near its end seems.
        let may_find_first = !has_solution && self.method.name() != MethodName::Refutation;
        let is_end_in_sight = (if may_find_first { left } else { winning_work }) < work as f64;
        let share = match self.method.forecast() {
            Some(rest) if rest as f64 <= stake => return rest / TURNS_PER_FORECAST + 1,
            Some(rest) if rest as f64 > winning_work => {
                self.method.share().min(tuning.losing_share)
            }
            // Without a forecast, it is unlikely to beat a search whose end is in sight.
            None if is_end_in_sight => self.method.share().min(tuning.losing_share),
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

    impl<'a> Method<'a> for Hopeful {
        fn name(&self) -> MethodName {
            MethodName::Frontier
        }

        fn share(&self) -> f64 {
            0.0
        }

        fn forecast(&self) -> Option<u64> {
            Some(1000)
        }

        fn advance(&mut self, _: u64, _: &Halt) -> (Turn<'a>, u64) {
            (Turn::Paused, 0)
        }
    }

    #[test]
    fn a_method_waits_for_a_search_that_is_getting_on_but_not_for_one_that_is_stuck() {
        let (entrant, mut pace) = (Entrant { method: Box::new(Hopeful), spent: 0 }, Pace::after(0));
        for (work, done, steps_in) in [(500, 0.0, false), (2000, 0.9, false), (3000, 0.9, true)] {
            pace.update(work, done);
            assert_eq!(entrant.owed(pace, &Tuning::default()) > 0, steps_in, "{work}");
        }
    }
}

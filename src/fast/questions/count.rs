//! How many solutions there are.

use num_bigint::BigUint;

use crate::error::Result;
use crate::fast::counted::Counted;
use crate::fast::goal::Goal;
use crate::fast::methods::search::Engine;
use crate::fast::plan::{Plan, Planner};
use crate::fast::race::{Finish, Methods, Pace, Quota, Race};
use crate::fast::solver::{OnProgress, Solver};
use crate::fast::stored;
use crate::problem::Problem;
use crate::run::{Halt, Run, Split};

/// Before a search in stored pieces, the other methods get their shares of this much work: about a
/// second's. So all shards agree on whether the pieces are needed.
const WORK_BEFORE_STORED_PIECES: u64 = 1 << 32;

/// Counts the solutions, or at least `limit` of them.
pub fn count(
    solver: &Solver,
    limit: Option<&BigUint>,
    threads: usize,
    on_progress: OnProgress,
) -> Result<Run<Counted>> {
    let Finish { outcome, mut run } = solver.race(methods(solver, limit), &()).run(|engine| {
        let mut planner = Planner::new(engine, Goal::counting(limit));
        match planner.count_quickly(threads > 1) {
            Ok(None) => planner.search(threads, on_progress),
            count => Ok(planner.conclude(count)),
        }
    })?;
    if let Ok(outcome) = outcome {
        (run.totals.solutions.0, run.stop) = (outcome.count(), None);
    }
    Ok(run)
}

/// The same in the pieces of shards and checkpoints, which `execute` runs and stores.
pub fn count_stored(
    solver: &Solver,
    problem: &Problem,
    limit: Option<&BigUint>,
    split: &Split,
    execute: impl FnOnce(&Plan, &Halt) -> Result<Run<Counted>>,
) -> Result<Run<Counted>> {
    // A method that has the count halts only the search. The job goes on, to store that count.
    let job_halt = &solver.resources.halt.child();
    let engine = Engine { halt: job_halt, ..solver.engine() };
    let race = Race::new(engine, methods(solver, limit), &(), &solver.resources.log);
    let is_first = split.share.is_none_or(|share| share.index == 1);
    let whole = &|| race.winning_count().map(|count| Counted::whole(&count, is_first));
    let finish = race.run(|engine| {
        let goal = Goal::counting(limit);
        if Planner::new(solver.engine(), goal.clone()).count_quickly(true) == Ok(None) {
            engine.rivals.take_turns(Pace::after(WORK_BEFORE_STORED_PIECES), engine.halt);
        }
        let pieces = stored::cut(problem, split.target(Plan::PIECES_PER_THREAD), job_halt);
        let numbers = solver.origins.numbers(problem);
        execute(&Plan::stored(engine, goal, pieces, &numbers, whole), job_halt)
    })?;
    Ok(finish.run)
}

fn methods<'a>(solver: &'a Solver, limit: Option<&BigUint>) -> Methods<'a> {
    let limit = limit.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX);
    solver.methods(Quota { limit, listing: None })
}

//! For callers with many small problems, where preparing every method would cost more than the
//! answer. The bare search tries first, on the problem as it is written, and a [`Solver`] takes
//! over from the start if that proves long. No thread is started.

use std::sync::OnceLock;

use num_bigint::BigUint;

use super::{count, list};
use crate::bits::Model;
use crate::error::{Error, Result};
use crate::fast::case::Case;
use crate::fast::goal::Goal;
use crate::fast::methods::search::{Engine, Memo, Search, Unwind};
use crate::fast::solver::{Resources, Solver};
use crate::fast::tuning::{Switch::Off, Tuning};
use crate::problem::Problem;
use crate::run::{Flow, Stop};

/// The work that the bare search may do: about a millisecond's.
const BARE_SEARCH_WORK: u64 = 3_000_000;

/// The options of some solution, if there is one.
pub fn solve(problem: &Problem, resources: &Resources) -> Result<Option<Vec<usize>>> {
    let first = OnceLock::new();
    let keep = |options: &mut dyn Iterator<Item = usize>| {
        first.get_or_init(|| options.collect());
        Err(Stop::Limit)
    };
    let sink = |options: &[u32]| keep(&mut options.iter().map(|&option| option as usize));
    let stop = match search(problem, resources, Goal::List(&sink)) {
        Some(outcome) => outcome.err(),
        None => list::list(&Solver::new(problem, resources), 1, 1, &keep, &mut |_| ())?.stop,
    };
    heed(stop).map(|()| first.into_inner())
}

/// The number of solutions, or `limit` if that is less.
pub fn count(problem: &Problem, resources: &Resources, limit: Option<BigUint>) -> Result<BigUint> {
    let goal = Goal::counting(limit.as_ref());
    let count = match search(problem, resources, goal) {
        Some(outcome) => outcome.or_else(|stop| heed(Some(stop)).map(|()| BigUint::ZERO))?,
        None => {
            let run =
                count::count(&Solver::new(problem, resources), limit.as_ref(), 1, &mut |_| ())?;
            heed(run.stop).map(|()| run.totals.solutions.0)?
        }
    };
    Ok(limit.filter(|limit| *limit < count).unwrap_or(count))
}

/// `None` if the search gave up. Colours and weights need a model of their own, so it does not try those.
fn search(problem: &Problem, resources: &Resources, goal: Goal) -> Option<Flow<BigUint>> {
    if problem.has_colors() || problem.is_weighted() {
        return None;
    }
    let Resources { kernel, budget, halt, tuning, .. } = resources;
    let (model, memo) = (Model::in_place(problem), Memo::new(budget.part(0)));
    // No technique would repay its preparation.
    let tuning = &Tuning {
        memo: Off,
        look_ahead: Off,
        components: Off,
        sweeps: Off,
        compaction: Off,
        ..*tuning
    };
    let (model, memo) = (&model, &memo);
    let engine = Engine {
        model,
        kernel: *kernel,
        memo,
        budget,
        rivals: &(),
        halt,
        tuning,
        seed: None,
        marks: &[],
    };
    let mut search = Search::new(engine, goal);
    search.deadline = BARE_SEARCH_WORK;
    let mut root = search.root();
    match search.count_case(&mut *root, &Case::default()) {
        Ok(count) => Some(Ok(count)),
        Err(Unwind::Stopped(stop)) => Some(Err(stop)),
        Err(Unwind::Deadline | Unwind::Restart) => None,
    }
}

/// A search that stopped for any reason but its limit has no answer.
fn heed(stop: Option<Stop>) -> Result<()> {
    match stop {
        None | Some(Stop::Limit) => Ok(()),
        Some(_) => Err(Error::GaveUp("the search was cut short".into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fast::tests::{any_problem, resources};
    use crate::testing::brute_force;

    #[test]
    fn the_answers_are_those_of_brute_force() {
        for seed in 0..600 {
            let (problem, resources) = (any_problem(seed), resources(1 << 26));
            let solutions = brute_force(&problem);
            let count = |limit| count(&problem, &resources, limit).unwrap();
            assert_eq!(count(None), solutions.len().into(), "seed {seed}");
            assert_eq!(count(Some(2u8.into())), solutions.len().min(2).into(), "seed {seed}");
            let is_right = solve(&problem, &resources).unwrap().map(|mut options| {
                options.sort_unstable();
                solutions.contains(&options.into_iter().map(|option| option as u32).collect())
            });
            assert_eq!(is_right, (!solutions.is_empty()).then_some(true), "seed {seed}");
        }
    }
}

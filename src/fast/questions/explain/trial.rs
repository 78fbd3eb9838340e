//! Whether some of a problem's conditions can be met, as the race of all methods decides it.

use super::conditions::Conditions;
use crate::error::Result;
use crate::fast::questions::list::{Decision, decide};
use crate::fast::race::Reason;
use crate::fast::restatements::with_only;
use crate::fast::solver::{Resources, Solver};
use crate::problem::{Condition, Problem, Side};
use crate::run::Flow;

pub enum Verdict {
    /// These options meet them.
    Met(Vec<usize>),
    /// These conditions cannot be met. If weights show that, the sorted list of those that have one.
    Refuted(Conditions, Option<Vec<Condition>>),
    /// The work ran out.
    Open,
}

pub fn race(
    problem: &Problem,
    conditions: Conditions,
    resources: &Resources,
) -> Result<Flow<Verdict>> {
    if !conditions.iter().any(|condition| condition.side == Side::Need) {
        return Ok(Ok(Verdict::Met(Vec::new())));
    }
    let solver = Solver::restated(with_only(problem, |it| conditions.holds(it)), resources);
    Ok(decide(&solver, 1)?.map(|decision| match decision {
        Decision::Solution(options) => Verdict::Met(options),
        Decision::Refuted(reason) => Verdict::Refuted(conditions, weighted(&reason, &solver)),
        Decision::Open => Verdict::Open,
    }))
}

fn weighted(reason: &Reason, solver: &Solver) -> Option<Vec<Condition>> {
    let Reason::Weights { rows, .. } = reason else { return None };
    let rows = rows.iter().zip(&solver.origins.items).filter(|(weight, _)| **weight != 0);
    let side = |weight: i128| if weight > 0 { Side::Need } else { Side::Limit };
    let mut weighted = Vec::from_iter(
        rows.filter_map(|(&weight, item)| Some(Condition { item: (*item)?, side: side(weight) })),
    );
    weighted.sort_unstable();
    Some(weighted)
}

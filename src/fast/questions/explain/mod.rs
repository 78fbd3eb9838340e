//! Why a problem has no solution: needs and limits that cannot all be met, and none of which can go.

mod assumptions;
mod conditions;
mod rotation;
mod shrinker;
mod sum;
#[cfg(test)]
mod tests;
mod trial;

use shrinker::{Halted, Shrinker};
use sum::Sum;

use crate::error::Result;
use crate::fast::solver::{OnProgress, Resources};
use crate::problem::{Condition, Problem, Side};
use crate::run::Stop;

/// Unless the user is patient, the limits get as much work as all before them, and this much more.
/// That is a few seconds'.
const WORK_ON_LIMITS: u64 = 6_000_000_000;

pub enum Explanation {
    Solvable,
    /// It is not known whether there is a solution.
    Unknown(Stop),
    Conflict(Conflict),
}

pub struct Conflict {
    /// In the order of their items.
    pub conditions: Vec<Condition>,
    pub sum: Option<Sum>,
    /// If it is false and there is no `stop`, only some of the limits may be spare.
    pub is_minimal: bool,
    pub stop: Option<Stop>,
}

/// The first `choices` items are conditions that the user has added. As few of them are blamed as can be.
pub fn explain(
    problem: &Problem,
    choices: usize,
    is_patient: bool,
    resources: &Resources,
    on_progress: OnProgress,
) -> Result<Explanation> {
    let mut shrinker = match Shrinker::new(problem, resources) {
        Ok(Some(shrinker)) => shrinker,
        Ok(None) => return Ok(Explanation::Solvable),
        Err(Halted::Stop(stop)) => return Ok(Explanation::Unknown(stop)),
        Err(Halted::Error(error)) => return Err(error),
    };
    // The needs are settled while every limit holds, so that none could be spared with other limits.
    let needs = shrinker.shrink(|it| it.item.index() < choices, u64::MAX, &mut |_| ());
    let needs = needs.and_then(|_| {
        shrinker.shrink(|it| it.side == Side::Need, u64::MAX, &mut |done| on_progress(done / 2.0))
    });
    shrinker.drop_idle_limits();
    let with_every_limit = shrinker.conditions.clone();
    let until = if is_patient { u64::MAX } else { 2 * shrinker.work() + WORK_ON_LIMITS };
    let limits = needs.and_then(|_| {
        shrinker
            .shrink(|it| it.side == Side::Limit, until, &mut |done| on_progress(0.5 + done / 2.0))
    });
    let (is_minimal, stop) = match limits {
        Ok(is_minimal) => (is_minimal, None),
        Err(Halted::Stop(stop)) => (false, Some(stop)),
        Err(Halted::Error(error)) => return Err(error),
    };
    let sum = Sum::find(problem, &shrinker.conditions, &with_every_limit, resources);
    Ok(Explanation::Conflict(Conflict {
        conditions: shrinker.conditions.iter().collect(),
        sum,
        is_minimal,
        stop,
    }))
}

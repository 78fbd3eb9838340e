//! The cheapest covers, by branch and bound on the linear relaxation.
//!
//! The ordinary search and its methods run beside it on the first thread, and offer every cover
//! that they find. That supplies a first cover where the relaxation is no guide, and settles
//! problems that have few covers or none. The frontier settles those that are narrow.

mod job;
mod taxes;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use job::BranchAndBound;

use crate::error::Result;
use crate::fast::methods::branch_and_bound::ranking::{Cover, Ranking};
use crate::fast::relaxation::NO_LIMIT;
use crate::fast::solver::{OnProgress, Resources, Solver};
use crate::problem::{Costs, Problem};
use crate::run::Stop;

/// What a search for the cheapest covers has found.
pub struct Ranked {
    /// Cheapest first.
    pub covers: Vec<Cover>,
    /// If the search was cut short: why, and a cost that no other cover is below.
    pub doubt: Option<(Stop, BigUint)>,
    pub nodes: u64,
}

/// Finds the `wanted` cheapest covers, or all if there are fewer.
pub fn cheapest(
    (problem, costs): (&Problem, &Costs),
    resources: &Resources,
    wanted: usize,
    threads: usize,
    on_progress: OnProgress,
) -> Result<Ranked> {
    let resources = &Resources { halt: resources.halt.child(), ..resources.clone() };
    // The ordinary search is left a quarter of the memory.
    let (quarter, mut reservation) = (resources.budget.left() / 4, resources.budget.reservation());
    reservation.resize(3 * quarter)?;
    let solver = Solver::new(problem, resources);
    if !taxes::all_covers_tie(problem, costs) {
        let taxed = taxes::deduct(problem, costs);
        let (costs, paid) =
            taxed.as_ref().map_or((costs, &BigUint::ZERO), |(net, paid)| (net, paid));
        let job = BranchAndBound::new(&solver, costs, wanted, threads, 3 * quarter);
        let run =
            crate::run::job::run(&job, threads, &resources.halt, |run| on_progress(run.done))?;
        let mut ranked = job.conclude(run.totals.nodes);
        ranked.covers.iter_mut().for_each(|cover| cover.cost += paid);
        ranked.doubt.iter_mut().for_each(|(_, bound)| *bound += paid);
        return Ok(ranked);
    }

    let ranking = Ranking::new(costs.units.iter().collect(), wanted, 3 * quarter, &resources.halt);
    let offer = |options: &mut dyn Iterator<Item = usize>| {
        ranking.offer(&Vec::from_iter(options.map(|option| option as u32)));
        if ranking.limit() == NO_LIMIT { Ok(()) } else { Err(Stop::Limit) }
    };
    let run = solver.list(wanted, threads, &offer, on_progress)?;
    let covers = ranking.take_covers();
    let cost = covers.first().map_or(BigUint::ZERO, |cover| cover.cost.clone());
    let doubt = run.stop.filter(|_| covers.len() < wanted).map(|stop| (stop, cost));
    Ok(Ranked { covers, doubt, nodes: run.totals.nodes })
}

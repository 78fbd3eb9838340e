//! The cheapest covers, by branch and bound on the linear relaxation.
//!
//! The ordinary search and its methods run beside it on the first thread, and offer every cover
//! that they find. That supplies a first cover where the relaxation is no guide, and settles
//! problems that have few covers or none.

mod bounder;
mod branching;
mod endgame;
mod explorer;
mod job;
mod ranking;
#[cfg(test)]
mod tests;
mod tree;

use num_bigint::BigUint;

use job::BranchAndBound;
pub use ranking::Cover;
use ranking::{NO_LIMIT, Ranking};

use super::solver::{OnProgress, Resources, Solver};
use crate::error::Result;
use crate::problem::{Costs, Entry, Problem};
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
    if !all_covers_tie(problem, costs) {
        let job = BranchAndBound::new(&solver, costs, wanted, threads, 3 * quarter);
        let run =
            crate::run::job::run(&job, threads, &resources.halt, |run| on_progress(run.done))?;
        return Ok(job.conclude(run.totals.nodes));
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

/// They do if each option costs in proportion to how many of its items have exact bounds.
fn all_covers_tie(problem: &Problem, costs: &Costs) -> bool {
    let is_exact =
        |entry: &&Entry| problem.bounds.get(entry.item.index()).is_some_and(|b| b.lower == b.upper);
    let sizes = problem.options.iter().map(|entries| entries.iter().filter(is_exact).count());
    let mut options = sizes.zip(&costs.units);
    let (size, cost) = options.clone().find(|&(size, _)| size > 0).unwrap_or((1, &BigUint::ZERO));
    options.all(|(own_size, own_cost)| own_cost * size == cost * own_size)
}

//! The cheapest covers.
//!
//! The branch and bound does most of the work. The search and the methods that find solutions run
//! beside it on the first thread, and offer every cover that they find. That supplies a first cover
//! where the relaxation is no guide, and settles problems that have few covers or none. The frontier
//! settles those that are narrow.

mod taxes;
#[cfg(test)]
mod tests;

use num_bigint::BigInt;

use super::list::list;
use crate::error::Result;
use crate::fast::case::Case;
use crate::fast::counted::Counted;
use crate::fast::goal::{Goal, Sink};
use crate::fast::methods::branch_and_bound::{BranchAndBound, Cover, Explorer, Ranking};
use crate::fast::methods::local_search::LocalSearch;
use crate::fast::methods::search::{Engine, Search};
use crate::fast::methods::shortest_paths::ShortestPaths;
use crate::fast::race::{Listing, MethodName, Outcome, Pace, Question, Quota, Race};
use crate::fast::relaxation::NO_LIMIT;
use crate::fast::solver::{OnProgress, Resources, Solver};
use crate::fast::tuning::Tuning;
use crate::problem::{Costs, Problem};
use crate::run::Stop;
use crate::run::job::{self, Worker};

/// The branch and bound gets at most this share of the work that the search expects to take in all.
const MAX_SHARE_OF_WHOLE_SEARCH: f64 = 0.25;

/// Local search keeps up with the search, and with this share of the branch and bound's work.
const LOCAL_SEARCH_PACE: f64 = 0.2;

/// What a search for the cheapest covers has found.
pub struct Ranked {
    /// Cheapest first.
    pub covers: Vec<Cover>,
    /// If the search was cut short: why, and a cost that no other cover is below.
    pub doubt: Option<(Stop, BigInt)>,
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
    // The ranking gets a quarter of the memory, the branch and bound two, and the others the last.
    let (quarter, mut reservation) = (resources.budget.left() / 4, resources.budget.reservation());
    reservation.resize(3 * quarter)?;
    let solver = &Solver::new(problem, resources);
    if taxes::all_covers_tie(problem, costs) {
        let ranking =
            Ranking::new(costs.units.iter().collect(), wanted, 3 * quarter, &resources.halt);
        return any_covers(solver, &ranking, threads, on_progress);
    }
    let taxed = taxes::deduct(problem, costs);
    let (costs, paid) = taxed.as_ref().map_or((costs, &BigInt::ZERO), |(net, paid)| (net, paid));
    let ranking = &Ranking::new(model_costs(solver, costs), wanted, quarter, &resources.halt);
    let bounding = &BranchAndBound::new(solver.engine(), ranking, threads, 2 * quarter);
    let (stop, nodes) = rank(solver, ranking, bounding, threads, on_progress)?;
    let mut ranked = conclude(solver, ranking, bounding, stop);
    ranked.nodes += nodes;
    ranked.covers.iter_mut().for_each(|cover| cover.cost += paid);
    ranked.doubt.iter_mut().for_each(|(_, bound)| *bound += paid);
    Ok(ranked)
}

/// For when all covers cost the same.
fn any_covers(
    solver: &Solver,
    ranking: &Ranking,
    threads: usize,
    on_progress: OnProgress,
) -> Result<Ranked> {
    let offer = |options: &mut dyn Iterator<Item = usize>| {
        ranking.offer(&Vec::from_iter(options.map(|option| option as u32)));
        if ranking.limit() == NO_LIMIT { Ok(()) } else { Err(Stop::Limit) }
    };
    let run = list(solver, ranking.wanted, threads, &offer, on_progress)?;
    let covers = ranking.take_covers();
    let cost = covers.first().map_or(BigInt::ZERO, |cover| cover.cost.clone());
    let doubt = run.stop.filter(|_| covers.len() < ranking.wanted).map(|stop| (stop, cost));
    Ok(Ranked { covers, doubt, nodes: run.totals.nodes })
}

/// The cost of each of the model's options. Those that a restatement added are free.
fn model_costs<'a>(solver: &Solver, costs: &'a Costs) -> Vec<&'a BigInt> {
    let cost = |origin: &Option<u32>| origin.map_or(&BigInt::ZERO, |it| &costs.units[it as usize]);
    solver.origins.options.iter().map(cost).collect()
}

/// Fills the ranking. Returns why it stopped short, if it did, and the nodes of the search.
fn rank(
    solver: &Solver,
    ranking: &Ranking,
    bounding: &BranchAndBound,
    threads: usize,
    on_progress: OnProgress,
) -> Result<(Option<Stop>, u64)> {
    let Engine { model, tuning, .. } = solver.engine();
    let passes = tuning.bounding_head_start_passes.saturating_mul(bounding.pass_cost());
    let head_start = tuning.bounding_head_start_work.saturating_add(passes);
    // Where the relaxation would not get far in that time, the frontier has the first chance.
    let frontier_head_start = if bounding.least_root_work() > head_start { head_start } else { 0 };
    // With more threads, the others are its head start.
    let head_start = if threads > 1 { 0 } else { head_start };
    let question = Cheapest { ranking, bounding, tuning, head_start, frontier_head_start };
    let offer = |options: &[u32]| {
        ranking.offer(options);
        Ok(())
    };
    let listing = Listing::new(&offer);
    let quota = Quota { limit: 1, listing: Some(&listing) };
    let mut methods = solver.methods(quota);
    methods.retain(|method| {
        !matches!(
            method.name(),
            MethodName::Frontier | MethodName::Elimination | MethodName::LocalSearch
        )
    });
    methods.push(Box::new(LocalSearch::new(model, quota, &solver.tables).with_costs(ranking)));
    methods.push(Box::new(ShortestPaths::new(model, ranking, &solver.tables)));
    methods.push(Box::new(Explorer::new(bounding)));

    let race = solver.race(methods, &question);
    let finish = race.run(|engine| {
        let work = |worker: &Worker<Counted>| match worker.claim() {
            Some(0) => list_every_cover(&race, engine, &offer, worker),
            Some(_) => race.run_alone(&mut Explorer::new(bounding), engine.halt),
            None => {}
        };
        job::run_unstored(threads, threads, engine.halt, &work, |run| {
            on_progress(bounding.done().max(run.done * threads as f64).min(1.0))
        })
    })?;
    Ok((finish.outcome.err(), finish.run.totals.nodes))
}

/// The search's part, which sets the pace for the first thread.
fn list_every_cover(race: &Race, engine: Engine, offer: Sink, worker: &Worker<Counted>) {
    // The branch and bound has its head start here, and often needs no more.
    engine.rivals.take_turns(Pace::after(0), engine.halt);
    if engine.halt.check().is_ok() {
        let mut search = Search::new(engine, Goal::List(offer));
        search.gauge = Some(worker.gauge);
        let mut root = search.root();
        if search.count_case(&mut *root, &Case::default()).is_ok() {
            race.declare(MethodName::Search, Outcome::Optimum, engine.halt);
        }
        worker.submit(0, Counted::new(0u8.into(), search.path.nodes), false);
    }
}

/// The ranking's covers, in the problem's terms.
fn conclude(
    solver: &Solver,
    ranking: &Ranking,
    bounding: &BranchAndBound,
    stop: Option<Stop>,
) -> Ranked {
    let doubt = stop.zip(bounding.least_bound().map(|bound| ranking.least_cost(bound)));
    let mut covers = ranking.take_covers();
    for cover in &mut covers {
        cover.options = solver.origins.of(&cover.options).map(|origin| origin as u32).collect();
    }
    Ranked { covers, doubt, nodes: bounding.nodes() }
}

struct Cheapest<'a> {
    ranking: &'a Ranking<'a>,
    bounding: &'a BranchAndBound<'a>,
    tuning: &'a Tuning,
    /// The work that the branch and bound gets before the search begins, and the frontier's pace then.
    head_start: u64,
    frontier_head_start: u64,
}

impl Question for Cheapest<'_> {
    fn pace_for(&self, method: MethodName, pace: Pace) -> Option<Pace> {
        let lacks_covers = self.ranking.limit() == NO_LIMIT;
        let Tuning { early_bounding_share: early, bounding_share: late, .. } = *self.tuning;
        let share =
            if lacks_covers { early } else { late }.min(MAX_SHARE_OF_WHOLE_SEARCH / pace.done);
        let share_so_far = self.bounding.work() as f64 / pace.work.max(1) as f64;
        match method {
            MethodName::BranchAndBound => {
                Some(Pace::after(pace.times(share).work.max(self.head_start)))
            }
            // The frontier's rivals are the search and the branch and bound together.
            MethodName::Frontier => {
                let pace = pace.times(1.0 + share_so_far);
                Some(Pace { work: pace.work.max(self.frontier_head_start), ..pace })
            }
            MethodName::LocalSearch => Some(pace.times(1.0 + LOCAL_SEARCH_PACE * share_so_far)),
            _ => lacks_covers.then_some(pace),
        }
    }

    fn is_answered_by(&self, outcome: &Outcome) -> bool {
        matches!(outcome, Outcome::Refuted(_) | Outcome::Optimum)
    }
}

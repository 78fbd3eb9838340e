//! The solutions themselves.

use std::sync::OnceLock;

use crate::error::Result;
use crate::fast::counted::Counted;
use crate::fast::goal::Goal;
use crate::fast::plan::Planner;
use crate::fast::race::{Finish, Listing, MethodName, Outcome, Pace, Question, Quota, Reason};
use crate::fast::solver::{OnProgress, Output, Solver};
use crate::run::{Flow, Run, Stop};

/// A method can help only while the listing can tell which of its solutions are new.
impl Question for Listing<'_> {
    fn pace_for(&self, _: MethodName, pace: Pace) -> Option<Pace> {
        self.is_open().then_some(pace)
    }

    fn is_answered_by(&self, outcome: &Outcome) -> bool {
        !matches!(outcome, Outcome::Diagram(_)) || self.hold()
    }
}

/// Gives `output` each solution, until it says to stop. It is expected to do so after `limit`.
/// The totals are of nodes alone.
pub fn list(
    solver: &Solver,
    limit: usize,
    threads: usize,
    output: Output,
    on_progress: OnProgress,
) -> Result<Run<Counted>> {
    list_or_refute(solver, limit, threads, output, on_progress).map(|(run, _)| run)
}

pub enum Decision {
    Solution(Vec<usize>),
    Refuted(Reason),
    /// The work ran out.
    Open,
}

/// Whether there is a solution, as far as the solver's resources allow. The error is from any other
/// stop than a timeout.
pub fn decide(solver: &Solver, threads: usize) -> Result<Flow<Decision>> {
    let first = OnceLock::new();
    let keep = |options: &mut dyn Iterator<Item = usize>| {
        first.get_or_init(|| options.collect());
        Err(Stop::Limit)
    };
    let (run, reason) = list_or_refute(solver, 1, threads, &keep, &mut |_| ())?;
    Ok(match (first.into_inner(), run.stop) {
        (Some(solution), _) => Ok(Decision::Solution(solution)),
        (None, None) => Ok(Decision::Refuted(reason.unwrap_or(Reason::Exhaustion))),
        (None, Some(Stop::Timeout)) => Ok(Decision::Open),
        (None, Some(stop)) => Err(stop),
    })
}

fn list_or_refute(
    solver: &Solver,
    limit: usize,
    threads: usize,
    output: Output,
    on_progress: OnProgress,
) -> Result<(Run<Counted>, Option<Reason>)> {
    let sink = |options: &[u32]| output(&mut solver.origins.of(options));
    let listing = &Listing::new(&sink).with_seed(solver.resources.seed);
    let race = solver.race(solver.methods(Quota { limit, listing: Some(listing) }), listing);

    // Whether there is any solution can be asked of one case of each symmetric kind.
    let first = |options: &[u32]| listing.suggest(options).and(Err(Stop::Limit));
    let mut finish = race.run(|engine| {
        let mut planner = Planner::new(engine, Goal::List(&first));
        match planner.count_quickly(false) {
            Ok(None) if limit == 1 || planner.has_folded() => planner.search(threads, on_progress),
            count => Ok(planner.conclude(count)),
        }
    })?;

    let all = |options: &[u32]| listing.offer(options);
    let wants_more =
        matches!(&finish.outcome, Ok(Outcome::AtLeast(found)) if *found < limit.into());
    if wants_more && listing.stop().is_none() {
        let nodes = finish.run.totals.nodes;
        finish =
            race.run(|engine| Planner::new(engine, Goal::List(&all)).search(threads, on_progress))?;
        finish.run.totals.nodes += nodes;
    }

    let Finish { outcome, run } = finish;
    let flow = outcome.and_then(|outcome| match outcome {
        Outcome::Diagram(diagram) if listing.stop().is_none() => {
            listing.hand_over();
            diagram.list(&all, &solver.resources.halt).map(|()| None)
        }
        Outcome::Refuted(reason) => Ok(Some(reason)),
        _ => Ok(None),
    });
    let stop = listing.stop().or(flow.as_ref().err().copied());
    Ok((Run { stop, ..run }, flow.ok().flatten()))
}

//! A problem made ready for questions, and the order in which the methods go at each.

use num_bigint::BigUint;

use super::counted::Counted;
use super::goal::Goal;
use super::methods::frontier::Frontier;
use super::methods::learning::Learning;
use super::methods::refutation::Refutation;
use super::methods::rounding::Rounding;
use super::methods::search::{Engine, Memo, Tactics};
use super::order;
use super::plan::{Plan, Planner, Stored};
use super::race::listing::{Listing, Quota};
use super::race::schedule::{Method, Pace, Schedule};
use super::restatements::{area::tighten, cliques};
use crate::bits::{Kernel, Model};
use crate::error::Result;
use crate::problem::Problem;
use crate::run::memory::Budget;
use crate::run::{Flow, Halt, Run, Split, Stop, job};

/// Before a search in stored pieces, the other methods get their shares of this much work: about a
/// second's. So all shards agree on whether the pieces are needed.
const HEAD_START: u64 = 1 << 32;

/// Takes a solution, as the problem's indices of its options, and says whether to go on.
pub type Output<'a> = &'a (dyn Fn(&mut dyn Iterator<Item = usize>) -> Flow + Sync);

/// Is told the share of the work that is done, on the caller's thread, whenever there may be news.
pub type OnProgress<'a> = &'a mut dyn FnMut(f64);

/// What any problem of a run may draw on.
#[derive(Clone)]
pub struct Resources {
    pub kernel: Kernel,
    pub budget: Budget,
    pub halt: Halt,
}

pub struct Solver<'a> {
    problem: &'a Problem,
    model: Model<'static>,
    origins: Vec<Option<u32>>,
    resources: &'a Resources,
    /// What the memo and the other methods may take, so that some is left for the search's stores.
    pub(super) tables: Budget,
    memo: Memo,
    pub(super) tactics: Tactics,
    /// For tests: the other methods' shares are multiplied by this.
    pub(super) haste: u64,
}

impl<'a> Solver<'a> {
    pub(super) const METHODS: usize = 4;

    pub fn new(problem: &'a Problem, resources: &'a Resources) -> Self {
        let (model, origins) = restated_model(problem);
        let eighth = resources.budget.left() / 8;
        let tables = resources.budget.part(7 * eighth);
        let (memo, tactics) = (Memo::new(tables.part(5 * eighth)), Tactics::default());
        Self { problem, model, origins, resources, tables, memo, tactics, haste: 1 }
    }

    /// An engine that has the search alone.
    pub fn engine(&self) -> Engine<'_> {
        let Resources { kernel, budget, halt } = self.resources;
        Engine {
            tactics: self.tactics,
            ..Engine::new(&self.model, *kernel, &self.memo, budget, halt)
        }
    }

    /// The problem's indices for some of the model's options, but for fillers.
    pub fn origins(&self, options: &[u32]) -> impl Iterator<Item = usize> {
        options.iter().filter_map(|&option| Some(self.origins[option as usize]? as usize))
    }

    /// The methods beside the search, for a question that `limit` solutions would settle.
    pub(super) fn methods<'b>(
        &'b self,
        limit: usize,
        listing: Option<&'b Listing>,
    ) -> [Box<dyn Method + 'b>; Solver::METHODS] {
        let quota = Quota { limit, listing };
        [
            Box::new(Refutation::new(&self.model, &self.tables)),
            Box::new(Frontier::new(&self.model, self.tables.clone(), listing.is_some())),
            Box::new(Rounding::new(&self.model, quota, &self.tables)),
            Box::new(Learning::new(&self.model, quota, &self.tables)),
        ]
    }

    /// Counts the solutions, or at least `limit` of them.
    pub fn count(
        &self,
        limit: Option<&BigUint>,
        threads: usize,
        on_progress: OnProgress,
    ) -> Result<Run<Counted>> {
        self.count_split(limit, &Split::among(threads), |plan, halt| {
            job::run(plan, threads, halt, |run| on_progress(run.done))
        })
    }

    /// The same, where `execute` runs the pieces of a search that is to be stored, or proves long.
    pub fn count_split(
        &self,
        limit: Option<&BigUint>,
        split: &Split,
        execute: impl FnOnce(&Plan, &Halt) -> Result<Run<Counted>>,
    ) -> Result<Run<Counted>> {
        let goal = limit.cloned().map_or(Goal::Count, Goal::CountUpTo);
        let limit = limit.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX);
        let schedule = Schedule::new(self.methods(limit, None));
        let take_turns = &|pace: Pace, halt: &Halt| {
            if schedule.take_turns(pace.times(self.haste), halt) {
                halt.request(Stop::Limit);
            }
        };
        // A method that has the count halts the search. The job goes on until it has that count.
        let job_halt = self.resources.halt.child();
        let engine = Engine { take_turns, halt: &job_halt.child(), ..self.engine() };
        let is_first = split.share.is_none_or(|share| share.index == 1);
        let whole = &|| schedule.count().map(|count| Counted::whole(count, is_first));
        let target = split.target(Plan::PIECES_PER_THREAD);

        let plan = if split.is_stored() {
            if Planner::new(self.engine(), goal.clone()).count_quickly(true) == Ok(None) {
                take_turns(Pace::after(HEAD_START), engine.halt);
            }
            Plan::stored(
                engine,
                goal,
                Stored::new(self.problem, &self.engine(), target),
                &self.numbers(),
            )
        } else {
            let mut planner = Planner::new(engine, goal);
            match planner.count_quickly(target > 1) {
                Ok(None) => planner.plan(target, &job_halt),
                count => {
                    return Ok(
                        planner.conclude(schedule.count().map_or(count, |it| Ok(Some(it.clone()))))
                    );
                }
            }
        };
        execute(&plan.ending_on(whole), &job_halt)
    }

    /// Gives `output` each solution, until it says to stop. It is expected to do so after `limit`.
    /// The totals are of nodes alone.
    pub fn list(
        &self,
        limit: usize,
        threads: usize,
        output: Output,
        on_progress: OnProgress,
    ) -> Result<Run<Counted>> {
        let mut on_progress = |run: &Run<Counted>| on_progress(run.done);
        let halt = &self.resources.halt.child();
        let sink = |options: &[u32]| {
            output(&mut self.origins(options)).inspect_err(|&stop| halt.request(stop))
        };
        let listing = &Listing::new(&sink);
        let schedule = Schedule::new(self.methods(limit, Some(listing)));
        let take_turns = &|pace: Pace, halt: &Halt| {
            if listing.is_open()
                && schedule.take_turns(pace.times(self.haste), halt)
                && listing.hold()
            {
                halt.request(Stop::Limit);
            }
        };
        let target = Split::among(threads).target(Plan::PIECES_PER_THREAD);

        // Whether there is any solution can be asked of one case of each symmetric kind.
        let engine = Engine { take_turns, halt: &halt.child(), ..self.engine() };
        let first = |options: &[u32]| {
            engine.halt.request(Stop::Limit);
            listing.suggest(options).and(Err(Stop::Limit))
        };
        let mut planner = Planner::new(engine, Goal::List(&first));
        let mut run = match planner.count_quickly(false) {
            Ok(None) if limit == 1 || planner.has_folded() => job::run(
                &planner.plan(target, engine.halt),
                threads,
                engine.halt,
                &mut on_progress,
            )?,
            count => planner.conclude(count),
        };

        let all = |options: &[u32]| listing.offer(options);
        let is_answered = || schedule.count().is_some() && listing.is_open();
        if run.stop.is_some() && halt.check().is_ok() && !is_answered() {
            let engine = Engine { halt: &halt.child(), ..engine };
            let plan = Planner::new(engine, Goal::List(&all)).plan(target, engine.halt);
            let nodes = run.totals.nodes;
            run = job::run(&plan, threads, engine.halt, &mut on_progress)?;
            run.totals.nodes += nodes;
        }
        if run.stop.is_some() && halt.check().is_ok() && is_answered() {
            listing.hand_over();
            run.stop = schedule.list(&all, halt).err();
        }
        run.stop = run.stop.map(|stop| halt.check().err().unwrap_or(stop));
        Ok(run)
    }

    /// The model's number for each of the problem's options, unless no solution has it.
    fn numbers(&self) -> Vec<Option<u32>> {
        let mut numbers = vec![None; self.problem.options.len()];
        for number in 0..self.model.options.len() as u32 {
            self.origins(&[number]).for_each(|origin| numbers[origin] = Some(number));
        }
        numbers
    }
}

/// A model with the problem's solutions, one to one, and items that show the search where there is
/// little room. Also the problem's index for each of its options, unless that is only a filler.
fn restated_model(problem: &Problem) -> (Model<'static>, Vec<Option<u32>>) {
    let tightened = tighten(problem);
    let tight = tightened.as_ref().map_or(problem, |tightened| &tightened.problem);
    let model = order::model(cliques::restate(tight).as_ref().unwrap_or(tight));
    let origin = |&option: &u32| match &tightened {
        Some(tightened) => tightened.origin(option as usize).map(|origin| origin as u32),
        None => ((option as usize) < problem.options.len()).then_some(option),
    };
    let origins = model.origins.iter().map(origin).collect();
    (model, origins)
}

//! A search as a job: cases whose weighted counts add up to the problem's.

mod cut;
mod stored;

use std::collections::VecDeque;
use std::mem;

use num_bigint::BigUint;

pub use stored::Stored;

use super::case::{Branch, Case};
use super::counted::Counted;
use super::goal::Goal;
use super::methods::search::{Engine, Experience, Search, Store, Unwind};
use super::symmetry;
use crate::run::job::{Job, Worker};
use crate::run::{Flow, Halt, Run, Stop};

/// The work of a trial, beside a few packings: about a hundredth of a second.
const TRIAL: u64 = 20_000_000;
/// The same for a count that has yet to look for symmetries, which soon repay that.
const GLANCE: u64 = 300_000;
/// The base budget of the first search for symmetries.
const FIRST_FOLD: u64 = 500_000;
/// The work before the first restart. Sooner ones cost more on hard problems than they saved.
const FIRST_RESTART: u64 = 200_000_000;
/// A search is not restarted with more than this share of the whole tree behind it.
const RESTART_SHARE: f32 = 0.01;

/// Searches for a short while, and cuts up a search that turns out longer.
pub struct Planner<'a> {
    engine: Engine<'a>,
    search: Search<'a>,
    root: Box<dyn Store>,
    branches: Vec<Branch>,
}

impl<'a> Planner<'a> {
    pub fn new(engine: Engine<'a>, goal: Goal<'a>) -> Self {
        let mut search = Search::new(engine, goal);
        let root = search.root();
        Self { engine, search, root, branches: vec![Branch::whole(Case::default())] }
    }

    /// The count, if it comes quickly. Otherwise the cases are now one of each symmetric kind, and
    /// with `tries_those` they have had a trial too.
    pub fn count_quickly(&mut self, tries_those: bool) -> Flow<Option<BigUint>> {
        let model = self.engine.model;
        let trial = TRIAL + 10 * model.packing_cost(model.options.len());
        let wants_all = matches!(self.search.tally.goal, Goal::Count);
        if let count @ Some(_) = self.search_for(if wants_all { GLANCE } else { trial })? {
            return Ok(count);
        }
        if self.search.experience.picks_at_random
            && let count @ Some(_) = self.search_for(trial)?
        {
            return Ok(count);
        }
        if self.engine.tactics.symmetry != Some(false) {
            let folded = self.fold(trial);
            // Each case starts from the root, so very many may cost more than the whole search.
            let overhead = (folded.len() * model.options.values().len()) as u64;
            if overhead > 4 * trial
                && let count @ Some(_) = self.search_for(overhead / 4)?
            {
                return Ok(count);
            }
            self.branches = folded;
        }
        if tries_those { self.search_for(trial) } else { Ok(None) }
    }

    /// Folding further takes time and makes more cases, so it pays only if the cases are still long.
    fn fold(&mut self, trial: u64) -> Vec<Branch> {
        let (search, root) = (&mut self.search, &mut *self.root);
        let (folded, is_unfinished) =
            symmetry::fold_within(FIRST_FOLD, &mut search.path, root, Case::default());
        let Some(last) = folded.last().filter(|_| is_unfinished) else { return folded };
        // This count must not reach the caller, since the case will be searched again.
        let goal = mem::replace(&mut search.tally.goal, Goal::Count);
        search.deadline = search.path.work + self.engine.tactics.patience.unwrap_or(trial);
        let is_long = matches!(search.count_case(root, &last.case()), Err(Unwind::Deadline));
        search.tally.goal = goal;
        if is_long { symmetry::fold(&mut search.path, root, Case::default()) } else { folded }
    }

    fn search_for(&mut self, work: u64) -> Flow<Option<BigUint>> {
        self.search.deadline = self.search.path.work + self.engine.tactics.patience.unwrap_or(work);
        let mut total = BigUint::ZERO;
        for (number, case) in self.branches.iter().map(Branch::case).enumerate() {
            self.search.place = (number, self.branches.len());
            match self.search.count_case(&mut *self.root, &case) {
                Ok(count) => total += count * case.weight,
                Err(Unwind::Stopped(stop)) => return Err(stop),
                Err(_) => return Ok(None),
            }
            if self.search.tally.goal.is_met_by(&total) {
                break;
            }
        }
        Ok(Some(total))
    }

    /// Whether the cases leave out some solutions, which are like others.
    pub fn has_folded(&self) -> bool {
        self.branches.iter().any(|branch| branch.copies > 1 || branch.fork.case.weight > 1u8.into())
    }

    /// The run that ended in `count_quickly`. One with no count yet is said to be at its limit.
    pub fn conclude(self, count: Flow<Option<BigUint>>) -> Run<Counted> {
        let (solutions, stop) = match count {
            Ok(Some(count)) => (count, None),
            other => (self.search.tally.found, other.err().or(Some(Stop::Limit))),
        };
        Run { totals: Counted::new(solutions, self.search.path.nodes), stop, ..Run::default() }
    }

    /// A plan of about `target` pieces, or more if there are more cases already. A halt cuts the
    /// planning short, so the job must heed `halt` too.
    pub fn plan(mut self, target: usize, halt: &Halt) -> Plan<'a> {
        if self.branches.len() < target {
            let (path, root) = (&mut self.search.path, &mut *self.root);
            self.branches = cut::cut(path, root, self.branches, target, halt);
        }
        let Search { tally, experience, .. } = self.search;
        Plan { experience: Some(experience), ..Plan::new(self.engine, tally.goal, self.branches) }
    }
}

pub struct Plan<'a> {
    engine: Engine<'a>,
    goal: Goal<'a>,
    branches: Vec<Branch>,
    experience: Option<Experience>,
    /// The model's number for each option that the branches name, if that is another.
    numbers: Option<Vec<Option<u32>>>,
    digest: u64,
    /// Gives the totals that end the job, once some other method has the whole problem's count.
    whole: Option<&'a (dyn Fn() -> Option<Counted> + Sync)>,
}

impl<'a> Plan<'a> {
    /// Each piece starts from the root's store, and does without what its neighbours shared.
    pub const PIECES_PER_THREAD: usize = 64;

    fn new(engine: Engine<'a>, goal: Goal<'a>, branches: Vec<Branch>) -> Self {
        Self { engine, goal, branches, experience: None, numbers: None, digest: 0, whole: None }
    }

    /// The plan for shards and checkpoints. `numbers` gives the model's number for each of the
    /// problem's options, unless no solution has it.
    pub fn stored(
        engine: Engine<'a>,
        goal: Goal<'a>,
        stored: Stored,
        numbers: &[Option<u32>],
    ) -> Self {
        let Stored { branches, origins, digest } = stored;
        let numbers = Some(origins.iter().map(|&origin| numbers[origin as usize]).collect());
        Self { numbers, digest, ..Self::new(engine, goal, branches) }
    }

    pub fn ending_on(self, whole: &'a (dyn Fn() -> Option<Counted> + Sync)) -> Self {
        Self { whole: Some(whole), ..self }
    }

    /// `None` if it needs an option that the model lacks.
    fn case(&self, piece: usize) -> Option<Case> {
        let mut case = self.branches[piece].case();
        if let Some(numbers) = &self.numbers {
            let number = |&option: &u32| numbers[option as usize];
            case.included = case.included.iter().map(number).collect::<Option<_>>()?;
            case.excluded = case.excluded.iter().filter_map(number).collect();
        }
        Some(case)
    }
}

impl Job for Plan<'_> {
    type Totals = Counted;

    fn piece_count(&self) -> usize {
        self.branches.len()
    }

    fn digest(&self) -> u64 {
        self.digest
    }

    /// A goal that wants only some solutions puts a piece off when it has stalled, and begins it
    /// again after the others, with more patience each time.
    fn work(&self, worker: &Worker<Counted>) {
        let mut search = Search::new(self.engine, self.goal.clone());
        self.experience.iter().for_each(|experience| search.experience = experience.clone());
        search.gauge = Some(worker.gauge);
        search.restart_share = RESTART_SHARE * self.branches.len() as f32;
        if !matches!(self.goal, Goal::Count) {
            search.patience = self.engine.tactics.patience.unwrap_or(FIRST_RESTART);
        }
        let (mut root, mut put_off) = (search.root(), VecDeque::new());
        while let Some(piece) = worker.claim().or_else(|| put_off.pop_front()) {
            search.place = (piece, self.branches.len());
            let case = self.case(piece);
            let count = case.as_ref().map(|case| search.count_case(&mut *root, case));
            if let Some(whole) = self.whole.and_then(|whole| whole()) {
                return worker.submit(piece, whole, true);
            }
            if let Some(Err(Unwind::Restart)) = count {
                search.patience += search.patience / 4;
                put_off.push_back(piece);
                continue;
            }
            let found = case.map_or(BigUint::ZERO, |case| &search.tally.found * case.weight);
            let (nodes, is_whole) =
                (mem::take(&mut search.path.nodes), count.is_none_or(|it| it.is_ok()));
            worker.submit(piece, Counted::new(found, nodes), is_whole);
            if !is_whole {
                return;
            }
        }
    }

    fn is_settled(&self, totals: &Counted) -> bool {
        totals.whole.is_some() || self.goal.is_met_by(&totals.solutions.0)
    }
}

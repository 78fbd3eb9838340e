//! A search as a job: cases whose weighted counts add up to the problem's.

mod cut;

use std::collections::VecDeque;
use std::mem;

use num_bigint::BigUint;

use super::case::{Branch, Case};
use super::counted::Counted;
use super::goal::Goal;
use super::methods::search::{Engine, Experience, Search, Store, Unwind};
use super::solver::OnProgress;
use super::stored::Pieces;
use super::symmetry;
use super::tuning::Switch;
use crate::error::Result;
use crate::run::job::{self, Job, Worker};
use crate::run::{Flow, Run, Split, Stop};

/// Cases are tried without their symmetries first if entering them all would take this many trials.
const COSTLY_CASES_TRIALS: u64 = 4;
/// A search is not restarted with more than this share of the whole tree behind it.
const MAX_RESTARTED_SHARE: f32 = 0.01;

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
        let Engine { model, tuning, .. } = self.engine;
        let trial = self.engine.work_with_builds(tuning.trial_work, tuning.trial_builds);
        let wants_all = matches!(self.search.tally.goal, Goal::Count);
        if let count @ Some(_) =
            self.search_for(if wants_all { tuning.work_before_symmetry } else { trial })?
        {
            return Ok(count);
        }
        if self.search.experience.picks_at_random
            && let count @ Some(_) = self.search_for(trial)?
        {
            return Ok(count);
        }
        if tuning.symmetry != Switch::Off {
            let folded = self.fold(trial);
            // Each case starts from the root, so very many may cost more than the whole search.
            let overhead = (folded.len() * model.options.values().len()) as u64;
            if overhead / COSTLY_CASES_TRIALS > trial
                && let count @ Some(_) = self.search_for(overhead / COSTLY_CASES_TRIALS)?
            {
                return Ok(count);
            }
            self.branches = folded;
        }
        if tries_those { self.search_for(trial) } else { Ok(None) }
    }

    /// Folding further takes time and makes more cases, so it pays only if the cases are still long.
    fn fold(&mut self, trial: u64) -> Vec<Branch> {
        let Self { engine, search, root, .. } = self;
        let visits = engine.first_fold_visits();
        let (folded, is_unfinished) =
            symmetry::fold(engine, visits, &mut search.path, &mut **root, Case::default());
        let Some(last) = folded.last().filter(|_| is_unfinished) else { return folded };
        // This count must not reach the caller, since the case will be searched again.
        let goal = mem::replace(&mut search.tally.goal, Goal::Count);
        search.deadline = search.path.work.saturating_add(trial);
        let is_long = matches!(search.count_case(&mut **root, &last.case()), Err(Unwind::Deadline));
        search.tally.goal = goal;
        if !is_long {
            return folded;
        }
        symmetry::fold(
            engine,
            engine.second_fold_visits(),
            &mut search.path,
            &mut **root,
            Case::default(),
        )
        .0
    }

    fn search_for(&mut self, work: u64) -> Flow<Option<BigUint>> {
        self.search.deadline = self.search.path.work.saturating_add(work);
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

    /// The run that ended in `count_quickly`. If that gave no count, it shows only that there are at
    /// least the solutions that it met.
    pub fn conclude(self, count: Flow<Option<BigUint>>) -> Run<Counted> {
        let Search { tally, path, .. } = self.search;
        let (solutions, stop) = match count {
            Ok(Some(count)) if !tally.goal.is_met_by(&count) => (count, None),
            Ok(count) => (count.unwrap_or(tally.found), Some(Stop::Limit)),
            Err(stop) => (tally.found, Some(stop)),
        };
        Run { totals: Counted::new(solutions, path.nodes), stop, ..Run::default() }
    }

    /// One case of each symmetric kind, cut into enough pieces for the threads. It tries none of them.
    pub fn pieces(mut self, threads: usize) -> Vec<Branch> {
        if self.engine.tuning.symmetry != Switch::Off {
            let Self { engine, search, root, .. } = &mut self;
            let visits = engine.first_fold_visits();
            self.branches =
                symmetry::fold(engine, visits, &mut search.path, &mut **root, Case::default()).0;
        }
        self.cut(threads);
        self.branches
    }

    fn cut(&mut self, threads: usize) {
        let target = Split::among(threads).target(Plan::PIECES_PER_THREAD);
        if self.branches.len() < target {
            let (path, branches) = (&mut self.search.path, mem::take(&mut self.branches));
            self.branches = cut::cut(path, &mut *self.root, branches, target, self.engine.halt);
        }
    }

    /// Cuts the cases into enough pieces for the threads, and searches them to the end.
    pub fn search(mut self, threads: usize, on_progress: OnProgress) -> Result<Run<Counted>> {
        self.cut(threads);
        let Self { engine, search, root, branches } = self;
        let Search { tally, experience, path, .. } = search;
        drop((root, path));
        let plan = Plan {
            experience: Some(experience),
            threads,
            ..Plan::new(engine, tally.goal, branches)
        };
        let mut run = job::run(&plan, threads, engine.halt, |run| on_progress(run.done))?;
        if plan.is_settled(&run.totals) {
            run.stop = Some(Stop::Limit);
        }
        Ok(run)
    }
}

/// Gives the totals that end a stored job, once some other method has the whole problem's count.
type WholeCount<'a> = &'a (dyn Fn() -> Option<Counted> + Sync);

pub struct Plan<'a> {
    engine: Engine<'a>,
    goal: Goal<'a>,
    branches: Vec<Branch>,
    experience: Option<Experience>,
    threads: usize,
    /// The model's number for each option that the branches name, if that is another.
    numbers: Option<Vec<Option<u32>>>,
    digest: u64,
    whole: WholeCount<'a>,
}

impl<'a> Plan<'a> {
    /// Each piece starts from the root's store, and does without what its neighbours shared.
    pub const PIECES_PER_THREAD: usize = 64;

    fn new(engine: Engine<'a>, goal: Goal<'a>, branches: Vec<Branch>) -> Self {
        Self {
            engine,
            goal,
            branches,
            experience: None,
            threads: 1,
            numbers: None,
            digest: 0,
            whole: &|| None,
        }
    }

    /// The plan for shards and checkpoints. `numbers` gives the model's number for each of the
    /// problem's options, unless no solution has it.
    pub fn stored(
        engine: Engine<'a>,
        goal: Goal<'a>,
        pieces: Pieces,
        numbers: &[Option<u32>],
        whole: WholeCount<'a>,
    ) -> Self {
        let Pieces { branches, origins, digest } = pieces;
        let numbers = Some(origins.iter().map(|&origin| numbers[origin as usize]).collect());
        Self { numbers, digest, whole, ..Self::new(engine, goal, branches) }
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
        (search.gauge, search.threads) = (Some(worker.gauge), self.threads);
        search.restart_share = MAX_RESTARTED_SHARE * self.branches.len() as f32;
        if !matches!(self.goal, Goal::Count) {
            search.patience = self.engine.tuning.work_before_restart;
        }
        let (mut root, mut put_off) = (search.root(), VecDeque::new());
        while let Some(piece) = worker.claim().or_else(|| put_off.pop_front()) {
            search.place = (piece, self.branches.len());
            let case = self.case(piece);
            let count = case.as_ref().map(|case| search.count_case(&mut *root, case));
            if let Some(whole) = (self.whole)() {
                return worker.submit(piece, whole, true);
            }
            if let Some(Err(Unwind::Restart)) = count {
                search.patience = search.patience.saturating_add(search.patience / 4 + 1);
                put_off.push_back(piece);
                continue;
            }
            if let Some(Err(Unwind::Stopped(stop))) = count {
                self.engine.halt.request(stop);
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

//! Finding solutions by their ranks, with the search's counts.
//!
//! A node is a case, and the ranks within it that are wanted. Its next step parts it into branches,
//! which are counted in order until every rank has found its own. Ranks share a node for as long as
//! they can. While the nodes are few and hard, the threads count the branches of one together.

use std::sync::Mutex;

use num_bigint::BigUint;

use crate::error::Result;
use crate::fast::case::{Branch, Case};
use crate::fast::counted::Counted;
use crate::fast::goal::Goal;
use crate::fast::lock;
use crate::fast::methods::search::{Engine, Search, Store, Unwind};
use crate::fast::solver::OnProgress;
use crate::fast::symmetry;
use crate::problem::Lists;
use crate::run::job::{self, Worker};
use crate::run::{Flow, Stop};

/// For each thread, how many branches a hard node gets, and how many nodes are enough to share out.
const BRANCHES_PER_THREAD: usize = 32;
const NODES_PER_THREAD: usize = 8;
/// A node is hard if counting its parent's branches took this many of the search's nodes.
const HARD_SEARCH_NODES: u64 = 100_000;
/// The most options that the branches of one step may list in all, if they are to exist at once.
const MAX_BRANCH_OPTIONS: usize = 1 << 16;

pub struct Unranking<'a> {
    engine: Engine<'a>,
    steps: &'a Lists<u32>,
    threads: usize,
}

/// A case in which the options of all steps before `step` are decided.
#[derive(Clone, Default)]
struct Partial {
    case: Case,
    step: usize,
}

#[derive(Clone)]
struct RankedCase {
    branch: Partial,
    count: BigUint,
    /// In decreasing order, each with its place in the request.
    ranks: Vec<(BigUint, usize)>,
}

/// The counts of a node's branches, which come in any order.
struct Sums {
    each: Vec<Option<BigUint>>,
    /// The sum of the first `known`. No later branch is needed once it passes the highest rank.
    leading: BigUint,
    known: usize,
}

/// What a case's next step offers.
enum Next {
    Dead,
    Solution(Vec<u32>),
    /// The case with its forced moves made, and the step's live options.
    Options(Partial, Vec<u32>),
}

impl<'a> Unranking<'a> {
    pub fn new(engine: Engine<'a>, steps: &'a Lists<u32>, threads: usize) -> Self {
        Self { engine, steps, threads }
    }

    /// The solution of each rank below `total`. It adds the search's nodes to `effort`.
    pub fn solutions(
        &self,
        total: &BigUint,
        ranks: &[BigUint],
        effort: &mut u64,
        on_progress: OnProgress,
    ) -> Result<Flow<Vec<Vec<u32>>>> {
        let solutions = Mutex::new(vec![Vec::new(); ranks.len()]);
        let mut ranks = Vec::from_iter(ranks.iter().cloned().zip(0..));
        ranks.sort_unstable_by(|one, other| other.cmp(one));
        let mut nodes =
            vec![RankedCase { branch: Partial::default(), count: total.clone(), ranks }];

        let mut is_hard = true;
        while is_hard && nodes.len() < NODES_PER_THREAD * self.threads {
            nodes.sort_by(|one, other| one.count.cmp(&other.count));
            let Some(mut node) = nodes.pop() else { break };
            let branches = CaseCounter::new(self)
                .many_branches(&node.branch, BRANCHES_PER_THREAD * self.threads);
            let counts = Mutex::new(Sums::new(branches.len()));
            let (stop, spent) =
                self.in_parallel(branches.len(), on_progress, &|counter, piece| {
                    if lock(&counts).leading <= node.ranks[0].0 {
                        let count = counter.count(&branches[piece])?;
                        lock(&counts).set(piece, count);
                    }
                    Ok(())
                })?;
            (*effort, is_hard) =
                (*effort + spent, spent >= HARD_SEARCH_NODES && branches.len() > 1);
            if let Some(stop) = stop {
                return Ok(Err(stop));
            }
            let (mut passed, counts) = (BigUint::ZERO, std::mem::take(&mut lock(&counts).each));
            nodes.extend(
                branches
                    .into_iter()
                    .zip(counts)
                    .filter_map(|(branch, count)| node.split_off(branch, count?, &mut passed)),
            );
        }

        let (stop, spent) = self.in_parallel(nodes.len(), on_progress, &|counter, piece| {
            counter.descend(nodes[piece].clone(), &mut |place, options| {
                lock(&solutions)[place] = options.to_vec()
            })
        })?;
        *effort += spent;
        Ok(stop.map_or_else(|| Ok(std::mem::take(&mut *lock(&solutions))), Err))
    }

    /// Returns why it stopped early, and the search's nodes.
    fn in_parallel(
        &self,
        pieces: usize,
        on_progress: OnProgress,
        work: &(dyn Fn(&mut CaseCounter, usize) -> Flow + Sync),
    ) -> Result<(Option<Stop>, u64)> {
        let each_thread = |worker: &Worker<Counted>| {
            let mut counter = CaseCounter::new(self);
            while let Some(piece) = worker.claim() {
                let flow = work(&mut counter, piece).inspect_err(|&stop| worker.halt.request(stop));
                let nodes = std::mem::take(&mut counter.search.path.nodes);
                worker.submit(piece, Counted { nodes, ..Counted::default() }, flow.is_ok());
            }
        };
        let run = job::run_unstored(pieces, self.threads, self.engine.halt, &each_thread, |run| {
            on_progress(run.done)
        })?;
        Ok((run.stop, run.totals.nodes))
    }
}

impl RankedCase {
    /// Hands the next branch the ranks that lie in it, if any. `passed` is the sum of the counts of
    /// the branches so far.
    fn split_off(&mut self, branch: Partial, count: BigUint, passed: &mut BigUint) -> Option<Self> {
        let end = &*passed + &count;
        let mut ranks = self.ranks.split_off(self.ranks.partition_point(|(rank, _)| *rank >= end));
        ranks.iter_mut().for_each(|(rank, _)| *rank -= &*passed);
        *passed = end;
        (!ranks.is_empty()).then_some(Self { branch, count, ranks })
    }
}

impl Sums {
    fn new(branches: usize) -> Self {
        Self { each: vec![None; branches], leading: BigUint::ZERO, known: 0 }
    }

    fn set(&mut self, branch: usize, count: BigUint) {
        self.each[branch] = Some(count);
        while let Some(Some(count)) = self.each.get(self.known) {
            self.leading += count;
            self.known += 1;
        }
    }
}

impl Partial {
    fn size(&self) -> usize {
        self.case.included.len() + self.case.excluded.len()
    }

    /// The branches of a step with these options, in the order of their ranks. An option rules out
    /// the step's others by itself.
    fn parted<'a>(&'a self, options: &'a [u32]) -> impl Iterator<Item = Self> + 'a {
        (0..=options.len()).map(move |number| {
            let mut case = self.case.clone();
            match number.checked_sub(1) {
                None => case.excluded.extend(options),
                Some(position) => case.included.push(options[position]),
            }
            Self { case, step: self.step + 1 }
        })
    }
}

/// One thread's search.
struct CaseCounter<'a> {
    steps: &'a Lists<u32>,
    search: Search<'a>,
    root: Box<dyn Store>,
    /// The work that a count gets before it looks for symmetries.
    trial: u64,
    engine: Engine<'a>,
}

impl<'a> CaseCounter<'a> {
    fn new(unranking: &Unranking<'a>) -> Self {
        let mut search = Search::new(unranking.engine, Goal::Count);
        let (engine, tuning) = (unranking.engine, unranking.engine.tuning);
        let trial = engine.work_with_builds(tuning.sample_trial_work, tuning.trial_builds);
        Self { steps: unranking.steps, root: search.root(), search, trial, engine }
    }

    /// A count that proves long begins again, with one case of each symmetric kind.
    fn count(&mut self, Partial { case, .. }: &Partial) -> Flow<BigUint> {
        if let Some(count) = self.count_within(case, self.trial)? {
            return Ok(count);
        }
        let (engine, path) = (&self.engine, &mut self.search.path);
        let visits = engine.second_fold_visits();
        let (kinds, _) = symmetry::fold(engine, visits, path, &mut *self.root, case.clone());
        let weighted = |case: Case| {
            let count = self.count_within(&case, u64::MAX)?;
            Ok(count.expect("a search with no deadline ends") * case.weight)
        };
        kinds.iter().map(Branch::case).map(weighted).sum()
    }

    fn count_within(&mut self, case: &Case, work: u64) -> Flow<Option<BigUint>> {
        self.search.deadline = self.search.path.work.saturating_add(work);
        match self.search.count_case(&mut *self.root, case) {
            Err(Unwind::Stopped(stop)) => Err(stop),
            count => Ok(count.ok()),
        }
    }

    fn next(&mut self, Partial { case, step }: &Partial) -> Next {
        let (path, root) = (&mut self.search.path, &mut *self.root);
        let is_possible = path.settle(root, case);
        let live = |step: usize| {
            self.steps[step].iter().copied().filter(|&option| root.is_live(option as usize))
        };
        let next = match (*step..self.steps.len()).find(|&step| live(step).next().is_some()) {
            _ if !is_possible => Next::Dead,
            None => Next::Solution(path.chosen.clone()),
            Some(step) => {
                let case = Case { included: path.chosen[path.base..].to_vec(), ..case.clone() };
                Next::Options(Partial { case, step }, live(step).collect())
            }
        };
        path.leave(root);
        next
    }

    /// Parts a branch, step by step, until there are about `target` or no step is left.
    fn many_branches(&mut self, whole: &Partial, target: usize) -> Vec<Partial> {
        let (mut branches, mut is_growing) = (vec![whole.clone()], true);
        while std::mem::take(&mut is_growing) && self.engine.halt.check().is_ok() {
            let mut rest = std::mem::take(&mut branches).into_iter();
            while let Some(branch) = rest.next() {
                let wants_more =
                    branches.len() + rest.len() < target && self.engine.halt.check().is_ok();
                match wants_more.then(|| self.next(&branch)) {
                    Some(Next::Dead) => {}
                    Some(Next::Options(branch, options))
                        if options.len() * branch.size() <= MAX_BRANCH_OPTIONS =>
                    {
                        branches.extend(branch.parted(&options));
                        is_growing = true;
                    }
                    _ => branches.push(branch),
                }
            }
        }
        branches
    }

    /// Tells `found` the place and the solution of each of a node's ranks.
    fn descend(&mut self, node: RankedCase, found: &mut dyn FnMut(usize, &[u32])) -> Flow {
        let mut nodes = vec![node];
        while let Some(mut node) = nodes.pop() {
            self.engine.halt.check()?;
            let (branch, options) = match self.next(&node.branch) {
                Next::Options(branch, options) => (branch, options),
                Next::Solution(options) => {
                    node.ranks.iter().for_each(|&(_, place)| found(place, &options));
                    continue;
                }
                Next::Dead => unreachable!("a case with a rank in it has a solution"),
            };
            let mut passed = BigUint::ZERO;
            for (number, branch) in branch.parted(&options).enumerate() {
                let count = if number == options.len() {
                    &node.count - &passed
                } else {
                    self.count(&branch)?
                };
                nodes.extend(node.split_off(branch, count, &mut passed));
                if node.ranks.is_empty() {
                    break;
                }
            }
        }
        Ok(())
    }
}

//! A problem made ready for questions: restated, and with its memory shared out.

use super::methods::beam::{Beam, Course};
use super::methods::elimination::Elimination;
use super::methods::frontier::Frontier;
use super::methods::learning::Learning;
use super::methods::local_search::LocalSearch;
use super::methods::refutation::Refutation;
use super::methods::rounding::Rounding;
use super::methods::search::{Engine, Memo};
use super::race::{Log, Methods, Question, Quota, Race};
use super::restatements::{self, Origins, Restatement, STEPS, Step, WEIGHTS};
use super::tuning::Tuning;
use crate::bits::{Kernel, Model};
use crate::error::Result;
use crate::problem::Problem;
use crate::run::memory::Budget;
use crate::run::{Flow, Halt};

/// The eighths of the memory that the memo may take, and that it and the methods may take together.
/// The rest is left for the search's stores.
const MEMO_EIGHTHS: usize = 5;
const TABLES_EIGHTHS: usize = 7;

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
    pub tuning: Tuning,
    pub log: Log,
    /// If given, it decides which solutions are found first.
    pub seed: Option<u64>,
    /// Races time out when the log has this much work.
    pub deadline: u64,
}

impl Resources {
    /// The kernel and the tuning are those that the environment asks for.
    pub fn new(budget: Budget, halt: Halt) -> Result<Self> {
        let (kernel, tuning) = (Kernel::select()?, Tuning::from_environment()?);
        Ok(Self {
            kernel,
            budget,
            halt,
            tuning,
            log: Log::default(),
            seed: None,
            deadline: u64::MAX,
        })
    }

    /// For an attempt that may take about this much work. Its timing out halts nothing else.
    pub(super) fn allowing(&self, work: u64) -> Self {
        Self {
            deadline: self.log.work().saturating_add(work),
            halt: self.halt.child(),
            ..self.clone()
        }
    }
}

pub struct Solver<'a> {
    model: Model<'static>,
    /// What the model's options and items are in the user's problem.
    pub(super) origins: Origins,
    pub(super) resources: &'a Resources,
    /// What the memo and the methods may take together.
    pub(super) tables: Budget,
    memo: Memo,
}

impl<'a> Solver<'a> {
    pub fn new(problem: &Problem, resources: &'a Resources) -> Self {
        Self::with_origins(problem, STEPS, None, resources)
    }

    /// One whose model has no option and no item that the problem lacks.
    pub(super) fn without_additions(problem: &Problem, resources: &'a Resources) -> Self {
        Self::with_origins(problem, &[WEIGHTS], None, resources)
    }

    /// One whose solutions are given in terms of the problem that was restated.
    pub(super) fn restated(restatement: Restatement, resources: &'a Resources) -> Self {
        Self::with_origins(&restatement.problem, STEPS, Some(&restatement.origins), resources)
    }

    fn with_origins(
        problem: &Problem,
        steps: &[Step],
        earlier: Option<&Origins>,
        resources: &'a Resources,
    ) -> Self {
        let record = |name, change| resources.log.record_restatement(name, change);
        let Restatement { problem: model, origins } =
            restatements::model(problem, steps, record).after(earlier);
        let eighth = resources.budget.left() / 8;
        let tables = resources.budget.part(TABLES_EIGHTHS * eighth);
        let memo = Memo::new(tables.part(MEMO_EIGHTHS * eighth));
        Self { model, origins, resources, tables, memo }
    }

    /// An engine for a search that runs alone.
    pub(super) fn engine(&self) -> Engine<'_> {
        let Resources { kernel, budget, halt, tuning, seed, .. } = self.resources;
        let (model, memo) = (&self.model, &self.memo);
        Engine {
            model,
            kernel: *kernel,
            memo,
            budget,
            rivals: &(),
            halt,
            tuning,
            seed: *seed,
            marks: &[],
        }
    }

    /// The methods that count and list beside the search, in the order of their turns.
    pub(super) fn methods<'b>(&'b self, quota: Quota<'b>) -> Methods<'b> {
        vec![
            Box::new(Refutation::new(&self.model, &self.tables)),
            Box::new(Frontier::new(&self.model, self.tables.clone(), quota.listing)),
            Box::new(Elimination::new(&self.model, quota, &self.tables)),
            Box::new(LocalSearch::new(&self.model, quota, &self.tables)),
            Box::new(Beam::new(&self.model, Course::Rows, quota, &self.tables)),
            Box::new(Beam::new(&self.model, Course::Diagonals, quota, &self.tables)),
            Box::new(Rounding::new(&self.model, quota, &self.tables)),
            Box::new(Learning::new(&self.model, quota, &self.tables)),
        ]
    }

    pub(super) fn race<'b>(&'b self, methods: Methods<'b>, question: &'b dyn Question) -> Race<'b> {
        Race::new(self.engine(), methods, question, &self.resources.log)
            .until(self.resources.deadline)
    }
}

//! `count` and `solve`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::printer::{Layout, Printer};
use super::question::{Common, conclude};
use super::split::Storage;
use super::task::Task;
use crate::error::{Error, Result};
use crate::fast::{Counted, Solutions, Solver};
use crate::run::{Console, Run, Stop};

#[derive(clap::Args)]
pub struct Count {
    /// Stop at N solutions, and print N
    #[arg(long, value_name = "N", value_parser = positive)]
    limit: Option<Solutions>,
    /// [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    storage: Storage,
}

#[derive(clap::Args)]
pub struct Solve {
    /// Print up to N solutions
    #[arg(long, value_name = "N", default_value = "1")]
    limit: NonZeroU64,
    /// Print every solution
    #[arg(long, conflicts_with = "limit")]
    all: bool,
    /// Print the cheapest solutions first; with no costs given, those with the fewest options
    #[arg(long)]
    cheapest: bool,
    /// How to print a solution
    #[arg(long, default_value = "options")]
    format: Layout,
    /// With more than one, the order of the solutions varies from run to run
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    #[command(flatten)]
    common: Common,
}

fn positive(text: &str) -> Result<Solutions, &'static str> {
    let number = Solutions::try_from(text.to_owned()).ok();
    number.filter(|number| *number != Solutions::default()).ok_or("expected a whole number from 1")
}

impl Count {
    pub fn run(self) -> Result<()> {
        let mut console = Console::default();
        let threads = self.threads.or_else(|| thread::available_parallelism().ok());
        let split = self.storage.split(threads, self.common.file.as_deref())?;
        let (problem, resources) = self.common.open("count")?;
        let task = Task::Count { limit: self.limit.clone() };
        let limit = self.limit.as_ref().map(|limit| &limit.0);
        let run = Solver::new(&problem, &resources).count(limit, &split, |plan, halt| {
            split.execute(plan, &problem, &task, halt, &mut console)
        })?;
        let seconds = self.common.json.then(|| console.progress.seconds());
        conclude_count(run, self.limit.as_ref(), split.share.is_none(), seconds, &mut console)
    }
}

/// With `seconds`, the statistics are wanted too.
pub fn conclude_count(
    mut run: Run<Counted>,
    limit: Option<&Solutions>,
    is_answer: bool,
    seconds: Option<f64>,
    console: &mut Console,
) -> Result<()> {
    if let Some(whole) = run.totals.whole.take().filter(|_| is_answer) {
        run.totals.solutions = whole;
    }
    if let Some(limit) = limit.filter(|&limit| run.totals.solutions >= *limit) {
        (run.totals.solutions, run.stop) = (limit.clone(), Some(Stop::Limit));
    }
    if is_answer && matches!(run.stop, None | Some(Stop::Limit)) {
        writeln!(console.out(), "{}", run.totals.solutions);
    }
    conclude("count", &run, seconds, console)
}

impl Solve {
    pub fn run(self) -> Result<()> {
        let limit = if self.all { u64::MAX } else { self.limit.get() };
        if self.cheapest {
            return super::cheapest::run(&self.common, self.format, limit, self.threads.get());
        }
        let console = Console::default();
        let (problem, resources) = self.common.open("solve")?;
        let printer = Mutex::new(Printer::new(&problem, self.format, limit, console));
        let lock = || printer.lock().unwrap_or_else(PoisonError::into_inner);
        let sink = |options: &mut dyn Iterator<Item = usize>| lock().print(options);
        let (solver, wanted) =
            (Solver::new(&problem, &resources), limit.try_into().unwrap_or(usize::MAX));
        let mut run = solver.list(wanted, self.threads.get(), &sink, |run| {
            let console = &mut lock().console;
            console.progress.show(run.done);
            if !console.send() {
                resources.halt.request(Stop::Failed);
            }
        })?;
        let Printer { printed, console, .. } = &mut *lock();
        run.totals.solutions = Solutions((*printed).into());
        run.stop = if *printed == limit { Some(Stop::Limit) } else { run.stop };
        conclude("solve", &run, self.common.json.then(|| console.progress.seconds()), console)?;
        if *printed == 0 { Err(Error::Refuted("there is no solution".into())) } else { Ok(()) }
    }
}

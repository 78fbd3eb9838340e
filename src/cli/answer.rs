//! `count` and `solve`.

use std::num::{NonZeroU64, NonZeroUsize};

use super::cheapest::{self, Aim};
use super::printer::{Printer, SolutionFormat};
use super::question::{Common, conclude, or_every_core, statistics, up_to_symmetry};
use super::split::Storage;
use super::tally::Key;
use super::task::Task;
use crate::error::Result;
use crate::fast::{self, Counted, Resources, Solutions, Solver};
use crate::run::{Console, Run, Stop};

#[derive(clap::Args)]
pub struct Count {
    /// Stop at N solutions, and print N
    #[arg(long, value_name = "N", value_parser = positive)]
    limit: Option<Solutions>,
    /// Count solutions that a symmetry of the problem turns into each other as one
    #[arg(long, conflicts_with_all = ["shard", "checkpoint"])]
    distinct: bool,
    /// Print a count for each option that solutions use, or for each size or cost that they have
    #[arg(long, value_name = "WHAT", conflicts_with_all = ["limit", "distinct", "shard", "checkpoint"])]
    by: Option<Key>,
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
    /// Print the dearest, or most profitable, first; with no costs given, those with the most options
    #[arg(long, conflicts_with = "cheapest")]
    maximize: bool,
    /// Of solutions that a symmetry of the problem turns into each other, print only one
    #[arg(long, conflicts_with_all = ["cheapest", "maximize"])]
    distinct: bool,
    /// Begin with another solution for each seed; unlike `sample`, not uniformly
    #[arg(long, value_name = "S", conflicts_with_all = ["cheapest", "maximize"])]
    seed: Option<u64>,
    /// How to print a solution
    #[arg(long, default_value = "options")]
    format: SolutionFormat,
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
        let console = &mut Console::default();
        let threads = or_every_core(self.threads);
        let split = self.storage.split(threads, self.common.file.as_deref())?;
        let (asked, resources) = self.common.open("count")?;
        if let Some(key) = self.by {
            return super::tally::run(
                key,
                &asked,
                &resources,
                &self.common,
                split.threads,
                console,
            );
        }
        let problem = asked.problem();
        let limit = self.limit.as_ref().map(|limit| &limit.0);
        let mut run = if self.distinct {
            up_to_symmetry(problem, &resources, |distinct| {
                distinct.count(limit, split.threads, &mut |done| console.progress.show(done))
            })?
        } else if split.is_stored() {
            let (solver, task) = (
                Solver::new(problem, &resources),
                Task::count(self.limit.clone(), self.common.choices.clone()),
            );
            fast::count_stored(&solver, problem, limit, &split, |plan, halt| {
                split.execute(plan, &asked.written, &task, halt, console)
            })?
        } else {
            let solver = Solver::new(problem, &resources);
            fast::count(&solver, limit, split.threads, &mut |done| console.progress.show(done))?
        };
        print_count(&mut run, self.limit.as_ref(), split.share.is_none(), console);
        let statistics = statistics("count", &run, console.progress.seconds());
        self.common.report(statistics, run.stop, &resources.log, console);
        conclude(&run, console)
    }
}

/// Brings the count down to its limit, and prints it if it is the whole answer.
pub fn print_count(
    run: &mut Run<Counted>,
    limit: Option<&Solutions>,
    is_answer: bool,
    console: &mut Console,
) {
    if let Some(whole) = run.totals.whole.take().filter(|_| is_answer) {
        run.totals.solutions = whole;
    }
    if let Some(limit) = limit.filter(|&limit| run.totals.solutions >= *limit) {
        (run.totals.solutions, run.stop) = (limit.clone(), Some(Stop::Limit));
    }
    if is_answer && matches!(run.stop, None | Some(Stop::Limit)) {
        writeln!(console.out(), "{}", run.totals.solutions);
    }
}

impl Solve {
    pub fn run(self) -> Result<()> {
        let limit = if self.all { u64::MAX } else { self.limit.get() };
        if self.cheapest || self.maximize {
            let aim = if self.maximize { Aim::Most } else { Aim::Least };
            return cheapest::run(aim, &self.common, self.format, limit, self.threads.get());
        }
        let console = Console::default();
        let (asked, resources) = self.common.open("solve")?;
        let (problem, resources) = (asked.problem(), Resources { seed: self.seed, ..resources });
        let printer = Printer::new(&asked.written, self.format, limit, console);
        let (limit, threads) = (limit.try_into().unwrap_or(usize::MAX), self.threads.get());
        printer.answer("solve", &self.common, &resources, |output, watch| {
            if self.distinct {
                up_to_symmetry(problem, &resources, |it| it.list(limit, threads, output, watch))
            } else {
                fast::list(&Solver::new(problem, &resources), limit, threads, output, watch)
            }
        })
    }
}

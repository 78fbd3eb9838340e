//! `count`.

use std::num::NonZeroUsize;

use super::question::{Common, conclude, or_every_core, statistics, up_to_symmetry};
use super::split::Storage;
use super::tally::Key;
use super::task::Task;
use crate::error::Result;
use crate::fast::{self, Counted, Solutions, Solver};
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

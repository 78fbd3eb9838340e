//! What every question to the fast engine shares: its flags, reading its problem, and its ending.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use num_traits::One;

use super::choices::Choices;
use super::files;
use super::source::Source;
use crate::error::{Error, Result};
use crate::fast::{Counted, Distinct, Log, Resources};
use crate::problem::{Features, Problem};
use crate::run::memory::{Budget, prefer_huge_pages};
use crate::run::{Console, Halt, Run, Statistics, Stop, note, plural};

#[derive(clap::Args)]
pub struct Common {
    /// The problem [default: standard input]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    pub choices: Choices,
    /// Give up after SECONDS, with exit status 3
    #[arg(long, value_name = "SECONDS", value_parser = duration)]
    pub timeout: Option<Duration>,
    /// The most that the search may take, on all threads together, beside the problem itself
    #[arg(long, value_name = "MB", default_value_t = 1024)]
    memory: usize,
    /// End standard output with the statistics, as a JSON object
    #[arg(long)]
    pub json: bool,
    /// Tell on standard error how the problem was restated, and what each method did
    #[arg(long)]
    verbose: bool,
}

/// The problem as it is written, and any that `--require` and `--forbid` leave of it. The options
/// of the two have the same numbers.
pub struct Asked {
    pub written: Problem,
    restricted: Option<Problem>,
}

impl Asked {
    /// The problem that is to be solved.
    pub fn problem(&self) -> &Problem {
        self.restricted.as_ref().unwrap_or(&self.written)
    }
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

impl Common {
    pub fn open(&self, command: &str) -> Result<(Asked, Resources)> {
        files::keep_apart(&[self.file.as_deref()], &[])?;
        let resources = Resources::new(Budget::default(), Halt::default())?;
        let halt = &resources.halt;
        self.timeout.inspect(|&timeout| halt.time_out_after(timeout));
        prefer_huge_pages(&Budget::at_most(self.memory));
        let problem = self.read(command)?;
        let asked = Asked { restricted: self.choices.apply(&problem)?, written: problem };
        halt.catch_interrupt()?;
        Ok((asked, Resources { budget: Budget::at_most(self.memory), ..resources }))
    }

    /// A timeout holds for a stalled pipe too.
    fn read(&self, command: &str) -> Result<Problem> {
        let (source, file) = (Source::clone(&self.source), self.file.clone());
        let read = move || source.read(file.as_deref(), Features::All);
        let Some(timeout) = self.timeout else { return read() };
        let (sender, receiver) = mpsc::channel();
        let reader = thread::Builder::new().spawn(move || _ = sender.send(read()));
        reader.map_err(Error::no_thread)?;
        receiver.recv_timeout(timeout).unwrap_or_else(|_| {
            let run = Run { stop: Some(Stop::Timeout), ..Run::default() };
            let statistics = statistics(command, &run, timeout.as_secs_f64());
            let console = &mut Console::default();
            self.report(statistics, run.stop, &Log::default(), console);
            conclude(&run, console).map(|()| Problem::default())
        })
    }

    /// Prints what `--verbose` and `--json` ask for. `stop` is why the question was left open.
    pub fn report(
        &self,
        statistics: Statistics,
        stop: Option<Stop>,
        log: &Log,
        console: &mut Console,
    ) {
        let winner = log.winner().filter(|_| matches!(stop, None | Some(Stop::Limit)));
        if self.verbose {
            for line in log.lines().into_iter().chain(winner.map(|it| format!("answered by {it}")))
            {
                writeln!(console.err(), "dance: {line}");
            }
        }
        if self.json {
            let statistics = statistics.with("method", winner.map(|winner| winner.to_string()));
            console.json(&statistics.with_file(self.file.as_deref()));
        }
    }
}

pub fn statistics(command: &str, run: &Run<Counted>, seconds: f64) -> Statistics {
    let Counted { solutions, nodes, .. } = &run.totals;
    Statistics::new(command, run.stop, solutions, *nodes, seconds).with_share(run.share)
}

/// Turns a run that was cut short into its error.
pub fn conclude(run: &Run<Counted>, console: &mut Console) -> Result<()> {
    console.flush()?;
    run.stop.map_or(Ok(()), |stop| stop.verdict(&how_far(run)))
}

pub fn how_far(run: &Run<Counted>) -> String {
    let (Counted { solutions, nodes, .. }, percent) = (&run.totals, 100.0 * run.done);
    let plural = plural(u64::try_from(&solutions.0).unwrap_or(0));
    format!(
        "the search was cut short, about {percent:.1}% of the way, with {solutions} solution{plural} in {nodes} nodes so far"
    )
}

/// One thread for each core, unless a number is given.
pub fn or_every_core(threads: Option<NonZeroUsize>) -> NonZeroUsize {
    threads.or_else(|| thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN)
}

/// Finds the symmetries for `--distinct`, and tells their number. Then it asks `question`.
pub fn up_to_symmetry(
    problem: &Problem,
    resources: &Resources,
    question: impl FnOnce(&Distinct) -> Result<Run<Counted>>,
) -> Result<Run<Counted>> {
    let distinct = match Distinct::new(problem, resources) {
        Ok(distinct) => distinct,
        Err(stop) => return Ok(Run { stop: Some(stop), ..Run::default() }),
    };
    let order = distinct.symmetries();
    note(format_args!("dance: {order} {}", if order.is_one() { "symmetry" } else { "symmetries" }));
    if let copies @ 1.. = distinct.copies() {
        let (s, verb) = if copies == 1 { ("", "is a copy") } else { ("s", "are copies") };
        note(format_args!(
            "dance: options that are written alike count as one, and {copies} option{s} {verb}"
        ));
    }
    question(&distinct)
}

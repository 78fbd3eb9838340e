//! `count` and `solve`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use super::printer::{Layout, Printer};
use super::source::Source;
use super::split::Storage;
use super::task::Task;
use crate::bits::{Kernel, Model};
use crate::error::{Error, Result};
use crate::fast::{Counted, Engine, Frontier, Goal, Memo, Method, Plan, Schedule, Solutions};
use crate::input::Features;
use crate::problem::Problem;
use crate::run::{Console, Halt, Run, Split, Statistics, Stop, job, plural};

#[derive(clap::Args)]
struct Common {
    /// The problem [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
    /// Give up after so many seconds, with exit status 3
    #[arg(long, value_name = "SECONDS", value_parser = duration)]
    timeout: Option<Duration>,
    /// The most that the memo of subproblems may take
    #[arg(long, value_name = "MB", default_value_t = 1024)]
    memory: usize,
    /// End standard output with the statistics, as a JSON object
    #[arg(long)]
    json: bool,
}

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
    /// How to print a solution
    #[arg(long, default_value = "options")]
    format: Layout,
    /// With more than one, the order of the solutions varies from run to run
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    #[command(flatten)]
    common: Common,
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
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
        let workspace = self.common.open("count")?;
        let Workspace { problem, model, halt, frontier_bytes, .. } = &workspace;
        let frontier: Box<dyn Method> = Box::new(Frontier::new(model, *frontier_bytes));
        let schedule = Schedule::new(split.share.is_none().then_some(frontier));
        let take_turns = &|work| schedule.take_turns(work, halt);
        let engine = Engine { take_turns, ..workspace.engine() };
        let goal = self.limit.clone().map_or(Goal::Count, |limit| Goal::CountUpTo(limit.0));
        let plan =
            Plan::new(engine, goal, split.target(Plan::PIECES_PER_THREAD), split.is_stored());
        let task = Task::Count { limit: self.limit.clone() };
        let mut run = split.execute(&plan, problem, &task, halt, &mut console)?;
        if let Some(count) = schedule.count() {
            (run.totals.solutions, run.stop) = (Solutions(count.clone()), None);
        }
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
        let console = Console::default();
        let split = Split { threads: self.threads.get(), share: None, checkpoint: None };
        let workspace = self.common.open("solve")?;
        let limit = if self.all { u64::MAX } else { self.limit.get() };
        let printer = Mutex::new(Printer::new(&workspace.problem, self.format, limit, console));
        let lock = || printer.lock().unwrap_or_else(PoisonError::into_inner);
        let sink = |options: &[u32]| {
            let origins =
                options.iter().map(|&option| workspace.model.origins[option as usize] as usize);
            lock().print(origins).inspect_err(|&stop| workspace.halt.request(stop))
        };
        let target = split.target(Plan::PIECES_PER_THREAD);
        let plan = Plan::new(workspace.engine(), Goal::List(&sink), target, false);
        let mut run = job::run(&plan, split.threads, &workspace.halt, |run| {
            let console = &mut lock().console;
            console.progress.show(run.done);
            if !console.send() {
                workspace.halt.request(Stop::Failed);
            }
        })?;
        let Printer { printed, console, .. } = &mut *lock();
        run.totals.solutions = Solutions((*printed).into());
        run.stop = if *printed == limit { Some(Stop::Limit) } else { run.stop };
        conclude("solve", &run, self.common.json.then(|| console.progress.seconds()), console)?;
        if *printed == 0 { Err(Error::Refuted("there is no solution".into())) } else { Ok(()) }
    }
}

fn conclude(
    command: &str,
    run: &Run<Counted>,
    seconds: Option<f64>,
    console: &mut Console,
) -> Result<()> {
    let Counted { solutions, nodes } = &run.totals;
    if let Some(seconds) = seconds {
        console.json(&Statistics::new(command, run.stop, solutions, *nodes, seconds));
    }
    console.flush()?;
    let how_far = || {
        let (plural, percent) =
            (plural(u64::try_from(&solutions.0).unwrap_or(0)), 100.0 * run.done);
        format!(
            "the search was cut short, about {percent:.1}% of the way, with {solutions} solution{plural} in {nodes} nodes so far"
        )
    };
    match run.stop {
        Some(Stop::Timeout) => Err(Error::GaveUp(format!("timed out: {}", how_far()))),
        Some(Stop::Interrupted) => Err(Error::Interrupted(format!("interrupted: {}", how_far()))),
        _ => Ok(()),
    }
}

/// All that an engine borrows.
struct Workspace {
    problem: Problem,
    model: Model<'static>,
    kernel: Kernel,
    memo: Memo,
    frontier_bytes: usize,
    halt: Halt,
}

impl Common {
    fn open(&self, command: &str) -> Result<Workspace> {
        let (kernel, halt) = (Kernel::select()?, Halt::default());
        self.timeout.inspect(|&timeout| halt.time_out_after(timeout));
        let problem = self.read(command)?;
        halt.catch_interrupt()?;
        let quarter = self.memory.saturating_mul(1 << 20) / 4;
        let (memo, frontier_bytes) = (Memo::new(3 * quarter), quarter);
        Ok(Workspace { model: Model::new(&problem), problem, kernel, memo, frontier_bytes, halt })
    }

    /// A timeout holds for a stalled pipe too.
    fn read(&self, command: &str) -> Result<Problem> {
        let (source, file) = (self.source, self.file.clone());
        let read = move || source.read(file.as_deref(), Features::All);
        let Some(timeout) = self.timeout else { return read() };
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || _ = sender.send(read()));
        receiver.recv_timeout(timeout).unwrap_or_else(|_| {
            let run = Run { stop: Some(Stop::Timeout), ..Run::default() };
            let seconds = self.json.then_some(timeout.as_secs_f64());
            conclude(command, &run, seconds, &mut Console::default()).map(|()| Problem::default())
        })
    }
}

impl Workspace {
    fn engine(&self) -> Engine<'_> {
        let Self { model, kernel, memo, halt, .. } = self;
        Engine::new(model, *kernel, memo, halt)
    }
}

//! What every question to the fast engine shares: its flags, reading its problem, and its ending.

use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::files;
use super::source::Source;
use crate::bits::Kernel;
use crate::error::{Error, Result};
use crate::fast::{Counted, Resources};
use crate::problem::{Features, Problem};
use crate::run::memory::Budget;
use crate::run::{Console, Halt, Run, Statistics, Stop, plural};

#[derive(clap::Args)]
pub struct Common {
    /// The problem [default: standard input]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
    /// Give up after so many seconds, with exit status 3
    #[arg(long, value_name = "SECONDS", value_parser = duration)]
    timeout: Option<Duration>,
    /// The most that the search may take, on all threads together, beside the problem itself
    #[arg(long, value_name = "MB", default_value_t = 1024)]
    memory: usize,
    /// End standard output with the statistics, as a JSON object
    #[arg(long)]
    pub json: bool,
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

impl Common {
    pub fn open(&self, command: &str) -> Result<(Problem, Resources)> {
        files::keep_apart(&[self.file.as_deref()], &[])?;
        let (kernel, halt) = (Kernel::select()?, Halt::default());
        self.timeout.inspect(|&timeout| halt.time_out_after(timeout));
        let problem = self.read(command)?;
        halt.catch_interrupt()?;
        Ok((problem, Resources { kernel, budget: Budget::at_most(self.memory), halt }))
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
            let seconds = self.json.then_some(timeout.as_secs_f64());
            conclude(command, &run, seconds, &mut Console::default()).map(|()| Problem::default())
        })
    }
}

/// With `seconds`, the statistics are wanted too.
pub fn conclude(
    command: &str,
    run: &Run<Counted>,
    seconds: Option<f64>,
    console: &mut Console,
) -> Result<()> {
    let Counted { solutions, nodes, .. } = &run.totals;
    if let Some(seconds) = seconds {
        console.json(
            &Statistics::new(command, run.stop, solutions, *nodes, seconds).with_share(run.share),
        );
    }
    console.flush()?;
    run.stop.map_or(Ok(()), |stop| {
        let (plural, percent) = (plural(u64::try_from(&solutions.0).unwrap_or(0)), 100.0 * run.done);
        stop.verdict(&format!(
            "the search was cut short, about {percent:.1}% of the way, with {solutions} solution{plural} in {nodes} nodes so far"
        ))
    })
}

//! `merge`: the answer of a whole run, from the results of its shards.

use std::path::PathBuf;

use serde::Deserialize;

use super::flags::refuse_to_overwrite;
use super::knuth::Extras;
use super::task::Task;
use super::{answer, obdd};
use crate::error::{Error, Result};
use crate::input::read_text;
use crate::run::{Console, Run, Shards};

#[derive(clap::Args)]
pub struct Merge {
    /// What each run with `--shard` printed; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    extras: Extras,
}

impl Merge {
    pub fn run(self) -> Result<()> {
        let (mut shards, console) = (Shards::default(), &mut Console::default());
        for file in &self.files {
            self.extras.plot.iter().try_for_each(|plot| refuse_to_overwrite(plot, Some(file)))?;
            let text = read_text(Some(file))?;
            shards.read(&text.name, &text.bytes)?;
        }
        let seconds = self.extras.json.then(|| shards.seconds());
        let task = Task::deserialize(shards.task()?);
        match &task.map_err(|_| Error::Input("these shards are of an unknown command".into()))? {
            Task::Dlx { warnings, summary } => {
                let outcome = summary.outcome(shards.totals()?, None);
                console.err().0.extend(warnings);
                summary.opening(console.err());
                console.err().0.extend(&outcome.closing.0);
                self.extras.conclude(summary.variant.name, &outcome, shards.seconds(), console)
            }
            _ if self.extras.plot.is_some() => {
                Err(Error::Usage("only the DLX programs have a profile to plot".into()))
            }
            Task::Obdd { heading, .. } => {
                let run = Run { totals: shards.totals()?, ..Run::default() };
                write!(console.out(), "{heading}");
                obdd::conclude(&run, seconds, console)
            }
            Task::Count { limit } => {
                let run = Run { totals: shards.totals()?, ..Run::default() };
                answer::conclude_count(run, limit.as_ref(), true, seconds, console)
            }
        }
    }
}

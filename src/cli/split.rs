//! The options that keep pieces of a search, and `merge`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::knuth::Extras;
use super::task::Task;
use super::{answer, flags, obdd};
use crate::error::{Error, Result};
use crate::input::read_text;
use crate::run::{Console, Run, Shards, Share, Split};

#[derive(clap::Args)]
pub struct Storage {
    /// Run share I of N, and print its result for `dance merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Share>,
    /// Record each finished piece in FILE, and resume from it
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
}

impl Storage {
    pub fn split(&self, threads: Option<NonZeroUsize>, input: Option<&Path>) -> Result<Split<'_>> {
        let checkpoint = self.checkpoint.as_deref();
        checkpoint.map_or(Ok(()), |checkpoint| flags::refuse_to_overwrite(checkpoint, input))?;
        Ok(Split { threads: threads.map_or(1, NonZeroUsize::get), share: self.shard, checkpoint })
    }
}

/// For Knuth's programs, which are split only on request.
#[derive(clap::Args)]
pub struct Splitting {
    /// Search on N threads, with the same totals [default: 1]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    storage: Storage,
}

impl Splitting {
    /// `obstacle` says why this run could not be split, and what to do instead.
    pub fn requested(
        &self,
        input: Option<&Path>,
        obstacle: Option<&str>,
    ) -> Result<Option<Split<'_>>> {
        let split = self.storage.split(self.threads, input)?;
        match obstacle {
            _ if split.threads == 1 && !split.is_stored() => Ok(None),
            None => Ok(Some(split)),
            Some(obstacle) => Err(Error::Usage(format!(
                "this run cannot be split by --threads, --shard or --checkpoint: {obstacle}"
            ))),
        }
    }
}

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
            self.extras.protect(Some(file))?;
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
                obdd::conclude(&run, true, seconds, console)
            }
            Task::Count { limit } => {
                let run = Run { totals: shards.totals()?, ..Run::default() };
                answer::conclude_count(run, limit.as_ref(), true, seconds, console)
            }
        }
    }
}

//! The options that split a search, and keep its pieces.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::files;
use crate::error::{Error, Result};
use crate::run::{Share, Split};

#[derive(clap::Args)]
pub struct Storage {
    /// Run share I of N, and print its result for `dance merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Share>,
    /// Keep the work done so far in FILE, and resume from it
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
}

impl Storage {
    pub fn split(&self, threads: NonZeroUsize, input: Option<&Path>) -> Result<Split<'_>> {
        files::keep_apart(&[input], &[self.checkpoint.as_deref()])?;
        Ok(self.on(Some(threads)))
    }

    fn on(&self, threads: Option<NonZeroUsize>) -> Split<'_> {
        let (share, checkpoint) = (self.shard, self.checkpoint.as_deref());
        Split { threads: threads.map_or(1, NonZeroUsize::get), share, checkpoint }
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
    /// The checkpoint, if the run is in one piece.
    pub fn lone_checkpoint(&self) -> Option<&Path> {
        let Split { threads, share, checkpoint } = self.storage.on(self.threads);
        checkpoint.filter(|_| threads == 1 && share.is_none())
    }

    /// `obstacle` says why this run could not be split, and what to do instead.
    pub fn requested(&self, obstacle: Option<&str>) -> Result<Option<Split<'_>>> {
        let split = self.storage.on(self.threads);
        match obstacle {
            _ if split.threads == 1 && !split.is_stored() => Ok(None),
            None => Ok(Some(split)),
            Some(obstacle) => {
                let by = if self.lone_checkpoint().is_some() {
                    "--checkpoint"
                } else {
                    "--threads or --shard"
                };
                Err(Error::Usage(format!("this run cannot be split by {by}: {obstacle}")))
            }
        }
    }
}

//! A search as numbered pieces, for threads, shards and checkpoints alike.
//!
//! Each engine cuts its own search, the same way on every machine, and the totals of the pieces add
//! up to those of the whole. Here it is only decided which pieces run, and what is kept of them.

use std::ops::AddAssign;
use std::path::Path;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::checkpoint::Checkpoint;
use super::record::{Job, Record, Share};
use super::workers::{self, Worker};
use super::{Halt, Stop};
use crate::error::Result;

/// Some eight pieces for each of a thousand shards.
const MAX_TARGET: usize = 1 << 13;

/// What is counted in a piece.
pub trait Totals:
    Default + Send + Serialize + DeserializeOwned + for<'a> AddAssign<&'a Self>
{
}

impl<T: Default + Send + Serialize + DeserializeOwned + for<'a> AddAssign<&'a T>> Totals for T {}

#[derive(Clone, Copy)]
pub struct Split<'a> {
    pub threads: usize,
    pub share: Option<Share>,
    pub checkpoint: Option<&'a Path>,
}

#[derive(Default)]
pub struct Run<T> {
    pub totals: T,
    /// Why some piece was left unfinished.
    pub stop: Option<Stop>,
    /// The share of the pieces that is done, from 0 to 1.
    pub done: f64,
}

impl Split<'_> {
    /// Whether pieces outlive the run, so that their numbering is part of the record format.
    pub fn is_stored(&self) -> bool {
        self.share.is_some() || self.checkpoint.is_some()
    }

    /// How many pieces to aim for: enough that no thread or shard is left with much more than its
    /// share.
    pub fn target(&self, per_thread: usize) -> usize {
        match self.threads {
            _ if self.is_stored() => MAX_TARGET,
            1 => 1,
            threads => threads.saturating_mul(per_thread).min(MAX_TARGET),
        }
    }

    /// Calls `work` on each thread, and `watch` on this one whenever there may be news.
    pub fn run<T: Totals>(
        &self,
        job: &Job,
        halt: &Halt,
        work: impl Fn(&Worker<T>) + Sync,
        mut watch: impl FnMut(&Run<T>),
    ) -> Result<Run<T>> {
        let mut run = Run { stop: halt.check().err(), ..Run::default() };
        if run.stop.is_some() {
            return Ok(run); // the cutting may have been cut short
        }
        let mut pieces = Vec::from_iter(self.share.unwrap_or(Share::WHOLE).pieces(job.pieces));
        let count = pieces.len();
        let mut checkpoint = match self.checkpoint {
            Some(path) => Some(Checkpoint::resume(path, job, &mut pieces, &mut run.totals)?),
            None => None,
        };
        let (mut left, mut saved) = (pieces.len(), Ok(()));
        workers::run(&pieces, self.threads, halt, work, |part, in_flight| {
            if let Some(part) = part {
                run.totals += &part.totals;
                left -= usize::from(part.is_whole);
                if let Some(checkpoint) =
                    checkpoint.as_mut().filter(|_| part.is_whole && saved.is_ok())
                {
                    saved = checkpoint.record(part.piece, part.totals, part.time);
                    if saved.is_err() {
                        halt.request(Stop::Failed);
                    }
                }
            }
            run.done = 1.0 - (left as f64 - in_flight) / count.max(1) as f64;
            watch(&run);
        })?;
        saved?;
        run.stop = halt.check().err().filter(|_| left > 0);
        Ok(run)
    }

    /// A shard's result, if this is one and it needs no more work.
    pub fn record<T: Totals + Clone>(
        &self,
        job: &Job,
        run: &Run<T>,
        time: Duration,
    ) -> Option<Record<T>> {
        let share = self.share.filter(|_| matches!(run.stop, None | Some(Stop::Limit)))?;
        Some(Record::new(job.identity(), share, Some(job.task.clone()), run.totals.clone(), time))
    }
}

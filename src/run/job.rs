//! A search as numbered pieces, for threads, shards and checkpoints alike.
//!
//! Each engine cuts its own search, and the totals of the pieces add up to those of the whole.

use std::ops::AddAssign;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::halt::{Halt, Stop};
use super::share::Share;
pub use super::workers::Worker;
use super::workers::{self, PieceResult};
use crate::error::Result;

/// What is counted in a piece.
pub trait Totals:
    Default + Send + Serialize + DeserializeOwned + for<'a> AddAssign<&'a Self>
{
}

impl<T: Default + Send + Serialize + DeserializeOwned + for<'a> AddAssign<&'a T>> Totals for T {}

pub trait Job: Sync {
    type Totals: Totals;

    fn piece_count(&self) -> usize;

    /// Stands for whatever decides what each piece is, besides the problem and the task.
    fn digest(&self) -> u64;

    /// One thread's work: it claims pieces until none is left, and submits the totals of each.
    fn work(&self, worker: &Worker<Self::Totals>);

    /// Whether the totals so far answer the question, so that the other pieces are not needed.
    fn is_settled(&self, _totals: &Self::Totals) -> bool {
        false
    }
}

/// What has come of a job.
#[derive(Default)]
pub struct Run<T> {
    pub totals: T,
    /// Why the question was left open.
    pub stop: Option<Stop>,
    /// The fraction of the pieces that is done, from 0 to 1.
    pub done: f64,
    /// Set for a shard, whose totals are only a part of the answer.
    pub share: Option<Share>,
}

/// Does every piece, and calls `watch` on this thread whenever there may be news.
pub fn run<J: Job>(
    job: &J,
    threads: usize,
    halt: &Halt,
    mut watch: impl FnMut(&Run<J::Totals>),
) -> Result<Run<J::Totals>> {
    let pieces = Vec::from_iter(0..job.piece_count());
    resume(job, Run::default(), &pieces, threads, halt, |run, _| watch(run))
}

/// The same for pieces that are never stored, where `work` is what each thread does.
pub fn run_unstored<T: Totals>(
    pieces: usize,
    threads: usize,
    halt: &Halt,
    work: &(dyn Fn(&Worker<T>) + Sync),
    watch: impl FnMut(&Run<T>),
) -> Result<Run<T>> {
    run(&Unstored { pieces, work }, threads, halt, watch)
}

struct Unstored<'a, T> {
    pieces: usize,
    work: &'a (dyn Fn(&Worker<T>) + Sync),
}

impl<T: Totals> Job for Unstored<'_, T> {
    type Totals = T;

    fn piece_count(&self) -> usize {
        self.pieces
    }

    fn digest(&self) -> u64 {
        0
    }

    fn work(&self, worker: &Worker<T>) {
        (self.work)(worker)
    }
}

/// Adds the remaining `pieces` to a run. `watch` is also shown each piece that was just finished.
pub(super) fn resume<J: Job>(
    job: &J,
    mut run: Run<J::Totals>,
    pieces: &[usize],
    threads: usize,
    halt: &Halt,
    mut watch: impl FnMut(&Run<J::Totals>, Option<PieceResult<J::Totals>>),
) -> Result<Run<J::Totals>> {
    // A halt may have cut the planning short, and then even an empty list of pieces proves nothing.
    run.stop = halt.check().err();
    if run.stop.is_some() || job.is_settled(&run.totals) {
        return Ok(run);
    }
    let (mut left, piece_size) = (pieces.len(), (1.0 - run.done) / pieces.len().max(1) as f64);
    let work = |worker: &Worker<_>| job.work(worker);
    workers::run(pieces, threads, halt, work, |result, in_flight| {
        if let Some(result) = &result {
            run.totals += &result.totals;
            left -= usize::from(result.is_whole);
            if job.is_settled(&run.totals) {
                halt.request(Stop::Settled);
            }
        }
        run.done = 1.0 - (left as f64 - in_flight) * piece_size;
        watch(&run, result.filter(|result| result.is_whole));
    })?;
    run.stop = halt.check().err().filter(|_| left > 0 && !job.is_settled(&run.totals));
    Ok(run)
}

//! Which of a job's pieces a command runs, and what it keeps of them.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::json;

use super::checkpoint::Checkpoint;
use super::console::Console;
use super::halt::{Halt, Stop};
use super::job::{self, Job, Run};
use super::record::{Identity, Record, Task};
use super::share::Share;
use crate::error::{Result, shown};
use crate::problem::Problem;

/// Some eight pieces for each of a thousand shards.
const MAX_TARGET: usize = 1 << 13;

#[derive(Clone, Copy)]
pub struct Split<'a> {
    pub threads: usize,
    pub share: Option<Share>,
    pub checkpoint: Option<&'a Path>,
}

impl Split<'_> {
    /// For threads alone.
    pub fn among(threads: usize) -> Self {
        Self { threads, share: None, checkpoint: None }
    }

    /// Whether pieces outlive the run, so that their numbering is part of the record format.
    pub fn is_stored(&self) -> bool {
        self.share.is_some() || self.checkpoint.is_some()
    }

    /// How many pieces to aim for, so that no thread or shard has much more work than the others.
    pub fn target(&self, per_thread: usize) -> usize {
        match self.threads {
            _ if self.is_stored() => MAX_TARGET,
            1 => 1,
            threads => threads.saturating_mul(per_thread).min(MAX_TARGET),
        }
    }

    /// Runs the pieces under a progress bar, and prints the record of a shard that is finished.
    pub fn execute<J: Job>(
        &self,
        job: &J,
        problem: &Problem,
        task: &impl Task,
        halt: &Halt,
        console: &mut Console,
    ) -> Result<Run<J::Totals>> {
        // After a halt the cutting may be unfinished, and would not match its own checkpoint.
        if !self.is_stored() || halt.check().is_err() {
            let run = job::run(job, self.threads, halt, |run| console.progress.show(run.done))?;
            return Ok(Run { share: self.share, ..run });
        }
        let identity = Identity::new(problem, task, job.piece_count(), job.digest());
        let pieces = self.share.unwrap_or(Share::WHOLE).pieces(job.piece_count());
        let (mut left, mut run) = (BTreeSet::from_iter(pieces), Run::<J::Totals>::default());
        let mut checkpoint = None;
        if let Some(path) = self.checkpoint {
            let own = left.len();
            checkpoint = Some(Checkpoint::open(
                path,
                &identity,
                task,
                job.piece_count(),
                |piece, totals| {
                    if left.remove(&piece) {
                        run.totals += &totals;
                    }
                },
            )?);
            if let done @ 1.. = if job.is_settled(&run.totals) { own } else { own - left.len() } {
                run.done = done as f64 / own as f64;
                let file = shown(path);
                writeln!(
                    console.err(),
                    "dance: resuming from {file}, with {done} of {own} pieces done"
                );
                console.flush()?;
            }
        }
        let run = self.finish(job, run, &Vec::from_iter(left), checkpoint, halt, console)?;
        if let (Some(share), None) = (self.share, run.stop) {
            let time = console.progress.elapsed();
            let line = Record::line(&identity, share, Some(json!(task)), &run.totals, time);
            write!(console.out(), "{line}");
        }
        Ok(Run { share: self.share, ..run })
    }

    /// Runs the pieces that are left, and records each.
    fn finish<J: Job>(
        &self,
        job: &J,
        run: Run<J::Totals>,
        pieces: &[usize],
        mut checkpoint: Option<Checkpoint>,
        halt: &Halt,
        console: &mut Console,
    ) -> Result<Run<J::Totals>> {
        let mut saved = Ok(());
        let run = job::resume(job, run, pieces, self.threads, halt, |run, finished| {
            if let (Some(checkpoint), Ok(())) = (&mut checkpoint, &saved) {
                saved = finished
                    .map_or(Ok(()), |result| {
                        checkpoint.record(result.piece, &result.totals, result.time)
                    })
                    .and_then(|()| checkpoint.sync_if_due())
                    .inspect_err(|_| halt.request(Stop::Failed));
            }
            console.progress.show(run.done);
        });
        let synced = checkpoint.as_mut().map_or(Ok(()), Checkpoint::sync);
        saved.and(synced).and(run)
    }
}

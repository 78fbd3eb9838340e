//! Which of a job's pieces a command runs, and what it keeps of them.

use std::path::Path;

use serde::Serialize;
use serde_json::json;

use super::checkpoint::Checkpoint;
use super::console::Console;
use super::halt::{Halt, Stop};
use super::job::{self, Job, Run};
use super::record::{Identity, Record, Share};
use crate::error::Result;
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
    /// `task` is the command, with all that it takes to word the final answer.
    pub fn execute<J: Job>(
        &self,
        job: &J,
        problem: &Problem,
        task: &impl Serialize,
        halt: &Halt,
        console: &mut Console,
    ) -> Result<Run<J::Totals>> {
        let (count, task) = (job.piece_count(), json!(task));
        let identity = || Identity::new(problem, &task, count, job.digest());
        let mut run = Run { share: self.share, ..Run::default() };
        let mut pieces = Vec::from_iter(self.share.unwrap_or(Share::WHOLE).pieces(count));
        let (own_count, mut checkpoint, mut saved) = (pieces.len(), None, Ok(()));
        // After a halt the plan may be unfinished, and would not match its own checkpoint.
        if let (Some(path), Ok(())) = (self.checkpoint, halt.check()) {
            let totals = &mut run.totals;
            checkpoint = Some(Checkpoint::resume(path, identity(), count, &mut pieces, totals)?);
            run.done = (own_count - pieces.len()) as f64 / own_count.max(1) as f64;
        }
        let run = job::resume(job, run, &pieces, self.threads, halt, |run, finished| {
            if let (Some(checkpoint), Some(part), Ok(())) = (&mut checkpoint, finished, &saved) {
                saved = checkpoint.record(part).inspect_err(|_| halt.request(Stop::Failed));
            }
            console.progress.show(run.done);
        })?;
        if let (Some(share), None, Ok(())) = (self.share, run.stop, &saved) {
            let time = console.progress.elapsed();
            console.json(&Record::new(identity(), share, Some(task.clone()), &run.totals, time));
        }
        saved.map(|()| run)
    }
}

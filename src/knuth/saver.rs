//! The observer of a run that keeps snapshots. It leaves all the printing to a `Reporter`.
//!
//! It stops a search only at a node that it has saved, so nothing is printed after the last snapshot.

use std::path::Path as FilePath;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::meter::Meter;
use super::observer::{Alarms, Observer};
use super::program::Program;
use super::reporter::Reporter;
use super::setup::{Outcome, Setup};
use super::snapshot::{Search, Snapshot};
use super::wording::Path;
use crate::error::{Error, Result, shown};
use crate::problem::Item;
use crate::run::{Console, Flow, Halt, SnapshotFile, Stop};

const INTERVAL: Duration = Duration::from_secs(60);
/// A large snapshot is written less often, so that the search takes this many times as long.
const SEARCH_SHARE: u32 = 200;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Content<E = Outcome> {
    Running(Snapshot),
    Ended(E),
}

/// Runs a program from the snapshot in a file, if there is one. An interrupted run has no outcome.
pub fn run(
    program: &Program,
    setup: Setup,
    path: &FilePath,
    halt: &Halt,
    console: &mut Console,
) -> Result<Outcome> {
    let file = SnapshotFile::open(path, setup.problem, program.settings(setup)?)?;
    let snapshot = match file.read::<Content>()? {
        None => None,
        Some(Content::Running(snapshot)) => Some(snapshot),
        Some(Content::Ended(outcome)) => {
            (outcome.meter.has_room() && has_ended(outcome.stop))
                .then_some(())
                .ok_or_else(|| file.damage())?;
            writeln!(
                console.err(),
                "dance: resuming from {}, where the run has ended",
                shown(path)
            );
            return Ok(outcome);
        }
    };
    let never = Halt::default();
    let reporter = Reporter::new(setup, console, &never, snapshot.as_ref().map(|it| it.reported))?;
    let (is_replaying, due) = (snapshot.is_some(), Instant::now() + INTERVAL);
    let mut saver =
        Saver { reporter, file, path, halt, snapshot, is_replaying, due, failure: None };
    let outcome = program.run(setup, &mut saver);
    let Saver { mut reporter, mut file, failure, .. } = saver;
    reporter.sync();
    let outcome = reporter.finish().and(failure.map_or(outcome, Err))?;
    if !has_ended(outcome.stop) {
        let Meter { solutions, mems, .. } = outcome.meter;
        let how_far = format!(
            "after {mems} mems, with {solutions} found; the same command goes on from {}",
            shown(path)
        );
        return Err(Error::Interrupted(format!("interrupted {how_far}")));
    }
    // The figures matter more than the file.
    if let Err(failure) = file.replace(&Content::Ended(&outcome)) {
        writeln!(console.err(), "dance: {failure}");
    }
    Ok(outcome)
}

fn has_ended(stop: Option<Stop>) -> bool {
    matches!(stop, None | Some(Stop::Limit | Stop::Timeout))
}

struct Saver<'a> {
    reporter: Reporter<'a>,
    file: SnapshotFile,
    path: &'a FilePath,
    halt: &'a Halt,
    /// Until the search takes it.
    snapshot: Option<Snapshot>,
    /// What a search says on its way back to a snapshot, it has said before.
    is_replaying: bool,
    due: Instant,
    failure: Option<Error>,
}

impl Saver<'_> {
    fn fail(&mut self, failure: Error) -> Flow {
        self.failure = Some(failure);
        Err(Stop::Failed)
    }
}

impl Observer for Saver<'_> {
    fn alarms(&self, meter: &Meter) -> Alarms {
        self.reporter.alarms(meter)
    }

    fn node(&mut self, meter: &Meter, path: &dyn Path) -> Flow {
        self.reporter.node(meter, path)
    }

    fn solution(&mut self, meter: &Meter, path: &dyn Path) -> Flow {
        self.reporter.solution(meter, path)
    }

    fn prints_solution(&self, number: u64) -> bool {
        self.reporter.prints_solution(number)
    }

    fn console(&mut self) -> Option<&mut Console> {
        self.reporter.console().filter(|_| !self.is_replaying)
    }

    fn shape(&mut self, node: Option<(i32, Item)>) {
        self.reporter.shape(node);
    }

    fn halt(&self) -> Flow {
        self.halt.check()
    }

    fn save(&mut self, meter: &Meter, search: &dyn Fn() -> Search) -> Flow {
        let (halt, started) = (self.halt.check(), Instant::now());
        if halt.is_ok() && started < self.due {
            return Ok(());
        }
        let reported = self.reporter.sync().ok_or(Stop::Failed)?;
        let snapshot = Snapshot { meter: meter.clone(), reported, search: search() };
        match self.file.replace(&Content::<()>::Running(snapshot)) {
            Err(failure) if halt.is_err() => self.fail(failure)?,
            Err(failure) => self.reporter.note(format_args!("{failure}; the run goes on")),
            Ok(()) => {}
        }
        self.due = Instant::now() + INTERVAL.max(SEARCH_SHARE * started.elapsed());
        halt
    }

    fn saved(&mut self) -> Option<(Meter, Search)> {
        self.snapshot.take().map(|snapshot| (snapshot.meter, snapshot.search))
    }

    fn resume(&mut self, meter: Option<&Meter>) -> Flow {
        let Some(Meter { mems, .. }) = meter else { return self.fail(self.file.damage()) };
        self.is_replaying = false;
        self.reporter.note(format_args!("resuming from {}, after {mems} mems", shown(self.path)));
        Ok(())
    }
}

//! What a search tells the outside, and how the outside stops it.
//!
//! A search pays one comparison a node and one a solution, since the observer says in advance when
//! it next wants to be called. Only searches that are compiled with `TRACE` do any more.

use super::footprint::Footprint;
use super::meter::Meter;
use super::setup::Setup;
use super::snapshot::Search;
use super::wording::{Path, Report, Wording};
use crate::problem::Item;
use crate::run::{Buffer, Console, Flow, Halt};

/// When the observer next wants to be called.
#[derive(Clone, Copy)]
pub struct Alarms {
    /// The first node with this many mems must be shown.
    pub mems: u64,
    /// Some node soon after this many mems should be shown. It is never above `mems`.
    pub poll: u64,
    /// The solution with this number must be shown.
    pub solution: u64,
}

impl Alarms {
    /// Some milliseconds' worth of mems.
    const POLL_SPACING: u64 = 1 << 24;
    /// A step that is still going on this many mems after a poll was due may be broken off.
    const LONG_STEP: u64 = 1 << 28;

    /// No alarm but the next poll.
    pub fn idle(meter: &Meter) -> Self {
        Self { mems: u64::MAX, poll: meter.mems + Self::POLL_SPACING, solution: u64::MAX }
    }
}

pub trait Observer {
    fn alarms(&self, meter: &Meter) -> Alarms;

    fn node(&mut self, meter: &Meter, path: &dyn Path) -> Flow;

    fn solution(&mut self, _meter: &Meter, _path: &dyn Path) -> Flow {
        Ok(())
    }

    fn prints_solution(&self, _number: u64) -> bool {
        false
    }

    /// Where the search writes its own lines, if anyone is to read them.
    fn console(&mut self) -> Option<&mut Console> {
        None
    }

    /// Takes a node of the shape file: its degree and item, or `None` for a solution.
    fn shape(&mut self, _node: Option<(i32, Item)>) {}

    /// Whether to stop between two nodes.
    fn halt(&self) -> Flow {
        Ok(())
    }

    /// Comes before `node`, if the search can be resumed from there.
    fn save(&mut self, _meter: &Meter, _search: &dyn Fn() -> Search) -> Flow {
        Ok(())
    }

    /// What the search is to go on from. It follows that path, and then calls `resume`.
    fn saved(&mut self) -> Option<(Meter, Search)> {
        None
    }

    /// There is no meter if the search could never have been in that state.
    fn resume(&mut self, _meter: Option<&Meter>) -> Flow {
        Ok(())
    }
}

/// Says nothing, and stops the search on a halt.
pub struct Quiet<'a>(pub &'a Halt);

impl Observer for Quiet<'_> {
    fn alarms(&self, meter: &Meter) -> Alarms {
        Alarms::idle(meter)
    }

    fn node(&mut self, _: &Meter, _: &dyn Path) -> Flow {
        self.0.check()
    }
}

/// A search's meter, and its line to the observer.
pub struct Watch<'a, const TRACE: bool> {
    pub meter: Meter,
    pub alarms: Alarms,
    pub observer: &'a mut dyn Observer,
    setup: Setup<'a>,
}

impl<'a, const TRACE: bool> Watch<'a, TRACE> {
    pub fn new(setup: Setup<'a>, observer: &'a mut dyn Observer) -> Self {
        let meter = Meter::default();
        Self { alarms: observer.alarms(&meter), meter, observer, setup }
    }

    /// Returns what has been counted so far, and starts again from zero.
    pub fn take_meter(&mut self) -> Meter {
        let meter = std::mem::take(&mut self.meter);
        self.alarms = self.observer.alarms(&self.meter);
        meter
    }

    pub fn wording(&self) -> Wording<'_> {
        Wording::new(self.setup, &self.meter)
    }

    /// Writes on standard error.
    pub fn say(&mut self, write: impl FnOnce(Wording, &mut Buffer)) {
        if let Some(console) = self.observer.console() {
            write(Wording::new(self.setup, &self.meter), console.err());
        }
    }

    /// Writes on standard output.
    pub fn print(&mut self, write: impl FnOnce(&mut Buffer)) {
        if let Some(console) = self.observer.console() {
            write(console.out());
        }
    }

    /// Says what has been read. `sizes` are the items' numbers of options.
    pub fn open(&mut self, footprint: &Footprint, sizes: &[u32]) {
        self.say(|Wording { problem, flags, .. }, text| {
            let mut report = Report::new(flags.shown(), text);
            report.dropped_options(problem);
            report.opening(footprint, sizes);
        });
    }

    #[inline(always)]
    pub fn shape(&mut self, node: Option<(i32, Item)>) {
        if TRACE {
            self.observer.shape(node);
        }
    }

    /// To be called at each node. The path is made only if the observer wants it.
    #[inline(always)]
    pub fn poll<P: Path>(&mut self, path: impl FnOnce() -> P) -> Flow {
        if self.meter.mems >= self.alarms.poll {
            self.observer.node(&self.meter, &path())?;
            self.alarms = self.observer.alarms(&self.meter);
        }
        Ok(())
    }

    /// The same for a search that can be resumed.
    #[inline(always)]
    pub fn poll_and_save<P: Path>(
        &mut self,
        path: impl FnOnce() -> P,
        search: impl Fn() -> Search,
    ) -> Flow {
        if self.meter.mems < self.alarms.poll {
            return Ok(());
        }
        self.observer.save(&self.meter, &search)?;
        self.poll(path)
    }

    /// To be called within a step that may take seconds.
    #[inline(always)]
    pub fn poll_in_step(&self) -> Flow {
        let is_long = self.meter.mems.saturating_sub(self.alarms.poll) > Alarms::LONG_STEP;
        if is_long { self.observer.halt() } else { Ok(()) }
    }

    /// Goes on with a saved meter, at a node that is about to be counted again. Its `depth` is `None`
    /// if the path could not be followed.
    pub fn resume(&mut self, mut meter: Meter, depth: Option<usize>) -> Flow {
        let nodes =
            depth.filter(|_| meter.has_room()).and_then(|depth| meter.profile.get_mut(depth));
        let is_sound = nodes.filter(|nodes| **nodes > 0).map(|nodes| *nodes -= 1).is_some();
        self.observer.resume(is_sound.then_some(&meter))?;
        (self.alarms, self.meter) = (self.observer.alarms(&meter), meter);
        Ok(())
    }

    #[inline(always)]
    pub fn solution<P: Path>(&mut self, path: impl FnOnce() -> P) -> Flow {
        self.meter.solutions += 1;
        if self.meter.solutions >= self.alarms.solution {
            self.observer.solution(&self.meter, &path())?;
            self.alarms.solution = self.observer.alarms(&self.meter).solution;
        }
        Ok(())
    }
}

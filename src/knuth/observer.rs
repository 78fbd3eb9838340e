//! What a search tells the outside, and how the outside stops it.
//!
//! A search pays one comparison a node and one a solution: the observer says in advance when it
//! next wants to be called. Trace events exist only in searches compiled with `TRACE`.

use crate::knuth::footprint::Footprint;
use crate::knuth::meter::Meter;
use crate::problem::Item;
use crate::run::{Flow, Halt};

/// An option, as seen from one of its entries: Knuth prints it starting there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub option: u32,
    /// The entry's position within the option.
    pub offset: u32,
}

#[derive(Clone, Copy)]
pub enum Move {
    Include(Place),
    /// The right branch of a binary search.
    Exclude(Place),
    /// Algorithm M's branch in which an item takes no more options.
    Null(Item),
}

/// One level of the path to a node: branch `rank`, from 1, of `degree`.
#[derive(Clone, Copy)]
pub struct Step {
    pub choice: Move,
    pub rank: u32,
    pub degree: u32,
}

/// An item as the scan for the best one saw it.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub item: Item,
    pub lower: i32,
    pub upper: i32,
    pub degree: i32,
    pub weight: Option<f32>,
}

#[derive(Clone, Copy)]
pub struct Best {
    pub item: Item,
    pub degree: i32,
    /// DLX2-SHARP's shape file shows the degree with its penalty.
    pub penalty: i32,
    pub score: Option<f32>,
}

pub enum Event<'a> {
    Scanned {
        level: usize,
        candidates: &'a [Candidate],
        best: Option<Best>,
        forced: &'a [Item],
    },
    /// Algorithm X found a solution without a scan.
    Solved,
    Trying {
        level: usize,
        step: Step,
    },
    TryingInStage {
        stage: usize,
        step: Step,
    },
    Forcing {
        level: usize,
    },
    BacktrackingIn {
        stage: usize,
    },
    BacktrackingTo {
        stage: usize,
    },
    Optionless(Item),
    Uncoverable {
        item: Item,
        lower: i32,
    },
    EmptiedByInclusion(Item),
    EmptiedByExclusion(Item),
    InclusionFailed {
        level: usize,
        item: Item,
        size: u32,
        bound: u32,
        slack: u32,
    },
    ExclusionFailed {
        level: usize,
        item: Item,
    },
    RecordWeight {
        item: Item,
        weight: f32,
    },
    Bumped {
        item: Item,
        weight: f32,
    },
}

/// What a heuristic had learnt about an item when the search ended.
#[derive(Clone, Copy)]
pub enum Lesson {
    Weight(f32),
    FailureRate { rate: f32, trials: f32 },
}

/// When the observer next wants to be called.
#[derive(Clone, Copy)]
pub struct Alarms {
    /// The first node with this many mems must be shown.
    pub mems: u64,
    /// Some node soon after this many mems should be. Never above `mems`.
    pub poll: u64,
    /// The solution with this number must be shown.
    pub solution: u64,
}

impl Alarms {
    /// Some milliseconds' worth of mems.
    const POLL_SPACING: u64 = 1 << 24;

    /// Nothing but the next poll.
    pub fn idle(meter: &Meter) -> Self {
        Self { mems: u64::MAX, poll: meter.mems + Self::POLL_SPACING, solution: u64::MAX }
    }
}

pub trait Observer {
    fn alarms(&self, meter: &Meter) -> Alarms;

    fn node(&mut self, meter: &Meter, path: &[Step]) -> Flow;

    fn solution(&mut self, _meter: &Meter, _path: &[Step], _free_rows: &[Step]) -> Flow {
        Ok(())
    }

    fn prints_solution(&self, _number: u64) -> bool {
        false
    }

    /// The problem is in its store, whose items have these sizes.
    fn loaded(&mut self, _footprint: Footprint, _sizes: &[u32]) {}

    fn ended(&mut self, _sizes: &[u32], _lessons: &[(Item, Lesson)]) {}

    fn trace(&mut self, _meter: &Meter, _event: Event) {}
}

/// Says nothing, keeps what it is told of the problem, and stops the search on a halt.
pub struct Quiet<'a> {
    halt: &'a Halt,
    pub footprint: Footprint,
    pub sizes: Vec<u32>,
}

impl<'a> Quiet<'a> {
    pub fn new(halt: &'a Halt) -> Self {
        Self { halt, footprint: Footprint::default(), sizes: Vec::new() }
    }
}

impl Observer for Quiet<'_> {
    fn alarms(&self, meter: &Meter) -> Alarms {
        Alarms::idle(meter)
    }

    fn node(&mut self, _: &Meter, _: &[Step]) -> Flow {
        self.halt.check()
    }

    fn loaded(&mut self, footprint: Footprint, sizes: &[u32]) {
        (self.footprint, self.sizes) = (footprint, sizes.to_vec());
    }
}

/// A search's meter, and its line to the observer.
pub(super) struct Watch<'a, const TRACE: bool> {
    pub meter: Meter,
    pub alarms: Alarms,
    pub observer: &'a mut dyn Observer,
}

impl<'a, const TRACE: bool> Watch<'a, TRACE> {
    pub fn new(observer: &'a mut dyn Observer) -> Self {
        let meter = Meter::default();
        Self { alarms: observer.alarms(&meter), meter, observer }
    }

    pub fn take_meter(&mut self) -> Meter {
        let meter = std::mem::take(&mut self.meter);
        self.alarms = self.observer.alarms(&self.meter);
        meter
    }

    #[inline(always)]
    pub fn trace(&mut self, event: Event) {
        if TRACE {
            self.observer.trace(&self.meter, event);
        }
    }

    #[inline(always)]
    pub fn poll(&mut self, path: impl FnOnce() -> Vec<Step>) -> Flow {
        if self.meter.mems >= self.alarms.poll {
            self.observer.node(&self.meter, &path())?;
            self.alarms = self.observer.alarms(&self.meter);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn solution(&mut self, path: impl FnOnce() -> Vec<Step>, free_rows: &[Step]) -> Flow {
        self.meter.solutions += 1;
        if self.meter.solutions >= self.alarms.solution {
            self.observer.solution(&self.meter, &path(), free_rows)?;
            self.alarms.solution = self.observer.alarms(&self.meter).solution;
        }
        Ok(())
    }
}

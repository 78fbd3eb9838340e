//! The observer of an unsplit run of one of Knuth's programs: it carries out the flags.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use super::Summary;
use super::path::Wording;
use crate::error::{Error, Result};
use crate::knuth::footprint::Footprint;
use crate::knuth::meter::Meter;
use crate::knuth::observer::{Alarms, Event, Lesson, Observer, Step};
use crate::knuth::program::show;
use crate::knuth::setup::{Outcome, Setup};
use crate::problem::Item;
use crate::run::{Buffer, Console, Flow, Halt, Stop};

pub struct Reporter<'a> {
    wording: Wording<'a>,
    summary: Summary,
    console: &'a mut Console,
    halt: &'a Halt,
    shape: Option<Shape>,
    report_spacing: u64,
    next_report: u64,
    lessons: Buffer,
}

struct Shape {
    file: BufWriter<File>,
    line: Buffer,
    written: io::Result<()>,
}

impl<'a> Reporter<'a> {
    pub fn new(setup: Setup<'a>, console: &'a mut Console, halt: &'a Halt) -> Result<Self> {
        let file =
            setup.flags.shape.as_ref().map(File::create).transpose().map_err(shape_error(setup))?;
        let usual_spacing = if setup.variant.is_2017() { 0 } else { 10_000_000_000 };
        let report_spacing = setup.flags.report_spacing.unwrap_or(usual_spacing);
        Ok(Self {
            wording: Wording(setup),
            summary: Summary::new(setup),
            console,
            halt,
            shape: file.map(|file| Shape {
                file: BufWriter::new(file),
                line: Buffer::default(),
                written: Ok(()),
            }),
            report_spacing,
            next_report: if report_spacing == 0 { u64::MAX } else { report_spacing },
            lessons: Buffer::default(),
        })
    }

    pub fn finish(self, outcome: &Outcome) -> Result<Summary> {
        self.console.flush()?;
        if let Some(mut shape) = self.shape {
            shape.written.and_then(|()| shape.file.flush()).map_err(shape_error(self.wording.0))?;
        }
        self.summary.closing(&outcome.meter, outcome.stop, &self.lessons.0, self.console.err());
        Ok(self.summary)
    }

    fn solution_spacing(&self) -> u64 {
        self.wording.0.flags.solution_spacing.unwrap_or(0)
    }

    fn max_solutions(&self) -> u64 {
        self.wording.0.flags.max_solutions.unwrap_or(u64::MAX)
    }

    fn max_mems(&self) -> u64 {
        self.wording.0.flags.max_mems.unwrap_or(u64::MAX)
    }
}

fn shape_error(setup: Setup) -> impl FnOnce(io::Error) -> Error {
    let path = setup.flags.shape.clone().unwrap_or_default();
    Error::io(format!("cannot write the shape file {}", path.display()))
}

impl Observer for Reporter<'_> {
    fn alarms(&self, meter: &Meter) -> Alarms {
        let mems = self.next_report.min(self.max_mems());
        let next_printed = (meter.solutions + 1).checked_next_multiple_of(self.solution_spacing());
        let solution = next_printed.unwrap_or(u64::MAX).min(self.max_solutions());
        Alarms { mems, poll: mems.min(Alarms::idle(meter).poll), solution }
    }

    fn node(&mut self, meter: &Meter, path: &[Step]) -> Flow {
        if meter.mems >= self.next_report {
            self.next_report = self.next_report.saturating_add(self.report_spacing);
            if self.wording.0.flags.shows(show::FULL_STATE) {
                self.wording.state(meter, path, self.console.err());
            } else {
                self.wording.progress(meter, path, self.console.err());
            }
        }
        if meter.mems >= self.max_mems() {
            return Err(Stop::Timeout);
        }
        if !self.console.send() || self.shape.as_ref().is_some_and(|shape| shape.written.is_err()) {
            return Err(Stop::Failed);
        }
        self.console.progress.show(self.wording.fraction(path));
        self.halt.check()
    }

    fn solution(&mut self, meter: &Meter, path: &[Step], free_rows: &[Step]) -> Flow {
        if self.prints_solution(meter.solutions) {
            self.wording.solution(meter.solutions, path, free_rows, self.console.out());
        }
        if meter.solutions >= self.max_solutions() { Err(Stop::Limit) } else { self.halt.check() }
    }

    fn prints_solution(&self, number: u64) -> bool {
        number.is_multiple_of(self.solution_spacing())
    }

    fn loaded(&mut self, footprint: Footprint, sizes: &[u32]) {
        self.summary.footprint = footprint;
        self.summary.set_totals(sizes);
        self.summary.opening(self.console.err());
    }

    fn ended(&mut self, sizes: &[u32], lessons: &[(Item, Lesson)]) {
        self.summary.set_totals(sizes);
        self.wording.lessons(lessons, &mut self.lessons);
    }

    fn trace(&mut self, meter: &Meter, event: Event) {
        self.wording.trace(meter, &event, self.console);
        if let Some(shape @ Shape { written: Ok(()), .. }) = &mut self.shape {
            shape.line.0.clear();
            self.wording.shape(&event, &mut shape.line);
            shape.written = shape.file.write_all(&shape.line.0);
        }
    }
}

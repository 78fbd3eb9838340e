//! The observer of an unsplit run. It carries out the flags `m`, `d`, `t`, `T` and `S`.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use super::flags::{Flags, show};
use super::meter::Meter;
use super::observer::{Alarms, Observer};
use super::setup::Setup;
use super::wording::{Path, Wording};
use crate::error::{Error, Result};
use crate::problem::Item;
use crate::run::{Console, Flow, Halt, Stop};

pub struct Reporter<'a> {
    setup: Setup<'a>,
    console: &'a mut Console,
    halt: &'a Halt,
    /// The shape file, until writing to it fails.
    shape: io::Result<Option<BufWriter<File>>>,
    solution_spacing: u64,
    max_solutions: u64,
    max_mems: u64,
    next_report: u64,
}

impl<'a> Reporter<'a> {
    pub fn new(setup: Setup<'a>, console: &'a mut Console, halt: &'a Halt) -> Result<Self> {
        let flags = setup.flags;
        let file =
            flags.shape.as_ref().map(File::create).transpose().map_err(shape_error(flags))?;
        Ok(Self {
            setup,
            console,
            halt,
            shape: Ok(file.map(BufWriter::new)),
            solution_spacing: flags.solution_spacing.unwrap_or(0),
            max_solutions: flags.max_solutions.unwrap_or(u64::MAX),
            max_mems: flags.max_mems.unwrap_or(u64::MAX),
            next_report: flags.first_report.filter(|&mems| mems > 0).unwrap_or(u64::MAX),
        })
    }

    /// Writes what is waiting, and returns the first error of any write.
    pub fn finish(self) -> Result<()> {
        self.console.flush()?;
        let flushed = self.shape.and_then(|file| file.map_or(Ok(()), |mut file| file.flush()));
        flushed.map_err(shape_error(self.setup.flags))
    }
}

fn shape_error(flags: &Flags) -> impl FnOnce(io::Error) -> Error {
    let path = flags.shape.clone().unwrap_or_default();
    Error::io(format!("cannot write the shape file {}", path.display()))
}

impl Observer for Reporter<'_> {
    fn alarms(&self, meter: &Meter) -> Alarms {
        let mems = self.next_report.min(self.max_mems);
        let next_printed =
            meter.solutions.saturating_add(1).checked_next_multiple_of(self.solution_spacing);
        let solution = next_printed.unwrap_or(u64::MAX).min(self.max_solutions);
        Alarms { mems, poll: mems.min(Alarms::idle(meter).poll), solution }
    }

    fn node(&mut self, meter: &Meter, path: &dyn Path) -> Flow {
        if meter.mems >= self.next_report {
            let (flags, wording) = (self.setup.flags, Wording::new(self.setup, meter));
            let spacing = flags.report_spacing.unwrap_or(Flags::REPORT_SPACING);
            self.next_report = self.next_report.saturating_add(spacing);
            if flags.shows(show::FULL_STATE) {
                path.state(wording, self.console.err());
            } else {
                path.progress(wording, self.console.err());
            }
        }
        if meter.mems >= self.max_mems {
            return Err(Stop::Timeout);
        }
        if !self.console.send() || self.shape.is_err() {
            return Err(Stop::Failed);
        }
        self.console.progress.show(path.fraction());
        self.halt.check()
    }

    fn solution(&mut self, meter: &Meter, path: &dyn Path) -> Flow {
        if self.prints_solution(meter.solutions) {
            path.solution(Wording::new(self.setup, meter), self.console.out());
        }
        if meter.solutions >= self.max_solutions { Err(Stop::Limit) } else { self.halt.check() }
    }

    fn prints_solution(&self, number: u64) -> bool {
        number.is_multiple_of(self.solution_spacing)
    }

    fn console(&mut self) -> Option<&mut Console> {
        Some(self.console)
    }

    fn shape(&mut self, node: Option<(i32, Item)>) {
        let Ok(Some(file)) = &mut self.shape else { return };
        let written = match node {
            None => file.write_all(b"sol"),
            Some((degree, item)) => write!(file, "{degree} ")
                .and_then(|()| file.write_all(self.setup.problem.name(item))),
        };
        if let Err(error) = written.and_then(|()| file.write_all(b"\n")) {
            self.shape = Err(error);
        }
    }
}

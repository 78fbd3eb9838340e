//! The observer of an unsplit run. It carries out the flags `m`, `d`, `t`, `T` and `S`.

use std::fmt::Arguments;
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::Path as FilePath;

use super::flags::{Flags, show};
use super::meter::Meter;
use super::observer::{Alarms, Observer};
use super::setup::Setup;
use super::snapshot::Reported;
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
    /// `from` is how far an earlier part of the run has come.
    pub fn new(
        setup: Setup<'a>,
        console: &'a mut Console,
        halt: &'a Halt,
        from: Option<Reported>,
    ) -> Result<Self> {
        let flags = setup.flags;
        let next_report = flags.first_report.filter(|&mems| mems > 0).unwrap_or(u64::MAX);
        let Reported { next_report, shape_bytes } =
            from.unwrap_or(Reported { next_report, shape_bytes: 0 });
        let file = flags.shape.as_ref().map(|path| open_shape(path, shape_bytes));
        let file = file.transpose().map_err(shape_error(flags))?;
        Ok(Self {
            setup,
            console,
            halt,
            shape: Ok(file.map(BufWriter::new)),
            solution_spacing: flags.solution_spacing.unwrap_or(0),
            max_solutions: flags.max_solutions.unwrap_or(u64::MAX),
            max_mems: flags.max_mems.unwrap_or(u64::MAX),
            next_report,
        })
    }

    pub fn note(&mut self, message: Arguments) {
        writeln!(self.console.err(), "dance: {message}");
    }

    /// Puts all that has been reported on the disk. `None` if a write has failed.
    pub fn sync(&mut self) -> Option<Reported> {
        let mut shape_bytes = 0;
        if let Some(file) = self.shape.as_mut().ok()? {
            if let Err(error) = file.flush() {
                self.shape = Err(error);
                return None;
            }
            // A pipe has neither a disk nor a position.
            _ = file.get_ref().sync_data();
            shape_bytes = file.stream_position().unwrap_or(0);
        }
        self.console.sync().then_some(Reported { next_report: self.next_report, shape_bytes })
    }

    /// Writes what is waiting, and returns the first error of any write.
    pub fn finish(self) -> Result<()> {
        self.console.flush()?;
        let flushed = self.shape.and_then(|file| file.map_or(Ok(()), |mut file| file.flush()));
        flushed.map_err(shape_error(self.setup.flags))
    }
}

/// Keeps so many bytes of it.
fn open_shape(path: &FilePath, kept: u64) -> io::Result<File> {
    let mut file = File::options().write(true).create(true).truncate(kept == 0).open(path)?;
    if kept > 0 && path.is_file() {
        if file.metadata()?.len() < kept {
            return Err(io::Error::other("it lacks what the run had written before its snapshot"));
        }
        file.set_len(kept)?;
        file.seek(SeekFrom::End(0))?;
    }
    Ok(file)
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

    fn halt(&self) -> Flow {
        self.halt.check()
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

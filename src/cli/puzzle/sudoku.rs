//! `sudoku`: the general engine on each puzzle of a file.
//!
//! Threads take the puzzles in turn. An answer is printed as soon as all those before it have been,
//! and a malformed puzzle takes its place in that order.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::grid_in_argument;
use crate::cli::files::keep_apart;
use crate::error::{Error, Result};
use crate::fast::{Resources, small};
use crate::input::{Stream, Text, read_text};
use crate::puzzle::sudoku::{BoxSize, GridReader, Regions, Rules, Sudoku};
use crate::run::memory::Budget;
use crate::run::{Halt, Stop};

/// The most that the searches of all threads may take, as in `count`.
const MEGABYTES: usize = 1024;

#[derive(clap::Args)]
pub struct Puzzles {
    /// Any number of puzzles: one on each line, in rows, or in a column of a table; or one puzzle
    /// itself [default: standard input]
    file: Option<PathBuf>,
    /// Print each puzzle's number of solutions
    #[arg(long)]
    count: bool,
    /// Count no further than N; 2 tells whether the solution is unique
    #[arg(long, value_name = "N", requires = "count")]
    limit: Option<NonZeroU64>,
    #[command(flatten)]
    variant: Variant,
    /// Work on N puzzles at a time
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
}

#[derive(clap::Args)]
pub struct Variant {
    /// The two diagonals also have each value once
    #[arg(long)]
    diagonal: bool,
    /// The rows and columns of a box [default: as ruled, or else no taller than wide]
    #[arg(long = "box", value_name = "RxC")]
    box_size: Option<BoxSize>,
    /// A jigsaw's regions: a file with a symbol for each cell, or that line itself
    #[arg(long, value_name = "MAP", conflicts_with = "box_size")]
    regions: Option<PathBuf>,
}

impl Variant {
    pub fn rules(&self) -> Result<Rules> {
        let read = |path: &Path| {
            let is_map =
                |text: &&str| !path.exists() && text.len() >= 16 && !text.contains(['.', '/']);
            let literal = path
                .to_str()
                .filter(is_map)
                .map(|map| Text { name: "--regions".into(), bytes: map.into() });
            let text = literal.map_or_else(|| read_text(Some(path)), Ok)?;
            Regions::read(&text).map_err(|mistake| mistake.in_file(&text.name))
        };
        keep_apart(&Vec::from_iter(self.regions.as_deref().map(Some)), &[])?;
        let regions = self.regions.as_deref().map(read).transpose()?;
        Ok(Rules {
            is_diagonal: self.diagonal,
            regions: regions.or(self.box_size.map(Regions::of_boxes)),
        })
    }
}

/// A line to print, or `None` for a puzzle with no solution.
type Answer = Option<String>;

#[derive(Default)]
struct Answers {
    /// Those that wait for an earlier one, by their puzzle's number.
    waiting: BTreeMap<usize, Result<Answer>>,
    printed: usize,
    unsolvable: usize,
    failure: Option<Error>,
}

impl Puzzles {
    pub fn run(self) -> Result<()> {
        keep_apart(&[self.file.as_deref()], &[])?;
        let argument = grid_in_argument(self.file.as_deref());
        let stream = argument
            .as_ref()
            .map_or_else(|| Stream::open(self.file.as_deref()), |it| Ok(Stream::of(it)))?;
        let resources = Resources::new(Budget::at_most(MEGABYTES), Halt::default())?;
        let (name, rules) = (stream.name.clone(), self.variant.rules()?);
        let grids = Mutex::new(GridReader::new(stream, rules.side()).enumerate());
        let answers = Mutex::new(Answers::default());

        let next = || grids.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || {
            while resources.halt.check().is_ok()
                && let Some((number, grid)) = next()
            {
                let sudoku =
                    grid.and_then(|grid| Sudoku::new(grid, &rules).map_err(|it| it.in_file(&name)));
                let answer = sudoku.and_then(|sudoku| self.answer(&sudoku, &resources));
                let mut answers = answers.lock().unwrap_or_else(PoisonError::into_inner);
                answers.add(number, answer);
                if answers.failure.is_some() {
                    resources.halt.request(Stop::Failed);
                }
            }
        };
        thread::scope(|scope| {
            // Threads that cannot be had only make the run slower.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).is_ok();
            _ = (1..self.threads.get()).all(spawn);
            work();
        });
        answers.into_inner().unwrap_or_else(PoisonError::into_inner).conclude()
    }

    fn answer(&self, sudoku: &Sudoku, resources: &Resources) -> Result<Answer> {
        let Some(blanks) = sudoku.blanks() else { return Ok(self.count.then(|| "0".into())) };
        if self.count {
            let limit = self.limit.map(|limit| limit.get().into());
            return Ok(Some(small::count(&blanks.problem, resources, limit)?.to_string()));
        }
        Ok(small::solve(&blanks.problem, resources)?.map(|it| sudoku.spell(&blanks, &it)))
    }
}

impl Answers {
    fn add(&mut self, number: usize, answer: Result<Answer>) {
        self.waiting.insert(number, answer);
        while self.failure.is_none()
            && let Some(answer) = self.waiting.remove(&self.printed)
        {
            self.failure = answer.and_then(|answer| self.print(answer)).err();
        }
    }

    fn print(&mut self, answer: Answer) -> Result<()> {
        self.printed += 1;
        self.unsolvable += usize::from(answer.is_none());
        let line = answer.unwrap_or_else(|| "none".into()) + "\n";
        Ok(io::stdout().write_all(line.as_bytes())?)
    }

    fn conclude(self) -> Result<()> {
        match (self.failure, self.unsolvable, self.printed) {
            (Some(failure), ..) => Err(failure),
            (_, 0, _) => Ok(()),
            (_, _, 1) => Err(Error::Refuted("there is no solution".into())),
            (_, some, all) => {
                Err(Error::Refuted(format!("no solution for {some} of {all} puzzles")))
            }
        }
    }
}

//! The arguments of `obdd`.

use std::ffi::OsString;
use std::path::Path;

use super::files;
use super::knuth::verdict;
use super::source::Source;
use super::split::Splitting;
use super::task::Task;
use crate::error::{Error, Result};
use crate::input::Features;
use crate::knuth::flags::{self, Flag, Flags};
use crate::knuth::obdd::{Diagram, Dimensions, TourCounts, print};
use crate::problem::Problem;
use crate::run::{Console, Halt, Run, Statistics, Stop};

#[derive(clap::Args)]
pub struct Args {
    /// m<N> shows every Nth tour (100000; m0 shows none), v1 traces the diagram's
    /// construction, and a FILE or - is counted in place of the board
    #[arg(value_name = "FLAG|FILE", value_hint = clap::ValueHint::FilePath)]
    words: Vec<OsString>,
    /// Rows and columns, both even [default: 8x8]
    #[arg(long, value_name = "MxN")]
    board: Option<Dimensions>,
    #[command(flatten)]
    source: Source,
    /// End standard output with the statistics, as a JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    splitting: Splitting,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (flags, path) =
            flags::parse(&self.words, "obdd", &[Flag::SOLUTION_SPACING, Flag::VERBOSITY])?;
        let mut console = Console::raw();
        let result = match path {
            Some(_) if self.board.is_some() || flags != Flags::default() => Err(Error::Usage(
                "--board, m and v are for the knight's tours, and do not go with a FILE".into(),
            )),
            Some(path) => self.count_covers(&path, &mut console),
            None => self.count_tours(&flags, &mut console),
        };
        console.flush().and(result)
    }

    fn count_covers(&self, path: &Path, console: &mut Console) -> Result<()> {
        self.splitting.requested(Some("a diagram is built whole; use `dance count`"))?;
        files::keep_apart(&[Some(path)], &[])?;
        let (problem, halt) = (self.source.read(Some(path), Features::Plain)?, Halt::default());
        halt.catch_interrupt()?;
        let about = |statistics: Statistics| statistics.with_file(Some(path));
        let diagram = self.build(console, about, |watch| {
            Diagram::of(&problem, &halt, |growth| watch(growth.done, growth.size))
        })?;
        let count = print::covers(&diagram, console.out())?;
        if self.json {
            let seconds = console.progress.seconds();
            console.json(&about(Statistics::new("obdd", None, count, diagram.size(), seconds)));
        }
        Ok(())
    }

    /// Builds a diagram under a progress bar, and says how far it got if it is interrupted.
    /// `build` tells the fraction that is done, and the number of nodes.
    fn build<T>(
        &self,
        console: &mut Console,
        about: impl Fn(Statistics) -> Statistics,
        build: impl FnOnce(&mut dyn FnMut(f64, usize)) -> Result<T>,
    ) -> Result<T> {
        let (mut percent, mut nodes) = (0.0, 0);
        let built = build(&mut |done, size| {
            (percent, nodes) = (100.0 * done, size);
            console.progress.show(done);
        });
        if let Err(Error::Interrupted(_)) = built {
            writeln!(console.err(), "INTERRUPTED!");
            writeln!(console.err(), "With {percent:.0}% of the items, the OBDD had size {nodes}.");
            if self.json {
                let (stop, seconds) = (Some(Stop::Interrupted), console.progress.seconds());
                console.json(&about(Statistics::new("obdd", stop, 0, nodes, seconds)));
            }
        }
        console.progress.clear();
        built
    }

    fn count_tours(&self, flags: &Flags, console: &mut Console) -> Result<()> {
        let interval = flags.solution_spacing.unwrap_or(100_000);
        let verbose = flags.verbosity.is_some_and(|verbosity| verbosity != 0);
        let obstacle = (interval != 0 || verbose)
            .then_some("tours and traces are printed in order; add m0, and leave out v");
        let (split, halt) = (self.splitting.requested(obstacle)?, Halt::default());
        let (dimensions, mut heading) = (self.board.unwrap_or_default(), Default::default());
        let share = split.and_then(|split| split.share);
        files::keep_apart(&[], &[split.and_then(|split| split.checkpoint)])?;
        halt.catch_interrupt()?;
        let about =
            |statistics: Statistics| statistics.with("pseudo_solutions", "0").with_share(share);
        let tours = self.build(console, about, |watch| {
            print::prepare(
                dimensions,
                verbose,
                &halt,
                |growth| watch(growth.done, growth.size),
                &mut heading,
            )
        });
        // After an interruption, the statistics must stay the last line.
        if share.is_none() && !matches!(tours, Err(Error::Interrupted(_))) {
            console.out().0.extend(&heading.0);
        }
        let tours = tours?;
        console.flush()?;
        let run = match split {
            None => {
                let (totals, stop) = print::search(&tours, interval, &halt, console)?;
                Run { totals, stop, ..Run::default() }
            }
            Some(split) => {
                let task = Task::Obdd {
                    board: dimensions.to_string(),
                    heading: String::from_utf8_lossy(&heading.0).into(),
                };
                split.execute(&tours, &Problem::default(), &task, &halt, console)?
            }
        };
        conclude(&run, self.json.then(|| console.progress.seconds()), console)
    }
}

/// With `seconds`, the statistics are wanted too.
pub fn conclude(run: &Run<TourCounts>, seconds: Option<f64>, console: &mut Console) -> Result<()> {
    let TourCounts { solutions, pseudo_solutions, nodes } = run.totals;
    if run.stop.is_some() {
        writeln!(console.err(), "INTERRUPTED!");
        print::totals(run.totals, console.err());
    } else if run.share.is_none() {
        print::totals(run.totals, console.out());
    }
    if let Some(seconds) = seconds {
        let statistics = Statistics::new(
            "obdd",
            run.stop,
            solutions,
            u64::try_from(nodes).unwrap_or(u64::MAX),
            seconds,
        );
        console.json(
            &statistics
                .with("pseudo_solutions", pseudo_solutions.to_string())
                .with_share(run.share),
        );
    }
    console.flush()?;
    verdict(run.stop)
}

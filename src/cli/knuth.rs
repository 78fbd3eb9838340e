//! The subcommands that are Knuth's exact-cover programs.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::flags;
use super::source::Source;
use super::split::Splitting;
use super::task::Task;
use crate::bits::Kernel;
use crate::error::{Error, Result};
use crate::input::{Features, shown};
use crate::knuth::links::Accelerator;
use crate::knuth::links::split::Trunk;
use crate::knuth::program::{Edition, Family, Flags, Program, Variant, show};
use crate::knuth::random::Generator;
use crate::knuth::report::{Reporter, Summary, warn_of_dropped_options};
use crate::knuth::setup::{Outcome, Setup};
use crate::problem::Problem;
use crate::run::{Buffer, Console, Halt, Split, Stop};

#[derive(clap::Args)]
pub struct Args {
    /// Knuth's flags, listed below, and the input [default: standard input]
    #[arg(value_name = "FLAG|FILE", value_hint = clap::ValueHint::FilePath)]
    words: Vec<OsString>,
    #[command(flatten)]
    source: Source,
    /// The edition of dlx1, dlx3 or dlx3-sharp
    #[arg(long, default_value = "current")]
    edition: Edition,
    /// The generator behind the `s` flag
    #[arg(long, default_value = "graphbase")]
    rng: Generator,
    #[command(flatten)]
    engine: EngineChoice,
    #[command(flatten)]
    extras: Extras,
    #[command(flatten)]
    splitting: Splitting,
}

#[derive(clap::Args)]
pub struct EngineChoice {
    /// How dlx1 gets its figures, which are the same either way
    #[arg(long, env = "DANCE_ENGINE", default_value = "bitsets", hide_env_values = true)]
    engine: Engine,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Engine {
    Bitsets,
    Links,
}

impl EngineChoice {
    pub fn accelerator<'a>(
        &self,
        problem: &'a Problem,
        variant: Variant,
    ) -> Result<Option<Accelerator<'a>>> {
        let applies = self.engine == Engine::Bitsets && variant.family() == Family::Dlx1;
        Ok(if applies { Accelerator::new(problem, Kernel::select()?) } else { None })
    }
}

/// What can be had besides the original's output.
#[derive(clap::Args)]
pub struct Extras {
    /// End standard output with the statistics, as a JSON object
    #[arg(long)]
    pub json: bool,
    /// Draw the number of nodes on each level
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
}

pub fn variant(program: Program, edition: Edition) -> Result<Variant> {
    let variant = Variant { program, edition };
    if variant.is_2017() && !matches!(variant.family(), Family::Dlx1 | Family::Dlx3) {
        let name = variant.name();
        return Err(Error::Usage(format!(
            "{name} has no 2017 edition; dlx1, dlx3 and dlx3-sharp have"
        )));
    }
    Ok(variant)
}

pub fn features(variant: Variant) -> Features {
    match variant.family() {
        Family::Dlx1 => Features::Plain,
        Family::Dlx2 => Features::Colors,
        Family::Dlx3 | Family::Ssmcc => Features::All,
    }
}

impl Args {
    pub fn run(self, program: Program) -> Result<()> {
        let variant = variant(program, self.edition)?;
        let (flags, path) = flags::parse(&self.words, &variant.name(), variant.flag_letters())?;
        self.extras.protect(path.as_deref())?;
        let split = self.splitting.requested(path.as_deref(), obstacle(variant, &flags))?;
        let (console, halt) = (&mut Console::default(), &Halt::default());
        let problem = self.source.read_without_warnings(path.as_deref(), features(variant))?;
        let mut warnings = Buffer::default();
        if flags.shows(show::WARNINGS) {
            warn_of_dropped_options(&problem, variant.is_2017(), &mut warnings);
        }
        console.err().0.extend(&warnings.0);
        halt.catch_interrupt()?;
        let accelerator = self.engine.accelerator(&problem, variant)?;
        let setup = Setup {
            generator: self.rng,
            accelerator: accelerator.as_ref(),
            ..Setup::new(&problem, variant, &flags)
        };
        let (summary, outcome) = match split {
            Some(split) => run_in_pieces(setup, split, warnings, halt, console)?,
            None => {
                let mut reporter = Reporter::new(setup, console, halt)?;
                let outcome = setup.run(&mut reporter);
                (reporter.finish(&outcome)?, outcome)
            }
        };
        self.extras.conclude(&summary, &outcome, console.progress.seconds(), console)
    }
}

/// Why a run's totals could not be had exactly from pieces, and what to do instead.
fn obstacle(variant: Variant, flags: &Flags) -> Option<&'static str> {
    Some(if variant.family() == Family::Ssmcc {
        "the order of an SSMCC search depends on its whole history; use dlx3, or `dance count`"
    } else if flags.seed.is_some() {
        "each random choice of `s` depends on all before it; leave it out, or run one process for each seed"
    } else if flags.max_solutions.is_some() || flags.max_mems.is_some() {
        "`t` and `T` stop at a place in the sequential order; leave them out, or use `dance count` with --limit or --timeout"
    } else if flags.traces() {
        "traces and shape files follow the sequential order; leave them out, or use one thread"
    } else if flags.solution_spacing.is_some_and(|spacing| spacing > 0) {
        "`m` numbers solutions in the sequential order; leave it out, or use `dance solve --all --threads N`"
    } else {
        return None;
    })
}

fn run_in_pieces(
    setup: Setup,
    split: Split,
    warnings: Buffer,
    halt: &Halt,
    console: &mut Console,
) -> Result<(Summary, Outcome)> {
    let trunk = Trunk::new(setup, halt, split.target(Trunk::PIECES_PER_THREAD));
    if split.share.is_none() {
        trunk.summary.opening(console.err());
    }
    console.flush()?;
    let job = trunk.job(json!(Task::Dlx { warnings: warnings.0, summary: trunk.summary.clone() }));
    let run = split.run(
        &job,
        halt,
        |worker| trunk.work(worker),
        |run| console.progress.show(run.done),
    )?;
    if !console.shard(split.record(&job, &run, console.progress.elapsed())) {
        trunk.summary.closing(&run.totals, run.stop, &[], console.err());
    }
    Ok((trunk.summary, Outcome { meter: run.totals, stop: run.stop }))
}

pub fn interruption(stop: Option<Stop>) -> Result<()> {
    match stop {
        Some(Stop::Interrupted) => {
            Err(Error::Interrupted("interrupted; the figures are for the search so far".into()))
        }
        _ => Ok(()),
    }
}

impl Extras {
    /// Refuses a plot that would overwrite an input.
    pub fn protect(&self, input: Option<&Path>) -> Result<()> {
        self.plot.as_ref().map_or(Ok(()), |plot| flags::refuse_to_overwrite(plot, input))
    }

    pub fn conclude(
        &self,
        summary: &Summary,
        outcome: &Outcome,
        seconds: f64,
        console: &mut Console,
    ) -> Result<()> {
        if self.json {
            console.json(&summary.statistics(&outcome.meter, outcome.stop, seconds));
        }
        console.flush()?;
        if let Some(path) = &self.plot {
            let svg = crate::puzzle::profile_svg(&summary.variant.name(), &outcome.meter.profile);
            std::fs::write(path, svg)
                .map_err(Error::io(format!("cannot write {}", shown(path))))?;
        }
        interruption(outcome.stop)
    }
}

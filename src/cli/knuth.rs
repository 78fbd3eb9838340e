//! The subcommands that are Knuth's exact-cover programs.

use std::ffi::OsString;
use std::path::PathBuf;

use super::files;
use super::source::Source;
use super::split::Splitting;
use super::task::Task;
use crate::bits::Kernel;
use crate::error::{Error, Result};
use crate::input::shown;
use crate::knuth::flags::Flags;
use crate::knuth::links::Trees;
use crate::knuth::links::split::Subtrees;
use crate::knuth::links::variant::Variant;
use crate::knuth::program::{Program, SearchKind, name_of};
use crate::knuth::random::Generator;
use crate::knuth::reporter::Reporter;
use crate::knuth::setup::{Edition, Outcome, Setup};
use crate::knuth::{self, programs, saver};
use crate::problem::Problem;
use crate::run::{Console, Halt, Split, Statistics, Stop};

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
    /// How dlx1 to dlx3 get their figures, which are the same either way
    #[arg(long, env = "DANCE_ENGINE", default_value = "bitsets", hide_env_values = true)]
    engine: Engine,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Engine {
    // An empty DANCE_ENGINE is as if unset.
    #[value(alias = "")]
    Bitsets,
    Links,
}

impl EngineChoice {
    pub fn setup<'a>(&self, problem: &'a Problem, flags: &'a Flags) -> Result<Setup<'a>> {
        let (kernel, bitsets) = (Kernel::select()?, self.engine == Engine::Bitsets);
        Ok(Setup { problem, flags, generator: Generator::default(), kernel, bitsets })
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

/// A subcommand for each row of the table of programs. Only those that are wanted get their
/// arguments, since making them all would take longer than a small search.
pub fn subcommands(is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = clap::Command> {
    programs().filter(|program| program.edition == Edition::Current).map(move |program| {
        if !is_wanted(program.name) {
            return clap::Command::new(program.name).about(program.about);
        }
        let older = knuth::program(program.name, Edition::Of2017);
        let note = older.map_or_else(String::new, |older| format!("\n\n{}", older.about));
        <Args as clap::Args>::augment_args(clap::Command::new(program.name))
            .about(program.about)
            .after_help(program.flag_help() + &note)
    })
}

pub fn program(name: &str, edition: Edition) -> Result<&'static Program> {
    knuth::program(name, edition).ok_or_else(|| {
        Error::Usage(format!("{name} has no 2017 edition; dlx1, dlx3 and dlx3-sharp have"))
    })
}

impl Args {
    pub fn run(self, name: &str) -> Result<()> {
        let program = program(name, self.edition)?;
        let (flags, path) = program.parse(&self.words)?;
        let obstacle = obstacle(program, &flags);
        let snapshots = self
            .splitting
            .lone_checkpoint()
            .filter(|_| obstacle.is_some() && program.has_snapshots());
        let split = if snapshots.is_some() { None } else { self.splitting.requested(obstacle)? };
        let inputs =
            Vec::from_iter([path.as_deref()].into_iter().chain(flags.resume.as_deref().map(Some)));
        let checkpoint = split.and_then(|split| split.checkpoint).or(snapshots);
        files::keep_apart(
            &inputs,
            &[flags.shape.as_deref(), self.extras.plot.as_deref(), checkpoint],
        )?;
        let (console, halt) = (&mut Console::raw(), &Halt::default());
        let problem = self.source.read_without_warnings(path.as_deref(), program.features)?;
        halt.catch_interrupt()?;
        let setup = Setup { generator: self.rng, ..self.engine.setup(&problem, &flags)? };
        let outcome = if let (Some(split), SearchKind::Tree(variant)) = (split, program.search) {
            run_in_pieces(setup, variant, split, halt, console)?
        } else {
            let outcome = if let Some(path) = snapshots {
                saver::run(program, setup, path, halt, console)?
            } else {
                let mut reporter = Reporter::new(setup, console, halt, None)?;
                let outcome = program.run(setup, &mut reporter);
                reporter.finish().and(outcome)?
            };
            console.err().0.extend(&outcome.closing.0);
            outcome
        };
        let statistics = outcome
            .statistics(name, console.progress.seconds())
            .with_file(path.as_deref())
            .with_seed(flags.seed)
            .with_share(split.and_then(|split| split.share));
        self.extras.conclude(statistics, self.edition, &outcome, console)
    }
}

/// Why a run's totals could not be had exactly from pieces, and what to do instead.
fn obstacle(program: &Program, flags: &Flags) -> Option<&'static str> {
    Some(if let SearchKind::Whole { obstacle, .. } = program.search {
        obstacle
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
    variant: &'static Variant,
    split: Split,
    halt: &Halt,
    console: &mut Console,
) -> Result<Outcome> {
    let trees = Trees::new(setup, variant);
    let subtrees = Subtrees::new(&trees, halt, split.target(Subtrees::PER_THREAD));
    let summary = &subtrees.summary;
    let warnings = summary.warnings(setup.problem).0;
    console.err().0.extend(&warnings);
    if split.share.is_none() {
        summary.opening(console.err());
    }
    console.flush()?;
    let task = Task::Dlx { warnings, summary: summary.clone() };
    let run = split.execute(&subtrees, setup.problem, &task, halt, console)?;
    let outcome = summary.outcome(run.totals, run.stop);
    if run.share.is_none() || run.stop.is_some() {
        console.err().0.extend(&outcome.closing.0);
    }
    Ok(outcome)
}

/// Reaching the `T` flag's limit is a success, as it is for the originals.
pub fn verdict(stop: Option<Stop>) -> Result<()> {
    let stop = stop.filter(|&stop| stop != Stop::Timeout);
    stop.map_or(Ok(()), |stop| stop.verdict("the figures are for the search so far"))
}

impl Extras {
    pub fn conclude(
        &self,
        statistics: Statistics,
        edition: Edition,
        outcome: &Outcome,
        console: &mut Console,
    ) -> Result<()> {
        let statistics = statistics.with("edition", name_of(edition));
        if self.json {
            console.json(&statistics);
        }
        console.flush()?;
        if let Some(path) = &self.plot {
            let svg = crate::puzzle::profile_svg(&statistics.program, &outcome.meter.profile);
            std::fs::write(path, svg)
                .map_err(Error::io(format!("cannot write {}", shown(path))))?;
        }
        verdict(outcome.stop)
    }
}

//! The subcommands that are Knuth's exact-cover programs.

use std::ffi::OsString;
use std::path::PathBuf;

use super::flags;
use super::source::Source;
use crate::error::{Error, Result};
use crate::halt::{Halt, Stop};
use crate::input::Features;
use crate::program::{Edition, Family, Program, Variant, show};
use crate::random::Generator;
use crate::report::{Console, Reporter, Summary, warn_of_dropped_options};
use crate::search::{Outcome, Setup};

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
    extras: Extras,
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
        if let Some(plot) = &self.extras.plot {
            flags::refuse_to_overwrite(plot, path.as_deref())?;
        }
        let (mut console, halt) = (Console::default(), Halt::default());
        let problem = self.source.read_without_warnings(path.as_deref(), features(variant))?;
        if flags.shows(show::WARNINGS) {
            warn_of_dropped_options(&problem, variant.is_2017(), &mut console);
        }
        halt.catch_interrupt()?;
        let setup = Setup { problem: &problem, variant, flags: &flags, generator: self.rng };
        let mut reporter = Reporter::new(setup, &mut console, &halt)?;
        let outcome = setup.run(&mut reporter);
        let summary = reporter.finish(&outcome)?;
        let seconds = console.progress.seconds();
        self.extras.conclude(&summary, &outcome, seconds, &mut console)
    }
}

impl Extras {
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
                .map_err(Error::io(format!("cannot write {}", path.display())))?;
        }
        match outcome.stop {
            Some(Stop::Interrupted) => {
                Err(Error::Interrupted("interrupted; the figures are for the search so far".into()))
            }
            _ => Ok(()),
        }
    }
}

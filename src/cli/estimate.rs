//! The arguments of `estimate`.

use std::path::PathBuf;

use super::knuth;
use super::source::Source;
use crate::error::{Error, Result};
use crate::input::Features;
use crate::knuth::links::estimate::{MAX_WEIGHT, estimate};
use crate::knuth::program::{Edition, Family, Flags, Program};
use crate::knuth::setup::Setup;
use crate::problem::{Color, Problem};
use crate::run::Console;

#[derive(clap::Args)]
pub struct Args {
    /// The problem [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
    /// The DLX program to predict [default: the first of dlx1, dlx2 and dlx3 that takes the problem]
    #[arg(long, hide_possible_values = true)]
    program: Option<Program>,
    /// The edition of dlx1, dlx3 or dlx3-sharp
    #[arg(long, default_value = "current")]
    edition: Edition,
    #[command(flatten)]
    engine: knuth::EngineChoice,
    /// The same seed gives the same solutions, nodes and mems
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// [default: about a second's worth]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(2..))]
    probes: Option<u64>,
    /// End standard output with the estimate, as a JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let wanted =
            self.program.map(|program| knuth::variant(program, self.edition)).transpose()?;
        if wanted.is_some_and(|variant| variant.family() == Family::Ssmcc) {
            return Err(Error::Usage(
                "an SSMCC tree depends on its history, and cannot be probed; try dlx3".into(),
            ));
        }
        let problem = self
            .source
            .read(self.file.as_deref(), wanted.map_or(Features::All, knuth::features))?;
        let variant =
            wanted.map_or_else(|| knuth::variant(simplest(&problem), self.edition), Ok)?;
        let (flags, accelerator) = (Flags::default(), self.engine.accelerator(&problem, variant)?);
        let setup =
            Setup { accelerator: accelerator.as_ref(), ..Setup::new(&problem, variant, &flags) };
        let estimate = estimate(setup, self.seed, self.probes);
        let too_large = || {
            Error::GaveUp(format!(
                "the search is too large to estimate: a probe passed {MAX_WEIGHT:e} nodes"
            ))
        };
        let (estimate, mut console) = (estimate.ok_or_else(too_large)?, Console::default());
        estimate.table(&variant.name(), console.out());
        if self.json {
            console.json(&estimate.statistics(&variant.name()));
        }
        console.flush()
    }
}

fn simplest(problem: &Problem) -> Program {
    if problem.has_multiplicities() {
        Program::Dlx3
    } else if problem.options.values().iter().any(|entry| entry.color != Color::NONE) {
        Program::Dlx2
    } else {
        Program::Dlx1
    }
}

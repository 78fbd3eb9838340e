//! The arguments of `estimate`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::knuth;
use super::source::Source;
use crate::error::{Error, Result};
use crate::knuth::flags::Flags;
use crate::knuth::links::Trees;
use crate::knuth::links::estimate::{MAX_WEIGHT, estimate};
use crate::knuth::links::variant::Variant;
use crate::knuth::program::{Program, SearchKind};
use crate::knuth::programs;
use crate::knuth::setup::Edition;
use crate::problem::{Features, Problem};
use crate::run::Console;

#[derive(clap::Args)]
pub struct Args {
    /// The problem [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
    /// The DLX program to predict [default: the first of dlx1, dlx2 and dlx3 that takes the problem]
    #[arg(long, hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(programs().map(|program| program.name)))]
    program: Option<String>,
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
        let program = |name: &str| knuth::program(name, self.edition);
        let wanted = self.program.as_deref().map(program).transpose()?;
        // A program that cannot be probed is refused before the input is read.
        wanted.map(variant).transpose()?;
        let features = wanted.map_or(Features::All, |program| program.features);
        let problem = self.source.read(self.file.as_deref(), features)?;
        let flags = Flags::default();
        let variant = variant(wanted.map_or_else(|| program(simplest(&problem)), Ok)?)?;
        let trees = Trees::new(self.engine.setup(&problem, &flags)?, variant);
        let too_large =
            format!("the search is too large to estimate: a probe passed {MAX_WEIGHT:e} nodes");
        let estimate = estimate(&trees, self.seed, self.probes).ok_or(Error::GaveUp(too_large))?;
        let mut console = Console::default();
        estimate.table(variant.name, console.out());
        writeln!(
            console.err(),
            "dance: this predicts {}; `dance count` is often far quicker",
            variant.name
        );
        if self.json {
            console.json(&estimate.statistics(variant.name));
        }
        console.flush()
    }
}

fn variant(program: &Program) -> Result<&'static Variant> {
    match program.search {
        SearchKind::Tree(variant) => Ok(variant),
        SearchKind::Whole { .. } => Err(Error::Usage(format!(
            "the tree of {} depends on its history, and cannot be probed; try dlx3",
            program.name
        ))),
    }
}

fn simplest(problem: &Problem) -> &'static str {
    if problem.has_multiplicities() {
        "dlx3"
    } else if problem.has_colors() {
        "dlx2"
    } else {
        "dlx1"
    }
}

//! `sample`.

use std::hash::{BuildHasher, RandomState};
use std::num::{NonZeroU64, NonZeroUsize};

use super::printer::{Printer, SolutionFormat};
use super::question::{Common, or_every_core};
use crate::error::Result;
use crate::fast::{Solver, sample};
use crate::run::Console;

#[derive(clap::Args)]
pub struct Sample {
    /// Draw N solutions, each independently of the others
    #[arg(long, value_name = "N", default_value = "1")]
    count: NonZeroU64,
    /// The same seed gives the same sample [default: a new one, told on standard error]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// How to print a solution
    #[arg(long, default_value = "options")]
    format: SolutionFormat,
    /// [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    common: Common,
}

impl Sample {
    pub fn run(self) -> Result<()> {
        let mut console = Console::default();
        let (asked, resources) = self.common.open("sample")?;
        let seed = self.seed.unwrap_or_else(|| {
            // Nine digits are easy to copy.
            let seed = RandomState::new().hash_one(()) % 1_000_000_000;
            writeln!(console.err(), "dance: to repeat this sample, give --seed {seed}");
            seed
        });
        let mut printer = Printer::new(&asked.written, self.format, u64::MAX, console);
        let (count, threads) = (self.count.get(), or_every_core(self.threads).get());
        let ending = printer.print_all("sample", &resources, |output, watch| {
            sample(&Solver::new(asked.problem(), &resources), count, seed, threads, output, watch)
        })?;
        printer.end(ending, &self.common, &resources)
    }
}

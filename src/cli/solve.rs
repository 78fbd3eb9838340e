//! `solve`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use super::printer::{Ending, Printer, SolutionFormat};
use super::proof::ProofFile;
use super::question::{Asked, Common, statistics, up_to_symmetry};
use super::{cheapest, files};
use crate::error::Result;
use crate::fast::{self, Closest, Resources, Solver};
use crate::problem::Problem;
use crate::problem::export::{Aim, Objective};
use crate::run::{Console, Run};

#[derive(clap::Args)]
pub struct Solve {
    /// Print up to N solutions
    #[arg(long, value_name = "N", default_value = "1")]
    limit: NonZeroU64,
    /// Print every solution
    #[arg(long, conflicts_with = "limit")]
    all: bool,
    /// Print the cheapest solutions first; with no costs given, those with the fewest options
    #[arg(long)]
    cheapest: bool,
    /// Print the dearest, or most profitable, first; with no costs given, those with the most options
    #[arg(long, conflicts_with = "cheapest")]
    maximize: bool,
    /// Of solutions that a symmetry of the problem turns into each other, print only one
    #[arg(long, conflicts_with_all = ["cheapest", "maximize"])]
    distinct: bool,
    /// Begin with another solution for each seed; unlike `sample`, not uniformly
    #[arg(long, value_name = "S", conflicts_with_all = ["cheapest", "maximize"])]
    seed: Option<u64>,
    /// If there is no solution, keep the upper limits and fall as little short of the lower as can be
    #[arg(long)]
    closest: bool,
    /// Write a proof for the checker VeriPB: that there is no solution, or that none is better
    #[arg(long, value_name = "FILE", conflicts_with_all = ["limit", "all", "distinct", "closest"])]
    proof: Option<PathBuf>,
    /// How to print a solution
    #[arg(long, default_value = "options")]
    format: SolutionFormat,
    /// With more than one, the order of the solutions varies from run to run
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    #[command(flatten)]
    common: Common,
}

impl Solve {
    pub fn run(self) -> Result<()> {
        let console = Console::default();
        files::keep_apart(&[self.common.file.as_deref()], &[self.proof.as_deref()])?;
        let proof = self.proof.as_deref().map(ProofFile::create).transpose()?;
        let (asked, resources) = self.common.open("solve")?;
        let resources = &Resources { seed: self.seed, ..resources };
        let aim = Aim::asked(self.cheapest, self.maximize);
        let objective = aim.map(|aim| Objective::new(&asked.written, aim));
        let limit = if self.all { u64::MAX } else { self.limit.get() };
        let mut printer = Printer::new(&asked.written, self.format, limit, console);
        (printer.costs, printer.tells_shortfalls) =
            (objective.as_ref().map(|it| &it.costs), self.closest);

        let mut ending = match self.closest {
            true => self.print_closest(&asked, objective.as_ref(), resources, &mut printer)?,
            false => self.print(asked.problem(), objective.as_ref(), resources, &mut printer)?,
        };
        if let Some(proof) = proof.filter(|_| ending.doubt.is_none()) {
            printer.console.flush()?;
            let problem = (&asked.written, &self.common.choices);
            if let Err(stop) = proof.write(problem, aim, printer.last(), resources)? {
                let answer = if printer.last().is_some() {
                    "this is the answer"
                } else {
                    "there is no solution"
                };
                ending.doubt = Some((
                    stop,
                    format!("{answer}, but its proof is unfinished, and was not kept"),
                ));
            }
        }
        printer.end(ending, &self.common, resources)
    }

    fn print(
        &self,
        problem: &Problem,
        objective: Option<&Objective>,
        resources: &Resources,
        printer: &mut Printer,
    ) -> Result<Ending> {
        let (limit, threads) = (printer.limit.try_into().unwrap_or(usize::MAX), self.threads.get());
        if let Some(objective) = objective {
            return cheapest::print((problem, objective), resources, limit, threads, printer);
        }
        printer.print_all("solve", resources, |output, watch| {
            if self.distinct {
                up_to_symmetry(problem, resources, |it| it.list(limit, threads, output, watch))
            } else {
                fast::list(&Solver::new(problem, resources), limit, threads, output, watch)
            }
        })
    }

    /// Once the least shortfall is known, the question is put to the solutions that have it.
    fn print_closest(
        &self,
        asked: &Asked,
        objective: Option<&Objective>,
        resources: &Resources,
        printer: &mut Printer,
    ) -> Result<Ending> {
        let choices = asked.problem().item_count() - asked.written.item_count();
        let closest = Closest::find(asked.problem(), choices, resources, self.threads.get())?;
        let is_any_enough = printer.limit == 1 && objective.is_none() && self.seed.is_none();
        let mut ending = match closest.best().filter(|_| closest.stop.is_none() && !is_any_enough) {
            Some(_) => self.print(&closest.restated()?, objective, resources, printer)?,
            None => Ending { statistics: statistics("solve", &Run::default(), 0.0), doubt: None },
        };
        let stop = closest.stop.or(ending.doubt.as_ref().map(|doubt| doubt.0));
        if printer.last().is_none() {
            closest.best().iter().for_each(|best| _ = printer.print(best.iter().copied()));
            ending.statistics.solutions = usize::from(printer.last().is_some()).to_string();
            let how_far = match (closest.best(), closest.gap()) {
                (None, _) => "nothing was found so far".into(),
                (_, 0) => {
                    "nothing is closer than this, but the rest of the question is open".into()
                }
                (_, gap) => {
                    format!("this is the closest so far, and another may be up to {gap} closer")
                }
            };
            ending.doubt = stop.map(|stop| (stop, how_far));
        }
        Ok(ending)
    }
}

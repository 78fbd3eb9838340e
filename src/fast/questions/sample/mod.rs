//! Solutions drawn independently and exactly uniformly.
//!
//! The solutions are counted, a rank below that count is drawn for each sample, and the solution of
//! that rank is found from the counts of parts of the problem. The ranks follow an order that
//! depends on the model alone. Both the frontier and the search can find a solution by its rank, so
//! a seed gives the same sample whichever of them gets there first.

#[cfg(test)]
mod tests;
mod unranking;

use num_bigint::BigUint;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::count::count;
use crate::error::Result;
use crate::fast::counted::Counted;
use crate::fast::methods::frontier::{self, Diagram, Frontier};
use crate::fast::methods::search::Engine;
use crate::fast::order::{self, Steps};
use crate::fast::race::{Outcome, Race};
use crate::fast::random::draw_below;
use crate::fast::solver::{OnProgress, Output, Solver};
use crate::problem::Lists;
use crate::run::{Flow, Run, Stop};
use unranking::Unranking;

/// Ranks that are looked up together share work. The first batch is small, so that it comes soon.
const FIRST_BATCH_SAMPLES: usize = 1024;

/// Gives `output` `wanted` samples, or none if there is no solution. The totals have the number of
/// solutions, as far as they were counted.
pub fn sample(
    solver: &Solver,
    wanted: u64,
    seed: u64,
    threads: usize,
    output: Output,
    on_progress: OnProgress,
) -> Result<Run<Counted>> {
    let mut run = count(solver, None, threads, on_progress)?;
    let total = run.totals.solutions.0.clone();
    if run.stop.is_some() || total == BigUint::ZERO {
        return Ok(run);
    }
    let (mut ranking, rng) =
        (Ranks::new(solver, &total, threads), &mut ChaCha8Rng::seed_from_u64(seed));
    let most = frontier::batch(ranking.steps.len(), &total, ranking.engine.budget);
    let (mut given, mut batch) = (0, FIRST_BATCH_SAMPLES.min(most));
    while given < wanted && run.stop.is_none() {
        let ranks = Vec::from_iter((given..wanted).take(batch).map(|_| draw_below(&total, rng)));
        let done = |part: f64| (given as f64 + part * ranks.len() as f64) / wanted as f64;
        on_progress(done(0.0));
        let solutions = ranking.solutions(&ranks, &mut |part| on_progress(done(part)))?;
        let accept = |solution: &Vec<u32>| {
            ranking.engine.halt.check()?;
            output(&mut solver.origins.of(solution))
        };
        run.stop = solutions.and_then(|solutions| solutions.iter().try_for_each(accept)).err();
        run.done = done(0.0);
        (given, batch) = (given + ranks.len() as u64, most.min(8 * batch));
    }
    run.totals.nodes += ranking.nodes;
    Ok(run)
}

/// The solutions in their order, which is the one that [`frontier::Diagram`] describes.
struct Ranks<'a> {
    engine: Engine<'a>,
    total: &'a BigUint,
    steps: Lists<u32>,
    /// The frontier races the search until it has a diagram, which then takes over.
    race: Race<'a>,
    diagram: Option<Box<Diagram<'a>>>,
    threads: usize,
    nodes: u64,
}

impl<'a> Ranks<'a> {
    fn new(solver: &'a Solver, total: &'a BigUint, threads: usize) -> Self {
        let engine = solver.engine();
        let Steps { options, widths } = order::settled(engine.model, engine.halt);
        let steps = Steps { options: options.clone(), widths };
        let frontier = Frontier::with_steps(engine.model, engine.budget.clone(), steps);
        let race = solver.race(vec![Box::new(frontier)], &());
        Self { engine, total, steps: options, race, diagram: None, threads, nodes: 0 }
    }

    /// The solution of each rank, as the model's options.
    fn solutions(
        &mut self,
        ranks: &[BigUint],
        on_progress: OnProgress,
    ) -> Result<Flow<Vec<Vec<u32>>>> {
        let halt = self.engine.halt;
        loop {
            if let Some(diagram) = &self.diagram {
                let mut solutions = Vec::new();
                let outcome = diagram.unrank(ranks, halt, &mut |options| {
                    solutions.push(options.to_vec());
                    Ok(())
                });
                match outcome {
                    Err(Stop::OutOfMemory) => self.diagram = None,
                    outcome => return Ok(outcome.map(|()| solutions)),
                }
            }
            let mut solutions = Vec::new();
            let finish = self.race.run(|engine| {
                let unranking = Unranking::new(engine, &self.steps, self.threads);
                let found = unranking.solutions(self.total, ranks, &mut self.nodes, on_progress)?;
                let stop = found.map(|found| solutions = found).err();
                Ok(Run { totals: Counted::new(self.total.clone(), 0), stop, ..Run::default() })
            })?;
            match finish.outcome {
                Ok(Outcome::Diagram(diagram)) => self.diagram = Some(diagram),
                outcome => return Ok(outcome.map(|_| solutions)),
            }
        }
    }
}

//! Knuth's estimate of a search tree's size (*Mathematics of Computation* 29, 1975).
//!
//! A probe follows random branches from the root to a leaf, and counts each node on the way as
//! many times as the degrees above it multiply to. Its expected result is exactly the tree's total.

mod report;

use std::time::{Duration, Instant};

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::Trees;
use super::tree::Tree;
use crate::knuth::observer::Quiet;
use crate::run::{Flow, Halt, Stop};

/// The mems to spend on probes: most of a second. A clock would not give the same answer twice.
const BUDGET: u64 = 1 << 30;
/// What a probe costs at each node besides its mems.
const NODE_MEMS: u64 = 600;
const MAX_PROBES: u64 = 100_000;
/// The square of a larger weight would overflow.
pub const MAX_WEIGHT: f64 = 1e140;
/// How long the real search is run, to learn its pace.
const TIMING: Duration = Duration::from_millis(200);

pub struct Estimate {
    pub probes: u64,
    pub solutions: Figure,
    pub nodes: Figure,
    pub mems: Figure,
    pub seconds: Figure,
}

#[derive(Clone, Copy)]
pub struct Figure {
    pub mean: f64,
    pub standard_error: f64,
}

/// Solutions, nodes and mems.
type Figures = [f64; 3];

/// Makes `probes` probes, or as many as the budget allows. Returns `None` if a probe's
/// weight passes `MAX_WEIGHT`.
pub fn estimate(trees: &Trees, seed: u64, probes: Option<u64>) -> Option<Estimate> {
    let (halt, mut rng) = (Halt::default(), ChaCha8Rng::seed_from_u64(seed));
    let mut quiet = Quiet(&halt);
    let mut tree = trees.tree::<false>(&mut quiet);
    let (mut moments, mut count, mut spent) = ([Moments::default(); 3], 0, 0);
    let is_affordable = |count, spent| count < 2 || (spent < BUDGET && count < MAX_PROBES);
    while probes.map_or(is_affordable(count, spent), |probes| count < probes) {
        let figures = probe(&mut *tree, &mut rng, &mut spent).ok()?;
        moments.iter_mut().zip(figures).for_each(|(moments, value)| moments.add(value));
        count += 1;
    }
    drop(tree);
    let [solutions, nodes, mems] = moments.map(Moments::figure);
    let pace = seconds_per_mem(trees);
    let seconds = Figure { mean: mems.mean * pace, standard_error: mems.standard_error * pace };
    Some(Estimate { probes: count, solutions, nodes, mems, seconds })
}

fn probe(tree: &mut dyn Tree, rng: &mut ChaCha8Rng, spent: &mut u64) -> Flow<Figures> {
    let (mut figures, mut weight, mut weights) = (Figures::default(), 1.0, Vec::new());
    // Before the weight changes, what has been counted under the old one is added to the figures.
    let mut reweigh = |tree: &mut dyn Tree, weight: &mut f64, new: f64| {
        if new != *weight {
            let meter = tree.take_meter();
            let counts = [meter.solutions, meter.nodes(), meter.mems];
            figures.iter_mut().zip(counts).for_each(|(sum, count)| *sum += *weight * count as f64);
            *spent += meter.mems + NODE_MEMS * meter.nodes();
            *weight = new;
        }
    };
    while tree.open()? && (0..=rng.random_range(0..tree.degree())).all(|_| tree.advance()) {
        weights.push(weight);
        let below = weight * f64::from(tree.degree());
        if below > MAX_WEIGHT {
            return Err(Stop::Limit);
        }
        reweigh(tree, &mut weight, below);
        tree.descend();
    }
    for above in weights.into_iter().rev() {
        tree.ascend();
        reweigh(tree, &mut weight, above);
        while tree.advance() {}
    }
    reweigh(tree, &mut weight, 0.0);
    Ok(figures)
}

/// Probes spend their time near the root, where a search does not, so their own pace says little.
fn seconds_per_mem(trees: &Trees) -> f64 {
    let halt = Halt::default();
    let mut quiet = Quiet(&halt);
    let (mut tree, started) = (trees.tree::<false>(&mut quiet), Instant::now());
    halt.time_out_after(TIMING);
    let _ = tree.explore(0); // finished or stopped, it has shown its pace
    started.elapsed().as_secs_f64() / tree.take_meter().mems.max(1) as f64
}

/// Welford's running mean and sum of squared deviations.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, value: f64) {
        let deviation = value - self.mean;
        self.count += 1.0;
        self.mean += deviation / self.count;
        self.squares += deviation * (value - self.mean);
    }

    fn figure(self) -> Figure {
        let variance_of_mean = self.squares / self.count / (self.count - 1.0);
        Figure { mean: self.mean, standard_error: variance_of_mean.sqrt() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::knuth::flags::Flags;
    use crate::knuth::links::variant::{DLX1, DLX2, DLX3};
    use crate::knuth::setup::Setup;
    use crate::problem::Features;
    use crate::testing::{random_problem, search};

    #[test]
    fn probes_converge_on_the_true_totals() {
        let variants =
            [(&DLX1, Features::Plain), (&DLX2, Features::Colors), (&DLX3, Features::All)];
        for (seed, (variant, features)) in (0..90).zip(variants.into_iter().cycle()) {
            let (problem, flags) = (&random_problem(seed, features), &Flags::default());
            let trees = &Trees::new(Setup::new(problem, flags), variant);
            let meter = search(problem, variant.name);
            let Estimate { solutions, nodes, mems, .. } =
                estimate(trees, seed, Some(2000)).unwrap();
            for (figure, truth) in
                [(solutions, meter.solutions), (nodes, meter.nodes()), (mems, meter.mems)]
            {
                let error = (figure.mean - truth as f64).abs();
                assert!(
                    error <= 5.0 * figure.standard_error + 1e-6,
                    "seed {seed}: {} for {truth}",
                    figure.mean
                );
            }
        }
    }
}

use std::collections::BTreeMap;
use std::sync::Mutex;

use rand::seq::IndexedRandom;

use super::*;
use crate::fast::tests::{any_problem, resources, without_search};
use crate::input::parse;
use crate::problem::Problem;
use crate::testing::{brute_force, features_of, random_problem};

fn sorted(options: impl Iterator<Item = usize>) -> Vec<u32> {
    let mut options = Vec::from_iter(options.map(|option| option as u32));
    options.sort_unstable();
    options
}

fn draw(problem: &Problem, wanted: u64, seed: u64) -> Vec<Vec<u32>> {
    let samples = Mutex::new(Vec::new());
    let output = |options: &mut dyn Iterator<Item = usize>| {
        samples.lock().unwrap().push(sorted(options));
        Ok(())
    };
    sample(&Solver::new(problem, &resources(1 << 26)), wanted, seed, 1, &output, &mut |_| ())
        .unwrap();
    samples.into_inner().unwrap()
}

/// Whether a chi-squared test, which fair samples fail less than once in 100,000 times, accepts
/// these as fair.
fn seem_fair(samples: &[Vec<u32>], solutions: &[Vec<u32>]) -> bool {
    let mut tally = BTreeMap::from_iter(solutions.iter().map(|solution| (solution, 0.0)));
    samples.iter().for_each(|sample| *tally.get_mut(sample).expect("a solution") += 1.0);
    let (expected, freedom) = (samples.len() as f64 / tally.len() as f64, tally.len() as f64 - 1.0);
    let statistic: f64 =
        tally.values().map(|seen| (seen - expected) * (seen - expected) / expected).sum();
    // Wilson and Hilferty: the cube root of the statistic is nearly normal.
    let variance = 2.0 / (9.0 * freedom);
    ((statistic / freedom).cbrt() - (1.0 - variance)) / variance.sqrt() < 4.3
}

#[test]
fn both_methods_give_each_solution_one_rank_and_the_same() {
    for seed in 0..500 {
        let (problem, mut resources) = (any_problem(seed), resources(1 << 26));
        if seed % 4 == 0 {
            resources.tuning = resources.tuning.impatient(10);
        }
        let (solver, solutions) = (Solver::new(&problem, &resources), brute_force(&problem));
        if solutions.is_empty() {
            assert_eq!(draw(&problem, 3, seed), solutions, "seed {seed}");
            continue;
        }
        let (total, every) = (solutions.len().into(), 1 + seed as usize % 3 * 5);
        let ranks = Vec::from_iter((0..solutions.len()).step_by(every).map(BigUint::from));
        let [by_search, mut by_frontier] = [false, true].map(|has_frontier| {
            let mut ranking = Ranks::new(&solver, &total, 1 + seed as usize % 2);
            if has_frontier {
                let steps = order::settled(ranking.engine.model, &resources.halt);
                let frontier =
                    Frontier::with_steps(ranking.engine.model, resources.budget.clone(), steps);
                let Some(Outcome::Diagram(diagram)) =
                    without_search(&solver, vec![Box::new(frontier)])
                else {
                    panic!("seed {seed}: the frontier has no diagram")
                };
                ranking.diagram = Some(diagram);
            }
            ranking.race = solver.race(Vec::new(), &());
            let ranked = ranking.solutions(&ranks, &mut |_| ()).unwrap().unwrap();
            Vec::from_iter(ranked.iter().map(|options| sorted(solver.origins.of(options))))
        });
        assert_eq!(by_search, by_frontier, "seed {seed}");
        by_frontier.sort();
        assert!(every > 1 || by_frontier == solutions, "seed {seed}");
    }
}

#[test]
fn samples_pass_a_test_of_fairness() {
    let problems = (0..).map(|seed| (seed, random_problem(seed, features_of(seed))));
    let solved = problems.map(|(seed, problem)| (seed, brute_force(&problem), problem));
    for (seed, solutions, problem) in
        solved.filter(|(_, all, _)| (3..60).contains(&all.len())).take(40)
    {
        let samples = draw(&problem, 100 * solutions.len() as u64, seed);
        assert!(seem_fair(&samples, &solutions), "seed {seed}");
    }
}

#[test]
fn choosing_each_option_at_random_fails_that_test() {
    // Dominoes on a 2x4 board.
    let problem =
        parse(b"a b c d e f g h\na b\nb c\nc d\ne f\nf g\ng h\na e\nb f\nc g\nd h\n").unwrap();
    let (solutions, rng) = (brute_force(&problem), &mut ChaCha8Rng::seed_from_u64(1));
    let biased = (0..1000).map(|_| {
        let mut left = solutions.clone();
        for option in 0..problem.options.len() as u32 {
            let (with, without) = left.into_iter().partition(|solution| solution.contains(&option));
            let sides: Vec<Vec<_>> =
                [with, without].into_iter().filter(|side: &Vec<_>| !side.is_empty()).collect();
            left = sides.choose(rng).unwrap().clone();
        }
        left.remove(0)
    });
    assert!(!seem_fair(&Vec::from_iter(biased), &solutions));
    assert!(seem_fair(&draw(&problem, 1000, 1), &solutions));
}

#[test]
fn long_ranks_are_even_at_both_ends() {
    let (bound, rng) = (BigUint::from(3u8) << 94u8, &mut ChaCha8Rng::seed_from_u64(1));
    let ends =
        |rank: BigUint| [&rank >> 93u8, rank % 4u8].map(|end| end.try_into().unwrap()).to_vec();
    let all = Vec::from_iter((0..24).map(|both| vec![both / 4, both % 4]));
    assert!(seem_fair(&Vec::from_iter((0..5000).map(|_| ends(draw_below(&bound, rng)))), &all));
}

//! DLX5's costs against brute force.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::input;
use crate::knuth::flags::Flags;
use crate::knuth::tests::printed;
use crate::problem::{Costs, Features, Problem};
use crate::testing::{brute_force, random_problem};

/// Gives the options random costs, and asks for a few of the cheapest solutions.
fn check(seed: u64, mut problem: Problem, solutions: &[Vec<u32>], flags: Flags) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let most = 1u64 << rng.random_range(0..40);
    let units = problem.options.iter().map(|_| rng.random_range(0..=most).into());
    let costs = Costs { units: units.collect(), ..Costs::default() };
    let cost = |options: &Vec<u32>| costs.sum(options.iter().map(|&option| option as usize));
    let mut expected = Vec::from_iter(solutions.iter().map(cost));
    expected.sort();
    let wanted = rng.random_range(1..6);
    let expected = Vec::from_iter(expected.iter().take(wanted).map(ToString::to_string));

    problem.costs = Some(costs);
    let counted_options = Some(rng.random_range(0..4));
    let flags = Flags { cheapest: Some(wanted as i64), counted_options, ..flags };
    assert_eq!(printed("dlx5", &problem, &flags).0.more["costs"], json!(expected), "seed {seed}");
}

#[test]
fn the_cheapest_costs_are_those_of_brute_force() {
    for seed in 0..1000 {
        let problem = random_problem(seed, Features::Colors);
        let solutions = brute_force(&problem);
        check(seed, problem, &solutions, Flags::default());
    }
}

#[test]
fn true_promises_lose_no_solution() {
    // Each of three workers takes two of six jobs.
    let mut text = String::from("w0 w1 w2 j0 j1 j2 j3 j4 j5\n");
    for (one, other) in (0..6).flat_map(|one| (0..one).map(move |other| (one, other))) {
        text.extend((0..3).map(|worker| format!("w{worker} j{one} j{other}\n")));
    }
    let problem = || input::parse(text.as_bytes()).unwrap();
    let solutions = brute_force(&problem());
    for seed in 0..300 {
        let (prefixes, others) = [("w", 0), ("w", 2), ("", 3)][seed as usize % 3];
        let (prefixes, other_primaries) = (Some(prefixes.into()), Some(others));
        check(seed, problem(), &solutions, Flags { prefixes, other_primaries, ..Flags::default() });
    }
}

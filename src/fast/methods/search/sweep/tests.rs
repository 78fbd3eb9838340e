//! A sweep of the whole problem, with no other technique to hide its faults.

use std::fmt::Write;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::bits::Model;
use crate::problem::Problem;
use crate::testing::{brute_force, features_of, random_problem, search};

/// Counts on every kernel, and returns the sorted solutions that each of them lists.
fn sweep_all(problem: &Problem) -> Vec<Vec<u32>> {
    let model = Model::as_written(problem);
    let mut subproblem = Subproblem::new(&model);
    subproblem.options.extend(0..model.options.len() as u32);
    subproblem.take();
    let mut listings = Vec::from_iter(Kernel::available().into_iter().map(|(name, kernel)| {
        let mut sweep = Sweep::new(kernel, &Budget::default());
        let [counted, listed] = [None, Some(Trail::default())].map(|trail| {
            let mut findings = Findings { trail, ..Findings::default() };
            assert_eq!(sweep.search(&subproblem, &mut findings, &|_| false), Ok(true));
            findings
        });
        assert_eq!(listed.solutions, counted.solutions, "{name}");
        let solutions = Vec::from_iter(listed.trail.unwrap().solutions().map(|options| {
            let mut solution = Vec::from_iter(options.map(|option| option as u32));
            solution.sort_unstable();
            solution
        }));
        assert_eq!(counted.solutions, solutions.len() as u64, "{name}");
        (solutions, counted.nodes, counted.work)
    }));
    listings.dedup();
    assert_eq!(listings.len(), 1, "the kernels take different steps");
    let (mut solutions, ..) = listings.remove(0);
    solutions.sort();
    solutions
}

#[test]
fn it_finds_the_solutions_of_brute_force() {
    for seed in 0..1500 {
        let problem = random_problem(seed, features_of(seed));
        if !Model::as_written(&problem).is_hopeless {
            assert_eq!(sweep_all(&problem), brute_force(&problem), "seed {seed}");
        }
    }
}

/// Colours overflow a word, states a chunk, sizes the digits and nodes a batch.
#[test]
fn it_counts_as_dlx3_does_where_everything_is_large() {
    for seed in 0..12 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let [a, b] = [["", ""], ["", "2|"], ["0:1|", ""], ["1:2|", ""]][seed as usize % 4];
        let (colors, secondaries) = [(3, 300), (90, 3), (150, 2)][seed as usize % 3];
        let names = String::from_iter((0..secondaries).map(|item| format!(" s{item}")));
        let mut text = format!("{a}a {b}b c | t{names}\n");
        for _ in 0..700 {
            let items = ["a", "b", "a c", "b c", "a b"].choose(rng).unwrap();
            let [t, item, color] = [40, secondaries, colors].map(|end| rng.random_range(0..end));
            writeln!(text, "{items} t:{t} s{item}:{color}").unwrap();
        }
        let problem = crate::input::parse(text.as_bytes()).unwrap();
        let mut solutions = sweep_all(&problem);
        solutions.dedup();
        assert!(solutions.len() > 256);
        assert_eq!(solutions.len() as u64, search(&problem, "dlx3").solutions, "seed {seed}");
    }
}

#[test]
fn it_counts_to_a_large_need() {
    let text = format!("69:70|a\n{}", "a\n".repeat(70));
    assert_eq!(sweep_all(&crate::input::parse(text.as_bytes()).unwrap()).len(), 70 + 1);
}

//! Every mix of techniques, kernels and cuts must give the judge's answer.

use std::sync::Mutex;

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use num_bigint::BigUint;

use super::search::Tactics;
use super::*;
use crate::bits::{Kernel, Model};
use crate::problem::Problem;
use crate::run::{Halt, job};
use crate::testing::{brute_force, features_of, random_problem, search, symmetric_problem};

/// Each technique is forced on, forced off or left alone, on every kernel, with a memo that is
/// absent, tiny or ample.
fn each_engine(problem: &Problem, seed: u64, rounds: usize, mut check: impl FnMut(Engine, usize)) {
    let (model, rng) = (Model::new(problem), &mut ChaCha8Rng::seed_from_u64(seed));
    for (_, kernel) in Kernel::available().into_iter().cycle().skip(seed as usize % 3).take(rounds)
    {
        let mut switch = || *[None, Some(true), Some(false)].choose(rng).unwrap();
        let tactics = Tactics {
            techniques: [switch(), switch(), switch()],
            sweep: switch(),
            repack: switch(),
            bitsets: switch(),
            symmetry: switch(),
            weights: switch(),
            patience: switch().map(|_| 100),
        };
        let (memo, halt) = (Memo::new(*[0, 12_000, 1 << 24].choose(rng).unwrap()), Halt::default());
        check(
            Engine { tactics, ..Engine::new(&model, kernel, &memo, &halt) },
            *[1, 1, 2, 40].choose(rng).unwrap(),
        );
    }
}

fn answer(engine: &Engine, goal: Goal, target: usize) -> BigUint {
    let plan = Plan::new(*engine, goal, target, target > 2);
    job::run(&plan, 1, &Halt::default(), |_| ()).unwrap().totals.solutions.0
}

fn count(engine: &Engine, target: usize) -> BigUint {
    answer(engine, Goal::Count, target)
}

/// The count that the frontier finds when it is owed all the work that it wants.
fn count_by_frontier(model: &Model, bytes: usize) -> Option<BigUint> {
    let schedule = Schedule::new([Box::new(Frontier::new(model, bytes)) as _]);
    schedule.take_turns(u64::MAX, &Halt::default());
    schedule.count().cloned()
}

fn list(engine: &Engine, target: usize) -> Vec<Vec<u32>> {
    let solutions = Mutex::new(Vec::new());
    let sink = |options: &[u32]| {
        let mut solution =
            Vec::from_iter(options.iter().map(|&option| engine.model.origins[option as usize]));
        solution.sort_unstable();
        solutions.lock().unwrap().push(solution);
        Ok(())
    };
    answer(engine, Goal::List(&sink), target);
    let mut solutions = solutions.into_inner().unwrap();
    solutions.sort();
    solutions
}

#[test]
fn counts_and_solutions_are_those_of_brute_force() {
    for seed in 0..600 {
        let problem = random_problem(seed, features_of(seed));
        let solutions = brute_force(&problem);
        each_engine(&problem, seed, 9, |engine, target| {
            assert_eq!(list(&engine, target), solutions, "seed {seed}, {:?}", engine.tactics);
            assert_eq!(
                count(&engine, target),
                solutions.len().into(),
                "seed {seed}, {:?}",
                engine.tactics
            );
        });
    }
}

#[test]
fn larger_and_symmetric_problems_count_as_in_dlx3() {
    for seed in 0..80 {
        let problem = symmetric_problem(seed, features_of(seed));
        let solutions = search(&problem, "dlx3").solutions;
        each_engine(&problem, seed, 3, |engine, target| {
            let mut listed = list(&engine, target);
            assert_eq!(listed.len() as u64, solutions, "seed {seed}, {:?}", engine.tactics);
            listed.dedup();
            assert_eq!(listed.len() as u64, solutions, "seed {seed}, {:?}", engine.tactics);
            assert_eq!(
                count(&engine, target),
                solutions.into(),
                "seed {seed}, {:?}",
                engine.tactics
            );
        });
    }
}

#[test]
fn a_limit_is_reached_only_if_there_are_so_many() {
    for seed in 0..600 {
        let problem = random_problem(seed, features_of(seed));
        let (all, limit) =
            (BigUint::from(brute_force(&problem).len()), BigUint::from(1 + seed % 5));
        each_engine(&problem, seed, 3, |engine, target| {
            let counted = answer(&engine, Goal::CountUpTo(limit.clone()), target);
            assert!(
                counted <= all && (counted == all || counted >= limit),
                "seed {seed}: {counted} of {all}"
            );
        });
    }
}

#[test]
fn the_frontier_counts_as_the_searches_do() {
    for seed in 0..1500 {
        let make = if seed < 24 { symmetric_problem } else { random_problem };
        let problem = make(seed, features_of(seed));
        let model = Model::new(&problem);
        if !model.is_hopeless && problem.options.len() > 0 {
            let solutions = search(&problem, "dlx3").solutions;
            assert_eq!(count_by_frontier(&model, 1 << 30), Some(solutions.into()), "seed {seed}");
        }
    }
}

#[test]
fn a_frontier_with_no_room_leaves_the_count_to_the_search() {
    let model = Model::new(&symmetric_problem(1, features_of(1)));
    assert_eq!(count_by_frontier(&model, 1000), None);
}

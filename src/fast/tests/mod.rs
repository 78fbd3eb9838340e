//! Every mix of methods, techniques, kernels and cuts must give the judge's answer.

mod growth;
mod planning;
mod tallies;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::sync::Mutex;

use num_bigint::BigUint;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::race::{FEW_SOLUTIONS, Listing, MethodName, Methods, Outcome, Pace, Quota};
use super::tuning::{Switch, Tuning};
use super::*;
use crate::bits::Kernel;
use crate::problem::Problem;
use crate::run::memory::Budget;
use crate::run::{Halt, Run, Split, Stop, job};
use crate::testing::{
    brute_force, features_of, random_problem, search, symmetric_problem, weighted_problem,
};

pub fn resources(bytes: usize) -> Resources {
    Resources::new(Budget::new(bytes), Halt::default()).unwrap()
}

/// Up to two required sets of options, and some forbidden ones.
fn random_choices(problem: &Problem, seed: u64) -> (Vec<Vec<usize>>, Vec<usize>) {
    let (rng, options) = (&mut ChaCha8Rng::seed_from_u64(seed), problem.options.len());
    let mut some =
        |most: usize| rand::seq::index::sample(rng, options, options.min(most)).into_vec();
    let required = (0..seed % 3).map(|set| some(1 + (seed + set) as usize % 4));
    (required.filter(|set| !set.is_empty()).collect(), some(seed as usize / 3 % 3))
}

/// A small problem. A third have weights, and a fifth have options that are required or forbidden.
pub fn any_problem(seed: u64) -> Problem {
    let problem = if seed % 3 == 1 {
        weighted_problem(seed)
    } else {
        random_problem(seed, features_of(seed))
    };
    let (required, forbidden) = random_choices(&problem, seed / 5);
    if seed.is_multiple_of(5) { with_choices(&problem, &required, &forbidden) } else { problem }
}

#[test]
fn choices_leave_just_the_solutions_that_heed_them() {
    for seed in 0..600 {
        let problem = any_problem(5 * seed + 1);
        let ((required, forbidden), mut solutions) =
            (random_choices(&problem, seed), brute_force(&problem));
        solutions.retain(|solution| {
            let meets = |set: &Vec<usize>| set.iter().any(|&it| solution.contains(&(it as u32)));
            required.iter().all(meets) && !meets(&forbidden)
        });
        assert_eq!(
            brute_force(&with_choices(&problem, &required, &forbidden)),
            solutions,
            "seed {seed}"
        );
    }
}

/// The outcome of a race in which the search does nothing but give the methods endless turns.
pub fn without_search<'a>(solver: &'a Solver, methods: Methods<'a>) -> Option<Outcome<'a>> {
    let finish = solver.race(methods, &()).run(|engine| {
        engine.rivals.take_turns(Pace::after(1 << 50), engine.halt);
        Ok(Run { stop: Some(Stop::Timeout), ..Run::default() })
    });
    finish.unwrap().outcome.ok()
}

/// Each technique is forced on, forced off or left alone, on every kernel, with memory that is
/// absent, tiny or ample, and with other methods that are slow or quick to step in.
fn each_solver(problem: &Problem, seed: u64, rounds: usize, check: impl Fn(&Solver, &Split)) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    for (_, kernel) in Kernel::available().into_iter().cycle().skip(seed as usize % 3).take(rounds)
    {
        let mut switch = || *Switch::ALL.choose(rng).unwrap();
        let tuning = Tuning {
            memo: switch(),
            look_ahead: switch(),
            components: switch(),
            sweeps: switch(),
            compaction: switch(),
            bitsets: switch(),
            symmetry: switch(),
            failure_weights: switch(),
            ..Tuning::default()
        };
        let tuning = [tuning, tuning.impatient(100), tuning.impatient(3000)].choose(rng).copied();
        let tuning = tuning.unwrap().with_factors(*[1.0, 1.0, 1e3, 1e5].choose(rng).unwrap());
        let bytes = *[0, 40_000, 1 << 26, 1 << 26].choose(rng).unwrap();
        let seed = rng.random_ratio(1, 4).then_some(seed);
        let resources = Resources { kernel, tuning, seed, ..resources(bytes) };
        let solver = Solver::new(problem, &resources);
        // The file is never opened: it only asks for the stored pieces.
        let checkpoint = rng.random_ratio(1, 5).then_some("".as_ref());
        check(
            &solver,
            &Split { threads: *[1, 1, 2].choose(rng).unwrap(), share: None, checkpoint },
        );
    }
}

fn count(problem: &Problem, solver: &Solver, limit: Option<&BigUint>, split: &Split) -> BigUint {
    let run = if split.is_stored() {
        count_stored(solver, problem, limit, split, |plan, halt| {
            job::run(plan, split.threads, halt, |_| ())
        })
    } else {
        super::count(solver, limit, split.threads, &mut |_| ())
    };
    let run = run.unwrap();
    assert_eq!(run.stop, None);
    run.totals.solutions.0
}

/// Up to `limit` solutions, in sorted order.
fn list(solver: &Solver, limit: usize, threads: usize) -> Vec<Vec<u32>> {
    let solutions = Mutex::new(Vec::new());
    let sink = |options: &mut dyn Iterator<Item = usize>| {
        let mut solution = Vec::from_iter(options.map(|option| option as u32));
        solution.sort_unstable();
        let mut solutions = solutions.lock().unwrap();
        if solutions.len() < limit {
            solutions.push(solution);
        }
        if solutions.len() < limit { Ok(()) } else { Err(Stop::Limit) }
    };
    let stop = super::list(solver, limit, threads, &sink, &mut |_| ()).unwrap().stop;
    let mut solutions = solutions.into_inner().unwrap();
    assert!(stop.is_none() || solutions.len() == limit, "{stop:?}");
    solutions.sort();
    solutions
}

#[test]
fn counts_and_solutions_are_those_of_brute_force() {
    for seed in 0..900 {
        let problem = any_problem(seed);
        let solutions = brute_force(&problem);
        each_solver(&problem, seed, 6, |solver, split| {
            let context = format!("seed {seed}, {:?}", solver.resources.tuning);
            assert_eq!(list(solver, usize::MAX, split.threads), solutions, "{context}");
            assert_eq!(count(&problem, solver, None, split), solutions.len().into(), "{context}");
        });
    }
}

/// Holds both counting and listing against DLX3, for problems too large for brute force.
fn check_against_dlx3(problem: &Problem, seed: u64) {
    let solutions = search(problem, "dlx3").solutions;
    each_solver(problem, seed, 3, |solver, split| {
        let context = format!("seed {seed}, {:?}", solver.resources.tuning);
        let mut listed = list(solver, usize::MAX, split.threads);
        assert_eq!(listed.len() as u64, solutions, "{context}");
        listed.dedup();
        assert_eq!(listed.len() as u64, solutions, "{context}");
        assert_eq!(list(solver, 1, split.threads).len() as u64, solutions.min(1), "{context}");
        assert_eq!(count(problem, solver, None, split), solutions.into(), "{context}");
    });
}

#[test]
fn larger_and_symmetric_problems_count_as_in_dlx3() {
    (0..30).for_each(|seed| check_against_dlx3(&symmetric_problem(seed, features_of(seed)), seed));
}

#[test]
fn an_item_with_most_of_the_options_counts_as_in_dlx3() {
    for seed in 0..8 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let [wide, other] =
            [["", "0:1|"], ["0:1|", "0:2|"], ["", "1:3|"], ["", ""]][seed as usize % 4];
        let mut text = format!("{wide}a {other}b | s0 s1 s2 s3 s4\n");
        for option in 0..700 {
            // Some batches have no option for `b`.
            let items = if option % 200 == 0 {
                "b"
            } else if option < 400 {
                "a"
            } else {
                "a b"
            };
            let items = if seed < 4 || option % 200 != 0 { items } else { "a" };
            let color = ["", ":x", ":y"].choose(rng).unwrap();
            writeln!(text, "{items} s{}{color}", rng.random_range(0..5)).unwrap();
        }
        check_against_dlx3(&crate::input::parse(text.as_bytes()).unwrap(), seed);
    }
}

#[test]
fn an_item_with_many_colours_counts_as_in_dlx3() {
    for seed in 0..4 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let bounds = ["", "0:1|", "1:2|", "2|"][seed as usize];
        let mut text = format!("a {bounds}b | x\nb\na\na x\n");
        for option in 0..1400 {
            writeln!(text, "{} x:{}", ["a", "b"][option % 2], rng.random_range(0..500)).unwrap();
        }
        check_against_dlx3(&crate::input::parse(text.as_bytes()).unwrap(), seed);
    }
}

#[test]
fn a_limit_is_reached_only_if_there_are_that_many() {
    for seed in 0..600 {
        let problem = any_problem(seed);
        let (solutions, limit) = (brute_force(&problem), 1 + seed as usize % 5);
        each_solver(&problem, seed, 3, |solver, split| {
            let counted =
                usize::try_from(count(&problem, solver, Some(&limit.into()), split)).unwrap();
            let enough = limit.min(solutions.len());
            assert!((enough..=solutions.len()).contains(&counted), "seed {seed}: {counted}");
            let mut listed = list(solver, limit, split.threads);
            listed.dedup();
            assert_eq!(listed.len(), enough, "seed {seed}");
            assert!(listed.iter().all(|solution| solutions.contains(solution)), "seed {seed}");
        });
    }
}

/// A method may give up, but what it does say is right.
#[test]
fn each_method_alone_agrees_with_brute_force() {
    let resources = resources(usize::MAX);
    let mut answers = BTreeMap::<(MethodName, bool), [usize; 2]>::new();
    for seed in 0..1800 {
        let problem = any_problem(seed);
        let (solutions, solver) = (brute_force(&problem), Solver::new(&problem, &resources));
        let limit = [1, 2, FEW_SOLUTIONS + 2, FEW_SOLUTIONS + 2][seed as usize / 8 % 4];
        for index in 0..solver.methods(Quota { limit, listing: None }).len() {
            let (listed, context) =
                (Mutex::new(Vec::new()), format!("seed {seed}, method {index}"));
            let sink = |options: &[u32]| {
                let mut solution = Vec::from_iter(solver.origins.of(options).map(|it| it as u32));
                solution.sort_unstable();
                assert!(solutions.contains(&solution), "{context}");
                listed.lock().unwrap().push(solution);
                Ok(())
            };
            let listing = Listing::new(&sink);
            let listing = Some(&listing).filter(|_| seed % 7 > 1);
            let method = solver.methods(Quota { limit, listing }).remove(index);
            let answers =
                answers.entry((method.name(), solver.engine().model.has_weights())).or_default();
            if let Some(outcome) = without_search(&solver, vec![method]) {
                let count = usize::try_from(outcome.count()).unwrap();
                assert!(
                    [limit.min(solutions.len()), solutions.len()].contains(&count),
                    "{context}"
                );
                answers[usize::from(count > 0)] += 1;
                let Some(listing) = listing else { continue };
                if let Outcome::Diagram(diagram) = outcome {
                    diagram.list(&|it| listing.offer(it), &resources.halt).unwrap();
                }
                let listed = listed.lock().unwrap();
                let distinct = BTreeSet::from_iter(listed.iter());
                assert_eq!((listed.len(), distinct.len()), (count, count), "{context}");
            }
        }
    }
    // Few of these problems are packings, so beam search has tests of its own.
    answers.retain(|(method, _), _| *method != MethodName::Beam);
    for ((method, has_weights), [refuted, solved]) in answers {
        let abilities = (method != MethodName::LocalSearch, method != MethodName::Refutation);
        assert_eq!((refuted > 10, solved > 10), abilities, "{method} {has_weights}");
    }
}

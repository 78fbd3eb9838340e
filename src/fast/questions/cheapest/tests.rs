//! The covers and their order must be those of listing every cover and sorting the list.

use std::sync::Mutex;
use std::sync::atomic::AtomicU32;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::bits::Kernel;
use crate::fast::methods::branch_and_bound::bounder::Shared;
use crate::fast::methods::branch_and_bound::explorer::Explorer;
use crate::fast::methods::shortest_paths::ShortestPaths;
use crate::fast::race::schedule::{Pace, Schedule};
use crate::problem::Entry;
use crate::run::Halt;
use crate::run::memory::Budget;
use crate::testing::{brute_force, features_of, fuzz_rounds, random_problem, symmetric_problem};

/// All alike, by size, with many ties, with few, nearly equal beyond a double's digits, or far apart.
fn random_costs(problem: &Problem, seed: u64) -> Costs {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let kind = rng.random_range(0..8);
    let cost = |entries: &[Entry]| match (kind, BigUint::from(rng.random_range(0..1000u32))) {
        (0, _) => 1u8.into(),
        (1, _) => entries.iter().filter(|entry| problem.is_primary(entry.item)).count().into(),
        (2, cost) => cost % 3u8 * 6u8,
        (3, cost) => cost + (1u64 << 55),
        (4, cost) => cost + (1u128 << 100),
        (5, cost) => cost << (rng.random_range(0..4) / 3 * rng.random_range(20..200)),
        (_, cost) => cost,
    };
    Costs { units: problem.options.iter().map(cost).collect(), decimals: 0 }
}

fn resources(seed: u64) -> Resources {
    let kernels = Kernel::available();
    let kernel = kernels[seed as usize % kernels.len()].1;
    Resources { kernel, budget: Budget::new(1 << 30), halt: Halt::default() }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    /// The branch and bound alone, in short turns, with the bitset search off or always on.
    Alone(bool),
    CutShort,
    Frontier,
    /// With the ordinary search beside it from the start, on several threads.
    Accompanied,
    AsUsersDo,
}

fn rank(problem: &Problem, costs: &Costs, wanted: usize, way: Way, seed: u64) -> Ranked {
    let (resources, gauge, threads) = (resources(seed), AtomicU32::new(0), 1 + seed as usize % 3);
    let (mut solver, halt) = (Solver::new(problem, &resources), &resources.halt);
    solver.tactics.sweep =
        if let Way::Alone(uses_bitsets) = way { Some(uses_bitsets) } else { None };
    solver.tactics.patience = Some(1000);
    let job = BranchAndBound::new(&solver, costs, wanted, threads, 1 << 30);
    let (mut explorer, mut until) = (Explorer::new(&job.shared, &job.tree, &gauge), 5000);
    match way {
        Way::Alone(_) => {
            while halt.check().is_ok() {
                explorer.advance(until);
                until += until / 2;
            }
        }
        Way::CutShort => {
            explorer.advance(until << (seed % 10));
            halt.request(Stop::Timeout);
        }
        Way::Frontier => {
            let Shared { engine, ranking, .. } = &job.shared;
            let paths = ShortestPaths::new(engine.model, ranking, &resources.budget);
            let schedule = Schedule::new([Box::new(paths) as _]);
            let is_done = schedule.take_turns(Pace::after(1 << 50), halt);
            if ranking.short_costs().is_some() {
                assert!(is_done, "seed {seed}");
            } else {
                explorer.advance(u64::MAX);
            }
        }
        Way::Accompanied => drop(crate::run::job::run(&job, threads, halt, |_| ()).unwrap()),
        Way::AsUsersDo => {
            return cheapest((problem, costs), &resources, wanted, 1, &mut |_| ()).unwrap();
        }
    }
    job.conclude(0)
}

/// `covers` has every cover, sorted.
fn check(problem: &Problem, covers: &[Vec<u32>], seed: u64) {
    let costs = random_costs(problem, seed);
    let cost = |cover: &Vec<u32>| costs.sum(cover.iter().map(|&option| option as usize));
    let mut expected = Vec::from_iter(covers.iter().map(cost));
    expected.sort();
    let ways = [
        Way::Alone(false),
        Way::Alone(true),
        Way::CutShort,
        Way::Frontier,
        Way::Accompanied,
        Way::AsUsersDo,
    ];
    for (way, wanted) in
        ways.into_iter().zip([1, 1, 2, 7, 1, 300].into_iter().cycle().skip(seed as usize % 6))
    {
        let Ranked { covers: mut found, doubt, .. } = rank(problem, &costs, wanted, way, seed);
        let context = format!("seed {seed}, {way:?}");
        assert!(doubt.is_none() || way == Way::CutShort, "{context}");
        let is_proved = |cost: &&BigUint| doubt.as_ref().is_none_or(|(_, bound)| *cost < bound);
        let proved = found.iter().map(|cover| &cover.cost).filter(is_proved);
        assert!(proved.eq(expected.iter().take(wanted).filter(is_proved)), "{context}");
        for Cover { cost: own, options } in &mut found {
            options.sort_unstable();
            assert!(covers.binary_search(options).is_ok() && cost(options) == *own, "{context}");
        }
        found.sort();
        assert!(found.is_sorted_by(|a, b| a != b), "{context}");
    }
}

#[test]
fn the_cheapest_covers_are_those_of_brute_force() {
    for seed in 0..fuzz_rounds(600) {
        let problem = random_problem(seed, features_of(seed));
        check(&problem, &brute_force(&problem), seed);
    }
}

#[test]
fn on_larger_problems_they_are_the_cheapest_of_the_list() {
    for seed in 0..fuzz_rounds(600) / 30 {
        let (problem, covers) =
            (symmetric_problem(seed, features_of(seed)), Mutex::new(Vec::new()));
        let sink = |options: &mut dyn Iterator<Item = usize>| {
            let mut cover = Vec::from_iter(options.map(|option| option as u32));
            cover.sort_unstable();
            covers.lock().unwrap().push(cover);
            Ok(())
        };
        Solver::new(&problem, &resources(seed)).list(usize::MAX, 1, &sink, &mut |_| ()).unwrap();
        let mut covers = covers.into_inner().unwrap();
        covers.sort();
        check(&problem, &covers, seed);
    }
}

#[test]
fn a_large_cost_that_every_cover_pays_hides_no_small_one() {
    // Row i prefers column 7i modulo 30, and every option costs 10¹⁸ besides.
    let items = String::from_iter((0..30).map(|index| format!("r{index} c{index} ")));
    let options = (0..900u64).map(|cell| {
        let (row, column) = (cell / 30, cell % 30);
        let cost = 10u64.pow(18) + (column + 23 * row) % 30;
        format!("\nr{row} c{column} |{cost}")
    });
    let problem = crate::input::parse((items + &String::from_iter(options)).as_bytes()).unwrap();
    let ranked = rank(&problem, problem.costs.as_ref().unwrap(), 1, Way::AsUsersDo, 0);
    assert_eq!(ranked.covers[0].cost, (30 * 10u128.pow(18)).into());
}

#[test]
fn a_thread_that_is_halted_while_it_waits_proves_nothing() {
    let problem = crate::input::parse(
        b"a b
a
b
a b
",
    )
    .unwrap();
    let (costs, timer) = (Costs::ones(3), Halt::default());
    let resources = Resources { halt: timer.child(), ..resources(0) };
    let solver = Solver::new(&problem, &resources);
    let job = BranchAndBound::new(&solver, &costs, 1, 2, 1 << 20);
    let root = job.tree.take(NO_LIMIT, &timer).unwrap().unwrap();
    timer.time_out_after(Duration::from_millis(30));
    Explorer::new(&job.shared, &job.tree, &AtomicU32::new(0)).advance(u64::MAX);
    job.tree.open(root, true);
    assert_eq!(job.conclude(0).doubt, Some((Stop::Timeout, 1u8.into())));
}

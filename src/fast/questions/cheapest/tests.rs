//! The covers and their order must be those of listing every cover and sorting the list.

use std::sync::Mutex;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::bits::Kernel;
use crate::fast::race::{Method, Turn};
use crate::fast::tests::{any_problem, without_search};
use crate::fast::tuning::Switch;
use crate::problem::Entry;
use crate::testing::{brute_force, features_of, fuzz_rounds, symmetric_problem};

/// All alike, by size, with many ties, with few, nearly equal beyond a double's digits, or far apart.
/// In half of the problems, some or all are negative.
fn random_costs(problem: &Problem, seed: u64) -> Costs {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let kind = rng.random_range(0..8);
    let cost = |entries: &[Entry]| match (kind, BigInt::from(rng.random_range(0..1000u32))) {
        (0, _) => 1u8.into(),
        (1, _) => entries.iter().filter(|entry| problem.is_primary(entry.item)).count().into(),
        (2, cost) => cost % 3u8 * 6u8,
        (3, cost) => cost + (1u64 << 55),
        (4, cost) => cost + (1u128 << 100),
        (5, cost) => cost << (rng.random_range(0..4) / 3 * rng.random_range(20..200)),
        (_, cost) => cost,
    };
    let sign = |option: u64| {
        if [false, false, true, (option ^ seed).is_multiple_of(3)][seed as usize / 7 % 4] {
            -1
        } else {
            1
        }
    };
    let units = problem
        .options
        .iter()
        .map(cost)
        .zip(0..)
        .map(|(cost, option): (BigInt, _)| cost * sign(option));
    Costs { units: units.collect(), ..Costs::default() }
}

fn resources(seed: u64) -> Resources {
    let kernels = Kernel::available();
    let kernel = kernels[seed as usize % kernels.len()].1;
    Resources { kernel, ..crate::fast::tests::resources(1 << 30) }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    /// The branch and bound alone, in short turns, with the bitset search off or always on.
    Alone(Switch),
    CutShort,
    Frontier,
    AfterLocalSearch,
    /// With the ordinary search beside it from the start, on several threads.
    Accompanied,
    AsUsersDo,
}

fn rank(problem: &Problem, costs: &Costs, wanted: usize, way: Way, seed: u64) -> Ranked {
    let (mut resources, threads) = (resources(seed), 1 + seed as usize % 3);
    if way == Way::AsUsersDo {
        return cheapest((problem, costs), &resources, wanted, 1, &mut |_| ()).unwrap();
    }
    let endgame = if let Way::Alone(switch) = way { switch } else { Switch::Auto };
    let cuts = Switch::ALL[seed as usize / 2 % 3];
    resources.tuning = Tuning { endgame, cuts, ..resources.tuning.impatient(1000) };
    let (solver, halt) = (&Solver::new(problem, &resources), &resources.halt);
    let ranking = &Ranking::new(model_costs(solver, costs), wanted, 1 << 28, halt);
    let bounding = &BranchAndBound::new(solver.engine(), ranking, threads, 1 << 29);
    let (mut explorer, mut work) = (Explorer::new(bounding), 2500);
    let mut stop = None;
    match way {
        Way::Alone(_) => {
            while let (Turn::Paused | Turn::UsedUp, _) = explorer.advance(work, halt) {
                work += work / 2;
            }
        }
        Way::CutShort => {
            explorer.advance(5000 << (seed % 10), halt);
            stop = Some(Stop::Timeout);
        }
        Way::Frontier => {
            let paths = ShortestPaths::new(solver.engine().model, ranking, &resources.budget);
            if without_search(solver, vec![Box::new(paths)]).is_none() {
                assert!(ranking.short_costs().is_none(), "seed {seed}");
                explorer.advance(u64::MAX, halt);
            }
        }
        Way::AfterLocalSearch => {
            let quota = Quota { limit: 1, listing: None };
            let mut local = LocalSearch::new(solver.engine().model, quota, &resources.budget)
                .with_costs(ranking);
            (0..2).for_each(|_| _ = local.advance(100_000, halt));
            explorer.advance(u64::MAX, halt);
        }
        Way::Accompanied | Way::AsUsersDo => {
            stop = super::rank(solver, ranking, bounding, threads, &mut |_| ()).unwrap().0;
        }
    }
    conclude(solver, ranking, bounding, stop)
}

/// `covers` has every cover, sorted.
fn check(problem: &Problem, covers: &[Vec<u32>], seed: u64) {
    let costs = random_costs(problem, seed);
    let cost = |cover: &Vec<u32>| costs.sum(cover.iter().map(|&option| option as usize));
    let mut expected = Vec::from_iter(covers.iter().map(cost));
    expected.sort();
    let ways = [
        Way::Alone(Switch::Off),
        Way::Alone(Switch::On),
        Way::CutShort,
        Way::Frontier,
        Way::AfterLocalSearch,
        Way::Accompanied,
        Way::AsUsersDo,
    ];
    for (way, wanted) in
        ways.into_iter().zip([1, 1, 2, 7, 1, 300].into_iter().cycle().skip(seed as usize % 6))
    {
        let Ranked { covers: mut found, doubt, .. } = rank(problem, &costs, wanted, way, seed);
        let context = format!("seed {seed}, {way:?}");
        assert!(doubt.is_none() || way == Way::CutShort, "{context}");
        let is_proved = |cost: &&BigInt| doubt.as_ref().is_none_or(|(_, bound)| *cost < bound);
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
        let problem = any_problem(seed);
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
        list(&Solver::new(&problem, &resources(seed)), usize::MAX, 1, &sink, &mut |_| ()).unwrap();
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

use std::fmt::Write;
use std::sync::Mutex;

use super::*;
use crate::fast::restatements::{Restatement, order};
use crate::input::parse;
use crate::problem::Problem;
use crate::testing::{brute_force, features_of, random_problem};

/// The outcome, if the frontier finds one alone.
fn finish(mut frontier: Frontier) -> Option<Outcome> {
    loop {
        match frontier.advance(u64::MAX, &Halt::default()).0 {
            Turn::Paused | Turn::UsedUp => {}
            Turn::GaveUp => return None,
            Turn::Ended(outcome) => return Some(outcome),
        }
    }
}

fn count(text: &str, bytes: usize) -> Option<BigUint> {
    let model = order::restate(&parse(text.as_bytes()).unwrap()).problem;
    Some(finish(Frontier::new(&model, Budget::new(bytes), None))?.count())
}

/// Every solution, as sorted indices of the problem's options, in the order of their ranks.
fn list(problem: &Problem, bytes: usize) -> Vec<Vec<u32>> {
    let (Restatement { problem: model, origins }, solutions) =
        (order::restate(problem), Mutex::new(Vec::new()));
    let sink = |options: &[u32]| {
        let mut solution = Vec::from_iter(origins.of(options).map(|option| option as u32));
        solution.sort_unstable();
        solutions.lock().unwrap().push(solution);
        Ok(())
    };
    let listing = Listing::new(&sink);
    let outcome = finish(Frontier::new(&model, Budget::new(bytes), Some(&listing))).unwrap();
    if let Outcome::Diagram(diagram) = &outcome {
        diagram.list(&|options| listing.offer(options), &Halt::default()).unwrap();
    }
    let solutions = solutions.lock().unwrap().clone();
    assert_eq!(outcome.count(), solutions.len().into());
    solutions
}

/// The item names and the option lines of dominoes on a board.
fn dominoes(rows: usize, columns: usize) -> (String, String) {
    let (mut items, mut options) = (String::new(), String::new());
    for cell in 0..rows * columns {
        write!(items, "c{cell} ").unwrap();
        let right = Some(cell + 1).filter(|next| next % columns > 0);
        let below = Some(cell + columns).filter(|&next| next < rows * columns);
        options.extend(right.into_iter().chain(below).map(|next| format!("c{cell} c{next}\n")));
    }
    (items, options)
}

fn fibonacci(n: usize) -> BigUint {
    (0..n).fold((BigUint::ZERO, BigUint::from(1u8)), |(a, b), _| (b.clone(), a + b)).0
}

#[test]
fn the_solutions_are_those_of_brute_force() {
    for seed in 0..1500 {
        let problem = random_problem(seed, features_of(seed));
        let mut solutions = list(&problem, 1 << 30);
        solutions.sort();
        assert_eq!(solutions, brute_force(&problem), "seed {seed}");
    }
}

#[test]
fn counts_grow_to_any_length() {
    let (items, options) = dominoes(2, 1000);
    assert_eq!(count(&format!("{items}\n{options}"), 1 << 20), Some(fibonacci(1001)));
}

#[test]
fn independent_factors_take_no_room_in_the_layers() {
    let (mut items, mut options) = dominoes(10, 10);
    for item in 0..20_000 {
        write!(items, "i{item} ").unwrap();
        options += &format!("i{item}\n").repeat(4);
    }
    let expected = BigUint::from(258_584_046_368u64) << 40_000;
    assert_eq!(count(&format!("{items}\n{options}"), 300_000), Some(expected));
}

#[test]
fn a_state_may_be_many_words() {
    // The first item sets every secondary one to the same colour, and the others must agree.
    for (secondaries, colors) in [(40, 3), (100, 7), (300, 2), (300, 20)] {
        let names = String::from_iter((0..secondaries).map(|item| format!(" s{item}")));
        let mut text = format!("a b c |{names}\n");
        for (item, color) in (0..3 * colors).map(|option| (["a", "b", "c"][option % 3], option / 3))
        {
            text += item;
            text.extend((0..secondaries).map(|secondary| format!(" s{secondary}:{color}")));
            text += "\n";
        }
        assert_eq!(count(&text, 1 << 24), Some(colors.into()));
    }
}

#[test]
fn ranks_mean_the_same_when_the_edges_do_not_fit() {
    let (items, options) = dominoes(12, 12);
    let model = order::restate(&parse(format!("{items}\n{options}").as_bytes()).unwrap()).problem;
    let [ample, tight] = [1 << 30, 400_000].map(|bytes| {
        let frontier =
            Frontier::with_steps(&model, Budget::new(bytes), Optimizer::new(&model).steps());
        let Some(Outcome::Diagram(diagram)) = finish(frontier) else { panic!("no diagram") };
        let count = diagram.count.clone();
        assert_eq!(count, 53_060_477_521_960_000u64.into());
        let (ranks, mut solutions) =
            (Vec::from_iter((0..50u8).map(|part| &count * part / 50u8)), vec![]);
        let sink = &mut |options: &[u32]| {
            solutions.push(options.to_vec());
            Ok(())
        };
        diagram.unrank(&ranks, &Halt::default(), sink).unwrap();
        solutions
    });
    assert_eq!(ample, tight);
    for solution in ample {
        let entries = solution.iter().flat_map(|&option| model.entries(option));
        let mut cells = Vec::from_iter(entries.map(|entry| entry.item.0));
        cells.sort_unstable();
        assert_eq!(cells, Vec::from_iter(0..144));
    }
}

#[test]
fn with_no_room_it_gives_up() {
    let (items, options) = dominoes(12, 12);
    assert_eq!(count(&format!("{items}\n{options}"), 10_000), None);
}

//! Whatever the beam finds must be a solution, and it must find one where the search is lost.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::Mutex;

use rand::RngExt;

use super::*;
use crate::fast::race::Listing;
use crate::problem::Problem;
use crate::testing::{brute_force, fuzz_rounds};

/// The solutions that a beam finds in about `work`, and whether it took the problem for a packing.
fn found(problem: &Problem, course: Course, limit: usize, work: u64) -> (Vec<Vec<u32>>, bool) {
    let (model, solutions) = (&Model::as_written(problem), Mutex::new(Vec::new()));
    let sink = |options: &[u32]| {
        solutions.lock().unwrap().push(options.to_vec());
        Ok(())
    };
    let (listing, halt) = (Listing::new(&sink), Halt::default());
    let quota = Quota { limit, listing: Some(&listing) };
    let mut beam = Beam::new(model, course, quota, &Budget::new(1 << 28));
    while beam.work < work && matches!(beam.advance(work, &halt).0, Turn::Paused | Turn::UsedUp) {}
    (solutions.lock().unwrap().clone(), beam.rounds.is_some())
}

/// Rods on a line of cells. Some are needed twice, and some, like some cells, may be left out.
fn rods(seed: u64) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (mut text, mut options, mut cells) = (String::new(), String::new(), 0);
    let mut pieces = Vec::new();
    for piece in 0..4 {
        let (len, copies) = (rng.random_range(2..5), rng.random_range(1..3));
        write!(text, "{}{copies}|p{piece} ", if seed % 5 == piece { "0:" } else { "" }).unwrap();
        pieces.push((piece, len));
        cells += len * copies;
    }
    let spare = seed as usize % 2;
    for cell in 0..cells + spare {
        write!(text, "{}c{cell} ", if cell == cells { "| " } else { "" }).unwrap();
    }
    for (piece, len) in pieces {
        for first in (0..=cells + spare - len).filter(|_| rng.random_bool(0.6)) {
            let own = String::from_iter((first..first + len).map(|cell| format!(" c{cell}")));
            write!(options, "\np{piece}{own}").unwrap();
        }
    }
    crate::input::parse((text + &options).as_bytes()).unwrap()
}

#[test]
fn it_finds_only_solutions_and_some_of_any_small_packing() {
    let mut solved = 0;
    for seed in 0..fuzz_rounds(100) {
        let problem = rods(seed);
        let all = BTreeSet::from_iter(brute_force(&problem));
        for course in [Course::Rows, Course::Diagonals] {
            let (solutions, is_packing) = found(&problem, course, 3, 5_000_000);
            assert!(solutions.iter().all(|solution| all.contains(solution)), "seed {seed}");
            assert_eq!(solutions.is_empty(), all.is_empty() || !is_packing, "seed {seed}");
            solved += usize::from(!solutions.is_empty());
        }
    }
    assert!(solved > 40, "{solved}");
}

#[test]
fn it_fills_a_square_with_k_squares_of_each_side_k() {
    let square = |row: usize, column: usize, side: usize| {
        let cell = |at: usize| format!(" {},{}", row + at / side, column + at % side);
        String::from_iter((0..side * side).map(cell))
    };
    let mut text =
        String::from_iter((1..=8).map(|side| format!(" {side}|#{side}"))) + &square(0, 0, 36);
    for side in 1..=8 {
        for at in 0..(37 - side) * (37 - side) {
            write!(text, "\n#{side}{}", square(at / (37 - side), at % (37 - side), side)).unwrap();
        }
    }
    let problem = crate::input::parse(text.as_bytes()).unwrap();
    let (solutions, _) = found(&problem, Course::Rows, 1, 20_000_000_000);
    let entries = solutions[0].iter().flat_map(|&option| &problem.options[option as usize]);
    let mut uses = vec![0; problem.item_count()];
    entries.for_each(|entry| uses[entry.item.index()] += 1);
    assert_eq!(uses, Vec::from_iter(problem.bounds.iter().map(|bounds| bounds.lower)));
}

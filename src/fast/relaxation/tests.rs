//! No argument may refute a problem that has a solution, and each must refute its classic cases.

use std::fmt::Write;

use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::congruence::{Congruence, MODULI, unmet_divisor};
use super::descent::Descent;
use super::*;
use crate::bits::Model;
use crate::fast::methods::refutation::Refutation;
use crate::fast::race::{Method, Outcome, Turn};
use crate::fast::restatements::area::restate as tighten;
use crate::input;
use crate::problem::Problem;
use crate::run::Halt;
use crate::run::memory::Budget;
use crate::testing::{brute_force, features_of, fuzz_rounds, random_problem};

fn is_refuted(problem: &Problem, bytes: usize) -> bool {
    let model = Model::as_written(problem);
    let mut refutation = Refutation::new(&model, &Budget::new(bytes));
    loop {
        match refutation.advance(1000, &Halt::default()).0 {
            Turn::Paused => {}
            turn => return matches!(turn, Turn::Ended(Outcome::Refuted(_))),
        }
    }
}

/// Whether the sizes, the least squares and the congruences refute it, each on its own.
fn verdicts(problem: &Problem) -> [bool; 3] {
    let system = System::new(&Model::as_written(problem));
    let Some(root) = system.root() else { return [true; 3] };
    let mut descent = Descent::new(&system, &root);
    let by_weights = std::iter::repeat_with(|| descent.step(&system, &root)).flatten().next();
    let by_parity = MODULI.into_iter().any(|modulus| {
        let mut congruence = Congruence::new(&system, &root, modulus);
        let mut steps =
            std::iter::repeat_with(|| congruence.step(&system, &root, &mut 0)).flatten();
        steps.next() == Some(true)
    });
    [unmet_divisor(&system, &root).is_some(), matches!(by_weights, Some(Some(_))), by_parity]
}

fn shuffled(
    mut primary: Vec<String>,
    secondary: &str,
    mut options: Vec<String>,
    seed: u64,
) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    primary.shuffle(rng);
    options.shuffle(rng);
    let text = format!("{} | {secondary}\n{}\n", primary.join(" "), options.join("\n"));
    input::parse(text.as_bytes()).unwrap()
}

/// A square board less some cells, for any number of some shapes and of their transposes.
fn tiling(side: usize, holes: &[(usize, usize)], shapes: &[&[(usize, usize)]]) -> Problem {
    let name =
        |(x, y)| (x < side && y < side && !holes.contains(&(x, y))).then(|| format!("{x},{y}"));
    let cells = (0..side * side).map(|cell| (cell / side, cell % side));
    let mut options = Vec::new();
    for (x, y) in cells.clone() {
        for shape in shapes {
            let turns = [|(a, b)| (a, b), |(a, b)| (b, a)];
            let place = |turn: fn(_) -> _| {
                let names = shape.iter().map(|&cell| turn(cell)).map(|(a, b)| name((x + a, y + b)));
                Some(names.collect::<Option<Vec<_>>>()?.join(" "))
            };
            options.extend(turns.into_iter().filter_map(place));
        }
    }
    shuffled(cells.filter_map(name).collect(), "", options, side as u64)
}

/// A cover, hidden among options that agree with it in nothing but their length.
fn planted(seed: u64) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (items, length) = (rng.random_range(6..50), rng.random_range(2..6));
    let mut uses = vec![0; items];
    let mut options = Vec::new();
    let hidden = rng.random_range(1..items);
    for option in 0..hidden + rng.random_range(0..items) {
        let mut text = String::new();
        for item in rand::seq::index::sample(rng, items, length) {
            uses[item] += usize::from(option < hidden);
            write!(text, "p{item} ").unwrap();
        }
        let color = if option < hidden { ":a" } else { ["", ":a", ":b"].choose(rng).unwrap() };
        options.push(format!("{text} s{}{color}", rng.random_range(0..3)));
    }
    let primary = uses.iter().enumerate().map(|(item, &uses)| match uses {
        _ if uses == 0 || rng.random_ratio(1, 20) => format!("{uses}:{}|p{item}", uses + 1),
        _ => format!("{uses}|p{item}"),
    });
    shuffled(primary.collect(), "s0 s1 s2", options, seed)
}

#[test]
fn only_problems_with_no_solution_are_refuted() {
    let (mut hopeless, mut refuted) = (0, 0);
    for seed in 0..fuzz_rounds(2000) {
        let problem = random_problem(seed, features_of(seed));
        if brute_force(&problem).is_empty() {
            hopeless += 1;
            refuted += usize::from(is_refuted(&problem, usize::MAX));
        } else {
            assert!(!is_refuted(&problem, usize::MAX), "seed {seed}");
        }
    }
    assert!(10 * refuted > 9 * hopeless, "{refuted} of {hopeless}");
}

#[test]
fn no_argument_refutes_a_planted_cover() {
    for seed in 0..fuzz_rounds(400) {
        assert_eq!(verdicts(&planted(seed)), [false; 3], "seed {seed}");
    }
}

#[test]
fn each_argument_settles_its_classic() {
    let domino: &[_] = &[(0, 0), (0, 1)];
    let rod: &[_] = &[(0, 0), (0, 1), (0, 2), (0, 3)];
    let tees: [&[_]; 2] = [&[(0, 0), (0, 1), (0, 2), (1, 1)], &[(1, 0), (1, 1), (1, 2), (0, 1)]];
    assert_eq!(verdicts(&tiling(9, &[], &[domino])), [true; 3]);
    assert_eq!(verdicts(&tiling(12, &[(0, 0), (11, 11)], &[domino])), [false, true, true]);
    assert_eq!(verdicts(&tiling(14, &[], &[rod])), [false, true, true]);
    assert!(matches!(verdicts(&tiling(14, &[], &tees)), [false, _, true]));
    assert_eq!(verdicts(&tiling(12, &[], &[rod])), [false; 3]);
    assert_eq!(verdicts(&tiling(12, &[], &tees)), [false; 3]);
}

#[test]
fn colors_count_in_a_refutation() {
    // Each of five pigeons writes its name in one of four holes.
    let options = (0..20).map(|at| format!("p{0} h{1}:{0}", at / 4, at % 4)).collect();
    let problem =
        shuffled((0..5).map(|pigeon| format!("p{pigeon}")).collect(), "h0 h1 h2 h3", options, 0);
    assert!(is_refuted(&problem, usize::MAX));
    assert!(!is_refuted(&problem, 100), "it must keep within its memory");
}

/// Pieces of a few sizes, and cells that have fillers or may stay empty, or neither.
fn packing(seed: u64) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (mut primary, mut secondary, mut options) = (Vec::new(), String::from("s"), Vec::new());
    let (mut area, cells) = (0, rng.random_range(5..12));
    for piece in 0..rng.random_range(1..4) {
        let (copies, size) = (rng.random_range(1..3), rng.random_range(2..4));
        primary.push(format!("{copies}:{}|P{piece}", copies + usize::from(rng.random_ratio(1, 5))));
        area += copies * size;
        for _ in 0..24 / (area + 2) + 3 {
            let size = size + usize::from(rng.random_ratio(1, 8));
            let cells = rand::seq::index::sample(rng, cells, size);
            let cells = String::from_iter(cells.iter().map(|cell| format!(" c{cell}")));
            options
                .push(format!("P{piece}{cells}{}", ["", "", " s:a", " s:b"].choose(rng).unwrap()));
        }
    }
    let usual = rng.random_range(0..3);
    for cell in 0..cells {
        match if rng.random_ratio(1, 8) { rng.random_range(0..4) } else { usual } {
            0 => write!(secondary, " c{cell}").unwrap(),
            1 => primary.push(format!("0:1|c{cell}")),
            kind => {
                primary.push(format!("c{cell}"));
                options.extend((kind == 2).then(|| format!("c{cell}")));
            }
        }
    }
    shuffled(primary, &secondary, options, seed)
}

#[test]
fn a_tightened_problem_has_the_same_solutions() {
    let mut solvable = 0;
    for seed in 0..fuzz_rounds(1500) {
        let problem =
            if seed % 2 == 0 { packing(seed) } else { random_problem(seed, features_of(seed / 2)) };
        let Some(tightened) = tighten(&problem) else { continue };
        let origins = |solution: &Vec<u32>| {
            let origins = tightened.origins.of(solution);
            Vec::from_iter(origins.map(|origin| origin as u32))
        };
        let mut solutions = Vec::from_iter(brute_force(&tightened.problem).iter().map(origins));
        solutions.sort();
        assert_eq!(solutions, brute_force(&problem), "seed {seed}");
        solvable += usize::from(!solutions.is_empty());
    }
    assert!(solvable > 30, "{solvable}");
}

#[test]
fn the_fillers_of_a_tight_packing_are_counted() {
    let text = "2|P a b c d e\nP a b\nP c d\nP d e\nP b c d e\na\nb\nc\nd\ne\n";
    let problem = tighten(&input::parse(text.as_bytes()).unwrap()).unwrap().problem;
    assert_eq!(problem.bounds[6..], [crate::problem::Bounds::ONCE]);
    // The long option is too wasteful, and only `c` and `e` can be left to a filler.
    assert_eq!(problem.item_sizes()[..], [3, 1, 1, 2, 2, 2, 2]);
    assert!(tighten(&input::parse(text.replace("2|P", "P").as_bytes()).unwrap()).is_none());
}

#[test]
fn a_few_distinct_pieces_with_many_gaps_are_left_alone() {
    // Pieces of five cells on a ring, which has two cells to spare.
    let is_tightened = |pieces: &[&str], cells: usize| {
        let mut options = Vec::new();
        for (name, start) in pieces.iter().flat_map(|it| (0..cells).map(move |start| (it, start))) {
            let own = String::from_iter((start..start + 5).map(|at| format!(" {}", at % cells)));
            options.push(format!("{}{own}", name.trim_start_matches("3|")));
        }
        let cells = String::from_iter((0..cells).map(|cell| format!("{cell} ")));
        tighten(&shuffled(pieces.iter().map(|&it| it.into()).collect(), &cells, options, 0))
            .is_some()
    };
    assert!(!is_tightened(&["A", "B", "C"], 17));
    assert!(is_tightened(&["3|A"], 17));
    assert!(is_tightened(&["A", "B", "C", "D", "E", "F"], 32));
}

#[test]
fn straight_trominoes_leave_their_hole_in_one_of_four_cells() {
    let cells = Vec::from_iter((0..64).map(|cell| cell.to_string()));
    let across =
        (0..64).filter(|cell| cell % 8 < 6).map(|at| format!("I {at} {} {}", at + 1, at + 2));
    let down = (0..48).map(|at| format!("I {at} {} {}", at + 8, at + 16));
    let options = across.chain(down).chain(cells.clone()).collect();
    let problem = shuffled([cells, vec!["21|I".into()]].concat(), "", options, 0);
    let tightened = tighten(&problem).unwrap();
    let kept = tightened.origins.options.iter().flatten().map(|&it| &problem.options[it as usize]);
    let mut holes =
        Vec::from_iter(kept.filter(|kept| kept.len() == 1).map(|hole| problem.name(hole[0].item)));
    holes.sort();
    assert_eq!(holes, [b"18", b"21", b"42", b"45"]);
}

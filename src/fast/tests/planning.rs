//! Families on which the search alone is lost. Each must be settled within a bound on the work.

use std::fmt::Write;

use num_bigint::BigUint;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::{list, resources};
use crate::fast::{Solver, cheapest, count};
use crate::input::parse;
use crate::problem::Problem;

/// About a tenth of a second.
const MAX_WORK: u64 = 500_000_000;

/// Each vertex takes one colour, which no neighbour has.
fn coloring(vertices: usize, edges: &[(usize, usize)], colors: usize) -> Problem {
    let mut options =
        Vec::from_iter((0..vertices * colors).map(|at| format!("\nv{}", at / colors)));
    let mut text = String::from_iter((0..vertices).map(|vertex| format!("v{vertex} "))) + "|";
    for (edge, &(one, other)) in edges.iter().enumerate() {
        for color in 0..colors {
            for line in [one, other].map(|vertex| vertex * colors + color) {
                write!(options[line], " e{edge}.{color}").unwrap();
            }
            write!(text, " e{edge}.{color}").unwrap();
        }
    }
    parse((text + &options.concat()).as_bytes()).unwrap()
}

/// Random edges, none of which joins two vertices that are alike modulo `classes`.
fn planted_edges(vertices: usize, classes: usize, chance: f64) -> Vec<(usize, usize)> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let pairs = (0..vertices).flat_map(|one| (0..one).map(move |other| (one, other)));
    pairs
        .filter(|(one, other)| one % classes != other % classes && rng.random_bool(chance))
        .collect()
}

fn within_bound<T>(problem: &Problem, question: impl FnOnce(&Solver) -> T) -> T {
    let resources = resources(1 << 28);
    let answer = question(&Solver::new(problem, &resources));
    assert!(resources.log.work() < MAX_WORK, "{}", resources.log.work());
    answer
}

#[test]
fn the_colourings_of_a_random_two_tree_are_counted() {
    let (rng, mut edges) = (&mut ChaCha8Rng::seed_from_u64(0), vec![(0, 1)]);
    for vertex in 2..200 {
        let (one, other) = edges[rng.random_range(0..edges.len())];
        edges.extend([(one, vertex), (other, vertex)]);
    }
    let run = within_bound(&coloring(200, &edges, 4), |solver| count(solver, None, 1, &mut |_| ()));
    assert_eq!(run.unwrap().totals.solutions.0, BigUint::from(4u8 * 3) << 198);
}

#[test]
fn a_timetable_is_found() {
    let problem = coloring(120, &planted_edges(120, 8, 0.3), 9);
    assert_eq!(within_bound(&problem, |solver| list(solver, 1, 1)).len(), 1);
}

#[test]
fn a_hidden_clique_that_has_too_few_colours_is_found() {
    let mut edges = planted_edges(48, 12, 0.2);
    edges.retain(|&(one, _)| one >= 14);
    edges.extend((0..14).flat_map(|one| (0..one).map(move |other| (one, other))));
    assert_eq!(within_bound(&coloring(48, &edges, 13), |solver| list(solver, 1, 1)).len(), 0);
}

#[test]
fn the_cheapest_matching_pairs_up_odd_clusters() {
    // Twelve clusters of five points lie along a line, 1,000 apart. Within each, all pairs cost 1.
    let mut text = String::from_iter((0..60).map(|point| format!("p{point} ")));
    for (one, other) in (0..60).flat_map(|one| (0..one).map(move |other| (one, other))) {
        write!(text, "\np{one} p{other} |{}", (1000 * (one / 5 - other / 5)).max(1)).unwrap();
    }
    let (problem, resources) = (parse(text.as_bytes()).unwrap(), resources(1 << 28));
    let question = (&problem, problem.costs.as_ref().unwrap());
    let ranked = cheapest(question, &resources, 1, 1, &mut |_| ()).unwrap();
    assert_eq!(ranked.covers[0].cost, (6 * 1000 + 12 * 2).into());
    assert!(resources.log.work() < MAX_WORK, "{}", resources.log.work());
}

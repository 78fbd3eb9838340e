//! The paths of DLX6's diagram against brute force.

use crate::knuth::flags::Flags;
use crate::knuth::tests::{matchings, printed};
use crate::problem::{Features, Problem};
use crate::testing::{brute_force, random_problem, search};

/// The solutions in the printed diagram, in the form that `brute_force` gives them.
fn paths(problem: &Problem, flags: Flags) -> Vec<Vec<u32>> {
    let (outcome, text) = printed("dlx6", problem, &Flags { solution_spacing: Some(1), ..flags });
    let mut families: Vec<Vec<Vec<u32>>> = vec![vec![], vec![vec![]]];
    for line in text.lines() {
        let fields = Vec::from_iter(line.split([':', '~', '?', ')']));
        let [node, without, with] =
            [0, 3, 4].map(|field| usize::from_str_radix(fields[field], 16).unwrap());
        assert_eq!(node, families.len());
        // The last line has option 0, and only names the root.
        let option = fields[2].parse::<u32>().unwrap().checked_sub(1);
        let with = families[with].iter().map(|set| set.iter().copied().chain(option).collect());
        families.push(families[without].iter().cloned().chain(with).collect());
    }
    let mut solutions = families.pop().unwrap();
    solutions.iter_mut().for_each(|set| set.sort());
    solutions.sort();
    assert_eq!(outcome.meter.solutions, solutions.len() as u64);
    solutions
}

#[test]
fn the_paths_are_the_solutions_of_brute_force() {
    for seed in 0..600 {
        let problem = &random_problem(seed, Features::Colors);
        let expected = brute_force(problem);
        for dice in [None, Some(seed as i64)] {
            assert_eq!(
                paths(problem, Flags { seed: dice, ..Flags::default() }),
                expected,
                "{seed}"
            );
        }
        let some = paths(problem, Flags { max_zdd_nodes: Some(4), ..Flags::default() });
        assert!(some.iter().all(|solution| expected.contains(solution)), "{seed}");
    }
}

#[test]
fn subproblems_that_differ_in_a_colour_are_told_apart() {
    let problem = &matchings(Features::Colors);
    assert_eq!(search(problem, "dlx6").solutions, search(problem, "dlx2").solutions);
}

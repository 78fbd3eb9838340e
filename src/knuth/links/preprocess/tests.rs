//! The solutions of DLX-PRE's output against brute force.

use super::ORIGINS;
use crate::input;
use crate::knuth::flags::Flags;
use crate::knuth::tests::printed;
use crate::problem::Features;
use crate::testing::{brute_force, random_problem};

#[test]
fn the_reduced_problem_has_the_same_solutions() {
    let mut reduced_and_solvable = 0;
    for seed in 0..1000 {
        let problem = &random_problem(seed, Features::Colors);
        let (verbosity, last_round) = (Some(ORIGINS), (seed % 4 == 0).then_some(2));
        let (_, text) =
            printed("dlx-pre", problem, &Flags { verbosity, last_round, ..Flags::default() });
        let origins =
            text.lines().filter_map(|line| line.strip_prefix("| (from ")?.strip_suffix(')'));
        let origins = Vec::from_iter(origins.map(|number| number.parse::<u32>().unwrap() - 1));

        let mut solutions = brute_force(&input::parse(text.as_bytes()).unwrap());
        for solution in &mut solutions {
            solution.iter_mut().for_each(|option| *option = origins[*option as usize]);
            solution.sort();
        }
        solutions.sort();
        assert_eq!(solutions, brute_force(problem), "seed {seed}");
        reduced_and_solvable +=
            u32::from(origins.len() < problem.options.len() && !solutions.is_empty());
    }
    assert!(reduced_and_solvable > 100);
}

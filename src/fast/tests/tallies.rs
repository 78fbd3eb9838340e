//! Tallies by the search, with and without symmetries, and by the frontier.

use num_bigint::BigUint;

use super::{any_problem, each_solver, list, resources, without_search};
use crate::fast::methods::frontier::Frontier;
use crate::fast::questions::tally::Tallies;
use crate::fast::race::Outcome;
use crate::fast::{By, Solver, tally};
use crate::problem::Problem;
use crate::run::Stop;
use crate::run::memory::Budget;
use crate::testing::{brute_force, features_of, symmetric_problem};

fn tallies_of(keys: impl Iterator<Item = i128>) -> Tallies {
    let mut tallies = Tallies::new();
    keys.for_each(|key| *tallies.entry(key).or_default() += 1u8);
    tallies
}

/// Returns how many of the runs had memory enough.
fn check(problem: &Problem, solutions: &[Vec<u32>], seed: u64) -> usize {
    let values = Vec::from_iter(
        (0..problem.options.len() as i128)
            .map(|it| [1, it % 2, it * it % 7 - 3][seed as usize % 3]),
    );
    let uses = tallies_of(solutions.iter().flatten().map(|&option| option.into()));
    let sums =
        tallies_of(solutions.iter().map(|it| it.iter().map(|&it| values[it as usize]).sum()));
    let complete = std::cell::Cell::new(0);
    each_solver(problem, seed, 3, |solver, split| {
        for (by, expected) in [(By::Option, &uses), (By::Sum(&values), &sums)] {
            let (run, tallies) = tally(solver, by, split.threads, &mut |_| ()).unwrap();
            if run.stop != Some(Stop::OutOfMemory) {
                assert_eq!((run.stop, &tallies), (None, expected), "seed {seed}");
                assert_eq!(run.totals.solutions.0, solutions.len().into(), "seed {seed}");
                complete.update(|complete| complete + 1);
            }
        }
    });
    complete.get()
}

#[test]
fn they_are_those_of_brute_force() {
    let runs = (0..400)
        .map(|seed| (any_problem(seed), seed))
        .map(|(it, seed)| check(&it, &brute_force(&it), seed));
    assert!(runs.sum::<usize>() > 2000);
}

#[test]
fn on_symmetric_problems_they_are_those_of_the_list() {
    let runs = (0..16).map(|seed| {
        let problem = symmetric_problem(seed, features_of(seed));
        check(&problem, &list(&Solver::new(&problem, &resources(1 << 26)), usize::MAX, 1), seed)
    });
    assert!(runs.sum::<usize>() > 60);
}

/// The counts take several limbs, there are several factors, and the edges do not fit at once.
#[test]
fn a_diagram_tallies_the_same_in_little_memory() {
    let mut text = String::from_iter((0..3).map(|part| format!("150|a{part} ")));
    text.extend((0..900).map(|option| format!("\na{}", option / 300)));
    let (problem, resources) = (crate::input::parse(text.as_bytes()).unwrap(), resources(1 << 26));
    let solver = Solver::new(&problem, &resources);
    for bytes in [1 << 26, 1 << 20] {
        let frontier = Frontier::new(solver.engine().model, Budget::new(bytes), None);
        let Some(Outcome::Diagram(diagram)) = without_search(&solver, vec![Box::new(frontier)])
        else {
            panic!("no diagram in {bytes} bytes")
        };
        let half: BigUint = &diagram.count / 2u8;
        assert_eq!(diagram.uses(&resources.halt).unwrap(), vec![half; 900]);
        assert_eq!(
            diagram.distribution(&[1; 900], &resources.halt).unwrap(),
            [(450, diagram.count.clone())]
        );
    }
}

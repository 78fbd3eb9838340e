use super::*;
use crate::fast::tests::{any_problem, resources};
use crate::input::parse;
use crate::problem::{Bounds, Color, Lists};
use crate::testing::brute_force;

fn conflict(problem: &Problem, choices: usize) -> Option<Conflict> {
    match explain(problem, choices, true, &resources(1 << 26), &mut |_| ()).unwrap() {
        Explanation::Conflict(conflict) => Some(conflict),
        Explanation::Solvable => None,
        Explanation::Unknown(stop) => panic!("{stop:?}"),
    }
}

/// By brute force. A secondary item that is no limit gets the same colour from every option.
fn can_be_met(problem: &Problem, holds: impl Fn(Condition) -> bool) -> bool {
    let (mut loose, mut terms) = (problem.clone(), Lists::default());
    for (item, bounds) in loose.bounds.iter_mut().enumerate() {
        bounds.lower *= u32::from(holds(Side::Need.of(item)));
        bounds.upper = if holds(Side::Limit.of(item)) { bounds.upper } else { Bounds::MAX };
    }
    let is_useful = |&option: &usize| {
        problem.options[option].iter().any(|it| loose.bounds_of(it.item.index()).lower > 0)
    };
    for option in (0..problem.options.len()).filter(is_useful) {
        terms.push(problem.terms(option).map(|(mut entry, weight)| {
            if !problem.is_primary(entry.item) && !holds(Side::Limit.of(entry.item.index())) {
                entry.color = Color(1);
            }
            (entry, weight)
        }));
    }
    loose.set_terms(&terms);
    !brute_force(&loose).is_empty()
}

#[test]
fn a_conflict_has_no_solution_and_nothing_to_spare() {
    let mut large = 0;
    for seed in 0..1500 {
        let problem = any_problem(seed);
        let choices = usize::from(seed % 5 == 0 && problem.bounds[0] == Bounds::NEVER);
        let Some(Conflict { conditions, .. }) = conflict(&problem, choices) else {
            assert!(can_be_met(&problem, |_| true), "seed {seed}");
            continue;
        };
        assert!(!can_be_met(&problem, |it| conditions.contains(&it)), "seed {seed}");
        for &spare in &conditions {
            let is_choice = |it: Condition| it.item.index() < choices;
            // A choice is needed beside everything else, and a need beside every limit.
            let is_added = |it: Condition| {
                !is_choice(it)
                    && (is_choice(spare) || (spare.side, it.side) == (Side::Need, Side::Limit))
            };
            assert!(
                can_be_met(&problem, |it| it != spare
                    && (conditions.contains(&it) || is_added(it))),
                "seed {seed}"
            );
        }
        large += usize::from(conditions.len() > 2);
    }
    assert!(large > 50, "{large}");
}

#[test]
fn a_counting_argument_gives_its_sum() {
    for (text, sum) in [
        ("3|a\na\na", Sum::Supply { need: 3, most: 2 }),
        ("a b 0:4|c\na 2|c\nb 3|c\nb 4|c", Sum::Room { needs: 2, places: 5, limits: 1, room: 4 }),
        (
            "a b c | x y\na x:1\na y:1\nb x:2\nb y:2\nc x:3\nc y:3",
            Sum::Cliques { needs: 3, options: 3, cliques: 2 },
        ),
        ("a b c\na b\nb c\na c", Sum::Divisor { items: 3, need: 3, divisor: 2 }),
    ] {
        assert_eq!(conflict(&parse(text.as_bytes()).unwrap(), 0).unwrap().sum, Some(sum));
    }
}

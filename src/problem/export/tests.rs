//! Each format is read back by the simplest means, and must have the problem's solutions.

use std::collections::BTreeMap;

use cadical_sys::{CaDiCal, Status};
use num_bigint::BigInt;

use super::*;
use crate::input::parse;
use crate::problem::Features;
use crate::testing::{brute_force, random_problem, weighted_problem};

/// Those with few enough options to try every set.
fn problems() -> impl Iterator<Item = (u64, Problem)> {
    let problem = |seed| {
        if seed % 2 == 0 { weighted_problem(seed) } else { random_problem(seed, Features::All) }
    };
    let problems = (0..400).map(move |seed| (seed, problem(seed).numbered_as_read(Vec::new())));
    problems.filter(|(_, problem)| problem.options.len() <= 9)
}

fn text(target: Target, problem: &Problem, objective: Option<&Objective>) -> String {
    let mut text = Vec::new();
    write(target, problem, objective, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// The sets of options that are accepted, in sorted order.
fn accepted(problem: &Problem, mut accepts: impl FnMut(&[u32]) -> bool) -> Vec<Vec<u32>> {
    let options = problem.options.len() as u32;
    let sets =
        (0..1 << options).map(|bits| Vec::from_iter((0..options).filter(|it| bits >> it & 1 == 1)));
    let mut sets = Vec::from_iter(sets.filter(|set| accepts(set)));
    sets.sort();
    sets
}

/// Coefficients by variable, and the least and the most that they may add up to.
type Row = (BTreeMap<usize, i64>, [i64; 2]);

fn solutions_of_rows(problem: &Problem, rows: &[Row]) -> Vec<Vec<u32>> {
    let sum =
        |row: &Row, values: &[usize]| values.iter().filter_map(|it| row.0.get(it)).sum::<i64>();
    accepted(problem, |set| {
        // A further variable is 1 if a row that has just it and a chosen option asks for that.
        let mut ones = Vec::from_iter(set.iter().map(|&option| option as usize + 1));
        for row in rows.iter().filter(|row| row.0.values().sum::<i64>() == 0 && row.0.len() == 2) {
            if sum(row, &ones) != 0 {
                ones.extend(
                    row.0
                        .keys()
                        .filter(|it| !ones.contains(it) && **it > problem.options.len())
                        .copied()
                        .collect::<Vec<_>>(),
                );
            }
        }
        rows.iter().all(|row| (row.1[0]..=row.1[1]).contains(&sum(row, &ones)))
    })
}

#[test]
fn opb_has_the_same_solutions() {
    for (seed, problem) in problems() {
        let text = text(Target::Opb, &problem, None);
        let rows = Vec::from_iter(text.lines().filter(|line| !line.starts_with('*')).map(|line| {
            let words = Vec::from_iter(line.split(' '));
            let [terms @ .., relation, bound, ";"] = &words[..] else { panic!("{line}") };
            let terms = terms
                .chunks(2)
                .map(|term| (term[1][1..].parse().unwrap(), term[0].parse().unwrap()));
            let bound = bound.parse().unwrap();
            (terms.collect(), [bound, if *relation == "=" { bound } else { i64::MAX }])
        }));
        assert!(text.lines().next().unwrap().ends_with(&format!("#constraint= {}", rows.len())));
        assert_eq!(solutions_of_rows(&problem, &rows), brute_force(&problem), "seed {seed}");
    }
}

#[test]
fn mps_has_the_same_solutions() {
    for (seed, problem) in problems() {
        let (text, mut rows, mut section) =
            (text(Target::Mps, &problem, None), BTreeMap::<&str, Row>::new(), "");
        for line in text.lines().filter(|line| !line.starts_with('*') && !line.contains("MARKER")) {
            let words = Vec::from_iter(line.split_whitespace());
            match (section, &words[..]) {
                _ if !line.starts_with(' ') => section = words[0],
                ("ROWS", &[kind, row]) => {
                    let bounds = [
                        if kind == "L" { i64::MIN } else { 0 },
                        if kind == "G" { i64::MAX } else { 0 },
                    ];
                    rows.insert(row, (BTreeMap::new(), bounds));
                }
                ("BOUNDS", ["BV", ..]) => {}
                (_, &[owner, row, value]) => {
                    let ((terms, bounds), value) =
                        (rows.get_mut(row).unwrap(), value.parse().unwrap());
                    match section {
                        "COLUMNS" => _ = terms.insert(owner[1..].parse().unwrap(), value),
                        "RHS" => {
                            *bounds = bounds.map(|bound| if bound == 0 { value } else { bound })
                        }
                        _ => bounds[1] = bounds[0] + value,
                    }
                }
                _ => panic!("{line}"),
            }
        }
        assert_eq!(
            solutions_of_rows(&problem, &Vec::from_iter(rows.into_values())),
            brute_force(&problem),
            "seed {seed}"
        );
    }
}

fn sat_solver(problem: &Problem) -> CaDiCal {
    let mut solver = CaDiCal::new();
    let text = text(Target::Cnf, problem, None);
    let clauses = text.lines().filter(|line| !line.starts_with(['c', 'p']));
    clauses.flat_map(|line| line.split(' ')).for_each(|word| solver.add(word.parse().unwrap()));
    solver
}

fn satisfies(solver: &mut CaDiCal, options: usize, set: &[u32]) -> bool {
    (0..options as i32)
        .for_each(|it| solver.assume(if set.contains(&(it as u32)) { it + 1 } else { -it - 1 }));
    solver.solve() == Status::SATISFIABLE
}

#[test]
fn cnf_has_the_same_solutions() {
    for (seed, problem) in problems() {
        let mut solver = sat_solver(&problem);
        assert_eq!(
            accepted(&problem, |set| satisfies(&mut solver, problem.options.len(), set)),
            brute_force(&problem),
            "seed {seed}"
        );
    }
}

#[test]
fn cnf_keeps_a_long_row_to_one_option() {
    let mut solver =
        sat_solver(&parse(format!("0:1|a\n{}", "a\n".repeat(1200)).as_bytes()).unwrap());
    for (one, other) in (0..1200)
        .step_by(97)
        .flat_map(|one| [1, 35, 36, 600].map(|step| (one, (one + step) % 1200)))
    {
        assert!(
            satisfies(&mut solver, 1200, &[one]) && !satisfies(&mut solver, 1200, &[one, other])
        );
    }
}

#[test]
fn knuths_format_has_as_many_solutions_and_nothing_that_he_lacks() {
    for (seed, problem) in problems() {
        let converted = parse(text(Target::Knuth, &problem, None).as_bytes()).unwrap();
        assert!(!converted.is_weighted() && converted.bounds.iter().all(|it| it.upper < 100));
        let count = crate::testing::search(&converted, "dlx3").solutions;
        assert_eq!(count, brute_force(&problem).len() as u64, "seed {seed}");
    }
}

#[test]
fn knuths_format_shortens_names_and_colours_and_has_no_negative_cost() {
    let options = (0..70)
        .map(|color| format!("a_long_name cloth:c{color} |{}.5\ni1 cloth:c{color}\n", color - 9));
    let problem =
        parse(format!("a_long_name i1 | cloth\n{}", String::from_iter(options)).as_bytes())
            .unwrap();
    let text = text(Target::Knuth, &problem, Objective::stated(&problem, None).as_ref());
    assert!(
        text.contains("| i2 is a_long_name\n") && text.contains("| every solution costs 495 more"),
        "{text}"
    );
    let converted = parse(text.as_bytes()).unwrap();
    assert!(
        converted.names.iter().all(|it| it.len() <= 8)
            && converted.colors.iter().all(|it| it.len() == 1)
    );
    assert!(converted.costs.as_ref().unwrap().units.iter().all(|cost| *cost >= BigInt::ZERO));
    assert_eq!(crate::testing::search(&converted, "dlx2").solutions, 70);
}

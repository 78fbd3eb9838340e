//! No cut may cut off a cover, and each kind must be found where it is known to help.

use std::fmt::Write;

use rand::rngs::ChaCha8Rng;
use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::fast::relaxation::{NO_LIMIT, Relaxation, Start, Verdict};
use crate::fast::tests::any_problem;
use crate::problem::Problem;
use crate::testing::{brute_force, fuzz_rounds};

/// A few options for each of some decisions, which compete for items with limits, weights or colours.
/// Their relaxations are seldom whole.
fn crowded_problem(seed: u64) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (bounds, least) = (["", "0:1|", "0:1|"][seed as usize % 3], rng.random_range(0..12));
    let mut text = String::from_iter((0..5).map(|decision| format!("{bounds}d{decision} ")));
    text += &format!("{least}:17|k0 0:14|k1 | s0 s1 s2 s3 s4 s5 s6\n");
    for option in 0..15 {
        write!(text, "d{}", option % 5).unwrap();
        if seed % 4 < 2 {
            write!(text, " {}|k{}", rng.random_range(2..10), option % 2).unwrap();
        }
        for item in sample(rng, 7, [0, 1, 2, 2][seed as usize % 4]) {
            let color = if seed % 8 > 3 { ["", ":a", ":b"][rng.random_range(0..3)] } else { "" };
            write!(text, " s{item}{color}").unwrap();
        }
        text.push('\n');
    }
    crate::input::parse(text.as_bytes()).unwrap()
}

/// Makes rounds of cuts at a node of a random dive. Returns how many each separator found.
fn check_cuts(problem: &Problem, seed: u64) -> Option<[usize; 4]> {
    let (model, rng) = (&Model::as_written(problem), &mut ChaCha8Rng::seed_from_u64(seed));
    let system = &System::new(model);
    let mut residual = system.root()?;
    if seed.is_multiple_of(5) {
        let option = *residual.options(system).first()?;
        residual = system.narrow(&residual, &[option], |_| true)?;
    }
    let values = residual.values(system);
    let mut covers = brute_force(problem);
    covers.retain(|cover| {
        values
            .iter()
            .zip(0..)
            .all(|(value, option)| value.is_none_or(|it| it == cover.contains(&option)))
    });
    let costs = Vec::from_iter((0..system.option_count).map(|_| rng.random_range(-100..20)));
    let mut relaxation = Relaxation::new(model, system, &costs, 1 << 24);
    let (mut start, mut found) = (Start::default(), [0; 4]);
    for _ in 0..4 {
        let (relaxed, bound) = match relaxation.solve(&residual, &start, NO_LIMIT, |_| true) {
            Verdict::Solved(relaxed, bound) => (relaxed, bound),
            _ if covers.is_empty() => break,
            _ => panic!("seed {seed}: it has covers, but the relaxation has no solution"),
        };
        let point = &Point::new(model, system, &residual, &relaxed);
        let color_rows = relaxed.rows.iter().filter_map(|row| match &row.constraint {
            Constraint::Cut(cut) if cut.is_required => Some(Cut::clone(cut)),
            _ => None,
        });
        let kinds = [
            color_rows.collect(),
            cliques::separate(point, &bound, &mut 0),
            covers::separate(point, &point.fractions(), &mut 0),
            zero_half::separate(point, &point.fractions(), &mut 0),
        ];
        for (kind, cuts) in kinds.iter().enumerate() {
            found[kind] += cuts.len();
            for (cut, cover) in cuts.iter().flat_map(|cut| covers.iter().map(move |it| (cut, it))) {
                let taken = cut.terms.iter().filter(|term| cover.contains(&term.0));
                let sum: i64 = taken.map(|term| i64::from(term.1)).sum();
                assert!(
                    sum == cut.most || sum < cut.most && !cut.is_equation,
                    "seed {seed}: {cut:?}"
                );
            }
        }
        start = relaxation.start_near(&residual, &relaxed, &bound).with(kinds[1..].concat());
    }
    Some(found)
}

#[test]
fn every_cover_keeps_every_cut() {
    let mut found = [0; 4];
    for seed in 0..fuzz_rounds(1200) {
        for problem in [any_problem(seed), crowded_problem(seed)] {
            let counts = check_cuts(&problem, seed).unwrap_or_default();
            found.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
    }
    assert!(found.iter().all(|&count| count > 30), "{found:?}");
}

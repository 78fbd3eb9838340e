//! The ignored tests need `veripb` on the path.

use std::fmt::Write as _;
use std::process::Command;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::fast::cheapest;
use crate::fast::tests::{any_problem, resources};
use crate::input::parse;
use crate::problem::export::{self, Aim, Objective, Target};
use crate::testing::{features_of, symmetric_problem};

/// Pigeons and holes, where each hole is an item, a clique of clashes, or a colour for each pigeon.
/// The last pigeon may be heavy.
fn pigeons(seed: u64) -> Problem {
    let (holes, kind) = (2 + seed as usize / 4 % 5, seed % 4);
    let pairs = || (0..=holes).flat_map(|one| (0..one).map(move |other| (one, other)));
    let mut text = String::from_iter((0..=holes).map(|pigeon| format!("p{pigeon} ")));
    text += if kind == 3 { "" } else { "| " };
    for hole in 0..holes {
        match kind {
            1 => text.extend(pairs().map(|(one, other)| format!("h{hole}.{one}.{other} "))),
            3 => write!(text, "0:5|h{hole} ").unwrap(),
            _ => write!(text, "h{hole} ").unwrap(),
        }
    }
    for (pigeon, hole) in (0..=holes).flat_map(|pigeon| (0..holes).map(move |hole| (pigeon, hole)))
    {
        let own = pairs().filter(|pair| pair.0 == pigeon || pair.1 == pigeon);
        let entries = match kind {
            0 => format!("h{hole}"),
            1 => String::from_iter(own.map(|(one, other)| format!("h{hole}.{one}.{other} "))),
            2 => format!("h{hole}:{pigeon}"),
            _ => format!("{}|h{hole}", 3 + pigeon % 2),
        };
        write!(text, "\np{pigeon} {entries}").unwrap();
    }
    parse(text.as_bytes()).unwrap()
}

/// Langford pairs, which fail modulo 2, or rods of four cells in a square, which fail modulo 4.
fn parity(seed: u64) -> Problem {
    let (n, mut lines) = ([5, 6, 6, 9][seed as usize % 4], Vec::new());
    if seed % 4 == 2 {
        lines.push(String::from_iter((0..n * n).map(|cell| format!("{}.{} ", cell / n, cell % n))));
        for (line, first) in (0..n).flat_map(|line| (0..n - 3).map(move |first| (line, first))) {
            lines.push(String::from_iter((first..first + 4).map(|it| format!("{line}.{it} "))));
            lines.push(String::from_iter((first..first + 4).map(|it| format!("{it}.{line} "))));
        }
    } else {
        lines.push(String::from_iter((0..n).map(|k| format!("d{k} s{k} s{} ", n + k))));
        lines.extend(
            (0..n)
                .flat_map(|k| (k + 2..2 * n).map(move |at| format!("d{k} s{} s{at}", at - k - 2))),
        );
    }
    parse(lines.join("\n").as_bytes()).unwrap()
}

fn problem_and_objective(seed: u64) -> (Problem, Option<Objective>) {
    let problem = match seed % 10 {
        0 => pigeons(seed / 10),
        1 if seed < 40 => parity(seed / 10),
        1 | 2 => symmetric_problem(seed, features_of(seed / 10)),
        _ => any_problem(seed),
    };
    let (problem, rng) =
        (problem.numbered_as_read(Vec::new()), &mut ChaCha8Rng::seed_from_u64(seed));
    let (range, shift) = [(1..2, 0), (0..9, 0), (-9..9, 0), (1..9999, 3), (-99..99, 70)]
        [rng.random_range(0..5)]
    .clone();
    let mut cost = |_| {
        (num_bigint::BigInt::from(rng.random_range(range.clone())) << shift)
            + u8::from(shift > 3 && rng.random())
    };
    let costs =
        Costs { units: (0..problem.options.len()).map(&mut cost).collect(), ..Costs::default() };
    let aim = [None, Some(Aim::Least), Some(Aim::Most)][rng.random_range(0..3)];
    (problem, aim.map(|aim| Objective { aim, costs }))
}

/// The formula, and unless the technique gives up, the proof and the verdict that it should get.
fn attempt(seed: u64, technique: Technique) -> (Vec<u8>, Option<(String, String)>) {
    let ((problem, objective), resources) = (problem_and_objective(seed), resources(1 << 28));
    let costs = objective.as_ref().map(Objective::to_minimize);
    let ranked = cheapest(
        (&problem, costs.as_ref().unwrap_or(&Costs::ones(problem.options.len()))),
        &resources,
        1,
        1,
        &mut |_| (),
    );
    let best = ranked.unwrap().covers.pop();
    let options = Vec::from_iter(best.iter().flat_map(|it| &it.options).map(|&it| it as usize));
    let (claim, verdict) = match (&best, &costs) {
        (None, None) => (Claim::NoSolution, "UNSATISFIABLE".into()),
        (None, Some(_)) => (Claim::NoSolution, "BOUNDS INF <= obj <= INF".into()),
        (Some(_), None) => (Claim::Solution(&options), "SATISFIABLE".into()),
        (Some(best), Some(_)) if seed.is_multiple_of(7) => {
            (Claim::Solution(&options), format!("obj <= {}", best.cost))
        }
        (Some(best), Some(_)) => {
            (Claim::Cheapest(&options), format!("BOUNDS {0} <= obj <= {0}", best.cost))
        }
    };
    let (mut formula, mut proof) = (Vec::new(), Vec::new());
    export::write(Target::Opb, &problem, objective.as_ref(), &mut formula).unwrap();
    let flow =
        prove_by(&[technique], (&problem, costs.as_ref()), claim, &resources, &mut proof).unwrap();
    let proof = String::from_utf8(proof).unwrap();
    assert_eq!(proof.ends_with("end pseudo-Boolean proof;\n"), flow.is_ok(), "seed {seed}");
    (formula, flow.ok().map(|()| (proof, verdict)))
}

/// What the checker says, if it accepts the proof.
fn check(formula: &[u8], proof: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["p.opb", "p.pbp"].map(|name| folder.path().join(name));
    paths
        .iter()
        .zip([formula, proof.as_bytes()])
        .for_each(|(path, text)| std::fs::write(path, text).unwrap());
    let output = Command::new("veripb").args(paths).output().expect("veripb is not on the path");
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    if output.status.success() { Ok(text) } else { Err(text) }
}

#[test]
fn the_relaxation_never_gives_up() {
    (0..100)
        .for_each(|seed| assert!(attempt(seed, Technique::Relaxation).1.is_some(), "seed {seed}"));
}

#[test]
fn a_false_claim_gets_no_proof() {
    let problem = parse(b"a b\na |1\nb |1\na b |3\n").unwrap();
    for claim in [Claim::NoSolution, Claim::Cheapest(&[2])] {
        let mut proof = Vec::new();
        let flow =
            prove((&problem, problem.costs.as_ref()), claim, &resources(1 << 26), &mut proof);
        assert!(
            flow.unwrap().is_err() && !String::from_utf8(proof).unwrap().contains("conclusion")
        );
    }
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_the_proofs_of_each_technique() {
    for technique in Technique::ALL {
        let mut proved = 0;
        // The last has a cut for a colour that unit propagation alone does not give.
        for seed in (0..crate::testing::fuzz_rounds(150)).chain([189]) {
            let (formula, Some((proof, verdict))) = attempt(seed, technique) else { continue };
            let said = check(&formula, &proof).unwrap_or_else(|said| {
                panic!(
                    "seed {seed}, {technique:?}: {said}{}{proof}",
                    String::from_utf8_lossy(&formula)
                )
            });
            assert!(
                said.contains("VERIFIED") && said.contains(&verdict),
                "seed {seed}, {technique:?}: {said}"
            );
            proved += 1;
        }
        assert!(proved > 75, "{technique:?}: {proved}");
    }
}

#[test]
#[ignore = "needs veripb"]
fn veripb_rejects_a_spoilt_proof() {
    let (formula, proof) = attempt(31, Technique::Counting);
    let (proof, _) = proof.unwrap();
    assert!(check(&formula, &proof).is_ok());
    assert!(check(&formula, &proof.replace(" 2 d", " 3 d")).is_err());
    assert!(check(&formula, proof.trim_end_matches("end pseudo-Boolean proof;\n")).is_err());
}

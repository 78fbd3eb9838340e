//! Searches that are stopped at random nodes and resumed, from sound snapshots and from spoilt ones.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::flags::{Flags, show};
use super::meter::Meter;
use super::observer::{Alarms, Observer};
use super::program::Program;
use super::programs;
use super::random::Generator;
use super::setup::Setup;
use super::snapshot::Search;
use super::tests::matchings;
use super::wording::{Path, Wording};
use crate::problem::Problem;
use crate::run::{Buffer, Flow, Stop};
use crate::testing::{fuzz_rounds, random_problem, symmetric_problem};

/// Writes down the state at every node and every solution, and stops after some nodes.
struct Stopper<'a> {
    setup: Setup<'a>,
    nodes_left: u64,
    snapshot: Option<Value>,
    seen: Buffer,
}

impl Observer for Stopper<'_> {
    fn alarms(&self, _: &Meter) -> Alarms {
        Alarms { mems: 0, poll: 0, solution: 0 }
    }

    fn node(&mut self, meter: &Meter, path: &dyn Path) -> Flow {
        path.progress(Wording::new(self.setup, meter), &mut self.seen);
        self.solution(meter, path)
    }

    fn solution(&mut self, meter: &Meter, path: &dyn Path) -> Flow {
        path.state(Wording::new(self.setup, meter), &mut self.seen);
        Ok(())
    }

    fn save(&mut self, meter: &Meter, search: &dyn Fn() -> Search) -> Flow {
        self.snapshot = (self.nodes_left == 0).then(|| json!((meter, search())));
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or(Stop::Interrupted)?;
        Ok(())
    }

    fn saved(&mut self) -> Option<(Meter, Search)> {
        serde_json::from_value(self.snapshot.take()?).ok()
    }

    fn resume(&mut self, meter: Option<&Meter>) -> Flow {
        meter.map(drop).ok_or(Stop::Failed)
    }
}

/// Each program that has snapshots, on some problems and with some flags.
fn each_run(rounds: u64, mut test: impl FnMut(&Program, Stopper, &mut ChaCha8Rng)) {
    for (seed, program) in (0..rounds).flat_map(|seed| programs().map(move |it| (seed, it))) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let problem: &Problem = &match seed % 20 {
            0 => matchings(program.features),
            1..4 => symmetric_problem(seed, program.features),
            _ => random_problem(seed, program.features),
        };
        let traces = if rng.random() { show::CHOICES } else { 0 };
        let flags = &Flags {
            verbosity: Some(show::BASICS | show::PROFILE | show::MAX_DEGREE | 64 | traces),
            seed: rng.random::<bool>().then_some(seed as i64),
            weight_growth: rng.random::<bool>().then_some(1e9),
            ..Flags::default()
        };
        let generator = if rng.random() { Generator::Chacha } else { Generator::Graphbase };
        let setup = Setup { generator, ..Setup::new(problem, flags) };
        if program.has_snapshots() {
            test(
                program,
                Stopper { setup, nodes_left: 0, snapshot: None, seen: Buffer::default() },
                rng,
            );
        }
    }
}

#[test]
fn a_run_that_is_stopped_at_random_nodes_is_the_same_run() {
    const NODES: u64 = 1500;
    let mut stops = 0;
    each_run(fuzz_rounds(60), |program, mut stopper, rng| {
        let mut run = |longest: u64| {
            let mut left = NODES;
            loop {
                stopper.nodes_left = rng.random_range(longest / 2..=longest).min(left);
                left -= stopper.nodes_left;
                let outcome = program.run(stopper.setup, &mut stopper).unwrap();
                if left == 0 || outcome.stop != Some(Stop::Interrupted) {
                    let texts = [std::mem::take(&mut stopper.seen), outcome.closing];
                    return (
                        texts.map(|it| String::from_utf8(it.0).unwrap()),
                        stopper.snapshot.take(),
                    );
                }
                stops += 1;
            }
        };
        let whole = run(2 * NODES);
        let parts = run(if whole.0[0].len() > 20_000 { 150 } else { 2 });
        for (whole, parts) in whole.0.iter().zip(&parts.0) {
            let difference = whole.lines().zip(parts.lines()).find(|(one, other)| one != other);
            assert_eq!(
                (difference, whole.len()),
                (None, parts.len()),
                "{}: {:?}",
                program.name,
                stopper.setup.flags
            );
        }
        assert!(whole.1 == parts.1, "{}", program.name);
    });
    assert!(stops > 3000, "{stops}");
}

/// Changes one number, flag or list somewhere in a value.
fn spoil(value: &mut Value, rng: &mut ChaCha8Rng) {
    match value {
        Value::Object(fields) if !fields.is_empty() => {
            let at = rng.random_range(0..fields.len());
            spoil(fields.values_mut().nth(at).unwrap(), rng);
        }
        Value::Array(list) if !list.is_empty() => {
            let [one, other] = [(); 2].map(|()| rng.random_range(0..list.len()));
            match rng.random_range(0..10) {
                0 => drop(list.remove(one)),
                1 => list.insert(one, list[other].clone()),
                2 | 3 => list.swap(one, other),
                _ => spoil(&mut list[one], rng),
            }
        }
        Value::Bool(flag) => *flag ^= true,
        _ => {
            let near = value.as_i64().unwrap_or(0).saturating_add(rng.random_range(-2..3));
            let far = [-1, 0, 1, i32::MAX.into(), u32::MAX.into(), (1 << 62) - 1, i64::MAX];
            *value = json!(if rng.random() { near } else { far[rng.random_range(0..far.len())] });
        }
    }
}

/// In a debug build, the unchecked loops check their indices.
#[test]
fn a_spoilt_snapshot_is_refused_or_does_no_harm() {
    let (mut refused, mut taken) = (0, 0);
    each_run(fuzz_rounds(40), |program, mut stopper, rng| {
        stopper.nodes_left = rng.random_range(1..30);
        program.run(stopper.setup, &mut stopper).unwrap();
        let Some(sound) = stopper.snapshot.take() else { return };
        for _ in 0..30 {
            let mut snapshot = sound.clone();
            let part = usize::from(rng.random_ratio(9, 10));
            (0..rng.random_range(1..4)).for_each(|_| spoil(&mut snapshot[part], rng));
            (stopper.snapshot, stopper.nodes_left) = (Some(snapshot), 40);
            let stop = program.run(stopper.setup, &mut stopper).unwrap().stop;
            *if stop == Some(Stop::Failed) { &mut refused } else { &mut taken } += 1;
        }
    });
    assert!(refused > 500 && taken > 500, "{refused}, {taken}");
}

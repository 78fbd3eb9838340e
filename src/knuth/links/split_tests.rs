use std::fs;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Trees;
use super::split::Subtrees;
use super::variant::{DLX1, Variant};
use crate::error::Result;
use crate::knuth::flags::Flags;
use crate::knuth::meter::Meter;
use crate::knuth::observer::Quiet;
use crate::knuth::program;
use crate::knuth::setup::Setup;
use crate::problem::{Features, Problem};
use crate::run::{Console, Halt, Shards, Share, Split};
use crate::testing::{fuzz_rounds, random_problem, symmetric_problem};

/// The totals, and a shard's result.
fn run(
    problem: &Problem,
    variant: &'static Variant,
    split: Split,
    target: usize,
) -> Result<(Meter, Vec<u8>)> {
    let (flags, halt) = (Flags::default(), Halt::default());
    let trees = Trees::new(Setup::new(problem, &flags), variant);
    let subtrees = Subtrees::new(&trees, &halt, target);
    let console = &mut Console::default();
    let run = split.execute(&subtrees, problem, &"test", &halt, console)?;
    assert_eq!(run.stop, None);
    Ok((run.totals, console.out().0.clone()))
}

#[test]
fn any_threads_and_shards_give_the_sequential_totals() {
    for (seed, variant) in (0..280).zip(Variant::ALL.into_iter().cycle()) {
        let features = program(variant.name, variant.edition).unwrap().features;
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let problem = if seed < 24 {
            symmetric_problem(seed, features)
        } else {
            random_problem(seed, features)
        };
        let (flags, halt) = (Flags::default(), Halt::default());
        let expected =
            Trees::new(Setup::new(&problem, &flags), variant).run(&mut Quiet(&halt)).meter;
        let (threads, target, count) =
            (rng.random_range(1..5), 1 << rng.random_range(0..8), rng.random_range(1..20));
        let split = Split { threads, share: None, checkpoint: None };
        assert_eq!(run(&problem, variant, split, target).unwrap().0, expected, "seed {seed}");

        let mut shards = Shards::default();
        for index in (1..=count).rev() {
            let split = Split { share: Some(Share { index, count }), ..split };
            let bytes = run(&problem, variant, split, target).unwrap().1;
            shards.read("shard", &bytes).unwrap();
        }
        assert!(shards.task().is_ok());
        assert_eq!(shards.totals::<Meter>().unwrap(), expected, "seed {seed}");
    }
}

/// However a file was spoilt, it gives the exact totals, or is refused and left as it was.
#[test]
fn spoilt_checkpoints_and_shards_never_give_wrong_totals() {
    let (problem, file) =
        (symmetric_problem(0, Features::Plain), tempfile::NamedTempFile::new().unwrap());
    let variant = &DLX1;
    let split = Split { threads: 1, share: Some(Share::WHOLE), checkpoint: Some(file.path()) };
    let (expected, shard) = run(&problem, variant, split, 8).unwrap();
    let checkpoint = fs::read(&file).unwrap();
    for seed in 0..fuzz_rounds(150) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let is_only_torn = seed % 3 == 0;
        let bytes = if is_only_torn {
            checkpoint[..rng.random_range(0..checkpoint.len())].to_vec()
        } else {
            spoil(&checkpoint, rng)
        };
        fs::write(&file, &bytes).unwrap();
        match run(&problem, variant, split, 8) {
            Ok((totals, _)) => assert_eq!(totals, expected, "seed {seed}"),
            Err(_) => assert!(!is_only_torn && fs::read(&file).unwrap() == bytes, "seed {seed}"),
        }
        let mut shards = Shards::default();
        if shards.read("shard", &spoil(&shard, rng)).is_ok() {
            assert_eq!(shards.totals::<Meter>().unwrap(), expected, "seed {seed}");
        }
    }
}

fn spoil(bytes: &[u8], rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let start = rng.random_range(0..bytes.len());
        let end = bytes.len().min(start + (1 << rng.random_range(0..11)));
        match rng.random_range(0..4) {
            0 => bytes[start] = rng.random(),
            1 => bytes[start] = rng.random_range(b'0'..=b'9'),
            2 => bytes.extend_from_within(start..end),
            _ => _ = bytes.splice(start..end, [b'\n']),
        }
    }
    bytes
}

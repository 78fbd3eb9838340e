use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::Trees;
use super::split::Subtrees;
use super::variant::Variant;
use crate::error::Result;
use crate::knuth::flags::Flags;
use crate::knuth::meter::Meter;
use crate::knuth::observer::Quiet;
use crate::knuth::program;
use crate::knuth::setup::Setup;
use crate::problem::Problem;
use crate::run::{Console, Halt, Shards, Share, Split};
use crate::testing::{random_problem, symmetric_problem};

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
    let run = split.execute(&subtrees, problem, &String::from("test"), &halt, console)?;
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

        let mut shards = Shards::<String>::default();
        for index in (1..=count).rev() {
            let split = Split { share: Some(Share { index, count }), ..split };
            let bytes = run(&problem, variant, split, target).unwrap().1;
            shards.read("shard", &bytes).unwrap();
        }
        assert!(shards.task().is_ok());
        assert_eq!(shards.totals::<Meter>().unwrap(), expected, "seed {seed}");
    }
}

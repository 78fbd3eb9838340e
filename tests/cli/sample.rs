//! `sample`.

use crate::run::{File, assert_has, assert_refused, dance, generate};

#[test]
fn samples_of_very_many_solutions_are_solutions() {
    let problem = generate("dominoes 12x12");
    let samples = dance(0, "sample --count 50 --seed 1", &problem).out;
    let problem = File::of(&problem);
    let verdict = dance(0, &format!("verify {problem}"), samples);
    assert_has(&verdict.out, "50 solutions verified");
}

#[test]
fn a_seed_gives_one_sample_whatever_the_threads_and_memory() {
    for puzzle in ["queens 9", "dominoes 6x8"] {
        let problem = generate(puzzle);
        let sample = |flags| dance(0, &format!("sample --format numbers {flags}"), &problem).out;
        let usual = sample("--count 20 --seed 7 --threads 1");
        assert_eq!(usual.lines().count(), 20);
        assert_eq!(sample("--count 20 --seed 7 --threads 3 --memory 1"), usual);
        assert!(usual.starts_with(&sample("--count 3 --seed 7")));
        assert_ne!(sample("--count 20 --seed 8"), usual);
    }
}

#[test]
fn a_seed_of_its_own_is_told() {
    let problem = generate("dominoes 8x8");
    let first = dance(0, "sample", &problem);
    let seed = first.err.split_whitespace().last().unwrap();
    assert_eq!(dance(0, &format!("sample --seed {seed}"), &problem).out, first.out);
}

#[test]
fn it_ends_as_solve_does() {
    assert_refused(4, "sample", generate("queens 3"), "no solution");
    assert_refused(3, "sample --timeout 0.1", generate("queens 30"), "timed out");
    let statistics = dance(0, "sample --count 3 --json", generate("queens 6")).statistics();
    assert_eq!([&statistics["status"], &statistics["solutions"]], ["complete", "3"]);
}

use std::path::Path;

use super::*;
use crate::bits::Kernel;
use crate::error::Error;
use crate::knuth::cells::heuristic::FailureCounts;
use crate::knuth::flags::Flags;
use crate::knuth::observer::Quiet;
use crate::problem::{Color, Features, Item};
use crate::run::Halt;
use crate::testing::{random_problem, search, symmetric_problem};

fn solutions(problem: &Problem, flags: Flags, prefix: &Path) -> Result<u64> {
    let (setup, prefix) = (Setup::new(problem, &flags), prefix.to_str().unwrap());
    Ok(run::<FailureCounts, false>(setup, prefix, &mut Quiet(&Halt::default()))?.meter.solutions)
}

fn resuming(path: &Path) -> Flags {
    Flags { resume: Some(path.into()), ..Flags::default() }
}

fn are_compatible(problem: &Problem, one: usize, other: usize) -> bool {
    problem.options[one].iter().all(|entry| {
        let agrees = |with: &_| entry.color != Color::NONE && entry == with;
        problem.options[other].iter().all(|with| entry.item != with.item || agrees(with))
    })
}

#[test]
fn every_live_option_is_supported_after_each_branch() {
    let (flags, halt, mut checked) = (&Flags::default(), &Halt::default(), 0);
    for seed in 0..40 {
        let problem = &with_primaries_first(&symmetric_problem(seed, Features::Colors));
        let observer = &mut Quiet(halt);
        let setup = Setup::new(problem, flags);
        let mut state = Consistency::<false>::new(setup, Watch::new(setup, observer));
        let (mut outcome, mut stage) = (state.establish(), 0);
        state.triggers.enter_stage(0, &mut state.watch.meter);
        for step in 0.. {
            let Consistency { store, triggers, .. } = &state;
            let items =
                store.items().active().iter().copied().filter(|&item| problem.is_primary(item));
            let items: Vec<Item> = items.collect();
            if outcome.is_err() || items.is_empty() || store.size(items[0]) == 0 {
                break;
            }
            for option in (0..problem.options.len()).filter(|&option| triggers.is_live(option)) {
                let supports = |other| other == option || are_compatible(problem, option, other);
                for &item in &items {
                    assert!(
                        store
                            .members(item)
                            .iter()
                            .any(|&node| supports(store.matrix().option(node)))
                    );
                    checked += 1;
                }
            }
            let member = store.nth_member(items[0], 0);
            if step % 3 == 2 {
                (outcome, stage) = (state.include(member, stage), stage + 1);
                state.triggers.enter_stage(stage, &mut state.watch.meter);
            } else {
                outcome = state.exclude(member, stage);
            }
        }
    }
    assert!(checked > 10_000, "{checked}");
}

/// The portable kernel walks round options, and the others compare short ones whole.
#[test]
fn every_kernel_charges_the_same_mems() {
    let (flags, halt) = (&Flags::default(), &Halt::default());
    for seed in 0..300 {
        let generate = if seed < 20 { symmetric_problem } else { random_problem };
        let problem = &generate(seed, Features::Colors);
        let figures = Vec::from_iter(Kernel::available().into_iter().map(|(_, kernel)| {
            let setup = Setup { kernel, ..Setup::new(problem, flags) };
            let meter = run::<FailureCounts, false>(setup, "", &mut Quiet(halt)).unwrap().meter;
            (meter.solutions, meter.mems)
        }));
        assert!(figures.iter().all(|&it| it == figures[0]), "seed {seed}: {figures:?}");
    }
}

#[test]
fn the_parts_of_a_search_have_all_of_its_solutions() {
    let mut total = 0;
    for seed in 0..12 {
        let (problem, folder) =
            (&symmetric_problem(seed, Features::Colors), tempfile::tempdir().unwrap());
        let (prefix, cut) =
            (&folder.path().join("part"), Flags { cutoff_stage: Some(1), ..Flags::default() });
        assert_eq!(solutions(problem, cut, prefix).unwrap(), 0);
        let parts = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path());
        let found: u64 =
            parts.map(|part| solutions(problem, resuming(&part), prefix).unwrap()).sum();
        assert_eq!(found, search(problem, "dlx2").solutions, "seed {seed}");
        total += found;
    }
    assert!(total > 0);
}

#[test]
fn a_part_is_read_as_saved_and_its_faults_are_named() {
    let problem = &crate::input::parse(b"a b | x\nx:r a\na\nb x:r\nb\n").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let (prefix, path) = (&folder.path().join("part"), &folder.path().join("part7"));
    let resume = |text: &str| {
        std::fs::write(path, text).unwrap();
        solutions(problem, resuming(path), prefix).map_err(|error| error.to_string())
    };
    assert_eq!(resume("Resume at stage 1\n-0 ` a x:r '\n+3 ` a '\n"), Ok(2));
    assert_eq!(resume("\u{feff}Resume at stage 1\r\n+0 ` a x:r '"), Ok(2));
    for (text, fault) in [
        ("", ":1: a partial solution starts"),
        ("Resume at stage 2\n+3 ` a '\n", ":3: the file ends"),
        ("Resume at stage 1\n+3 ` b '\n", ":2: this is not an option"),
        ("Resume at stage 1\n+99 ` b '\n", ":2: this is not an option"),
        ("Resume at stage 2\n+3 ` a '\n+0 ` a x:r '\n", ":3: this option cannot be used"),
    ] {
        assert!(resume(text).is_err_and(|message| message.contains(fault)), "{text}");
    }
    let cut = Flags { cutoff_stage: Some(2), ..resuming(path) };
    assert!(matches!(solutions(problem, cut, prefix), Err(Error::Usage(_))));
}

//! Every program against brute force.

use std::fmt::Write;

use super::flags::{Flags, show};
use super::meter::Meter;
use super::observer::{Alarms, Observer, Quiet};
use super::program::Program;
use super::random::Generator;
use super::reporter::Reporter;
use super::setup::{Edition, Outcome, Setup};
use super::wording::{Move, Path};
use super::{program, programs};
use crate::input;
use crate::problem::{Features, Problem};
use crate::run::{Console, Flow, Halt};
use crate::testing::{brute_force, random_problem};

/// Every solution, as increasing option indices.
#[derive(Default)]
pub struct Solutions(Vec<Vec<u32>>);

impl Observer for Solutions {
    fn alarms(&self, meter: &Meter) -> Alarms {
        Alarms { solution: 0, ..Alarms::idle(meter) }
    }

    fn node(&mut self, _: &Meter, _: &dyn Path) -> Flow {
        Ok(())
    }

    fn solution(&mut self, _: &Meter, path: &dyn Path) -> Flow {
        let mut options =
            Vec::from_iter(path.steps().iter().filter_map(|step| match step.choice {
                Move::Include(place) => Some(place.option),
                _ => None,
            }));
        options.sort();
        self.0.push(options);
        Ok(())
    }
}

/// Twelve cells to cover by pairs, in so many ways that some options leave the columns.
pub fn matchings(features: Features) -> Problem {
    let mut text: String = (0..12).map(|cell| format!("c{cell} ")).collect();
    text += if features == Features::Plain { "\n" } else { "| x y\n" };
    for (one, other) in (0..12).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let extras = ["", "", "x:a", "x:b", "y:a", "x:a y:b", "y"];
        let extra = if features == Features::Plain { "" } else { extras[(one * other) % 7] };
        writeln!(text, "c{one} c{other} {extra}").unwrap();
    }
    input::parse(text.as_bytes()).unwrap()
}

/// Each program on random problems that it takes, and on two larger ones.
pub fn each_setup(problems: u64, mut test: impl FnMut(&Program, Setup)) {
    for program in programs() {
        let random = (0..problems).map(|seed| random_problem(seed, program.features));
        for problem in random.chain([Features::Plain, program.features].map(matchings)) {
            test(program, Setup::new(&problem, &Flags::default()));
        }
    }
}

pub fn quiet_meter(program: &Program, setup: Setup) -> Meter {
    program.run(setup, &mut Quiet(&Halt::default())).unwrap().meter
}

/// A run's outcome and its standard output, which must be short.
pub fn printed(name: &str, problem: &Problem, flags: &Flags) -> (Outcome, String) {
    let (setup, console, halt) =
        (Setup::new(problem, flags), &mut Console::default(), Halt::default());
    let program = program(name, Edition::Current).unwrap();
    let outcome =
        program.run(setup, &mut Reporter::new(setup, console, &halt, None).unwrap()).unwrap();
    (outcome, String::from_utf8(console.out().0.clone()).unwrap())
}

#[test]
fn every_program_finds_the_solutions_of_brute_force() {
    // These do not visit every solution, and have tests of their own.
    let listing = || programs().filter(|one| !["dlx5", "dlx6", "dlx-pre"].contains(&one.name));
    for (seed, program) in (0..200).flat_map(|seed| listing().map(move |one| (seed, one))) {
        let problem = &random_problem(seed, program.features);
        if program.edition == Edition::Of2017 && problem.has_range() {
            continue;
        }
        let expected = brute_force(problem);
        for (dice, generator) in [
            (None, Generator::Graphbase),
            (Some(seed as i64), Generator::Graphbase),
            (Some(seed as i64), Generator::Chacha),
        ] {
            let (flags, mut found) =
                (&Flags { seed: dice, ..Flags::default() }, Solutions::default());
            let setup = Setup { generator, ..Setup::new(problem, flags) };
            let outcome = program.run(setup, &mut found).unwrap();
            found.0.sort();
            assert_eq!(found.0, expected, "{}, seed {seed}, {dice:?}, {generator:?}", program.name);
            assert_eq!(outcome.meter.solutions, expected.len() as u64);
        }
    }
}

/// A traced search takes none of the short cuts.
#[test]
fn tracing_changes_no_figure() {
    each_setup(200, |program, setup| {
        let flags = &Flags { verbosity: Some(show::CHOICES), ..Flags::default() };
        let traced = quiet_meter(program, Setup { flags, ..setup });
        assert_eq!(quiet_meter(program, setup), traced, "{}", program.name);
    });
}

//! Every program against brute force.

use std::fmt::Write;

use clap::ValueEnum;

use super::meter::Meter;
use super::observer::*;
use super::program::{Family, Flags, Program, Variant};
use super::random::Generator;
use super::setup::Setup;
use crate::input::{self, Features};
use crate::knuth::program::{Edition, show};
use crate::problem::Problem;
use crate::run::{Flow, Halt};
use crate::testing::{brute_force, random_problem};

/// Every solution, as increasing option indices.
#[derive(Default)]
pub struct Solutions(Vec<Vec<u32>>);

impl Observer for Solutions {
    fn alarms(&self, meter: &Meter) -> Alarms {
        Alarms { solution: 0, ..Alarms::idle(meter) }
    }

    fn node(&mut self, _: &Meter, _: &[Step]) -> Flow {
        Ok(())
    }

    fn solution(&mut self, _: &Meter, path: &[Step], _: &[Step]) -> Flow {
        let mut options = Vec::from_iter(path.iter().filter_map(|step| match step.choice {
            Move::Include(place) => Some(place.option),
            _ => None,
        }));
        options.sort();
        self.0.push(options);
        Ok(())
    }
}

fn variants() -> impl Iterator<Item = Variant> {
    let editions =
        |&program| [Edition::Current, Edition::Of2017].map(|edition| Variant { program, edition });
    let exists =
        |one: &Variant| !one.is_2017() || matches!(one.family(), Family::Dlx1 | Family::Dlx3);
    Program::value_variants().iter().flat_map(editions).filter(exists)
}

fn features(variant: Variant) -> Features {
    match variant.family() {
        Family::Dlx1 => Features::Plain,
        Family::Dlx2 => Features::Colors,
        Family::Dlx3 | Family::Ssmcc => Features::All,
    }
}

/// Twelve cells to cover by pairs, in so many ways that some options leave the columns.
fn matchings(features: Features) -> Problem {
    let mut text: String = (0..12).map(|cell| format!("c{cell} ")).collect();
    text += if features == Features::Plain { "\n" } else { "| x y\n" };
    for (one, other) in (0..12).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let extras = ["", "", "x:a", "x:b", "y:a", "x:a y:b", "y"];
        let extra = if features == Features::Plain { "" } else { extras[(one * other) % 7] };
        writeln!(text, "c{one} c{other} {extra}").unwrap();
    }
    input::parse(text.as_bytes()).unwrap()
}

/// Each variant on random problems that it takes, and on one larger.
pub fn each_setup(problems: u64, mut test: impl FnMut(Setup)) {
    for variant in variants() {
        let random = (0..problems).map(|seed| random_problem(seed, features(variant)));
        for problem in random.chain([matchings(Features::Plain), matchings(features(variant))]) {
            let (flags, generator) = (&Flags::default(), Generator::Graphbase);
            test(Setup { problem: &problem, variant, flags, generator, accelerator: None });
        }
    }
}

pub fn quiet_meter(setup: Setup) -> Meter {
    setup.run(&mut Quiet::new(&Halt::default())).meter
}

#[test]
fn every_program_finds_the_solutions_of_brute_force() {
    for seed in 0..400 {
        for variant in variants() {
            let problem = &random_problem(seed, features(variant));
            if variant.is_2017() && problem.bounds.iter().any(|bounds| bounds.lower < bounds.upper)
            {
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
                let outcome =
                    Setup { problem, variant, flags, generator, accelerator: None }.run(&mut found);
                found.0.sort();
                assert_eq!(found.0, expected, "{variant:?}, seed {seed}, {dice:?}, {generator:?}");
                assert_eq!(outcome.meter.solutions, expected.len() as u64);
            }
        }
    }
}

/// A traced search takes none of the short cuts.
#[test]
fn tracing_changes_no_figure() {
    each_setup(200, |setup| {
        let flags = &Flags { verbosity: Some(show::CHOICES), ..Flags::default() };
        assert_eq!(
            quiet_meter(setup),
            quiet_meter(Setup { flags, ..setup }),
            "{:?}",
            setup.variant
        );
    });
}

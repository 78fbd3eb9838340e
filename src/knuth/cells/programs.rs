//! The table of the programs that dance on cells.

use super::heuristic::{FailureRate, Heuristic, SmallestDegree, Weights};
use super::ssmcc::SsmccSearch;
use super::trace::{FINAL_WEIGHTS, RECORD_WEIGHTS, WEIGHT_BUMPS};
use crate::error::Result;
use crate::knuth::flags::Value::Float;
use crate::knuth::flags::{Bit, Flag, show};
use crate::knuth::observer::Observer;
use crate::knuth::program::{Defaults, Program, Search};
use crate::knuth::setup::{Edition, Outcome, Setup};
use crate::problem::Features;

pub const PROGRAMS: &[Program] = &[
    Program {
        name: "ssmcc-wtd",
        about: "Sparse sets and weighted binary branching (the default)",
        bits: &[show::INPUT_BITS, show::SEARCH_BITS, show::MAX_DEGREE_BIT, WEIGHT_BITS],
        search: whole(ssmcc::<Weights>),
        ..SSMCC
    },
    SSMCC,
    Program {
        name: "ssmcc-frb",
        about: "Sparse sets, branching by failure rate",
        flags: &[Flag::USUAL, Flag::SEARCH],
        bits: &[show::INPUT_BITS, show::SEARCH_BITS, show::MAX_DEGREE_BIT, RATE_BITS],
        search: whole(ssmcc::<FailureRate>),
        ..SSMCC
    },
];

const SSMCC: Program = Program {
    name: "ssmcc",
    edition: Edition::Current,
    about: "Sparse sets, branching on the smallest degree",
    features: Features::All,
    flags: &[Flag::USUAL, Flag::SEARCH, WEIGHT_FLAGS],
    bits: &[show::INPUT_BITS, show::SEARCH_BITS, show::MAX_DEGREE_BIT],
    defaults: Defaults { reported_levels: 10, ..Defaults::USUAL },
    search: whole(ssmcc::<SmallestDegree>),
};

#[rustfmt::skip]
const WEIGHT_FLAGS: &[Flag] = &[
    Flag::new("w<x>", Float(|flags| &mut flags.weight_step),
        "what a failure adds to an item's weight, if items have weights [1.0]"),
    Flag::new("W<x>", Float(|flags| &mut flags.weight_growth),
        "the factor by which each failure multiplies w [1.0]"),
];
const WEIGHT_BITS: &[Bit] = &[
    (RECORD_WEIGHTS, "each record weight"),
    (WEIGHT_BUMPS, "each change of weight"),
    (FINAL_WEIGHTS, "the final weights"),
];
const RATE_BITS: &[Bit] = &[(FINAL_WEIGHTS, "the final failure rates")];

const fn whole(run: fn(Setup, &mut dyn Observer) -> Result<Outcome>) -> Search {
    let obstacle = "the order of a search on sparse sets depends on its whole history; \
        use dlx3, or `dance count`";
    Search::Whole { run, obstacle }
}

fn ssmcc<H: Heuristic>(setup: Setup, observer: &mut dyn Observer) -> Result<Outcome> {
    Ok(if setup.flags.traces() || setup.flags.shows(RECORD_WEIGHTS | WEIGHT_BUMPS) {
        SsmccSearch::<H, true>::run(setup, observer)
    } else {
        SsmccSearch::<H, false>::run(setup, observer)
    })
}

//! The table of the programs that dance on cells.

use std::path::PathBuf;

use super::binary::{BinarySearch, Branching};
use super::heuristic::{
    FailureCounts, FailureRates, Heuristic, SmallestDegree, Weights, WipeoutCounts,
};
use super::report::FINAL_WEIGHTS;
use super::ssmcc::Ssmcc;
use super::ssxcc::{SsxccBinary, SsxccSearch};
use super::trace::{RECORD_WEIGHTS, WEIGHT_BUMPS, WIPEOUT_BUMPS};
use super::xccdc::trace::{FINAL_STATS, MEMORY, OPTION_COUNTS, PURGES, SUPPORTS};
use crate::error::Result;
use crate::knuth::flags::Value::{File, Float, Signed};
use crate::knuth::flags::show::{INPUT_BITS, MAX_DEGREE_BIT, SEARCH_BITS};
use crate::knuth::flags::{Bit, Flag, Flags};
use crate::knuth::observer::Observer;
use crate::knuth::program::{Defaults, Program, SearchKind};
use crate::knuth::setup::{Edition, Outcome, Setup};
use crate::problem::Features;

pub const PROGRAMS: &[Program] = &[
    SSMCC_WTD,
    SSMCC,
    SSMCC_FRB,
    SSXCC,
    Program {
        name: "ssxcc-binary",
        about: "SSXCC with binary branching on the smallest size",
        features: Features::Colors,
        search: whole(binary::<SsxccBinary, SmallestDegree>),
        ..SSMCC
    },
    Program {
        name: "ssxcc-wtd",
        about: "SSXCC with binary branching by size over weight",
        features: Features::Colors,
        search: whole(binary::<SsxccBinary, Weights>),
        ..SSMCC_WTD
    },
    Program {
        name: "ssxcc-frb",
        about: "SSXCC with binary branching by failure rate",
        features: Features::Colors,
        search: whole(binary::<SsxccBinary, FailureRates>),
        ..SSMCC_FRB
    },
    XCCDC,
    Program {
        name: "xccdc-wtd",
        about: "XCCDC, branching by size over weight",
        bits: &[
            INPUT_BITS,
            SEARCH_BITS,
            MAX_DEGREE_BIT,
            XCCDC_BITS,
            &[(FINAL_STATS, "the final weights"), (WIPEOUT_BUMPS, "each change of weight")],
        ],
        search: whole(xccdc::<WipeoutCounts>),
        ..XCCDC
    },
    Program {
        name: "xccdc-frb",
        about: "XCCDC, branching by failure rate",
        bits: &[
            INPUT_BITS,
            SEARCH_BITS,
            MAX_DEGREE_BIT,
            XCCDC_BITS,
            &[(FINAL_STATS, "the final counts of failures")],
        ],
        search: whole(xccdc::<FailureCounts>),
        ..XCCDC
    },
];

const SSMCC: Program = Program {
    name: "ssmcc",
    edition: Edition::Current,
    about: "Sparse sets, branching on the smallest degree",
    features: Features::All,
    flags: &[Flag::USUAL, Flag::SEARCH, WEIGHT_FLAGS],
    bits: &[INPUT_BITS, SEARCH_BITS, MAX_DEGREE_BIT],
    defaults: Defaults { reported_levels: 10, ..Defaults::USUAL },
    search: whole(binary::<Ssmcc, SmallestDegree>),
};

const SSMCC_WTD: Program = Program {
    name: "ssmcc-wtd",
    about: "Sparse sets and weighted binary branching (the default)",
    bits: &[INPUT_BITS, SEARCH_BITS, MAX_DEGREE_BIT, WEIGHT_BITS],
    search: whole(binary::<Ssmcc, Weights>),
    ..SSMCC
};

const SSMCC_FRB: Program = Program {
    name: "ssmcc-frb",
    about: "Sparse sets, branching by failure rate",
    flags: &[Flag::USUAL, Flag::SEARCH],
    bits: &[INPUT_BITS, SEARCH_BITS, MAX_DEGREE_BIT, &[(FINAL_WEIGHTS, "the final failure rates")]],
    search: whole(binary::<Ssmcc, FailureRates>),
    ..SSMCC
};

const SSXCC: Program = Program {
    name: "ssxcc",
    about: "Sparse sets with colours and d-way branching (dancing cells)",
    features: Features::Colors,
    flags: &[Flag::USUAL, Flag::SEARCH],
    defaults: Defaults::USUAL,
    search: whole(d_way),
    ..SSMCC
};

const XCCDC: Program = Program {
    name: "xccdc",
    about: "Sparse sets with colours, kept domain consistent",
    flags: &[&[Flag::VERBOSITY, Flag::SOLUTION_SPACING, Flag::SHAPE], Flag::SEARCH, PART_FLAGS],
    bits: &[INPUT_BITS, SEARCH_BITS, MAX_DEGREE_BIT, XCCDC_BITS],
    search: whole(xccdc::<SmallestDegree>),
    ..SSXCC
};

#[rustfmt::skip]
const WEIGHT_FLAGS: &[Flag] = &[
    Flag::new("w<x>", Float(|flags| &mut flags.weight_step),
        "what a failure adds to an item's weight, if items have weights [1.0]"),
    Flag::new("W<x>", Float(|flags| &mut flags.weight_growth),
        "the factor by which each failure multiplies w [1.0]"),
];
const PART_PREFIX: &str = "/tmp/part";

#[rustfmt::skip]
const PART_FLAGS: &[Flag] = &[
    Flag::new("x<n>", Signed(|flags| &mut flags.cutoff_stage),
        "write each partial solution of n options to /tmp/part0, /tmp/part1, ..., unexplored"),
    Flag::new("X<file>", File(resume),
        "search below the partial solution in one such file"),
];

const WEIGHT_BITS: &[Bit] = &[
    (RECORD_WEIGHTS, "each record weight"),
    (WEIGHT_BUMPS, "each change of weight"),
    (FINAL_WEIGHTS, "the final weights"),
];
const XCCDC_BITS: &[Bit] = &[
    (PURGES, "each option that leaves the problem, and why"),
    (SUPPORTS, "each support that is found or lacking"),
    (OPTION_COUNTS, "the live options and items on each level"),
    (MEMORY, "the sizes of the original's arrays"),
];

fn resume(flags: &mut Flags) -> &mut Option<PathBuf> {
    flags.verbosity_precedes_resume = flags.verbosity.is_some();
    &mut flags.resume
}

const fn whole(run: fn(Setup, &mut dyn Observer) -> Result<Outcome>) -> SearchKind {
    let obstacle = "the order of a search on sparse sets depends on its whole history; \
        use dlx3, or `dance count`";
    SearchKind::Whole { run, obstacle, has_snapshots: true }
}

fn binary<B: Branching, H: Heuristic>(
    setup: Setup,
    observer: &mut dyn Observer,
) -> Result<Outcome> {
    Ok(if setup.flags.traces() || setup.flags.shows(RECORD_WEIGHTS | WEIGHT_BUMPS) {
        BinarySearch::<B, H, true>::run(setup, observer)
    } else {
        BinarySearch::<B, H, false>::run(setup, observer)
    })
}

fn d_way(setup: Setup, observer: &mut dyn Observer) -> Result<Outcome> {
    Ok(if setup.flags.traces() {
        SsxccSearch::<true>::run(setup, observer)
    } else {
        SsxccSearch::<false>::run(setup, observer)
    })
}

fn xccdc<H: Heuristic>(setup: Setup, observer: &mut dyn Observer) -> Result<Outcome> {
    if setup.flags.traces() || setup.flags.shows(PURGES | SUPPORTS | OPTION_COUNTS | WIPEOUT_BUMPS)
    {
        super::xccdc::run::<H, true>(setup, PART_PREFIX, observer)
    } else {
        super::xccdc::run::<H, false>(setup, PART_PREFIX, observer)
    }
}

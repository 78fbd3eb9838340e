//! The table of the programs that dance on links.

use super::variant::{self, Algorithm, Variant};
use super::{min_cost, preprocess, zdd};
use crate::knuth::flags::Value::{Count, Signed, Text};
use crate::knuth::flags::{Flag, show};
use crate::knuth::program::{Defaults, Program, SearchKind};
use crate::knuth::setup::Edition;
use crate::problem::Features;

pub const PROGRAMS: &[Program] = &[
    Program {
        bits: &[show::INPUT_BITS, show::SEARCH_BITS, show::MAX_DEGREE_BIT],
        ..current(&variant::DLX1, "Dancing links: Algorithm X")
    },
    current(&variant::DLX2, "Dancing links with colours: Algorithm C"),
    current(&variant::DLX2_SHARP, "DLX2, preferring items whose names start with #"),
    current(&variant::DLX3, "Dancing links with colours and multiplicities: Algorithm M"),
    current(&variant::DLX3_SHARP, "DLX3, preferring items whose names start with #"),
    DLX5,
    DLX6,
    DLX_PRE,
    of_2017(&variant::DLX1_2017),
    of_2017(&variant::DLX3_2017),
    of_2017(&variant::DLX3_SHARP_2017),
];

#[rustfmt::skip]
const DLX5: Program = Program {
    name: "dlx5",
    edition: Edition::Current,
    about: "DLX2 with costs: the k cheapest solutions",
    features: Features::Costs,
    flags: &[&[Flag::VERBOSITY, Flag::SOLUTION_SPACING, Flag::SHAPE], Flag::SEARCH, &[
        Flag::new("k<n>", Signed(|flags| &mut flags.cheapest),
            "find the n cheapest solutions [1]"),
        Flag::new("h<n>", Signed(|flags| &mut flags.counted_options),
            "count at most n affordable options of an item when choosing one [10]"),
        Flag::new("Z<abc>", Text(|flags| &mut flags.prefixes),
            "promise that each option has one primary item that starts with each character"),
        Flag::new("z<n>", Signed(|flags| &mut flags.other_primaries),
            "promise that each option has exactly n other primary items"),
    ]],
    bits: &[show::INPUT_BITS, show::SEARCH_BITS, &[
        (min_cost::TAXES, "the items' taxes"),
        (min_cost::BEST_COSTS, "the best costs, at the end"),
    ]],
    defaults: Defaults {
        verbosity: Defaults::USUAL.verbosity | min_cost::BEST_COSTS,
        ..Defaults::USUAL
    },
    search: SearchKind::Whole {
        run: min_cost::run,
        has_snapshots: false,
        obstacle: "each solution narrows the rest of the search; use `dance solve --cheapest`",
    },
};

#[rustfmt::skip]
const DLX6: Program = Program {
    name: "dlx6",
    edition: Edition::Current,
    about: "DLX2 with a memo: all solutions as a ZDD",
    features: Features::Colors,
    flags: &[&[
        Flag::VERBOSITY,
        Flag { help: "write the ZDD on standard output, unless n is 0 [0]", ..Flag::SOLUTION_SPACING },
        Flag::SEED,
        Flag::SHAPE,
    ], Flag::SEARCH, &[
        Flag::new("Z<n>", Count(|flags| &mut flags.max_zdd_nodes), "stop after n nodes of the ZDD"),
    ]],
    bits: &[show::INPUT_BITS, show::SEARCH_BITS, &[
        (zdd::HITS, "each subproblem that the memo knew"),
        (zdd::SECONDARY_DETAILS, "the active secondary items at each node"),
    ]],
    defaults: Defaults::USUAL,
    search: SearchKind::Whole {
        run: zdd::run,
        has_snapshots: false,
        obstacle: "each subtree depends on what the memo has by then; use `dance count`",
    },
};

#[rustfmt::skip]
const DLX_PRE: Program = Program {
    name: "dlx-pre",
    edition: Edition::Current,
    about: "Write the problem without the options and items that cannot matter",
    features: Features::Colors,
    flags: &[&[
        Flag::VERBOSITY,
        Flag {
            help: "report progress every n mems [10000000000, first after 1000000000; 0: never]",
            ..Flag::REPORT_SPACING
        },
        Flag::new("t<n>", Signed(|flags| &mut flags.last_round), "stop before round n"),
        Flag::MAX_MEMS,
    ]],
    bits: &[show::INPUT_BITS, &[
        (show::CHOICES, "the start of each round"),
        (show::DETAILS, "each option and item that is removed, and why"),
        (preprocess::ORIGINS, "after each option written, its number in the input"),
    ]],
    defaults: Defaults { first_report: 1_000_000_000, ..Defaults::USUAL },
    search: SearchKind::Whole {
        run: preprocess::run,
        has_snapshots: false,
        obstacle: "each removal depends on those before it; use one thread",
    },
};

const fn current(variant: &'static Variant, about: &'static str) -> Program {
    Program {
        name: variant.name,
        edition: variant.edition,
        about,
        features: match variant.rules.algorithm {
            Algorithm::X => Features::Plain,
            Algorithm::C => Features::Colors,
            Algorithm::M => Features::All,
        },
        flags: &[Flag::USUAL, Flag::SEARCH],
        bits: &[show::INPUT_BITS, show::SEARCH_BITS],
        defaults: Defaults::USUAL,
        search: SearchKind::Tree(variant),
    }
}

const fn of_2017(variant: &'static Variant) -> Program {
    Program {
        flags: &[&[Flag::VERBOSITY, Flag::SOLUTION_SPACING, Flag::SEED], Flag::SEARCH],
        defaults: Defaults { first_report: 0, ..Defaults::USUAL },
        ..current(variant, "The 2017 edition has no S and no v2048, and its d defaults to 0.")
    }
}

//! The table of the programs that dance on links.

use super::variant::{self, Algorithm, Variant};
use crate::knuth::flags::{Flag, show};
use crate::knuth::program::{Defaults, Program, Search};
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
    of_2017(&variant::DLX1_2017),
    of_2017(&variant::DLX3_2017),
    of_2017(&variant::DLX3_SHARP_2017),
];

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
        search: Search::Tree(variant),
    }
}

const fn of_2017(variant: &'static Variant) -> Program {
    Program {
        flags: &[&[Flag::VERBOSITY, Flag::SOLUTION_SPACING, Flag::SEED], Flag::SEARCH],
        defaults: Defaults { first_report: 0, ..Defaults::USUAL },
        ..current(variant, "The 2017 edition has no S and no v2048, and its d defaults to 0.")
    }
}

//! Knuth's programs, and the flags that they share.

use std::path::PathBuf;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Program {
    SsmccWtd,
    Ssmcc,
    SsmccFrb,
    Dlx1,
    Dlx2,
    Dlx2Sharp,
    Dlx3,
    Dlx3Sharp,
}

/// Programs of one family differ only in how they choose an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Ssmcc,
    Dlx1,
    Dlx2,
    Dlx3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
pub enum Edition {
    #[default]
    #[serde(rename = "current")]
    Current,
    #[value(name = "2017")]
    #[serde(rename = "2017")]
    Of2017,
}

/// A program in one of its editions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variant {
    pub program: Program,
    pub edition: Edition,
}

impl Variant {
    pub fn family(self) -> Family {
        match self.program {
            Program::SsmccWtd | Program::Ssmcc | Program::SsmccFrb => Family::Ssmcc,
            Program::Dlx1 => Family::Dlx1,
            Program::Dlx2 | Program::Dlx2Sharp => Family::Dlx2,
            Program::Dlx3 | Program::Dlx3Sharp => Family::Dlx3,
        }
    }

    pub fn is_sharp(self) -> bool {
        matches!(self.program, Program::Dlx2Sharp | Program::Dlx3Sharp)
    }

    pub fn is_2017(self) -> bool {
        self.edition == Edition::Of2017
    }

    pub fn name(self) -> String {
        self.program.to_possible_value().map_or_else(String::new, |value| value.get_name().into())
    }

    /// The letters of the flags that the original defines.
    pub fn flag_letters(self) -> &'static str {
        match self.program {
            Program::SsmccWtd | Program::Ssmcc => "vmsdcCltTwWS",
            _ if self.is_2017() => "vmsdcCltT",
            _ => "vmsdcCltTS",
        }
    }
}

/// The bits of the `v` flag.
pub mod show {
    pub const BASICS: i64 = 1;
    pub const CHOICES: i64 = 2;
    pub const DETAILS: i64 = 4;
    pub const RECORD_WEIGHTS: i64 = 16;
    pub const WEIGHT_BUMPS: i64 = 32;
    pub const FINAL_WEIGHTS: i64 = 64;
    pub const PROFILE: i64 = 128;
    pub const FULL_STATE: i64 = 256;
    pub const TOTALS: i64 = 512;
    pub const WARNINGS: i64 = 1024;
    pub const MAX_DEGREE: i64 = 2048;

    pub const TRACES: i64 = CHOICES | DETAILS | RECORD_WEIGHTS | WEIGHT_BUMPS;
}

/// Knuth's flags. Each is `None` unless it was given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flags {
    /// `v`
    pub verbosity: Option<i64>,
    /// `m`
    pub solution_spacing: Option<u64>,
    /// `s`
    pub seed: Option<i64>,
    /// `d`
    pub report_spacing: Option<u64>,
    /// `c`
    pub traced_levels: Option<i64>,
    /// `C`
    pub reported_levels: Option<i64>,
    /// `l`
    pub traced_gap: Option<i64>,
    /// `t`
    pub max_solutions: Option<u64>,
    /// `T`
    pub max_mems: Option<u64>,
    /// `w`
    pub weight_step: Option<f32>,
    /// `W`
    pub weight_growth: Option<f32>,
    /// `S`
    pub shape: Option<PathBuf>,
}

impl Flags {
    pub fn shown(&self) -> i64 {
        self.verbosity.unwrap_or(show::BASICS | show::WARNINGS)
    }

    pub fn shows(&self, bits: i64) -> bool {
        self.shown() & bits != 0
    }

    pub fn traces(&self) -> bool {
        self.shows(show::TRACES) || self.shape.is_some()
    }
}

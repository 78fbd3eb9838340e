//! A row of the table of programs. Subcommands, help and tests are all made from the rows.

use std::ffi::OsString;
use std::path::PathBuf;

use super::flags::{self, Bit, Flag, Flags, show};
use super::links::{self, variant::Variant};
use super::observer::Observer;
use super::setup::{Edition, Outcome, Setup};
use crate::error::Result;
use crate::problem::Features;

pub struct Program {
    pub name: &'static str,
    pub edition: Edition,
    /// Its line in `dance --help`.
    pub about: &'static str,
    pub features: Features,
    /// The flags that the original defines, in groups so that relatives can share them.
    pub flags: &'static [&'static [Flag]],
    /// The bits of `v` that it heeds, likewise.
    pub bits: &'static [&'static [Bit]],
    pub defaults: Defaults,
    pub search: SearchKind,
}

/// What holds in the absence of the flags `v`, `d` and `C`.
#[derive(Clone, Copy)]
pub struct Defaults {
    pub verbosity: i64,
    /// The mems before the first report of progress.
    pub first_report: u64,
    pub reported_levels: i64,
}

impl Defaults {
    pub const USUAL: Self = Self {
        verbosity: show::BASICS | show::WARNINGS,
        first_report: Flags::REPORT_SPACING,
        reported_levels: Flags::ALL_LEVELS,
    };
}

#[derive(Clone, Copy)]
pub enum SearchKind {
    /// Each subtree depends on its path alone, so the search can be split and estimated.
    Tree(&'static Variant),
    /// The search must be run from start to end. `obstacle` says why, and what to use instead.
    Whole { run: fn(Setup, &mut dyn Observer) -> Result<Outcome>, obstacle: &'static str },
}

impl Program {
    pub fn run(&self, setup: Setup, observer: &mut dyn Observer) -> Result<Outcome> {
        match self.search {
            SearchKind::Tree(variant) => Ok(links::Trees::new(setup, variant).run(observer)),
            SearchKind::Whole { run, .. } => run(setup, observer),
        }
    }

    /// Sorts the words of a command line into flags and an input file.
    pub fn parse(&self, words: &[OsString]) -> Result<(Flags, Option<PathBuf>)> {
        let (mut flags, input) = flags::parse(words, self.name, &self.flags.concat())?;
        flags.verbosity.get_or_insert(self.defaults.verbosity);
        flags.reported_levels.get_or_insert(self.defaults.reported_levels);
        flags.first_report = flags.report_spacing.or(Some(self.defaults.first_report));
        Ok((flags, input))
    }

    /// The part of `--help` that lists the flags, and the bits of `v`.
    pub fn flag_help(&self) -> String {
        let mut text = String::from("Flags (no dash; the first of a kind wins):\n");
        for Flag { usage, help, .. } in self.flags.concat() {
            text += &format!("  {usage:9}{help}\n");
        }
        text += &format!("\nBits of v [{}]:", self.defaults.verbosity);
        let mut bits = self.bits.concat();
        bits.sort();
        text.extend(bits.iter().map(|(bit, help)| format!("\n{bit:6}  {help}")));
        text
    }
}

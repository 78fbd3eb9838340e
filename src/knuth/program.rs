//! A row of the table of programs. Subcommands, help and tests are all made from the rows.

use std::ffi::OsString;
use std::path::PathBuf;

use super::flags::{self, Bit, Flag, Flags, show};
use super::links::{self, variant::Variant};
use super::observer::Observer;
use super::setup::{Edition, Outcome, Setup};
use crate::error::{Error, Result, shown};
use crate::problem::Features;
use crate::run::{Settings, digest_of_bytes};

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
    Whole {
        run: fn(Setup, &mut dyn Observer) -> Result<Outcome>,
        obstacle: &'static str,
        has_snapshots: bool,
    },
}

impl Program {
    pub fn run(&self, setup: Setup, observer: &mut dyn Observer) -> Result<Outcome> {
        match self.search {
            SearchKind::Tree(variant) => Ok(links::Trees::new(setup, variant).run(observer)),
            SearchKind::Whole { run, .. } => run(setup, observer),
        }
    }

    pub fn has_snapshots(&self) -> bool {
        !matches!(self.search, SearchKind::Whole { has_snapshots: false, .. })
    }

    /// All that can change a byte of a run's output, besides the problem.
    pub fn settings(&self, Setup { flags, generator, .. }: Setup) -> Result<Settings> {
        let flags_given = self.flags.concat().into_iter();
        let flags_given = flags_given
            .filter_map(|flag| Some((flag.usage[..1].into(), flag.value.spelled(flags)?)));
        let mut settings = Settings::from_iter(flags_given);
        settings.insert("command".into(), self.name.into());
        settings.insert("--edition".into(), name_of(self.edition));
        settings.extend(flags.seed.map(|_| ("--rng".into(), name_of(generator))));
        if let Some(path) = &flags.resume {
            let text =
                std::fs::read(path).map_err(Error::io(format!("cannot read {}", shown(path))))?;
            settings
                .insert("X".into(), format!("a file with the digest {}", digest_of_bytes(&text)));
        }
        Ok(settings)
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

/// As the user types it.
pub fn name_of(value: impl clap::ValueEnum) -> String {
    value.to_possible_value().map_or_else(String::new, |value| value.get_name().into())
}

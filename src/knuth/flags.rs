//! Knuth's dashless flags: what each one means, and how the words of a command line are read.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::error::{Error, Result};

/// A bit of the `v` flag, and what it reports.
pub type Bit = (i64, &'static str);

/// The bits of `v` that mean the same in every program that has them.
pub mod show {
    use super::Bit;

    pub const BASICS: i64 = 1;
    pub const CHOICES: i64 = 2;
    pub const DETAILS: i64 = 4;
    pub const PROFILE: i64 = 128;
    pub const FULL_STATE: i64 = 256;
    pub const TOTALS: i64 = 512;
    pub const WARNINGS: i64 = 1024;
    pub const MAX_DEGREE: i64 = 2048;

    pub const INPUT_BITS: &[Bit] = &[
        (BASICS, "the problem's size, and the final statistics"),
        (TOTALS, "the number of options of each item"),
        (WARNINGS, "a warning for each option that has no primary item"),
    ];
    pub const SEARCH_BITS: &[Bit] = &[
        (CHOICES, "each option tried"),
        (DETAILS, "how each item was chosen"),
        (PROFILE, "the profile: the nodes on each level"),
        (FULL_STATE, "whole states in place of progress lines"),
    ];
    pub const MAX_DEGREE_BIT: &[Bit] = &[(MAX_DEGREE, "the largest branching degree")];
}

/// The values of the flags. Each is `None` unless it was given, or the program has a default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flags {
    pub verbosity: Option<i64>,
    pub solution_spacing: Option<u64>,
    pub seed: Option<i64>,
    pub report_spacing: Option<u64>,
    pub first_report: Option<u64>,
    pub traced_levels: Option<i64>,
    pub reported_levels: Option<i64>,
    pub traced_gap: Option<i64>,
    pub max_solutions: Option<u64>,
    pub max_mems: Option<u64>,
    pub shape: Option<PathBuf>,
    pub weight_step: Option<f32>,
    pub weight_growth: Option<f32>,
    pub cutoff_stage: Option<i64>,
    pub resume: Option<PathBuf>,
    /// XCCDC reads its arguments from the right, so it resumes before it has seen such a `v`.
    pub verbosity_precedes_resume: bool,
    pub cheapest: Option<i64>,
    pub counted_options: Option<i64>,
    pub other_primaries: Option<i64>,
    pub prefixes: Option<String>,
    pub max_zdd_nodes: Option<u64>,
    pub last_round: Option<i64>,
}

impl Flags {
    pub const REPORT_SPACING: u64 = 10_000_000_000;
    /// The originals' stand-in for no limit on levels.
    pub const ALL_LEVELS: i64 = 1_000_000;

    pub fn shown(&self) -> i64 {
        self.verbosity.unwrap_or(0)
    }

    pub fn shows(&self, bits: i64) -> bool {
        self.shown() & bits != 0
    }

    /// Whether something is to be written at every node, whatever the program.
    pub fn traces(&self) -> bool {
        self.shows(show::CHOICES | show::DETAILS) || self.shape.is_some()
    }
}

#[derive(Clone, Copy)]
pub struct Flag {
    /// Its letter and then its kind of value, such as `t<n>`.
    pub usage: &'static str,
    pub help: &'static str,
    pub value: Value,
}

/// A flag's kind of value, with the field in which it is kept.
#[derive(Clone, Copy)]
pub enum Value {
    Signed(fn(&mut Flags) -> &mut Option<i64>),
    Count(fn(&mut Flags) -> &mut Option<u64>),
    Float(fn(&mut Flags) -> &mut Option<f32>),
    File(fn(&mut Flags) -> &mut Option<PathBuf>),
    Text(fn(&mut Flags) -> &mut Option<String>),
}

use Value::{Count, File, Float, Signed, Text};

impl Value {
    pub fn spelled(self, flags: &Flags) -> Option<String> {
        let flags = &mut flags.clone();
        match self {
            Signed(field) => field(flags).map(|it| it.to_string()),
            Count(field) => field(flags).map(|it| it.to_string()),
            Float(field) => field(flags).map(|it| it.to_string()),
            File(field) => field(flags).take().map(|it| it.display().to_string()),
            Text(field) => field(flags).take(),
        }
    }
}

#[rustfmt::skip]
impl Flag {
    pub const VERBOSITY: Self = Self::new("v<n>", Signed(|flags| &mut flags.verbosity),
        "what to report on standard error: a sum of the bits below");
    pub const SOLUTION_SPACING: Self = Self::new("m<n>", Count(|flags| &mut flags.solution_spacing),
        "print every nth solution on standard output [0: none]");
    pub const SEED: Self = Self::new("s<n>", Signed(|flags| &mut flags.seed),
        "make random choices, from this seed");
    pub const REPORT_SPACING: Self = Self::new("d<n>", Count(|flags| &mut flags.report_spacing),
        "report progress every n mems [10000000000; 0: never]");
    pub const MAX_MEMS: Self = Self::new("T<n>", Count(|flags| &mut flags.max_mems),
        "stop after n mems");
    pub const SHAPE: Self = Self::new("S<file>", File(|flags| &mut flags.shape),
        "write the shape of the search tree to a file");

    /// Those that every search has, besides `v` and `m`.
    pub const SEARCH: &[Self] = &[
        Self::REPORT_SPACING,
        Self::new("c<n>", Signed(|flags| &mut flags.traced_levels),
            "trace only the levels below n"),
        Self::new("C<n>", Signed(|flags| &mut flags.reported_levels),
            "cut progress and state reports at level n"),
        Self::new("l<n>", Signed(|flags| &mut flags.traced_gap),
            "give details only within n levels of the deepest so far"),
        Self::new("t<n>", Count(|flags| &mut flags.max_solutions),
            "stop after n solutions"),
        Self::MAX_MEMS,
    ];
    /// Those that most searches have.
    pub const USUAL: &[Self] = &[Self::VERBOSITY, Self::SOLUTION_SPACING, Self::SEED, Self::SHAPE];
}

impl Flag {
    pub const fn new(usage: &'static str, value: Value, help: &'static str) -> Self {
        Self { usage, help, value }
    }

    fn letter(&self) -> &'static str {
        &self.usage[..1]
    }

    /// Takes the word if it is this flag. The first occurrence of a flag wins.
    fn take(&self, word: &str, flags: &mut Flags) -> Option<()> {
        let value = word.strip_prefix(self.letter())?;
        let signed = value.parse::<i64>().ok();
        match self.value {
            Signed(field) => _ = field(flags).get_or_insert(signed?),
            // As in C, a negative count wraps round to one that is never reached.
            Count(field) => {
                field(flags).get_or_insert(value.parse().ok().or(signed.map(i64::cast_unsigned))?);
            }
            Float(field) => _ = field(flags).get_or_insert(finite(value)?),
            File(_) | Text(_) if value.is_empty() || names_an_input(word) => return None,
            File(field) => _ = field(flags).get_or_insert(value.into()),
            Text(field) => _ = field(flags).get_or_insert(value.into()),
        }
        Some(())
    }
}

/// Sorts words into the flags that `program` defines, and at most one input file.
pub fn parse(
    words: &[OsString],
    program: &str,
    defined: &[Flag],
) -> Result<(Flags, Option<PathBuf>)> {
    let (mut flags, mut input) = (Flags::default(), None::<PathBuf>);
    for word in words {
        let take = |word| defined.iter().find_map(|flag| flag.take(word, &mut flags));
        if word.to_str().and_then(take).is_some() {
            continue;
        }
        let text = word.to_string_lossy();
        if text != "-" && !Path::new(word).exists() {
            explain_stray_word(&text, program, defined).map_err(Error::Usage)?;
        }
        if let Some(first) = input.replace(word.into()) {
            let first = first.display();
            return Err(Error::Usage(format!("one input at a time, not `{first}` and `{text}`")));
        }
    }
    Ok((flags, input))
}

/// Fails unless a word that is neither a flag nor a file was probably meant for a file.
fn explain_stray_word(word: &str, program: &str, defined: &[Flag]) -> Result<(), String> {
    let number =
        word.strip_prefix(|letter: char| letter.is_ascii_alphabetic()).and_then(finite::<f64>);
    let is_defined = defined.iter().any(|flag| word.starts_with(flag.letter()));
    if let Some(number) = number.filter(|_| is_defined) {
        // It was written with an exponent or a fraction, or is too large.
        let whole = format!("{}{:.0}", &word[..1], number);
        let fits = defined.iter().any(|flag| flag.take(&whole, &mut Flags::default()).is_some());
        let advice = if fits { format!("type `{whole}`") } else { "this one is too large".into() };
        Err(format!("`{word}` needs a whole number in plain digits; {advice}"))
    } else if number.is_some() || Flag::SHAPE.take(word, &mut Flags::default()).is_some() {
        let letters = Vec::from_iter(defined.iter().map(Flag::letter)).join(" ");
        Err(format!("{program} has no flag `{word}`; its flags are {letters}"))
    } else if word.contains(['.', '/']) {
        Ok(())
    } else {
        Err(format!("`{word}` is not a subcommand, a flag or a file; see `dance --help`"))
    }
}

fn finite<F: FromStr + Into<f64> + Copy>(text: &str) -> Option<F> {
    text.parse().ok().filter(|&number: &F| number.into().is_finite())
}

/// `Soma.dlx` is no `S` flag but an input file, even if it is missing.
fn names_an_input(word: &str) -> bool {
    let (path, lower_case) = (Path::new(word), word.to_ascii_lowercase());
    lower_case.ends_with(".dlx")
        || lower_case.ends_with(".dlx.gz")
        || path.exists() && !path.is_dir()
}

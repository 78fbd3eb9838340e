//! The lines that only XCCDC has, and its way of naming an option.

use crate::knuth::cells::path::BinaryPath;
use crate::knuth::cells::trace::{Best, ItemStats, verdict};
use crate::knuth::flags::show;
use crate::knuth::observer::Watch;
use crate::knuth::wording::{Move, Path, Step, Wording};
use crate::problem::{Item, Problem};
use crate::run::Buffer;

pub const PURGES: i64 = 8;
pub const SUPPORTS: i64 = 16;
pub const OPTION_COUNTS: i64 = 32;
pub const MEMORY: i64 = 64;
pub const FINAL_STATS: i64 = 4096;

/// An option's number in the original, which is the index of the spacer before it.
pub fn option_id(problem: &Problem, option: usize) -> usize {
    problem.options.span(option).start + option
}

/// Writes an option as ``12 ` a b x:r '``.
pub fn quote(problem: &Problem, option: usize, text: &mut Buffer) {
    write!(text, "{} ` ", option_id(problem, option));
    problem.spell_option(option, &mut text.0);
    write!(text, " '");
}

#[derive(Clone, Copy)]
pub enum Remark<'a> {
    Inconsistent,
    Consistent,
    Counts {
        level: usize,
        stage: usize,
        options: usize,
        items: usize,
    },
    /// Each item that was read, with its size and what the heuristic knows of it.
    Scan {
        level: usize,
        stage: usize,
        items: &'a [(Item, u32, Option<ItemStats>)],
        best: Option<Best>,
        is_weighted: bool,
    },
    /// An option leaves the problem. The `cause` is a word such as "blocking".
    Purge {
        age: i32,
        cause: &'static str,
        option: usize,
    },
    Support {
        option: usize,
        item: Item,
        support: Option<usize>,
    },
}

impl<const TRACE: bool> Watch<'_, TRACE> {
    #[inline(always)]
    pub(super) fn remark(&mut self, remark: Remark) {
        if TRACE && remark.is_shown(self.wording()) {
            self.say(|wording, text| remark.write(wording, text));
        }
    }
}

impl Remark<'_> {
    fn is_shown(self, wording: Wording) -> bool {
        match self {
            Self::Inconsistent | Self::Consistent => wording.flags.shows(show::CHOICES),
            Self::Counts { .. } => wording.flags.shows(OPTION_COUNTS),
            Self::Scan { level, .. } => wording.shows_details(level),
            Self::Purge { .. } => wording.flags.shows(PURGES),
            Self::Support { .. } => wording.flags.shows(SUPPORTS),
        }
    }

    fn write(self, wording @ Wording { problem, meter, .. }: Wording, text: &mut Buffer) {
        match self {
            Self::Inconsistent => write!(text, "Inconsistent options!"),
            Self::Consistent => write!(text, "Initial consistency after {} mems.", meter.mems),
            Self::Counts { level, stage, options, items } => {
                write!(text, "Level {level}, stage {stage}, {options} options, {items} items");
            }
            Self::Scan { level, stage, items, best, is_weighted } => {
                match is_weighted {
                    true => write!(text, "Level {level}:"),
                    false => write!(text, "Stage {stage},"),
                }
                for &(item, size, stats) in items {
                    write!(text.word(wording.name(item)), "({size}");
                    match stats.filter(|_| size > 1) {
                        Some(ItemStats::Wipeouts(weight)) => write!(text, ",{weight})"),
                        Some(ItemStats::Failures { failures, inclusions }) => {
                            write!(text, ",{failures}/{})", inclusions + 1);
                        }
                        _ => write!(text, ")"),
                    }
                }
                match best {
                    Some(Best { item, degree: 1, .. }) if is_weighted => {
                        write!(text.word(b"branching on").word(wording.name(item)), "(forced)");
                    }
                    _ => verdict(wording, best, text),
                }
            }
            Self::Purge { age, cause, option } => {
                write!(text, " {age} {cause} option ");
                quote(problem, option, text);
            }
            Self::Support { option, item, support } => {
                quote(problem, option, text);
                text.0.push(b',');
                text.word(wording.name(item));
                write!(
                    text,
                    " {}",
                    if support.is_some() { "supported by " } else { "not supported" }
                );
                support.inspect(|&support| quote(problem, support, text));
            }
        }
        writeln!(text);
    }
}

/// A binary path whose first stages may have come from a file.
pub struct XccdcPath<'a> {
    pub path: BinaryPath,
    /// The problem with its options in XCCDC's order, which the observer does not have.
    pub problem: &'a Problem,
    /// The options that were live on each level.
    pub option_counts: &'a [usize],
    pub resumed_stages: usize,
}

impl XccdcPath<'_> {
    /// The first level that did not come from the file, unless the file is still being followed.
    fn first_level(&self) -> Option<usize> {
        let last = self.resumed_stages.checked_sub(1);
        last.map_or(Some(0), |last| self.path.inclusions().nth(last).map(|level| level + 1))
    }
}

impl Path for XccdcPath<'_> {
    fn steps(&self) -> &[Step] {
        self.path.steps()
    }

    fn solution(&self, wording: Wording, text: &mut Buffer) {
        self.path.solution(Wording { problem: self.problem, ..wording }, text);
    }

    fn state(&self, wording: Wording, text: &mut Buffer) {
        let wording = Wording { problem: self.problem, ..wording };
        self.path.state_with(wording, text, |level, text| {
            let Step { choice, degree, .. } = self.steps()[level];
            if let Move::Include(place) | Move::Exclude(place) = choice {
                // The original takes the node for the first of its option.
                let id = option_id(self.problem, place.option as usize) + place.offset as usize;
                write!(text, "{id} `");
            }
            wording.choice(choice, text);
            write!(text, " ' (of {degree})");
            if wording.flags.shows(OPTION_COUNTS) {
                write!(text, ", {} opts", self.option_counts[level]);
            }
            writeln!(text);
        });
    }

    fn progress(&self, wording: Wording, text: &mut Buffer) {
        wording.after(text);
        let (stage, level) = (self.path.inclusions().count(), self.steps().len());
        let Some(first) = self.first_level() else {
            return writeln!(text, " initializing at stage {stage}, level {level}");
        };
        let base = self.path.inclusions().nth(self.resumed_stages).unwrap_or(level);
        self.path.degrees(wording, first, base, text);
    }

    fn fraction(&self) -> f64 {
        self.first_level().map_or(0.0, |first| self.path.fraction_from(first))
    }
}

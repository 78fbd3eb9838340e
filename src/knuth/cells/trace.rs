//! What the sparse-set programs say as they go, but for the lines that only XCCDC has.

use crate::knuth::flags::show;
use crate::knuth::observer::Watch;
use crate::knuth::wording::{Candidate, Step, Wording, general};
use crate::problem::Item;
use crate::run::Buffer;

pub const RECORD_WEIGHTS: i64 = 16;
pub const WEIGHT_BUMPS: i64 = 32;
/// XCCDC has another use for the bit above.
pub const WIPEOUT_BUMPS: i64 = 8192;

#[derive(Clone, Copy)]
pub struct Best {
    pub item: Item,
    pub degree: i32,
    pub score: Option<f32>,
}

#[derive(Clone, Copy)]
pub struct Scan<'a> {
    pub level: usize,
    pub candidates: &'a [Candidate],
    /// The best of the items that are not forced.
    pub best: Option<Best>,
    pub forced: &'a [Item],
    /// Whether the weights can grow large, so that SSXCC prints them with an exponent.
    pub has_growing_weights: bool,
}

#[derive(Clone, Copy)]
pub enum Event<'a> {
    SsmccScan(Scan<'a>),
    SsxccScan(Scan<'a>),
    Trying {
        level: usize,
        step: Step,
    },
    Including {
        stage: usize,
        step: Step,
    },
    Forcing {
        level: usize,
    },
    BacktrackingIn {
        stage: usize,
    },
    BacktrackingTo {
        stage: usize,
    },
    Optionless(Item),
    /// Only SSMCC names the `lower` bound.
    Uncoverable {
        item: Item,
        lower: Option<u32>,
    },
    EmptiedByInclusion(Item),
    EmptiedByExclusion(Item),
    TooFewOptions {
        level: usize,
        item: Item,
        size: u32,
        lower: u32,
        upper: u32,
    },
    CannotCover {
        level: usize,
        item: Item,
    },
    /// The d-way search says the same among its choices, and not among its details.
    CannotCoverChoice {
        level: usize,
        item: Item,
    },
    RecordWeight {
        item: Item,
        weight: f32,
    },
    Bumped {
        item: Item,
        stats: ItemStats,
    },
}

/// What a heuristic has learnt about an item.
#[derive(Clone, Copy)]
pub enum ItemStats {
    Weight(f32),
    FailureRate { rate: f32, trials: f32 },
    Wipeouts(u64),
    Failures { failures: u64, inclusions: u64 },
}

impl<const TRACE: bool> Watch<'_, TRACE> {
    #[inline(always)]
    pub(super) fn trace(&mut self, event: Event) {
        if TRACE && event.is_shown(self.wording()) {
            self.say(|wording, text| event.write(wording, text));
        }
    }
}

impl Event<'_> {
    fn is_shown(self, wording: Wording) -> bool {
        match self {
            Self::Forcing { level }
            | Self::Trying { level, .. }
            | Self::CannotCoverChoice { level, .. } => wording.shows_choices(level),
            Self::SsmccScan(Scan { level, .. })
            | Self::SsxccScan(Scan { level, .. })
            | Self::TooFewOptions { level, .. }
            | Self::CannotCover { level, .. } => wording.shows_details(level),
            Self::Optionless(_) | Self::EmptiedByInclusion(_) | Self::EmptiedByExclusion(_) => {
                wording.flags.shows(show::DETAILS)
            }
            Self::RecordWeight { .. } => wording.flags.shows(RECORD_WEIGHTS),
            Self::Bumped { stats: ItemStats::Wipeouts(_), .. } => {
                wording.flags.shows(WIPEOUT_BUMPS)
            }
            Self::Bumped { .. } => wording.flags.shows(WEIGHT_BUMPS),
            _ => wording.flags.shows(show::CHOICES),
        }
    }

    fn write(self, wording: Wording, text: &mut Buffer) {
        let mut about = |before: &str, item| {
            write!(text, "{before}");
            text.word(wording.name(item));
        };
        match self {
            Self::SsmccScan(scan) => scan.write_as_ssmcc(wording, text),
            Self::SsxccScan(scan) => scan.write_as_ssxcc(wording, text),
            Self::Trying { level, step } => return wording.trying(level, step, text),
            Self::Including { stage, step } => {
                write!(text, "S{stage}:");
                return wording.step(step, text);
            }
            Self::Forcing { .. } => write!(text, "(forcing)"),
            Self::BacktrackingIn { stage } => write!(text, "Backtracking in stage {stage}"),
            Self::BacktrackingTo { stage } => write!(text, "Backtracking to stage {stage}"),
            Self::Optionless(item) => about("Deactivating optionless item", item),
            Self::EmptiedByInclusion(item) => about("Empty option list, deactivating", item),
            Self::EmptiedByExclusion(item) => about("Null move, deactivating", item),
            Self::CannotCover { item, .. } | Self::CannotCoverChoice { item, .. } => {
                about(" can't cover", item);
            }
            Self::TooFewOptions { item, size, lower, upper, .. } => {
                about("Can't cover", item);
                write!(text, ", size={size}, bound={upper}, slack={}, u={lower}", upper - lower);
            }
            Self::Uncoverable { item, lower } => {
                about("Item", item);
                match lower {
                    Some(lower) => write!(text, " has fewer than {lower} options!"),
                    None => write!(text, " has no options!"),
                }
            }
            Self::RecordWeight { item, weight } => {
                about(&format!("{weight:8.1} "), item);
                write!(text, " {}", wording.meter.nodes());
            }
            Self::Bumped { item, stats } => return stats.write(wording.name(item), text),
        }
        writeln!(text);
    }
}

impl Scan<'_> {
    fn write_as_ssmcc(self, wording: Wording, text: &mut Buffer) {
        write!(text, "Level {}:", self.level);
        self.candidates.iter().for_each(|&candidate| wording.candidate(candidate, text));
        if self.best.is_none() || self.forced.is_empty() {
            return verdict(wording, self.best, text);
        }
        write!(text, " found {} forced:", self.forced.len());
        self.forced.iter().for_each(|&item| _ = text.word(wording.name(item)));
    }

    fn write_as_ssxcc(self, wording: Wording, text: &mut Buffer) {
        write!(text, "Level {}:", self.level);
        for &candidate @ Candidate { item, degree, weight, .. } in self.candidates {
            match weight.filter(|_| degree > 1 && self.has_growing_weights) {
                Some(weight) => {
                    write!(
                        text.word(wording.name(item)),
                        "({degree},{})",
                        general(weight.into(), 6)
                    );
                }
                None => wording.candidate(candidate, text),
            }
        }
        match self.forced.len() {
            0 => verdict(wording, self.best, text),
            count => write!(text, " found {count} forced"),
        }
    }
}

pub fn verdict(wording: Wording, best: Option<Best>, text: &mut Buffer) {
    let Some(Best { item, degree, score }) = best else { return write!(text, " solution") };
    wording.branching(item, degree, text);
    if let Some(score) = score {
        write!(text, ", score {score:.4}");
    }
}

impl ItemStats {
    pub fn write(self, name: &[u8], text: &mut Buffer) {
        text.word(name);
        match self {
            Self::Weight(weight) => writeln!(text, " wt {weight:.1}"),
            Self::FailureRate { rate, trials } => {
                writeln!(text, " fr {rate:.4} of {}", general(trials.into(), 6));
            }
            Self::Wipeouts(weight) => writeln!(text, " wt {weight}"),
            Self::Failures { failures, inclusions } => {
                writeln!(text, " fails {failures} of {inclusions}");
            }
        }
    }
}

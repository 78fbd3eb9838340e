//! What SSMCC says as it goes: the bits 2, 4, 16, 32 and 64 of `v`, and the shape file.

use crate::knuth::flags::show;
use crate::knuth::observer::Watch;
use crate::knuth::wording::{Candidate, Step, Wording, general};
use crate::problem::Item;
use crate::run::Buffer;

pub const RECORD_WEIGHTS: i64 = 16;
pub const WEIGHT_BUMPS: i64 = 32;
pub const FINAL_WEIGHTS: i64 = 64;

#[derive(Clone, Copy)]
pub struct Best {
    pub item: Item,
    pub degree: i32,
    pub score: Option<f32>,
}

#[derive(Clone, Copy)]
pub enum Event<'a> {
    Scanned { level: usize, candidates: &'a [Candidate], best: Option<Best>, forced: &'a [Item] },
    TryingInStage { stage: usize, step: Step },
    Forcing { level: usize },
    BacktrackingIn { stage: usize },
    BacktrackingTo { stage: usize },
    Optionless(Item),
    Uncoverable { item: Item, lower: i32 },
    EmptiedByInclusion(Item),
    EmptiedByExclusion(Item),
    InclusionFailed { level: usize, item: Item, size: u32, bound: u32, slack: u32 },
    ExclusionFailed { level: usize, item: Item },
    RecordWeight { item: Item, weight: f32 },
    Bumped { item: Item, weight: f32 },
}

/// What a heuristic has learnt about an item.
#[derive(Clone, Copy)]
pub enum ItemStats {
    Weight(f32),
    FailureRate { rate: f32, trials: f32 },
}

impl<const TRACE: bool> Watch<'_, TRACE> {
    #[inline(always)]
    pub(super) fn trace(&mut self, event: Event) {
        if let Event::Scanned { best, .. } = event {
            self.shape(best.map(|best| (best.degree.max(0), best.item)));
        }
        if TRACE && event.is_shown(self.wording()) {
            self.say(|wording, text| event.write(wording, text));
        }
    }
}

impl Event<'_> {
    fn is_shown(self, wording: Wording) -> bool {
        match self {
            Self::Forcing { level } => wording.shows_choices(level),
            Self::Scanned { level, .. }
            | Self::InclusionFailed { level, .. }
            | Self::ExclusionFailed { level, .. } => wording.shows_details(level),
            Self::Optionless(_) | Self::EmptiedByInclusion(_) | Self::EmptiedByExclusion(_) => {
                wording.flags.shows(show::DETAILS)
            }
            Self::RecordWeight { .. } => wording.flags.shows(RECORD_WEIGHTS),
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
            Self::Scanned { level, candidates, best, forced } => {
                write!(text, "Level {level}:");
                candidates.iter().for_each(|&candidate| wording.candidate(candidate, text));
                verdict(wording, best, forced, text);
            }
            Self::TryingInStage { stage, step } => {
                write!(text, "S{stage}:");
                return wording.step(step, text);
            }
            Self::Forcing { .. } => write!(text, "(forcing)"),
            Self::BacktrackingIn { stage } => write!(text, "Backtracking in stage {stage}"),
            Self::BacktrackingTo { stage } => write!(text, "Backtracking to stage {stage}"),
            Self::Optionless(item) => about("Deactivating optionless item", item),
            Self::EmptiedByInclusion(item) => about("Empty option list, deactivating", item),
            Self::EmptiedByExclusion(item) => about("Null move, deactivating", item),
            Self::ExclusionFailed { item, .. } => about(" can't cover", item),
            Self::InclusionFailed { item, size, bound, slack, .. } => {
                about("Can't cover", item);
                write!(text, ", size={size}, bound={bound}, slack={slack}, u={}", bound - slack);
            }
            Self::Uncoverable { item, lower } => {
                about("Item", item);
                write!(text, " has fewer than {lower} options!");
            }
            Self::RecordWeight { item, weight } => {
                about(&format!("{weight:8.1} "), item);
                write!(text, " {}", wording.meter.nodes());
            }
            Self::Bumped { item, weight } => {
                return ItemStats::Weight(weight).write(wording.name(item), text);
            }
        }
        writeln!(text);
    }
}

fn verdict(wording: Wording, best: Option<Best>, forced: &[Item], text: &mut Buffer) {
    match best {
        None => write!(text, " solution"),
        Some(_) if !forced.is_empty() => {
            write!(text, " found {} forced:", forced.len());
            forced.iter().for_each(|&item| _ = text.word(wording.name(item)));
        }
        Some(Best { item, degree, score }) => {
            wording.branching(item, degree, text);
            if let Some(score) = score {
                write!(text, ", score {score:.4}");
            }
        }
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
        }
    }
}

//! Trace events in Knuth's words: the `v` bits 2, 4, 16, 32 and 64, and the shape file.

use super::path::Wording;
use super::summary::general;
use crate::knuth::meter::Meter;
use crate::knuth::observer::{Best, Candidate, Event, Lesson};
use crate::knuth::program::{Family, Program, show};
use crate::problem::Item;
use crate::run::{Buffer, Console};

impl Wording<'_> {
    pub fn trace(self, meter: &Meter, event: &Event, console: &mut Console) {
        if !self.is_shown(meter, event) {
            return;
        }
        let text = console.err();
        let mut about = |before: &str, item| {
            write!(text, "{before}");
            text.word(self.name(item));
        };
        match *event {
            Event::Scanned { level, candidates, best, forced } => {
                write!(text, "Level {level}:");
                candidates.iter().for_each(|&candidate| self.candidate(candidate, text));
                self.verdict(best, forced, text);
            }
            Event::Trying { level, step } => {
                write!(text, "L{level}:");
                return self.step(step, text);
            }
            Event::TryingInStage { stage, step } => {
                write!(text, "S{stage}:");
                return self.step(step, text);
            }
            Event::Solved => return,
            Event::Forcing { .. } => write!(text, "(forcing)"),
            Event::BacktrackingIn { stage } => write!(text, "Backtracking in stage {stage}"),
            Event::BacktrackingTo { stage } => write!(text, "Backtracking to stage {stage}"),
            Event::Optionless(item) => about("Deactivating optionless item", item),
            Event::EmptiedByInclusion(item) => about("Empty option list, deactivating", item),
            Event::EmptiedByExclusion(item) => about("Null move, deactivating", item),
            Event::ExclusionFailed { item, .. } => about(" can't cover", item),
            Event::InclusionFailed { item, size, bound, slack, .. } => {
                about("Can't cover", item);
                write!(text, ", size={size}, bound={bound}, slack={slack}, u={}", bound - slack);
            }
            Event::Uncoverable { item, lower } => {
                about("Item", item);
                write!(text, " has fewer than {lower} options!");
            }
            Event::RecordWeight { item, weight } => {
                about(&format!("{weight:8.1} "), item);
                write!(text, " {}", meter.nodes());
            }
            Event::Bumped { item, weight } => {
                return self.lesson(item, Lesson::Weight(weight), text);
            }
        }
        writeln!(text);
    }

    pub fn shape(self, event: &Event, text: &mut Buffer) {
        match *event {
            Event::Solved | Event::Scanned { best: None, .. } => writeln!(text, "sol"),
            Event::Scanned { best: Some(best), .. } => {
                write!(text, "{}", best.degree.max(0) + best.penalty);
                writeln!(text.word(self.name(best.item)));
            }
            _ => {}
        }
    }

    pub fn lessons(self, lessons: &[(Item, Lesson)], text: &mut Buffer) {
        if self.0.variant.family() == Family::Ssmcc && self.0.flags.shows(show::FINAL_WEIGHTS) {
            let is_frb = self.0.variant.program == Program::SsmccFrb;
            writeln!(text, "Final {}:", if is_frb { "primary item stats" } else { "weights" });
            lessons.iter().for_each(|&(item, lesson)| self.lesson(item, lesson, text));
        }
    }

    fn is_shown(self, meter: &Meter, event: &Event) -> bool {
        let flags = self.0.flags;
        let is_shallow = |level| (level as i64) < flags.traced_levels.unwrap_or(1_000_000);
        let is_deep =
            |level| (meter.max_level - level) as i64 <= flags.traced_gap.unwrap_or(1_000_000);
        match *event {
            Event::Trying { level, .. } | Event::Forcing { level } => {
                flags.shows(show::CHOICES) && is_shallow(level)
            }
            Event::Scanned { level, .. }
            | Event::InclusionFailed { level, .. }
            | Event::ExclusionFailed { level, .. } => {
                flags.shows(show::DETAILS) && is_shallow(level) && is_deep(level)
            }
            Event::Optionless(_) | Event::EmptiedByInclusion(_) | Event::EmptiedByExclusion(_) => {
                flags.shows(show::DETAILS)
            }
            Event::RecordWeight { .. } => flags.shows(show::RECORD_WEIGHTS),
            Event::Bumped { .. } => flags.shows(show::WEIGHT_BUMPS),
            _ => flags.shows(show::CHOICES),
        }
    }

    fn candidate(
        self,
        Candidate { item, lower, upper, degree, weight }: Candidate,
        text: &mut Buffer,
    ) {
        text.word(self.name(item));
        match (weight, lower == 1 && upper == 1) {
            (Some(_), _) if degree == 1 => write!(text, "(1)"),
            (Some(weight), true) => write!(text, "({degree},{weight:.1})"),
            (Some(weight), false) => write!(text, "*({lower}:{upper},{degree},{weight:.1})"),
            (None, true) => write!(text, "({degree})"),
            (None, false) => write!(text, "({lower}:{upper},{degree})"),
        }
    }

    fn verdict(self, best: Option<Best>, forced: &[Item], text: &mut Buffer) {
        match best {
            None => {
                write!(text, "{} solution", if self.0.variant.is_2017() { " core" } else { "" })
            }
            Some(_) if !forced.is_empty() => {
                write!(text, " found {} forced:", forced.len());
                forced.iter().for_each(|&item| _ = text.word(self.name(item)));
            }
            Some(Best { item, degree, score, .. }) => {
                write!(text.word(b"branching on").word(self.name(item)), "({degree})");
                if let Some(score) = score {
                    write!(text, ", score {score:.4}");
                }
            }
        }
    }

    fn lesson(self, item: Item, lesson: Lesson, text: &mut Buffer) {
        text.word(self.name(item));
        match lesson {
            Lesson::Weight(weight) => writeln!(text, " wt {weight:.1}"),
            Lesson::FailureRate { rate, trials } => {
                writeln!(text, " fr {rate:.4} of {}", general(trials.into(), 6))
            }
        }
    }
}

//! What was done in a run, for `--verbose` and `--json`. Of all this, the engine heeds only
//! the total work.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::method::{MethodName, Outcome};

/// One log serves all the races of a run.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Entries>>);

#[derive(Default)]
struct Entries {
    /// Each step's name, and what it changed the first time that it applied.
    restatements: Vec<(&'static str, String)>,
    efforts: BTreeMap<MethodName, Effort>,
    /// The work of the longest race that was decided, and its winner.
    answer: Option<(u64, MethodName)>,
    /// Why that race's problem has no solution, if it has none.
    reason: Option<String>,
}

#[derive(Default)]
struct Effort {
    work: u64,
    time: Duration,
    has_given_up: bool,
}

impl Log {
    pub fn record_restatement(&self, name: &'static str, change: String) {
        let restatements = &mut self.lock().restatements;
        if restatements.iter().all(|&(known, _)| known != name) {
            restatements.push((name, change));
        }
    }

    pub(super) fn record_turn(&self, method: MethodName, work: u64, time: Duration, gave_up: bool) {
        let mut entries = self.lock();
        let effort = entries.efforts.entry(method).or_default();
        effort.work = effort.work.saturating_add(work);
        effort.time += time;
        effort.has_given_up = gave_up;
    }

    pub(super) fn record_answer(&self, method: MethodName, outcome: &Outcome, race_work: u64) {
        let mut entries = self.lock();
        if entries.answer.is_none_or(|(longest, _)| race_work >= longest) {
            entries.answer = Some((race_work, method));
            entries.reason = match outcome {
                Outcome::Refuted(reason) => Some(format!("refuted: {reason}")),
                _ => None,
            };
        }
    }

    /// The work of all methods together.
    pub fn work(&self) -> u64 {
        self.lock().efforts.values().fold(0, |sum, effort| sum.saturating_add(effort.work))
    }

    /// The method that answered. Where a question took several races, it won the longest.
    pub fn winner(&self) -> Option<MethodName> {
        self.lock().answer.map(|(_, method)| method)
    }

    /// A line for each restatement, one for each method that had a turn, and any reason.
    pub fn lines(&self) -> Vec<String> {
        let (total, entries) = (self.work().max(1) as f64, self.lock());
        let restatements = entries.restatements.iter();
        let restatements =
            restatements.map(|(name, change)| format!("restated by {name} ({change})"));
        let efforts = entries.efforts.iter().map(|(method, effort)| {
            let mut line =
                format!("{method} did {:.1}% of the work", 100.0 * effort.work as f64 / total);
            // The search has no turns to time: it takes all the time that the others leave.
            if *method != MethodName::Search {
                line += &format!(", in {:.3} s", effort.time.as_secs_f64());
            }
            line + if effort.has_given_up { ", and gave up" } else { "" }
        });
        restatements.chain(efforts).chain(entries.reason.clone()).collect()
    }

    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

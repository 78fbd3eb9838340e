//! XCCDC's search. Levels and stages are as in the other binary searches, and the store has a saved
//! state for each level that is an inclusion and was not forced.

use super::choice::choose;
use super::consistency::Consistency;
use super::parts::{Decision, Part, PartWriter};
use super::trace::{Remark, XccdcPath};
use crate::error::Result;
use crate::knuth::cells::choice::Choice;
use crate::knuth::cells::heuristic::{Heuristic, Trial};
use crate::knuth::cells::path::{BinaryPath, Level};
use crate::knuth::cells::resume;
use crate::knuth::cells::rules::Rules;
use crate::knuth::cells::store::{Node, Wipeout};
use crate::knuth::cells::trace::{Event, ItemStats, WIPEOUT_BUMPS};
use crate::knuth::setup::Setup;
use crate::knuth::snapshot::{Search, Supports, has_room};
use crate::problem::Item;
use crate::run::{Flow, Stop};

const RULES: Rules = Rules::XCCDC;
/// For a level's stage, and the stage's level.
const LEVEL_MEMS: u64 = 2;

pub struct XccdcSearch<'a, H, const TRACE: bool> {
    pub state: Consistency<'a, TRACE>,
    pub heuristic: H,
    pub parts: PartWriter<'a>,
    /// The mems of the inclusions that failed, and of the exclusions: `acost` and `bcost`.
    pub failure_mems: [u64; 2],
    setup: Setup<'a>,
    resumed: Part,
    levels: Vec<Level>,
    /// The options that were live on each level.
    option_counts: Vec<usize>,
    stage: usize,
}

impl<'a, H: Heuristic, const TRACE: bool> XccdcSearch<'a, H, TRACE> {
    pub fn new(
        setup: Setup<'a>,
        state: Consistency<'a, TRACE>,
        resumed: Part,
        parts: PartWriter<'a>,
    ) -> Self {
        Self {
            state,
            heuristic: H::new(setup),
            parts,
            failure_mems: [0; 2],
            setup,
            resumed,
            levels: Vec::new(),
            option_counts: Vec::new(),
            stage: 0,
        }
    }

    /// Makes the problem consistent, before the search. False if that leaves no solution.
    pub fn establish(&mut self) -> bool {
        let outcome = self.state.establish();
        self.trace_wipeout(&outcome);
        let remark = if outcome.is_ok() { Remark::Consistent } else { Remark::Inconsistent };
        if self.state.stop.is_none() {
            self.state.watch.remark(remark);
        }
        outcome.is_ok()
    }

    pub fn search(&mut self) -> Result<Option<Stop>> {
        self.state.triggers.enter_stage(0, &mut self.state.watch.meter);
        self.state.stop = self.resume().err().or(self.state.stop);
        while self.state.stop.is_none() {
            let (level, Consistency { store, watch, triggers, supports, .. }) =
                (self.levels.len(), &mut self.state);
            watch.meter.count_nodes(self.stage, 1);
            watch.meter.max_level = watch.meter.max_level.max(level);
            watch.meter.charge(LEVEL_MEMS);
            self.option_counts.truncate(level);
            self.option_counts.push(triggers.live_count());
            let path = || XccdcPath {
                path: BinaryPath::new(RULES, &self.levels, store),
                problem: self.setup.problem,
                option_counts: &self.option_counts,
                resumed_stages: self.resumed.stages,
            };
            let saved = || {
                let (mark_stamp, failure_mems, parts_written) =
                    (supports.stamp(), self.failure_mems, self.parts.count);
                let supports = Supports {
                    mark_stamp,
                    failure_mems,
                    parts_written,
                    ..triggers.saved(self.stage)
                };
                resume::saved(store, self.levels.iter().copied(), &self.heuristic, Some(supports))
            };
            if let Err(stop) = watch.poll_and_save(path, saved) {
                return Ok(Some(stop));
            }
            let has_advanced = if let Some(&decision) = self.resumed.decisions.get(level) {
                self.follow(decision)?
            } else {
                let (stage, options, items) =
                    (self.stage, triggers.live_count(), store.items().active().len());
                watch.remark(Remark::Counts { level, stage, options, items });
                let choice = choose(store, &self.heuristic, level, stage, watch);
                if self.setup.flags.cutoff_stage == Some(stage as i64) {
                    self.write_part()?;
                    false
                } else if let Some(Choice { item, degree }) = choice {
                    watch.meter.charge(2); // the choice
                    let member = store.nth_member(item, 0);
                    self.include(member, degree, Some(item))
                } else if let Err(stop) = watch.solution(path) {
                    return Ok(Some(stop));
                } else {
                    false
                }
            };
            if !has_advanced && !self.backtrack() {
                break;
            }
        }
        Ok(self.state.stop)
    }

    /// Goes to the node of the observer's snapshot, if it has one.
    fn resume(&mut self) -> Flow {
        let Some((mut meter, saved)) = self.state.watch.observer.saved() else { return Ok(()) };
        let depth = self.follow_saved(saved).filter(|_| meter.mems >= LEVEL_MEMS);
        meter.mems = meter.mems.saturating_sub(LEVEL_MEMS);
        self.state.stop.map_or_else(|| self.state.watch.resume(meter, depth), Err)
    }

    fn follow_saved(&mut self, saved: Search) -> Option<usize> {
        let Search::Cells(saved) = saved else { return None };
        let problem = self.setup.problem;
        for decision in &saved.path {
            let Level { member, degree, is_included } =
                resume::level(problem, &self.state.store, decision)?;
            self.option_counts.push(self.state.triggers.live_count());
            let has_advanced = if is_included {
                degree > 0 && self.include(member, degree, None)
            } else {
                self.exclude(member, degree)
            };
            (has_advanced
                && self.levels.last()?.is_included == is_included
                && self.state.stop.is_none())
            .then_some(())?;
        }
        self.state.store.arrange(&saved.items, &saved.sets, &[])?;
        self.heuristic.recall(&saved.learnt, problem.primary_count())?;
        let supports @ Supports { mark_stamp, failure_mems, parts_written, .. } = &saved.supports?;
        self.state.triggers.recall(supports, problem.primary_count())?;
        self.state.supports.set_stamp(*mark_stamp);
        (self.failure_mems, self.parts.count) = (*failure_mems, *parts_written);
        failure_mems
            .iter()
            .copied()
            .chain([*parts_written as u64])
            .all(has_room)
            .then_some(self.stage)
    }

    /// Takes the branch that the file names. False if it fails.
    fn follow(&mut self, Decision { option, is_included, mems }: Decision) -> Result<bool> {
        if !self.state.triggers.is_live(option) {
            let what = "this option cannot be used after the lines before it";
            return Err(self.resumed.misfit(self.levels.len(), what));
        }
        self.state.watch.meter.charge(mems);
        let member = self.state.first_node(option);
        Ok(if is_included { self.include(member, 1, None) } else { self.exclude(member, 0) })
    }

    fn write_part(&mut self) -> Result<()> {
        let Consistency { store, watch, .. } = &mut self.state;
        for level in &self.levels {
            watch.meter.charge(1 + store.matrix().walk_back_mems(level.member));
        }
        self.parts.write(self.setup.problem, self.stage, &self.levels)
    }

    /// Moves to a new level by including an option, or else by excluding it. False if both fail.
    fn include(&mut self, member: Node, degree: u32, included_for: Option<Item>) -> bool {
        let (stage, Consistency { store, watch, .. }) = (self.stage, &mut self.state);
        watch.meter.charge(1); // the degree
        if degree == 1 {
            watch.meter.charge(1); // the height of the save stack
        } else {
            store.save(RULES, &mut watch.meter);
        }
        if TRACE {
            watch.trace(Event::Including { stage, step: store.step(member) });
        }
        let before = watch.meter.mems;
        let outcome = self.state.include(member, stage);
        if self.learn(outcome, before, Trial { included_for, is_inclusion: true, culprit: None }) {
            self.levels.push(Level { member, degree, is_included: true });
            self.stage += 1;
            self.state.triggers.enter_stage(self.stage, &mut self.state.watch.meter);
            return true;
        }
        degree > 1 && {
            self.state.watch.trace(Event::BacktrackingIn { stage });
            self.second_branch(member, degree)
        }
    }

    fn second_branch(&mut self, member: Node, degree: u32) -> bool {
        self.state.store.restore(RULES, &mut self.state.watch.meter);
        self.state.store.forget();
        self.state.triggers.revive(self.option_counts[self.levels.len()]);
        self.exclude(member, degree)
    }

    fn exclude(&mut self, member: Node, degree: u32) -> bool {
        let before = self.state.watch.meter.mems;
        let outcome = self.state.exclude(member, self.stage);
        let trial = Trial { included_for: None, is_inclusion: false, culprit: None };
        let has_survived = self.learn(outcome, before, trial);
        self.levels.extend(has_survived.then_some(Level { member, degree, is_included: false }));
        has_survived
    }

    /// Takes note of a branch that began at this many mems. False if it failed.
    fn learn(&mut self, outcome: Result<(), Wipeout>, before: u64, trial: Trial) -> bool {
        self.trace_wipeout(&outcome);
        let culprit = outcome.err().map(|Wipeout(item)| item);
        if culprit.is_some() {
            self.failure_mems[usize::from(!trial.is_inclusion)] +=
                self.state.watch.meter.mems - before;
        }
        self.heuristic.learn(Trial { culprit, ..trial }, &mut self.state.watch);
        culprit.is_none()
    }

    fn trace_wipeout(&mut self, outcome: &Result<(), Wipeout>) {
        let shows_bump = || {
            matches!(self.heuristic.stats(Item(0)), Some((ItemStats::Wipeouts(_), _)))
                && self.setup.flags.shows(WIPEOUT_BUMPS)
        };
        if let &Err(Wipeout(item)) = outcome
            && TRACE
            && !shows_bump()
        {
            self.state.watch.trace(Event::CannotCover { level: self.levels.len(), item });
        }
    }

    /// Takes the second branch of the latest inclusion that has one and survives it. False if there
    /// is none below the resumed stages.
    fn backtrack(&mut self) -> bool {
        while self.stage > self.resumed.stages
            && let Some(Level { member, degree, is_included }) = self.levels.pop()
        {
            if is_included {
                self.stage -= 1;
                self.state.watch.trace(Event::BacktrackingTo { stage: self.stage });
                self.state.watch.meter.charge(2); // the stage's level, and its degree
                if degree > 1 && self.second_branch(member, degree) {
                    return true;
                }
            }
        }
        false
    }
}

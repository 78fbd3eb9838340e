//! The binary search of SSMCC and SSXCC-BINARY: include an item's first option, or else exclude it
//! and choose afresh.
//!
//! A *level* is one such decision, and a *stage* is the number of options included so far. The
//! store has a saved state for each level that is an inclusion and was not forced.

use std::marker::PhantomData;

use super::choice::{Choice, Chooser};
use super::footprint::Layout;
use super::heuristic::{Heuristic, Trial};
use super::path::{BinaryPath, Level};
use super::report::{self, FINAL_WEIGHTS};
use super::resume::{self, saved};
use super::rules::Rules;
use super::store::{Node, Store, Wipeout};
use super::trace::Event;
use crate::knuth::observer::{Observer, Quiet, Watch};
use crate::knuth::setup::{Outcome, Setup};
use crate::knuth::snapshot::{Decision, Search};
use crate::problem::Item;
use crate::run::{Flow, Halt};

/// The two branches, as one program carries them out.
pub trait Branching {
    const RULES: Rules;
    const LAYOUT: Layout;

    /// Puts a node's option into the solution. Items that it leaves `forced` may be stacked.
    fn include<const TRACE: bool>(
        store: &mut Store,
        chosen: Node,
        forced: &mut Vec<Item>,
        level: usize,
        watch: &mut Watch<TRACE>,
    ) -> Result<(), Wipeout>;

    /// Takes a node's option out of every active item's set.
    fn exclude<const TRACE: bool>(
        store: &mut Store,
        member: Node,
        level: usize,
        watch: &mut Watch<TRACE>,
    ) -> Result<(), Wipeout>;
}

pub struct BinarySearch<'a, B, H, const TRACE: bool> {
    store: Store,
    chooser: Chooser<H>,
    watch: Watch<'a, TRACE>,
    levels: Vec<Level>,
    /// The level and the stage of each inclusion whose second branch is still to come.
    branches: Vec<(usize, usize)>,
    stage: usize,
    branching: PhantomData<B>,
}

impl<'a, B: Branching, H: Heuristic, const TRACE: bool> BinarySearch<'a, B, H, TRACE> {
    pub fn run(setup: Setup<'a>, observer: &'a mut dyn Observer) -> Outcome {
        let mut this = Self {
            store: Store::new(setup.problem, B::RULES),
            chooser: Chooser::new(setup),
            watch: Watch::new(setup, observer),
            levels: Vec::new(),
            branches: Vec::new(),
            stage: 0,
            branching: PhantomData,
        };
        // The originals have a field for a weight even if they never use it.
        let layout = B::LAYOUT.with_fields(H::FIELDS.max(1));
        let (footprint, is_coverable) =
            report::open(B::RULES, layout, setup.dice(), &mut this.store, &mut this.watch);
        let stop =
            if is_coverable { this.resume(setup).and_then(|()| this.search()).err() } else { None };
        let Self { store, chooser, watch, .. } = this;
        report::close(watch, &footprint, stop, |report, meter| {
            report.profile(meter);
            if let Some(text) = report.part(FINAL_WEIGHTS) {
                report::final_stats(setup.problem, &store, &chooser.heuristic, text);
            }
            report.max_degree("best_itm size", meter);
            report::altogether(report, B::RULES, &footprint, meter);
        })
    }

    /// Goes to the node of the observer's snapshot, if it has one.
    fn resume(&mut self, setup: Setup) -> Flow {
        let Some((meter, saved)) = self.watch.observer.saved() else { return Ok(()) };
        let depth = self.follow(setup, saved);
        self.watch.resume(meter, depth)
    }

    fn follow(&mut self, setup: Setup, saved: Search) -> Option<usize> {
        let Search::Cells(saved) = saved else { return None };
        self.levels = follow_path::<B>(setup, &mut self.store, &saved.path)?;
        for (level, it) in self.levels.iter().enumerate().filter(|(_, it)| it.is_included) {
            self.branches.extend((it.degree > 1).then_some((level, self.stage)));
            self.stage += 1;
        }
        self.store.arrange(&saved.items, &saved.sets, &[])?;
        self.chooser.heuristic.recall(&saved.learnt, setup.problem.primary_count())?;
        Some(self.stage)
    }

    #[inline(never)]
    fn search(&mut self) -> Flow {
        loop {
            self.watch.meter.count_nodes(self.stage, 1);
            let Self { store, chooser, watch, levels, .. } = self;
            let path = || BinaryPath::new(B::RULES, levels, store);
            let mut choice = chooser.pending(store, &mut watch.meter);
            if choice.is_none() {
                watch.poll_and_save(path, || {
                    saved(store, levels.iter().copied(), &chooser.heuristic, None)
                })?;
                choice = chooser.scan(B::RULES, store, levels.len(), watch);
            }
            let has_advanced = match choice {
                Some(choice) => self.include(choice),
                None => {
                    watch.solution(path)?;
                    false
                }
            };
            if !has_advanced && !self.backtrack(choice.is_some()) {
                return Ok(());
            }
            self.watch.meter.charge(2); // the level's stage, and the stage's level
            self.watch.meter.max_level = self.watch.meter.max_level.max(self.levels.len());
        }
    }

    /// Opens a level with the item's first option. False if the inclusion fails.
    #[inline(always)]
    fn include(&mut self, Choice { item, degree }: Choice) -> bool {
        let Self { store, chooser, watch, levels, branches, stage, .. } = self;
        let (level, member) = (levels.len(), store.nth_member(item, 0));
        if degree == 1 {
            watch.trace(Event::Forcing { level });
            watch.meter.charge(1); // the height of the save stack
        } else {
            store.save(B::RULES, &mut watch.meter);
            branches.push((level, *stage));
        }
        watch.meter.charge(3); // the choice and its degree
        if TRACE {
            watch.trace(Event::Including { stage: *stage, step: store.step(member) });
        }
        levels.push(Level { member, degree, is_included: true });
        let culprit = B::include(store, member, &mut chooser.forced, level, watch).err();
        let culprit = culprit.map(|Wipeout(item)| item);
        chooser
            .heuristic
            .learn(Trial { included_for: Some(item), is_inclusion: true, culprit }, watch);
        if culprit.is_some() {
            chooser.forced.clear();
        }
        *stage += 1;
        culprit.is_none()
    }

    /// Takes the second branch of the latest inclusion that has one and survives it. False if there
    /// is none. If the last inclusion `has_failed`, the original has not yet left its stage.
    #[inline(always)]
    fn backtrack(&mut self, mut has_failed: bool) -> bool {
        let Self { store, watch, levels, branches, .. } = self;
        loop {
            let branch = branches.pop();
            let (stage, is_branch) = branch.map_or((0, false), |(_, stage)| (stage, true));
            let stages = (self.stage - stage) as u64;
            // Each stage costs its level and its degree, and a forced one the save stack's height.
            let mut mems = 3 * stages - u64::from(is_branch);
            if has_failed {
                let is_in_stage = is_branch && stages == 1;
                (self.stage, mems) = (self.stage - 1, mems - 2 + u64::from(is_in_stage));
                if is_in_stage {
                    watch.trace(Event::BacktrackingIn { stage });
                }
            }
            watch.meter.charge(mems);
            for stage in (stage..self.stage).rev() {
                watch.trace(Event::BacktrackingTo { stage });
            }
            let Some((level, _)) = branch else { return false };
            (self.stage, levels[level].is_included) = (stage, false);
            levels.truncate(level + 1);
            store.restore(B::RULES, &mut watch.meter);
            store.forget();
            if B::exclude(store, levels[level].member, level, watch).is_ok() {
                return true;
            }
            watch.meter.charge(1); // the height of the save stack
            has_failed = false;
        }
    }
}

/// Takes each branch of a path. `None` if one fails, or if the search would have had no choice there.
#[inline(never)]
fn follow_path<B: Branching>(
    setup: Setup,
    store: &mut Store,
    path: &[Decision],
) -> Option<Vec<Level>> {
    let mut quiet = Quiet(&Halt::default());
    let watch = &mut Watch::<false>::new(setup, &mut quiet);
    let take = |decision| {
        let level @ Level { member, degree, is_included } =
            resume::level(setup.problem, store, decision)?;
        let is_forced = degree == 1 && is_included;
        (is_forced || degree > 1 && store.least_degree()? > 1).then_some(())?;
        if is_included && !is_forced {
            store.save(B::RULES, &mut watch.meter);
        }
        let outcome = if is_included {
            B::include(store, member, &mut Vec::new(), 0, watch)
        } else {
            B::exclude(store, member, 0, watch)
        };
        outcome.ok().map(|()| level)
    };
    path.iter().map(take).collect()
}

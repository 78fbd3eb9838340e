//! SSXCC, in which a primary item takes exactly one option: its d-way search, and the two branches
//! of SSXCC-BINARY.
//!
//! Every active primary item has an option, and a removal stacks those that it leaves with one.

use std::hint::select_unpredictable;

use super::binary::Branching;
use super::choice::{Choice, Chooser};
use super::footprint::Layout;
use super::heuristic::SmallestDegree;
use super::path::{self, DWayPath};
use super::rules::{Rules, Traversal};
use super::store::{Node, NodeInfo, Shortage, Store, Verdict, Wipeout};
use super::trace::Event;
use super::{report, resume};
use crate::knuth::meter::Meter;
use crate::knuth::observer::{Observer, Watch};
use crate::knuth::setup::{Outcome, Setup};
use crate::knuth::snapshot::Search;
use crate::knuth::wording::{Move, Step};
use crate::problem::Item;
use crate::run::Flow;

const RULES: Rules = Rules::SSXCC;

/// Only a primary item reaches its floor, where it has two options.
#[inline(always)]
fn judge(forced: &mut Vec<Item>, Shortage { item, needs_all, .. }: Shortage) -> Verdict {
    if needs_all {
        return Verdict::Fail;
    }
    forced.push(item);
    Verdict::Shrink
}

pub struct SsxccBinary;

impl Branching for SsxccBinary {
    const RULES: Rules = Rules::SSXCC_BINARY;
    const LAYOUT: Layout = Layout::SSXCC;

    #[inline(always)]
    fn include<const TRACE: bool>(
        store: &mut Store,
        chosen: Node,
        forced: &mut Vec<Item>,
        level: usize,
        watch: &mut Watch<TRACE>,
    ) -> Result<(), Wipeout> {
        let stacked = forced.len();
        let outcome =
            store.remover(Self::RULES, &mut watch.meter, |at| judge(forced, at)).include(chosen);
        watch.meter.charge((forced.len() - stacked) as u64);
        outcome.inspect_err(|&Wipeout(item)| watch.trace(Event::CannotCover { level, item }))
    }

    /// No item was forced, so none can run out, and the next scan finds those that are forced now.
    #[inline(always)]
    fn exclude<const TRACE: bool>(
        store: &mut Store,
        member: Node,
        _: usize,
        watch: &mut Watch<TRACE>,
    ) -> Result<(), Wipeout> {
        // Unlike a rival, the option also leaves the set in which it was found.
        let rules = Rules { traversal: Traversal::Whole, ..Self::RULES };
        watch.meter.charge(rules.primary_mems - 1);
        store.remover(rules, &mut watch.meter, |_| Verdict::Shrink).remove(member)
    }
}

/// A node of the d-way search, with the index of the option that is being tried.
#[derive(Clone, Copy)]
struct Level {
    choice: Choice,
    index: u32,
}

/// The store has a saved state for each level that was not forced, taken after its item's options
/// were hidden.
pub struct SsxccSearch<'a, const TRACE: bool> {
    store: Store,
    chooser: Chooser<SmallestDegree>,
    watch: Watch<'a, TRACE>,
    levels: Vec<Level>,
}

impl<'a, const TRACE: bool> SsxccSearch<'a, TRACE> {
    pub fn run(setup: Setup<'a>, observer: &'a mut dyn Observer) -> Outcome {
        let (mut store, mut watch) =
            (Store::new(setup.problem, RULES), Watch::new(setup, observer));
        let (footprint, is_coverable) =
            report::open(RULES, Layout::SSXCC, setup.dice(), &mut store, &mut watch);
        let mut this = Self { store, chooser: Chooser::new(setup), watch, levels: Vec::new() };
        let stop =
            if is_coverable { this.resume(setup).and_then(|()| this.search()).err() } else { None };
        report::close(this.watch, &footprint, stop, |report, meter| {
            report.profile(meter);
            report.max_degree("branching degree", meter);
            report::altogether(report, RULES, &footprint, meter);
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
        let (mut members, mut ends) = (Vec::new(), Vec::new());
        for decision in &saved.path {
            let path::Level { member, degree, .. } =
                resume::level(setup.problem, &self.store, decision)?;
            let choice = Choice { item: self.store.item(member), degree };
            let is_least = degree == 1 || self.store.least_degree()? == degree as i32;
            (is_least && self.store.size(choice.item) == degree).then_some(())?;
            members.push(member);
            ends.push(self.store.slots(choice.item).end);
            let level = Level { index: self.store.step(member).rank - 1, ..self.open(choice) };
            self.try_option(level).then(|| self.levels.push(level))?;
            self.chooser.forced.clear();
        }
        self.store.arrange(&saved.items, &saved.sets, &ends)?;
        for (level, member) in self.levels.iter_mut().zip(members) {
            level.index = self.store.step(member).rank - 1;
        }
        Some(self.levels.len())
    }

    #[inline(never)]
    fn search(&mut self) -> Flow {
        loop {
            let Self { store, chooser, watch, levels } = self;
            watch.meter.visit(levels.len());
            let path = || DWayPath(levels.iter().map(|level| level.step(store)).collect());
            let mut choice = chooser.pending(store, &mut watch.meter);
            if choice.is_none() {
                let decisions = || levels.iter().map(|level| level.decision(store));
                watch.poll_and_save(path, || {
                    resume::saved(store, decisions(), &SmallestDegree, None)
                })?;
                choice = chooser.scan(RULES, store, levels.len(), watch);
            }
            let mut level = match choice {
                Some(choice) => Some(self.open(choice)),
                None => {
                    watch.solution(path)?;
                    let parent = self.ascend();
                    self.advance(parent)
                }
            };
            loop {
                let Some(tried) = level else { return Ok(()) };
                if self.try_option(tried) {
                    break self.levels.push(tried);
                }
                level = self.advance(level);
            }
        }
    }

    /// Covers the item of a new level.
    #[inline(always)]
    fn open(&mut self, choice @ Choice { item, degree }: Choice) -> Level {
        let Self { store, watch, levels, .. } = self;
        if degree == 1 {
            watch.trace(Event::Forcing { level: levels.len() });
        }
        watch.meter.charge(6);
        watch.meter.updates += 1;
        // Any item that this leaves without options is in each option that will be tried.
        let node = store.nth_member(item, 0);
        _ = store.remover(RULES, &mut watch.meter, |_| Verdict::Shrink).hide(node);
        store.retire(item);
        if degree == 1 {
            watch.meter.charge(1); // the height of the save stack
        } else {
            store.save(RULES, &mut watch.meter);
        }
        Level { choice, index: 0 }
    }

    #[inline(always)]
    fn ascend(&mut self) -> Option<Level> {
        self.levels.pop().inspect(|_| self.watch.meter.charge(2)) // the choice, and its slot
    }

    /// The next option of a level, or else of the nearest level above it that has one.
    #[inline(always)]
    fn advance(&mut self, mut level: Option<Level>) -> Option<Level> {
        loop {
            let Level { choice, index } = level?;
            self.watch.meter.charge(1); // the size
            if index + 1 < choice.degree {
                self.watch.meter.charge(1); // the height of the save stack
                self.store.restore(RULES, &mut self.watch.meter);
                return Some(Level { choice, index: index + 1 });
            }
            if choice.degree > 1 {
                self.store.forget();
            }
            level = self.ascend();
        }
    }

    /// Covers or purifies the other items of a level's option. False if an item runs out.
    #[inline(always)]
    fn try_option(&mut self, tried: Level) -> bool {
        let Self { store, chooser, watch, levels } = self;
        let (level, member) = (levels.len(), store.nth_member(tried.choice.item, tried.index));
        if TRACE {
            watch.trace(Event::Trying { level, step: tried.step(store) });
        }
        let stacked = chooser.forced.len();
        let outcome = commit(store, member, &mut chooser.forced, &mut watch.meter);
        watch.meter.charge((chooser.forced.len() - stacked) as u64);
        if let Err(Wipeout(item)) = outcome {
            watch.trace(Event::CannotCoverChoice { level, item });
            chooser.forced.clear();
        }
        outcome.is_ok()
    }
}

/// Deactivates the other items of a node's option, and hides the options that clash on them. Those
/// items go on losing options until all of them are sealed, at the end.
#[inline(always)]
fn commit(
    store: &mut Store,
    own: Node,
    forced: &mut Vec<Item>,
    meter: &mut Meter,
) -> Result<(), Wipeout> {
    let (NodeInfo { first, end, .. }, before) =
        (store.matrix().info(own), store.items().active().len());
    let others = (own.0 + 1..own.0 + end - first)
        .map(|node| Node(select_unpredictable(node < end, node, node.wrapping_sub(end - first))));
    for node in others.clone() {
        let item = store.item(node);
        if !store.is_sealed(item) {
            store.deactivate(item);
        }
    }
    let positions = store.items().active().len()..before;
    meter.updates += positions.len() as u64;
    // The choice, each other node's item and position, the spacer, and the deactivations.
    meter.charge((2 + 2 * others.len() + 1 + 5 * positions.len()) as u64);
    for node in others {
        let item = store.item(node);
        if store.is_sealed(item) {
            meter.charge(2); // its item, and that item's position
            continue;
        }
        meter.charge(if store.items().is_primary(item) { 1 } else { 3 }); // also its colour
        let judge = |at: Shortage| if at.is_active { judge(forced, at) } else { Verdict::Shrink };
        let outcome = store.remover(RULES, meter, judge).hide(node);
        outcome.inspect_err(|_| meter.charge(u64::from(node < own)))?; // the spacer
    }
    meter.charge(1); // the spacer
    for position in positions {
        store.seal(store.items().order()[position]);
    }
    Ok(())
}

impl Level {
    fn decision(self, store: &Store) -> path::Level {
        let Self { choice: Choice { item, degree }, index } = self;
        path::Level { member: store.nth_member(item, index), degree, is_included: true }
    }

    fn step(self, store: &Store) -> Step {
        let place = store.matrix().place(store.nth_member(self.choice.item, self.index));
        Step { choice: Move::Include(place), rank: self.index + 1, degree: self.choice.degree }
    }
}

//! The one search behind `count` and `solve`: a ladder of techniques, each tried where it pays.
//!
//! A method that is given a store leaves it in any state. Whoever needs it back saves it first.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::Engine;
use super::focus::{DrySpell, Weights};
use super::key::KeyMaker;
use super::ledger::{Ledger, Technique};
use super::store::{self, Choice, Store};
use crate::bits::{Subproblem, Sweeper};
use crate::run::{Flow, Stop};

/// A subproblem is swept if it usually takes less work than this, or than so many packings.
const SWEEP_WORK: f32 = 1e5;
const SWEEP_PACKINGS: f32 = 4.0;
/// A store is repacked below this share of its options, if that saves so many times its cost.
const REPACK_SHARE: f32 = 0.75;
const REPACK_GAIN: f32 = 1.5;

/// A search that is over within this work, and a few packings, has no need of the frontier.
const FIRST_TURN: u64 = 2_000_000;

/// A search is not restarted with more than this share of its piece behind it.
const NOWHERE: f32 = 0.01;

/// Takes a solution, as the model's option numbers.
pub type Sink<'a> = &'a (dyn Fn(&[u32]) -> Flow + Sync);

/// Why a search unwinds before it has its count.
pub enum Cut {
    Stopped(Stop),
    Deadline,
    /// Its first choices may have been unlucky, and the weights now know better.
    Restart,
}

impl From<Stop> for Cut {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub type Count = Result<BigUint, Cut>;

/// What searching has taught.
#[derive(Clone)]
pub struct Experience {
    pub weights: Weights,
    pub ledger: Ledger,
}

pub struct Search<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub(super) experience: Experience,
    /// The work at which the search must give up.
    pub(super) deadline: u64,
    /// The work at which the frontier gets its next turn.
    next_turn: u64,
    /// The work at which it may begin its piece again. Never, once that has had a solution.
    pub(super) next_restart: u64,
    pub(super) subproblem: Subproblem<'a>,
    pub(super) sweeper: Sweeper,
    pub(super) chosen: Vec<u32>,
    key_maker: KeyMaker,
    /// The keys of the open nodes, end to end.
    keys: Vec<u32>,
    pub(super) sink: Option<Sink<'a>>,
    pub(super) limit: Option<BigUint>,
    /// The solutions so far.
    pub(super) found: BigUint,
    pub(super) nodes: u64,
    pub(super) work: u64,
    pub(super) dry_spell: DrySpell,
    /// Where to show the share of the tree that is done, as the bits of an `f32`.
    pub(super) gauge: Option<&'a AtomicU32>,
}

/// A node's part of the unit interval, if all branches were alike.
#[derive(Clone, Copy)]
pub struct Span {
    start: f32,
    end: f32,
}

impl Span {
    pub const WHOLE: Self = Self { start: 0.0, end: 1.0 };

    /// An empty one, at its start.
    pub fn start(self) -> Self {
        Self { end: self.start, ..self }
    }

    fn split_off_one_of(&mut self, parts: usize) -> Self {
        let first = Self { end: self.start + (self.end - self.start) / parts as f32, ..*self };
        self.start = first.end;
        first
    }
}

impl<'a> Search<'a> {
    pub fn new(engine: &'a Engine, experience: Experience) -> Self {
        Self {
            engine,
            experience,
            deadline: u64::MAX,
            next_restart: u64::MAX,
            next_turn: FIRST_TURN + 10 * engine.model.packing_cost(engine.model.options.len()),
            subproblem: Subproblem::new(engine.model),
            sweeper: Sweeper::default(),
            chosen: Vec::new(),
            key_maker: KeyMaker::new(&engine.model.bounds),
            keys: Vec::new(),
            sink: engine.sink,
            limit: engine.limit.cloned(),
            found: BigUint::zero(),
            nodes: 0,
            work: 0,
            dry_spell: DrySpell::default(),
            gauge: None,
        }
    }

    /// The number of ways to complete the store's present state.
    pub(super) fn count(&mut self, store: &mut dyn Store, span: Span) -> Count {
        let (depth, keys) = (self.chosen.len(), self.keys.len());
        let count = stacker::maybe_grow(1 << 18, 1 << 23, || self.recall(store, span));
        self.unchoose(depth);
        self.keys.truncate(keys);
        count
    }

    /// Stops or restarts if it must, and gives the frontier a turn at widening intervals.
    fn pause(&mut self, span: Span) -> Result<(), Cut> {
        let Engine { model, frontier, halt, .. } = *self.engine;
        if let Some(frontier) = frontier.filter(|_| self.work >= self.next_turn) {
            self.next_turn = self.work + self.work / 2;
            frontier.advance(model, self.work, halt);
        }
        halt.check()?;
        if self.work >= self.deadline {
            Err(Cut::Deadline)
        } else if self.work >= self.next_restart && span.start < NOWHERE && self.focus().is_some() {
            Err(Cut::Restart)
        } else {
            Ok(())
        }
    }

    /// Makes the forced moves, and then asks the memo before doing any work.
    fn recall(&mut self, store: &mut dyn Store, span: Span) -> Count {
        self.pause(span)?;
        let choice = self.propagate(store);
        let live = store.live_count();
        if matches!(choice, Choice::Dead(_)) {
            return self.credit(BigUint::zero());
        } else if live == 0 {
            self.sink.map_or(Ok(()), |sink| sink(&self.chosen))?;
            return self.credit(BigUint::one());
        }
        let key = self.keys.len();
        if self.affords(Technique::Memo, live) {
            self.list(store);
            self.key_maker.append(&self.subproblem, &mut self.keys);
            let known = self.engine.memo.get(&self.keys[key..]);
            self.settle(Technique::Memo, live, self.key_maker.cost(live), known.is_some().into());
            if let Some(count) = known {
                return self.credit(count);
            }
        }
        let before = self.work;
        let is_for_sweep = self.is_for_sweep(live);
        let count = self.simplify(store, choice, span, is_for_sweep)?;
        self.experience.ledger.class(live).record(self.work - before, is_for_sweep);
        // To list solutions, they must be found again.
        if self.keys.len() > key && (self.engine.sink.is_none() || count.is_zero()) {
            self.engine.memo.insert(&self.keys[key..], &count, self.work - before);
        }
        Ok(count)
    }

    /// Makes the subproblem smaller where that pays, and then sweeps it or branches.
    fn simplify(
        &mut self,
        store: &mut dyn Store,
        mut choice: Choice,
        span: Span,
        is_for_sweep: bool,
    ) -> Count {
        if !is_for_sweep {
            if self.look_ahead(store, &mut choice) {
                return self.count(store, span);
            }
            if let Some(product) = self.multiply_components(store, span)? {
                return self.credit(product);
            }
        }
        let mut packed = self.is_for_repacking(store).then(|| {
            self.survey(store);
            let mut packed = self.pack();
            choice = packed.choose(None);
            packed
        });
        let store = match &mut packed {
            Some(packed) => &mut **packed,
            None => store,
        };
        if is_for_sweep && let Some(count) = self.sweep(store)? {
            return self.credit(count.into());
        }
        self.branch(store, choice, span)
    }

    fn branch(&mut self, store: &mut dyn Store, mut choice: Choice, mut span: Span) -> Count {
        let mut total = BigUint::zero();
        loop {
            if let weights @ Some(_) = self.focus() {
                choice = store.choose(weights);
                self.work += store.step_cost();
            }
            let (lane, degree) = match choice {
                Choice::Dead(_) => return Ok(total),
                Choice::Branch { lane, degree } => (Some(lane), degree as usize),
                Choice::Satisfied => (None, store.live_count() + 1),
            };
            if degree == 1 {
                return Ok(total + self.count(store, span)?);
            }
            let (option, depth) = (store.first(lane), self.chosen.len());
            store.save();
            self.include(store, option);
            let count = self.count(store, span.split_off_one_of(degree));
            self.unchoose(depth);
            store.restore();
            total += count?;
            self.gauge.inspect(|gauge| gauge.store(span.start.to_bits(), Relaxed));
            store.exclude(option);
            choice = lane.map_or(choice, |lane| Choice::Branch { lane, degree: degree as u32 - 1 });
        }
    }

    /// The weights, if the search is in need of them.
    pub(super) fn focus(&self) -> Option<&Weights> {
        let is_needed = self.engine.tactics.weights.unwrap_or(self.dry_spell.is_drought(self.work));
        is_needed.then_some(&self.experience.weights)
    }

    fn is_for_sweep(&mut self, live: usize) -> bool {
        let small = SWEEP_WORK.max(SWEEP_PACKINGS * self.engine.model.packing_cost(live) as f32);
        let class = self.experience.ledger.class(live);
        let pays = class.usual_work().is_some_and(|work| work < small) && class.favors_sweep();
        self.engine.tactics.sweep.unwrap_or(pays)
    }

    /// A step costs about in proportion to the options that the store was made for.
    fn is_for_repacking(&mut self, store: &dyn Store) -> bool {
        let live = store.live_count();
        let left = live as f32 / store.options().len() as f32;
        let cost = self.engine.model.packing_cost(live) as f32;
        let usual = self.experience.ledger.class(live).usual_work();
        let pays = left < REPACK_SHARE
            && usual.is_none_or(|work| work * (1.0 - left) > REPACK_GAIN * cost);
        self.engine.tactics.repack.unwrap_or(pays)
    }

    /// Makes a store for the subproblem's options.
    pub(super) fn pack(&mut self) -> Box<dyn Store> {
        self.work += self.engine.model.packing_cost(self.subproblem.options.len());
        store::build(&mut self.subproblem, self.engine.kernel, self.engine.tactics.bitsets)
    }

    fn list(&mut self, store: &dyn Store) {
        self.subproblem.options.clear();
        store.list_live(&mut self.subproblem.options);
    }

    pub(super) fn survey(&mut self, store: &dyn Store) {
        self.list(store);
        self.subproblem.take();
    }

    pub(super) fn propagate(&mut self, store: &mut dyn Store) -> Choice {
        loop {
            match store.choose(None) {
                Choice::Branch { lane, degree: 1 } => {
                    let option = store.first(Some(lane));
                    self.include(store, option);
                }
                Choice::Dead(item) => {
                    self.experience.weights.blame(item);
                    return Choice::Dead(item);
                }
                choice => return choice,
            }
        }
    }

    pub(super) fn include(&mut self, store: &mut dyn Store, option: usize) {
        self.nodes += 1;
        self.work += store.step_cost();
        self.chosen.push(store.options()[option]);
        self.subproblem.count_uses(store.options()[option], 1);
        store.include(option);
    }

    pub(super) fn unchoose(&mut self, depth: usize) {
        for option in self.chosen.drain(depth..) {
            self.subproblem.count_uses(option, -1);
        }
    }

    /// Counts solutions that no branch below has counted.
    fn credit(&mut self, count: BigUint) -> Count {
        if count.is_zero() {
            self.dry_spell.failures += 1;
        } else {
            self.dry_spell = DrySpell { start: self.work, failures: 0 };
            self.next_restart = u64::MAX;
        }
        self.found += &count;
        if self.has_enough() { Err(Stop::Limit.into()) } else { Ok(count) }
    }

    pub(super) fn has_enough(&self) -> bool {
        self.limit.as_ref().is_some_and(|limit| self.found >= *limit)
    }

    pub(super) fn affords(&mut self, technique: Technique, live: usize) -> bool {
        let forced = self.engine.tactics.techniques[technique as usize];
        forced.unwrap_or_else(|| self.experience.ledger.class(live).affords(technique))
    }

    pub(super) fn settle(
        &mut self,
        technique: Technique,
        live: usize,
        cost: u64,
        share_saved: f32,
    ) {
        self.work += cost;
        self.experience.ledger.class(live).settle(technique, cost, share_saved);
    }
}

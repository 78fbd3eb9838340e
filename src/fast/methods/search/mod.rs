//! The depth-first search: a ladder of techniques, each tried where it pays.
//!
//! A function that is given a store leaves it in any state, so whoever needs it back saves it
//! first. A count that comes back is exact, unless the tally has enough.

mod components;
mod engine;
mod key;
mod ledger;
mod look_ahead;
mod memo;
mod path;
mod pick;
mod span;
mod store;
mod sweep;
mod tally;
mod weights;
mod wide;

use std::mem;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use num_bigint::BigUint;
use num_traits::{One, Zero};

pub use engine::Engine;
use key::Keys;
use ledger::Ledger;
pub use memo::Memo;
pub use path::Path;
pub use span::Span;
pub use store::{Choice, Store};
use sweep::Sweep;
use tally::Tally;
use weights::FailureWeights;
use wide::Wide;

use crate::fast::case::Case;
use crate::fast::goal::Goal;
use crate::fast::race::Pace;
use crate::fast::recurse;
use crate::run::Stop;

/// With a seed, this many branches at the top are picked at random even where the rest are in order.
const SEEDED_BRANCHES: usize = 24;

/// Why a search unwinds before it has its count.
pub enum Unwind {
    /// It was halted, or the sink wants no more.
    Stopped(Stop),
    Deadline,
    /// Its first choices may have been unlucky, and the weights now know better.
    Restart,
}

impl From<Stop> for Unwind {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

type CountOrUnwind = Result<BigUint, Unwind>;

/// What searching has taught.
#[derive(Clone)]
pub struct Experience {
    weights: FailureWeights,
    ledger: Ledger,
    pub picks_at_random: bool,
}

/// One thread's search. What it learns in one case serves in the next.
pub struct Search<'a> {
    engine: Engine<'a>,
    pub path: Path<'a>,
    pub tally: Tally<'a>,
    pub experience: Experience,
    keys: Keys,
    sweep: Sweep,
    /// The work at which it must give up, and that at which the other methods get their turns.
    pub deadline: u64,
    next_turn: u64,
    pace: Pace,
    /// The choices on the way to the present node that were not forced.
    open_branches: usize,
    /// A case that has stalled is given up after this much work, unless this share of it is done.
    pub patience: u64,
    pub restart_share: f32,
    /// How many cases come before this one, and how many there are.
    pub place: (usize, usize),
    /// The number of searches that run at once. The other methods keep up with them all.
    pub threads: usize,
    /// Where to show the share of the case that is done, as the bits of an `f32`.
    pub gauge: Option<&'a AtomicU32>,
}

impl<'a> Search<'a> {
    pub fn new(engine: Engine<'a>, goal: Goal<'a>) -> Self {
        let Engine { model, kernel, tuning, .. } = engine;
        let weights = FailureWeights::new(model.bounds.len());
        Self {
            engine,
            path: Path::new(model, kernel, tuning.bitsets, engine.budget),
            tally: Tally::new(goal),
            experience: Experience { weights, ledger: Ledger::new(tuning), picks_at_random: false },
            keys: Keys::new(&model.bounds),
            sweep: Sweep::new(kernel, engine.budget),
            deadline: u64::MAX,
            next_turn: engine.work_with_builds(tuning.first_turn_work, tuning.first_turn_builds),
            patience: u64::MAX,
            restart_share: 0.0,
            pace: Pace::after(0),
            open_branches: 0,
            place: (0, 1),
            threads: 1,
            gauge: None,
        }
    }

    /// A store for the whole problem, with the moves that are forced from the start made for good.
    pub fn root(&mut self) -> Box<dyn Store> {
        let mut root = self.path.root();
        self.path.propagate(&mut *root);
        self.path.commit();
        root
    }

    /// A case's count, not yet weighted.
    pub fn count_case(&mut self, root: &mut dyn Store, case: &Case) -> CountOrUnwind {
        self.tally.found.set_zero();
        self.tally.restart_at = self.path.work.saturating_add(self.patience);
        let (before, is_possible) = (self.path.work, self.path.enter(root, case));
        let count = is_possible.then(|| self.count(root, Span::WHOLE));
        self.path.leave(root);
        self.engine.rivals.record_search(self.path.work - before);
        let is_given_up = matches!(count, Some(Err(_))) && !matches!(self.tally.goal, Goal::Count);
        if is_given_up && self.needs_weights() {
            self.pick_the_other_way();
        }
        count.unwrap_or(Ok(BigUint::ZERO))
    }

    /// Options in order fill a large board with no gaps, but lead n queens into a trap. So a search
    /// for some solutions picks them in order and at random by turns.
    fn pick_the_other_way(&mut self) {
        self.experience.picks_at_random ^= true;
        // What was learnt in the trap would only mislead a descent that hopes to miss it.
        if self.experience.picks_at_random {
            self.tally.forget_stall(self.path.work);
            self.experience.ledger = Ledger::new(self.engine.tuning);
        }
    }

    /// The number of ways to complete the store's present state.
    fn count(&mut self, store: &mut dyn Store, span: Span) -> CountOrUnwind {
        let (depth, held) = (self.path.chosen.len(), self.path.held);
        let count = recurse(|| self.visit(store, span));
        self.path.retreat(depth);
        self.path.held = held;
        count
    }

    /// Makes the forced moves, and then asks the memo before doing any work.
    fn visit(&mut self, store: &mut dyn Store, span: Span) -> CountOrUnwind {
        self.pause(span)?;
        let choice = self.path.propagate(store);
        self.path.work += store.scan_cost();
        let live = store.live_count();
        if let Choice::Dead(item) = choice {
            self.experience.weights.blame(item);
            return self.credit(BigUint::ZERO);
        }
        if live == 0 {
            if let Goal::List(sink) = self.tally.goal {
                sink(&self.path.chosen)?;
            }
            return self.credit(BigUint::one());
        }
        let (memo, ledger) = (self.engine.memo, &mut self.experience.ledger);
        let (key, known) = self.keys.look_up(memo, store, &mut self.path, ledger).unzip();
        if let Some(count) = known.flatten().filter(|count| self.tally.goal.is_served_by(count)) {
            return self.credit(count);
        }
        let before = self.path.work;
        let sweeps = ledger.favors_sweep(live, self.engine.model, before);
        let count = self.expand(store, choice, span, sweeps)?;
        let work = self.path.work - before;
        self.experience.ledger.class(live).record(work, sweeps);
        if let Some(key) = key
            && !self.tally.has_enough()
            && self.tally.goal.is_served_by(&count)
        {
            memo.insert(&key, &count, work);
        }
        Ok(count)
    }

    /// Makes the subproblem smaller where that pays, and then sweeps it or branches.
    fn expand(
        &mut self,
        store: &mut dyn Store,
        mut choice: Choice,
        span: Span,
        sweeps: bool,
    ) -> CountOrUnwind {
        let (path, ledger) = (&mut self.path, &mut self.experience.ledger);
        if let Some(wide) = Wide::find(store, choice, path) {
            return self.branch_widely(&wide, span);
        }
        if look_ahead::prune(store, &mut choice, path, ledger) {
            return self.count(store, span);
        }
        if !sweeps && let Some(parts) = components::split(store, path, ledger, &self.tally.goal) {
            let product = self.product(&parts, span)?;
            if self.tally.goal.is_served_by(&product) {
                return self.credit(product);
            }
        }
        let (goal, Experience { weights, ledger, .. }) = (&self.tally.goal, &mut self.experience);
        if sweeps
            && let Some(count) = self.sweep.run(store, goal, &mut self.path, ledger, weights)?
        {
            return self.credit(count.into());
        }
        let (mut store, mut compact) = (store, None);
        if self.experience.ledger.favors_compaction(store, self.engine.model)
            && self.path.hold_options(store.live_count())
        {
            store = &mut **compact.insert(self.path.compact(store));
            choice = store.choose(None);
        }
        self.branch(store, choice, span)
    }

    /// Takes each option of an item in turn, and leaves it out of the later branches.
    fn branch(
        &mut self,
        store: &mut dyn Store,
        mut choice: Choice,
        mut span: Span,
    ) -> CountOrUnwind {
        let (mut total, mut is_first) = (BigUint::ZERO, true);
        while !self.tally.has_enough() {
            if self.needs_weights() {
                choice = store.choose(Some(&self.experience.weights));
                self.path.work += store.step_cost();
            }
            let (lane, degree) = match choice {
                Choice::Dead(_) => break,
                Choice::Branch { lane, degree } => (Some(lane), degree as usize),
                Choice::Satisfied => (None, store.live_count() + 1),
            };
            if degree == 1 {
                return Ok(total + self.count(store, span)?);
            }
            let option = self.pick(store, lane, degree, mem::take(&mut is_first));
            total += self.count_with(store, option, span.split_off_one_of(degree))?;
            store.exclude(option);
            choice = lane.map_or(choice, |lane| Choice::Branch { lane, degree: degree as u32 - 1 });
        }
        Ok(total)
    }

    /// Comparing the options for every branch would take quadratic time, so only the first gets that.
    fn pick(&self, store: &dyn Store, lane: Option<usize>, degree: usize, is_first: bool) -> usize {
        let seeks_one = !matches!(self.tally.goal, Goal::Count) && self.tally.found.is_zero();
        let is_seeded = self.engine.seed.is_some() && self.open_branches < SEEDED_BRANCHES;
        match lane.filter(|_| seeks_one) {
            Some(lane) if self.experience.picks_at_random || is_seeded => {
                pick::at_random(store, lane, degree, &self.path, self.engine.seed.unwrap_or(0))
            }
            Some(lane) if is_first && self.engine.model.has_multiplicities => {
                pick::in_order(store, lane, degree, &self.path)
            }
            _ => store.first(lane),
        }
    }

    /// Parts the solutions by the first option of the wide item that they take.
    fn branch_widely(&mut self, wide: &Wide, mut span: Span) -> CountOrUnwind {
        let (mut total, mut left) = (BigUint::ZERO, wide.branch_count());
        for batch in wide.batches.iter() {
            let Some(mut store) = wide.store(batch, &mut self.path) else { continue };
            if batch.is_empty() {
                total += self.count(&mut *store, span)?;
            }
            for option in batch {
                let option = store.options().partition_point(|other| other < option);
                total += self.count_with(&mut *store, option, span.split_off_one_of(left))?;
                store.exclude(option);
                left -= 1;
                if self.tally.has_enough() {
                    return Ok(total);
                }
            }
        }
        Ok(total)
    }

    /// The number of completions that have an option. It leaves the store as it was.
    fn count_with(&mut self, store: &mut dyn Store, option: usize, span: Span) -> CountOrUnwind {
        let depth = self.path.chosen.len();
        store.save();
        self.path.include(store, option);
        self.open_branches += 1;
        let count = self.count(store, span);
        self.open_branches -= 1;
        self.path.retreat(depth);
        store.restore();
        self.gauge
            .filter(|_| count.is_ok())
            .inspect(|gauge| gauge.store(span.end.to_bits(), Relaxed));
        count
    }

    /// Multiplies the counts of independent parts. The last is the largest, and shows the progress.
    fn product(&mut self, parts: &[Vec<u32>], span: Span) -> CountOrUnwind {
        let mut product = BigUint::one();
        for (index, part) in parts.iter().enumerate() {
            let end = if index + 1 == parts.len() { span.end } else { span.start };
            let (mut store, own) =
                (self.path.store_of(part.iter().copied()), self.tally.for_part());
            let outer = mem::replace(&mut self.tally, own);
            let count = self.count(&mut *store, Span { end, ..span });
            self.tally = outer;
            product *= count?;
            if product.is_zero() {
                break;
            }
        }
        Ok(product)
    }

    /// Gives the other methods their turns, and stops or restarts if that is due.
    fn pause(&mut self, span: Span) -> Result<(), Unwind> {
        let work = self.path.work;
        if work >= self.next_turn {
            self.next_turn = work + work / 2;
            let (before, cases) = self.place;
            self.pace.update(work, (before as f64 + f64::from(span.start)) / cases as f64);
            self.pace.has_solution |= self.tally.has_solution();
            self.engine.rivals.take_turns(self.pace.times(self.threads as f64), self.engine.halt);
        }
        self.engine.halt.check()?;
        if work >= self.deadline {
            return Err(Unwind::Deadline);
        }
        if work >= self.tally.restart_at && span.start < self.restart_share && self.needs_weights()
        {
            return Err(Unwind::Restart);
        }
        Ok(())
    }

    fn needs_weights(&self) -> bool {
        self.engine.tuning.failure_weights.decide(|| self.tally.has_stalled(self.path.work))
    }

    fn credit(&mut self, count: BigUint) -> CountOrUnwind {
        self.tally.add(&count, self.path.work);
        Ok(count)
    }
}

//! Rounding the relaxation. It finds solutions where bounds on counts are what is hard to meet, as
//! in a roster, and the search would see its early mistakes only at the very end.
//!
//! A *dive* gives the options random costs, and solves the relaxation. It takes the option that is
//! nearest to whole, and solves again, until none is taken by a fraction.

use hashbrown::HashSet;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::bits::Model;
use crate::fast::race::{FEW_SOLUTIONS, Method, MethodName, Outcome, Quota, Turn};
use crate::fast::relaxation::{NO_LIMIT, Relaxation, Residual, Start, System, Verdict};
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// Its shares of the search's work where some item takes several options, and where none does.
const SHARE_WITH_MULTIPLICITIES: f64 = 1.0;
const SHARE_WITHOUT_MULTIPLICITIES: f64 = 1.0 / 16.0;
/// The factor on its share when more solutions are to be listed than it could find.
const LONG_LISTING_FACTOR: f64 = 1.0 / 16.0;
/// It starts once it is owed this much work, and this much more for each entry.
const WORK_BEFORE_ROUNDING: u64 = 5_000_000;
const WORK_BEFORE_ROUNDING_PER_ENTRY: u64 = 100;
/// A dive ends at this many dead ends.
const ROUNDING_DEAD_ENDS: usize = 8;
/// The method gives up after this many dives in vain, and as many again for each solution.
const VAIN_DIVES: usize = 8;
/// Its memory, as a multiple of the system's. The simplex method's factors may grow by one part.
const MEMORY_PER_SYSTEM: usize = 8;

pub struct Rounding<'a> {
    model: &'a Model<'a>,
    quota: Quota<'a>,
    memory: Reservation,
    /// The work that it was given before it could start.
    saved: u64,
    system: Option<System>,
    rng: ChaCha8Rng,
    dive: Dive,
    vain_dives: usize,
    found: HashSet<Vec<u32>>,
}

#[derive(Default)]
struct Dive {
    costs: Vec<i64>,
    /// The present node on top of the latest alternatives.
    open: Vec<(Residual, Start)>,
    has_branched: bool,
    dead_ends: usize,
}

enum Ending {
    Solution(Vec<u32>),
    /// The relaxation itself has no solution, as exact arithmetic has confirmed.
    Refuted,
    Stuck,
    /// The simplex method cannot take this problem.
    Failed,
}

impl<'a> Rounding<'a> {
    pub fn new(model: &'a Model, quota: Quota<'a>, budget: &Budget) -> Self {
        Self {
            model,
            quota,
            memory: budget.reservation(),
            saved: 0,
            system: None,
            rng: ChaCha8Rng::seed_from_u64(quota.seed().unwrap_or(0)),
            dive: Dive::default(),
            vain_dives: 0,
            found: HashSet::new(),
        }
    }

    /// Waits until it is owed enough work to be worth setting up.
    fn prepare(&mut self, work: u64) -> (Turn<'a>, u64) {
        let entries = self.model.options.values().len() as u64;
        self.saved = self.saved.saturating_add(work);
        if self.saved < WORK_BEFORE_ROUNDING + WORK_BEFORE_ROUNDING_PER_ENTRY * entries {
            return (Turn::UsedUp, 0);
        }
        if self.memory.resize(MEMORY_PER_SYSTEM * System::bytes_for(self.model)).is_err() {
            return (Turn::GaveUp, 0);
        }
        self.system = Some(System::new(self.model));
        (Turn::Paused, 0)
    }

    fn conclude_dive(&mut self, ending: Ending) -> Turn<'a> {
        self.dive.open.clear();
        match ending {
            Ending::Failed => Turn::GaveUp,
            Ending::Refuted => Turn::Ended(Outcome::Refuted),
            Ending::Solution(solution) if self.found.insert(solution.clone()) => {
                let has_room = self.memory.grow(size_of_val(&solution[..])).is_ok();
                let otherwise = if has_room { Turn::Paused } else { Turn::GaveUp };
                self.quota.deliver(&solution, self.found.len()).unwrap_or(otherwise)
            }
            Ending::Solution(_) | Ending::Stuck => {
                self.vain_dives += 1;
                let goes_on = self.vain_dives < VAIN_DIVES * (1 + self.found.len());
                if goes_on { Turn::Paused } else { Turn::GaveUp }
            }
        }
    }
}

impl<'a> Method<'a> for Rounding<'a> {
    fn name(&self) -> MethodName {
        MethodName::Rounding
    }

    fn share(&self) -> f64 {
        let share = match self.model.has_multiplicities {
            true => SHARE_WITH_MULTIPLICITIES,
            false => SHARE_WITHOUT_MULTIPLICITIES,
        };
        match (self.quota.limit, self.quota.listing) {
            (..=FEW_SOLUTIONS, _) => share,
            (_, Some(_)) => share * LONG_LISTING_FACTOR,
            (_, None) => 0.0,
        }
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        let Some(system) = &self.system else { return self.prepare(work) };
        if self.dive.open.is_empty() {
            let Some(root) = system.root() else { return (Turn::Ended(Outcome::Refuted), 0) };
            let costs = (0..system.option_count).map(|_| self.rng.random_range(1000..2000));
            let open = vec![(root, Start::default())];
            self.dive = Dive { costs: costs.collect(), open, ..Dive::default() };
        }
        let (ending, spent) = self.dive.advance(system, System::bytes_for(self.model), work, halt);
        (ending.map_or(Turn::Paused, |ending| self.conclude_dive(ending)), spent)
    }
}

impl Dive {
    /// Returns how it ended, if it did, and the work that it spent.
    fn advance(
        &mut self,
        system: &System,
        bytes: usize,
        work: u64,
        halt: &Halt,
    ) -> (Option<Ending>, u64) {
        let costs = std::mem::take(&mut self.costs);
        let mut relaxation = Relaxation::new(system, &costs, bytes).with_all_rows();
        let goes_on = |spent| spent < work && halt.check().is_ok();
        let mut ending = None;
        while ending.is_none() && goes_on(relaxation.work) {
            ending = self.step(system, &mut relaxation, goes_on);
        }
        let spent = relaxation.work;
        self.costs = costs;
        (ending, spent)
    }

    fn step(
        &mut self,
        system: &System,
        relaxation: &mut Relaxation,
        goes_on: impl Fn(u64) -> bool,
    ) -> Option<Ending> {
        let Some((residual, start)) =
            self.open.pop().filter(|_| self.dead_ends < ROUNDING_DEAD_ENDS)
        else {
            return Some(Ending::Stuck);
        };
        relaxation.work += 2 * system.node_cost(residual.live.len());
        match relaxation.solve(&residual, &start, NO_LIMIT, goes_on) {
            Verdict::Failed => return Some(Ending::Failed),
            Verdict::Beyond if !self.has_branched => return Some(Ending::Refuted),
            Verdict::Beyond => self.dead_ends += 1,
            Verdict::Paused(start, _) => self.open.push((residual, start)),
            Verdict::Solved(relaxed, bound) => {
                let Some(option) = relaxed.nearest_whole(system) else {
                    let taken = relaxed.whole_options(system);
                    let cover = taken.and_then(|taken| system.cover(&residual, &taken));
                    return Some(cover.map_or(Ending::Stuck, Ending::Solution));
                };
                let start = relaxed.start_near(&residual, &bound);
                let without = system.narrow(&residual, &[], |at| residual.live[at] != option);
                let with = system.narrow(&residual, &[option], |_| true);
                self.open
                    .extend([without, with].into_iter().flatten().map(|it| (it, start.clone())));
                self.open.drain(..self.open.len().saturating_sub(ROUNDING_DEAD_ENDS));
                self.has_branched = true;
            }
        }
        self.open.is_empty().then_some(Ending::Stuck)
    }
}

//! Rounding the relaxation. It finds solutions where bounds on counts are what is hard to meet, as
//! in a roster, and the search would see its early mistakes only at the very end.
//!
//! A *dive* gives the options random costs, and solves the relaxation. It takes the option that is
//! nearest to whole, and solves again, until none is taken by a fraction.

use hashbrown::HashSet;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::bits::Model;
use crate::fast::race::listing::{FEW_SOLUTIONS, Quota};
use crate::fast::race::schedule::{Method, Turn};
use crate::fast::relaxation::{NO_LIMIT, Outcome, Relaxation, Residual, Start, System};
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// Its shares of the work where some item takes several options, and where none does.
const SHARE: f64 = 1.0;
const PLAIN_SHARE: f64 = 1.0 / 16.0;
/// It starts once it is owed this much work, and so many for each entry.
const START: (u64, u64) = (5_000_000, 100);
/// A dive ends at so many dead ends, and the method after so many dives in vain.
const DEAD_ENDS: usize = 8;
const VAIN_DIVES: usize = 8;
/// Its memory, as a multiple of the system's. The simplex method's factors may grow by one part.
const MEMORY_PARTS: usize = 8;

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
    costs: Vec<u64>,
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
            rng: ChaCha8Rng::seed_from_u64(0),
            dive: Dive::default(),
            vain_dives: 0,
            found: HashSet::new(),
        }
    }

    fn take_turn(&mut self, work: u64, halt: &Halt) -> Option<Turn> {
        let bytes = System::bytes_for(self.model);
        let Some(system) = &self.system else {
            self.saved += work;
            if self.saved < START.0 + START.1 * self.model.options.values().len() as u64 {
                return Some(Turn::Paused(work));
            }
            self.memory.resize(MEMORY_PARTS * bytes).ok()?;
            self.system = Some(System::new(self.model));
            return Some(Turn::Paused(0));
        };
        if self.dive.open.is_empty() {
            let Some(root) = system.root() else { return Some(Turn::Counted(0u8.into())) };
            let costs = (0..system.option_count).map(|_| self.rng.random_range(1000..2000));
            let open = vec![(root, Start::default())];
            self.dive = Dive { costs: costs.collect(), open, ..Dive::default() };
        }
        let (ending, spent) = self.dive.advance(system, bytes, work, halt);
        match ending {
            None => return Some(Turn::Paused(spent)),
            Some(Ending::Failed) => return None,
            Some(Ending::Refuted) => return Some(Turn::Counted(0u8.into())),
            Some(Ending::Solution(solution)) if self.found.insert(solution.clone()) => {
                self.quota.accepts(&solution).then_some(())?;
                self.memory.grow(size_of_val(&solution[..])).ok()?;
            }
            Some(_) => self.vain_dives += 1,
        }
        self.dive.open.clear();
        if self.found.len() == self.quota.limit {
            return Some(Turn::Counted(self.quota.limit.into()));
        }
        let goes_on = self.vain_dives < VAIN_DIVES * (1 + self.found.len());
        (goes_on && self.found.len() < FEW_SOLUTIONS).then_some(Turn::Paused(spent))
    }
}

impl Method for Rounding<'_> {
    fn share(&self) -> f64 {
        let share = if self.model.has_multiplicities { SHARE } else { PLAIN_SHARE };
        match (self.quota.limit, self.quota.listing) {
            (..=FEW_SOLUTIONS, _) => share,
            (_, Some(_)) => share / 16.0,
            (_, None) => 0.0,
        }
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> Turn {
        self.take_turn(work, halt).unwrap_or(Turn::GaveUp)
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
        let Some((residual, start)) = self.open.pop().filter(|_| self.dead_ends < DEAD_ENDS) else {
            return Some(Ending::Stuck);
        };
        relaxation.work += 1000 + 6 * system.pass_cost(residual.live.len());
        match relaxation.solve(&residual, &start, NO_LIMIT, goes_on) {
            Outcome::Failed => return Some(Ending::Failed),
            Outcome::Beyond if !self.has_branched => return Some(Ending::Refuted),
            Outcome::Beyond => self.dead_ends += 1,
            Outcome::Paused(start, _) => self.open.push((residual, start)),
            Outcome::Solved(relaxed, bound) => {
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
                self.open.drain(..self.open.len().saturating_sub(DEAD_ENDS));
                self.has_branched = true;
            }
        }
        self.open.is_empty().then_some(Ending::Stuck)
    }
}

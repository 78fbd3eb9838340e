//! Rounding the relaxation. It finds solutions where bounds on counts are what is hard to meet, as
//! in a roster, and the search would see its early mistakes only at the very end.
//!
//! A *dive* gives the options random costs, and solves the relaxation. It takes the option that is
//! nearest to whole, and solves again, until none is taken by a fraction. Before the first, cuts
//! may show that there is no solution, as when more exams all clash than there are slots.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::bits::Model;
use crate::fast::race::{Finds, Method, MethodName, Outcome, Quota, Reason, Turn};
use crate::fast::relaxation::{Effort, NO_LIMIT, Relaxation, Residual, Start, System, Verdict};
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// Its shares of the search's work where some item takes several options, and where none does.
const SHARE_WITH_MULTIPLICITIES: f64 = 1.0;
const SHARE_WITHOUT_MULTIPLICITIES: f64 = 1.0 / 16.0;
/// Before the first dive takes an option, the relaxation gets up to this many rounds of cuts.
const CUT_ROUNDS: usize = 30;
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
    finds: Finds<'a>,
    memory: Reservation,
    /// The work that it was given before it could start.
    saved: u64,
    system: Option<System>,
    rng: ChaCha8Rng,
    dive: Dive,
    vain_dives: usize,
}

#[derive(Default)]
struct Dive {
    costs: Vec<i64>,
    /// The present node on top of the latest alternatives.
    open: Vec<(Residual, Start)>,
    cut_rounds_left: usize,
    has_branched: bool,
    dead_ends: usize,
}

enum Ending {
    Solution(Vec<u32>),
    /// The relaxation itself has no solution, as exact arithmetic has confirmed.
    Refuted(Reason),
    Stuck,
    /// The simplex method cannot take this problem.
    Failed,
}

impl<'a> Rounding<'a> {
    pub fn new(model: &'a Model, quota: Quota<'a>, budget: &Budget) -> Self {
        Self {
            model,
            finds: Finds::new(quota, budget),
            memory: budget.reservation(),
            saved: 0,
            system: None,
            rng: ChaCha8Rng::seed_from_u64(quota.seed().unwrap_or(0)),
            dive: Dive::default(),
            vain_dives: 0,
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
        let turn = match ending {
            Ending::Failed => Some(Turn::GaveUp),
            Ending::Refuted(reason) => Some(Turn::Ended(Outcome::Refuted(reason))),
            Ending::Solution(solution) => self.finds.add(&solution),
            Ending::Stuck => None,
        };
        turn.unwrap_or_else(|| {
            self.vain_dives += 1;
            let goes_on = self.vain_dives < VAIN_DIVES * (1 + self.finds.count());
            if goes_on { Turn::Paused } else { Turn::GaveUp }
        })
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
        share * self.finds.use_to_question()
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        let Some(system) = &self.system else { return self.prepare(work) };
        if self.dive.open.is_empty() {
            let Some(root) = system.root() else {
                return (Turn::Ended(Outcome::Refuted(Reason::ForcedMoves)), 0);
            };
            let costs = (0..system.option_count).map(|_| self.rng.random_range(1000..2000));
            let open = vec![(root, Start::default())];
            let cut_rounds_left = if self.dive.costs.is_empty() { CUT_ROUNDS } else { 0 };
            self.dive = Dive { costs: costs.collect(), open, cut_rounds_left, ..Dive::default() };
        }
        let (ending, spent) = self.dive.advance(self.model, system, work, halt);
        (ending.map_or(Turn::Paused, |ending| self.conclude_dive(ending)), spent)
    }
}

impl Dive {
    /// Returns how it ended, if it did, and the work that it spent.
    fn advance(
        &mut self,
        model: &Model,
        system: &System,
        work: u64,
        halt: &Halt,
    ) -> (Option<Ending>, u64) {
        let costs = std::mem::take(&mut self.costs);
        let mut relaxation = Relaxation::new(model, system, &costs, System::bytes_for(model));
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
            Verdict::Beyond(proof) if !self.has_branched => {
                return Some(Ending::Refuted(proof.into_reason()));
            }
            Verdict::Beyond(_) => self.dead_ends += 1,
            Verdict::Paused(start, _) => self.open.push((residual, start)),
            Verdict::Solved(relaxed, bound) => {
                let Some((option, _)) = relaxed.nearest_whole() else {
                    let taken = relaxed.whole_options();
                    let cover = taken.and_then(|taken| system.cover(&residual, &taken));
                    return Some(cover.map_or(Ending::Stuck, Ending::Solution));
                };
                let start = relaxation.start_near(&residual, &relaxed, &bound);
                if !self.has_branched && self.cut_rounds_left > 0 {
                    self.cut_rounds_left -= 1;
                    let cuts = relaxation.separate(&residual, &relaxed, &bound, Effort::Quick);
                    if !cuts.is_empty() {
                        self.open.push((residual, start.with(cuts)));
                        return None;
                    }
                }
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

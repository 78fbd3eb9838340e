//! Beam search, for tight packings of many different pieces. A depth-first search uses up the handy
//! pieces early, and then tries in vain to finish with the awkward ones.
//!
//! A *pass* fills the cells in order, and keeps only the partial packings whose pieces weigh most. The
//! pieces that are left when it dies gain weight, so later passes place them sooner (squeaky-wheel
//! optimisation). The passes of a *round* grow wider, and each round begins with fresh weights.

mod packing;
mod pass;
#[cfg(test)]
mod tests;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

pub use packing::Course;
use packing::Packing;
use pass::{Pass, Progress};

use crate::bits::Model;
use crate::fast::race::{Finds, Method, MethodName, Quota, Turn};
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// Its share of the search's work at first, and the work by which that is halved.
const BEAM_SHARE: f64 = 1.5;
const BEAM_HALVING_WORK: f64 = 1e10;
/// It starts once it is owed this much work, and that of this many builds of a store.
const WORK_BEFORE_BEAM: u64 = 500_000_000;
const BUILDS_BEFORE_BEAM: u64 = 20;
/// The width of a round's first pass. It grows by one part in the second number for each later pass.
const FIRST_WIDTH: usize = 30;
const WIDENING_PARTS: usize = 50;
/// The width at which the first round ends. Each later one goes a quarter further.
const FIRST_ROUND_WIDTH: usize = 500;
/// What a piece gains if none of the last states has placed it.
const WEIGHT_GAIN: f32 = 0.5;

pub struct Beam<'a> {
    model: &'a Model<'a>,
    course: Course,
    finds: Finds<'a>,
    memory: Reservation,
    /// The work that it was given before it could start, and what it has done since.
    saved: u64,
    work: u64,
    rounds: Option<Rounds>,
    rng: ChaCha8Rng,
}

struct Rounds {
    packing: Packing,
    pass: Pass,
    /// The width at which the present round ends.
    last_width: usize,
    item_weights: Vec<f32>,
    /// For each of the packing's options, the weights of its items.
    option_weights: Vec<f32>,
}

impl Rounds {
    fn new(model: &Model, packing: Packing) -> Self {
        Self {
            pass: Pass::new(&packing, FIRST_WIDTH),
            last_width: FIRST_ROUND_WIDTH,
            item_weights: vec![0.0; model.item_count],
            option_weights: vec![0.0; packing.options().len()],
            packing,
        }
    }

    /// Learns from the pass that has ended, and begins the next.
    fn begin_pass(&mut self, model: &Model) {
        let Self { packing, pass, item_weights, .. } = self;
        for &piece in &packing.pieces {
            item_weights[piece as usize] += WEIGHT_GAIN * pass.share_left(packing, piece);
        }
        let mut width = pass.width + pass.width.div_ceil(WIDENING_PARTS);
        if width > self.last_width {
            item_weights.fill(0.0);
            (width, self.last_width) = (FIRST_WIDTH, self.last_width + self.last_width / 4);
        }
        for (weight, &option) in self.option_weights.iter_mut().zip(packing.options()) {
            *weight = model.entries(option).iter().map(|it| item_weights[it.item.index()]).sum();
        }
        *pass = Pass::new(packing, width);
    }
}

impl<'a> Beam<'a> {
    pub fn new(model: &'a Model, course: Course, quota: Quota<'a>, budget: &Budget) -> Self {
        Self {
            model,
            course,
            finds: Finds::new(quota, budget),
            memory: budget.reservation(),
            saved: 0,
            work: 0,
            rounds: None,
            rng: ChaCha8Rng::seed_from_u64(quota.seed().unwrap_or(0)),
        }
    }

    /// Waits until it is owed enough work to be worth setting up.
    fn prepare(&mut self, work: u64) -> (Turn<'a>, u64) {
        let cost = BUILDS_BEFORE_BEAM * self.model.build_cost(self.model.options.len());
        self.saved = self.saved.saturating_add(work);
        if self.saved < WORK_BEFORE_BEAM + cost {
            return (Turn::UsedUp, 0);
        }
        if Packing::could_be(self.model)
            && self.memory.resize(Packing::bytes_for(self.model)).is_ok()
        {
            let packing = Packing::new(self.model, self.course, &mut self.rng);
            self.rounds = packing.map(|packing| Rounds::new(self.model, packing));
        }
        if self.rounds.is_some() { (Turn::Paused, cost) } else { (Turn::GaveUp, 0) }
    }

    /// Returns how the turn ends, if this level ends it.
    fn step(&mut self, rounds: &mut Rounds) -> Option<Turn<'a>> {
        let Rounds { packing, pass, option_weights, .. } = rounds;
        if self.memory.resize(Packing::bytes_for(self.model) + pass.bytes(packing)).is_err() {
            return Some(Turn::GaveUp);
        }
        let turn = match pass.deepen((packing, option_weights), &mut self.rng, &mut self.work) {
            Progress::Deeper => return None,
            Progress::Solved(solution) => self.finds.add(&solution),
            Progress::Dead => None,
        };
        // A pass that had room for every state would only be repeated.
        let is_exhausted = !pass.has_dropped;
        rounds.begin_pass(self.model);
        self.work += 2 * self.model.options.values().len() as u64;
        turn.or(is_exhausted.then_some(Turn::GaveUp))
    }
}

impl<'a> Method<'a> for Beam<'a> {
    fn name(&self) -> MethodName {
        MethodName::Beam
    }

    fn share(&self) -> f64 {
        self.finds.use_to_question() * BEAM_SHARE / (1.0 + self.work as f64 / BEAM_HALVING_WORK)
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        let Some(mut rounds) = self.rounds.take() else { return self.prepare(work) };
        let (mut turn, before) = (None, self.work);
        while turn.is_none() && self.work - before < work && halt.check().is_ok() {
            turn = self.step(&mut rounds);
        }
        self.rounds = Some(rounds);
        (turn.unwrap_or(Turn::Paused), self.work - before)
    }
}

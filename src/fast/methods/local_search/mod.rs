//! Local search, which finds solutions where there are many and yet every path of the search is lost
//! long before it fails, as in a timetable.
//!
//! It keeps one option for each decision, and breaks the other items' bounds for the time being. Each
//! step makes the best move that could mend one of them, but does not take back an option that it has
//! just dropped (tabu search). When no move helps, a broken item may get heavier (the breakout method).
//!
//! With costs it goes on from each solution to a cheaper one. A move is then judged by its cost too,
//! at a *rate* that rises while nothing is broken, and falls while something is.

mod assignment;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use assignment::{Assignment, Move, UNIT_WEIGHT};

use super::branch_and_bound::Ranking;
use crate::bits::Model;
use crate::fast::race::{Finds, Method, MethodName, Quota, Turn};
use crate::fast::relaxation::median;
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// Its shares of the search's work on a loose problem, and on any other.
const LOOSE_SHARE: f64 = 0.5;
const TIGHT_SHARE: f64 = 1.0 / 32.0;
/// Its share is halved when it has done this much work since it last got anywhere. With costs that is
/// the second number, since it cannot end the race.
const HALVING_WORK: f64 = 2e9;
const HALVING_WORK_WITH_COSTS: f64 = 2e8;
/// It gives up when that work is this much for each pair of options.
const VAIN_WORK_PER_PAIR: u64 = 10_000;
/// It starts once it is owed the work of this many builds of a store.
const BUILDS_BEFORE_LOCAL_SEARCH: u64 = 5;
/// A step looks at up to this many broken items, and this many moves for each.
const ITEMS_PER_STEP: usize = 16;
const MOVES_PER_ITEM: usize = 200;
/// A move is not undone for two steps, and for fewer than this many more.
const MAX_TENURE: u64 = 10;
/// The chance that an item gets heavier when no move helps.
const BREAKOUT_CHANCE: f64 = 0.15;
/// The weights fade at intervals of this many steps, so that they tell only of recent trouble.
const FADING_STEPS: u64 = 300;
/// After a solution it makes this many moves at random, if there are no costs.
const RANDOM_MOVES: usize = 4;
/// The factors on the rate after a step with nothing broken, and after any other.
const RATE_RISE: f64 = 1.05;
const RATE_FALL: f64 = 0.995;
/// The work of a step besides its move, and that of looking at a move.
const STEP_CYCLES: u64 = 200;
const LOOK_CYCLES: u64 = 12;

pub struct LocalSearch<'a> {
    model: &'a Model<'a>,
    finds: Finds<'a>,
    objective: Option<Objective<'a>>,
    memory: Reservation,
    /// The work that it was given before it could start.
    saved: u64,
    assignment: Option<Assignment<'a>>,
    /// The step until which no move may be made toward each option.
    tabu: Vec<u64>,
    steps: u64,
    /// The fewest items that have been broken at once.
    fewest: usize,
    /// The work since that fell, or since it found a cheaper solution.
    vain_work: u64,
    rng: ChaCha8Rng,
}

struct Objective<'a> {
    ranking: &'a Ranking<'a>,
    /// The penalty that a cost of 1 is worth.
    rate: f64,
}

impl Objective<'_> {
    fn penalty(&self, Move { option, present, .. }: Move) -> f64 {
        let cost = |option: u32| self.ranking.coarse[option as usize] as f64;
        self.rate
            * (if present == Some(option) { 0.0 } else { cost(option) } - present.map_or(0.0, cost))
    }
}

impl<'a> LocalSearch<'a> {
    pub fn new(model: &'a Model, quota: Quota<'a>, budget: &Budget) -> Self {
        Self {
            model,
            finds: Finds::new(quota, budget),
            objective: None,
            memory: budget.reservation(),
            saved: 0,
            assignment: None,
            tabu: Vec::new(),
            steps: 0,
            fewest: usize::MAX,
            vain_work: 0,
            rng: ChaCha8Rng::seed_from_u64(quota.seed().unwrap_or(0)),
        }
    }

    /// One that never ends by itself, and offers its solutions to the ranking.
    pub fn with_costs(self, ranking: &'a Ranking) -> Self {
        let costs = ranking.coarse.iter().map(|cost| cost.unsigned_abs()).filter(|&cost| cost > 0);
        let rate = f64::from(UNIT_WEIGHT) / median(costs).unwrap_or(1) as f64;
        Self { objective: Some(Objective { ranking, rate }), ..self }
    }

    /// Waits until it is owed enough work to be worth setting up.
    fn prepare(&mut self, work: u64) -> (Turn<'a>, u64) {
        let cost = BUILDS_BEFORE_LOCAL_SEARCH * self.model.build_cost(self.model.options.len());
        self.saved = self.saved.saturating_add(work);
        if self.saved < cost {
            return (Turn::UsedUp, 0);
        } else if self.model.is_hopeless
            || self.memory.resize(Assignment::bytes_for(self.model)).is_err()
        {
            return (Turn::GaveUp, 0);
        }
        self.assignment = Some(Assignment::new(self.model));
        self.tabu = vec![0; self.model.options.len()];
        (Turn::Paused, cost)
    }

    /// Returns how the turn ends, if the step has found a new solution.
    fn step(&mut self, assignment: &mut Assignment) -> Option<Turn<'a>> {
        self.steps += 1;
        assignment.work += STEP_CYCLES;
        if assignment.decide_next(&mut self.rng) {
            return None;
        }
        let broken = assignment.broken().len();
        if broken < self.fewest {
            (self.fewest, self.vain_work) = (broken, 0);
        }
        if let Some(Objective { rate, .. }) = &mut self.objective {
            *rate = (*rate * if broken == 0 { RATE_RISE } else { RATE_FALL }).clamp(1e-30, 1e30);
        }
        if broken > 0 {
            self.mend(assignment);
            return None;
        }
        let solution = assignment.chosen();
        assignment.work += LOOK_CYCLES * solution.len() as u64;
        let Some(Objective { ranking, .. }) = self.objective else {
            (0..RANDOM_MOVES).for_each(|_| self.wander(assignment, 1));
            return self.finds.add(&solution);
        };
        let limit = ranking.limit();
        ranking.offer(&solution);
        if ranking.limit() < limit {
            self.vain_work = 0;
        }
        self.wander(assignment, MOVES_PER_ITEM);
        None
    }

    fn mend(&mut self, assignment: &mut Assignment) {
        let (broken, mut best) = (assignment.broken(), Best::default());
        let first = self.rng.random_range(0..broken.len());
        for &item in broken[first..].iter().chain(&broken[..first]).take(ITEMS_PER_STEP) {
            let looks = (self.rng.random::<u32>() as usize, MOVES_PER_ITEM);
            assignment.for_each_mending_move(item, looks, |candidate| {
                self.consider(candidate, &mut best)
            });
        }
        if best.0.is_none_or(|(_, change)| change >= 0.0) && self.rng.random_bool(BREAKOUT_CHANCE) {
            assignment.weigh_down(assignment.broken()[first]);
        }
        if self.steps.is_multiple_of(FADING_STEPS) {
            assignment.fade();
        }
        assignment.work += LOOK_CYCLES * assignment.looks.take();
        self.make(assignment, best);
    }

    /// Makes the best of the moves toward some options in a row, from one at random.
    fn wander(&mut self, assignment: &mut Assignment, moves: usize) {
        let (options, mut best) = (self.tabu.len() as u32, Best::default());
        let first = self.rng.random_range(0..options.max(1));
        let candidates =
            (first..options).chain(0..first).take(moves).filter_map(|it| assignment.toward(it));
        candidates.for_each(|candidate| self.consider(candidate, &mut best));
        assignment.work += LOOK_CYCLES * moves as u64;
        self.make(assignment, best);
    }

    #[inline]
    fn consider(&mut self, candidate: Move, Best(best, ties): &mut Best) {
        let change = candidate.change as f64
            + self.objective.as_ref().map_or(0.0, |it| it.penalty(candidate));
        let least = best.map_or(f64::INFINITY, |(_, least)| least);
        if change <= least && self.tabu[candidate.option as usize] <= self.steps {
            *ties = if change < least { 1 } else { *ties + 1 };
            if *ties == 1 || self.rng.random_ratio(1, *ties) {
                *best = Some((candidate, change));
            }
        }
    }

    fn make(&mut self, assignment: &mut Assignment, best: Best) {
        if let Some((Move { option, present, .. }, _)) = best.0 {
            assignment.make(option);
            self.tabu[present.unwrap_or(option) as usize] =
                self.steps + 2 + self.rng.random_range(0..MAX_TENURE);
        }
    }

    /// Whether it has had the time to try every pair of moves many times over.
    fn is_lost(&self) -> bool {
        self.vain_work / VAIN_WORK_PER_PAIR > (1 + self.tabu.len() as u64).pow(2)
    }
}

/// The best move so far that is not tabu, with its change of the penalty, and how many are as good.
#[derive(Default)]
struct Best(Option<(Move, f64)>, u32);

impl<'a> Method<'a> for LocalSearch<'a> {
    fn name(&self) -> MethodName {
        MethodName::LocalSearch
    }

    fn share(&self) -> f64 {
        let is_loose = self.assignment.as_ref().is_none_or(Assignment::is_loose);
        let share = if is_loose { LOOSE_SHARE } else { TIGHT_SHARE };
        let halving = if self.objective.is_some() { HALVING_WORK_WITH_COSTS } else { HALVING_WORK };
        self.finds.use_to_question() * share / (1.0 + self.vain_work as f64 / halving)
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        let Some(mut assignment) = self.assignment.take() else { return self.prepare(work) };
        let (mut turn, mut spent) = (None, 0);
        while turn.is_none() && !self.is_lost() && spent < work && halt.check().is_ok() {
            turn = self.step(&mut assignment);
            self.vain_work += assignment.work;
            spent += std::mem::take(&mut assignment.work);
        }
        self.assignment = Some(assignment);
        (turn.unwrap_or(if self.is_lost() { Turn::GaveUp } else { Turn::Paused }), spent)
    }
}

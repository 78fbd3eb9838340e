//! Makes a conflict smaller.
//!
//! Invariant: the conditions that hold have no solution. Some are dropped on trial. If the rest are
//! refuted, the reason may show that more can go. If they are met, that may show that many must stay.

use super::assumptions::Assumptions;
use super::conditions::{Conditions, Standing};
use super::rotation::Rotation;
use super::trial::{self, Verdict};
use crate::error::Error;
use crate::fast::restatements::with_only;
use crate::fast::solver::{OnProgress, Resources};
use crate::problem::formula::Formula;
use crate::problem::{Condition, Problem, Side};
use crate::run::Stop;

/// A trial gets at least this much work, and twice what refuting the whole problem took.
const LEAST_TRIAL_WORK: u64 = 50_000_000;
/// After a trial that stays open, the next gets one part in this many more.
const TRIAL_GROWTH_DIVISOR: u64 = 4;
/// Loading the SAT solver may take the work of this many trials.
const LOADING_TRIALS: u64 = 8;

pub enum Halted {
    Stop(Stop),
    Error(Error),
}

pub struct Shrinker<'a> {
    problem: &'a Problem,
    resources: &'a Resources,
    pub conditions: Conditions,
    rotation: Rotation,
    assumptions: Option<Assumptions>,
    /// How many trials the SAT solver is to sit out, and how many after it next leaves one open.
    pause: (u32, u32),
    /// The conditions that the last refutation put weights on, until that lead has been followed.
    weighted: Option<Vec<Condition>>,
    trial_work: u64,
    /// The work of the SAT solver's trials, which the log does not have.
    sat_work: u64,
}

impl<'a> Shrinker<'a> {
    /// `None` if the problem has a solution.
    pub fn new(problem: &'a Problem, resources: &'a Resources) -> Result<Option<Self>, Halted> {
        let (conditions, rotation) = (Conditions::all(problem), Rotation::new(problem));
        let mut shrinker = Self {
            problem,
            resources,
            conditions,
            rotation,
            assumptions: None,
            pause: (0, 1),
            weighted: None,
            trial_work: u64::MAX,
            sat_work: 0,
        };
        let is_refuted = shrinker.try_without(&[])?;
        shrinker.trial_work = LEAST_TRIAL_WORK.max(2 * shrinker.work());
        Ok(is_refuted.then_some(shrinker))
    }

    pub fn work(&self) -> u64 {
        self.resources.log.work() + self.sat_work
    }

    /// Drops or confirms each condition that is at stake. False if its work reaches `until` first.
    pub fn shrink(
        &mut self,
        is_at_stake: impl Fn(Condition) -> bool,
        until: u64,
        on_progress: OnProgress,
    ) -> Result<bool, Halted> {
        let doubtful = |all: &Conditions| {
            Vec::from_iter(all.iter().filter(|&it| all.is_doubtful(it) && is_at_stake(it)))
        };
        let (mut queue, first_work) = (doubtful(&self.conditions), self.trial_work);
        let (count, mut size) = (queue.len(), queue.len().div_ceil(2));
        if count == 0 {
            return Ok(true);
        }
        (self.assumptions, self.pause) = (None, (0, 1));
        self.assumptions = Assumptions::new(
            self.problem,
            &self.conditions,
            &queue,
            LOADING_TRIALS * first_work,
            self.resources,
        );
        if let Some(verdict) = self.ask_sat_solver(&self.conditions.clone()) {
            self.heed(verdict);
        }
        loop {
            // Weights leave out what forced moves and cuts rely on, so they are only a lead.
            while let Some(weighted) = self.weighted.take() {
                let unweighted = doubtful(&self.conditions)
                    .into_iter()
                    .filter(|it| weighted.binary_search(it).is_err());
                if let unweighted @ [_, ..] = &Vec::from_iter(unweighted)[..] {
                    self.try_without(unweighted)?;
                }
            }
            queue.retain(|&condition| self.conditions.is_doubtful(condition));
            if queue.is_empty() {
                queue = doubtful(&self.conditions);
            }
            if queue.is_empty() || self.work() >= until {
                self.trial_work = first_work;
                return Ok(queue.is_empty());
            }
            on_progress(1.0 - queue.len() as f64 / count as f64);
            size = size.min(queue.len());
            if self.try_without(&queue[queue.len() - size..])? {
                size *= 2;
            } else if size > 1 {
                size /= 2;
            } else {
                // If it is still in doubt, it waits until the others have had their turn.
                queue.pop();
            }
        }
    }

    /// A limit is idle if all the options that meet a need would keep it.
    pub fn drop_idle_limits(&mut self) {
        let rest = with_only(self.problem, |condition| self.conditions.holds(condition));
        let mut loads = vec![0; self.problem.item_count()];
        for (terms, origin) in Formula::of(&rest.problem).rows.iter().zip(rest.origins.items) {
            origin.inspect(|item| loads[item.index()] = terms.iter().map(|term| term.0).sum());
        }
        let idle =
            (0..loads.len()).filter(|&item| loads[item] <= self.problem.bounds_of(item).upper);
        idle.for_each(|item| self.conditions.set(Side::Limit.of(item), Standing::Dropped));
    }

    /// Drops some conditions if the rest are shown to have no solution, and says whether it did.
    fn try_without(&mut self, dropped: &[Condition]) -> Result<bool, Halted> {
        self.resources.halt.check().map_err(Halted::Stop)?;
        let rest = self.conditions.without(dropped);
        let verdict = match self.ask_sat_solver(&rest) {
            Some(verdict) => verdict,
            None => {
                let verdict =
                    trial::race(self.problem, rest, &self.resources.allowing(self.trial_work));
                verdict.map_err(Halted::Error)?.map_err(Halted::Stop)?
            }
        };
        if matches!(verdict, Verdict::Open) {
            self.resources.halt.check().map_err(Halted::Stop)?;
        }
        Ok(self.heed(verdict))
    }

    /// It is asked less and less often while it leaves trials open.
    fn ask_sat_solver(&mut self, rest: &Conditions) -> Option<Verdict> {
        let (left, next) = self.pause;
        self.pause.0 = left.saturating_sub(1);
        let assumptions = self.assumptions.as_mut().filter(|_| left == 0)?;
        let before = assumptions.work();
        let verdict =
            assumptions.decide(&self.conditions, rest, self.trial_work, &self.resources.halt);
        self.sat_work += assumptions.work() - before;
        let is_open = matches!(verdict, Verdict::Open);
        self.pause = if is_open { (next, next.saturating_mul(2)) } else { (0, next.div_ceil(2)) };
        (!is_open).then_some(verdict)
    }

    /// Returns whether it was a refutation.
    fn heed(&mut self, verdict: Verdict) -> bool {
        match verdict {
            Verdict::Refuted(rest, weighted) => {
                (self.conditions, self.weighted) = (rest, weighted.or(self.weighted.take()));
                return true;
            }
            Verdict::Met(options) => {
                self.rotation.confirm_from(&options, &mut self.conditions, &self.resources.halt)
            }
            Verdict::Open => {
                self.trial_work =
                    self.trial_work.saturating_add(self.trial_work / TRIAL_GROWTH_DIVISOR)
            }
        }
        false
    }
}

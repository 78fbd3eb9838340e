//! How near a solution can come: the least total by which the items fall short of their lower bounds.
//!
//! Two ways take turns, with more work in each round. Asking whether the total can be 0, then 1, and so
//! on, suits puzzles, where little is missing. Making the total a cost suits planners' problems.

use super::cheapest::cheapest;
use super::list::{Decision, decide};
use crate::error::{Error, Result};
use crate::fast::restatements::with_shortfall;
use crate::fast::solver::{Resources, Solver};
use crate::problem::{Bounds, Costs, Item, Problem};
use crate::run::{Flow, Stop};

/// The work of each way in the first round, for the whole problem and for each of its entries.
const FIRST_WORK: u64 = 100_000_000;
const FIRST_ENTRY_WORK: u64 = 3_000;
const GROWTH: u64 = 4;

pub struct Closest<'a> {
    problem: &'a Problem,
    /// So many of the first items may not fall short.
    firm: usize,
    /// No solution's shortfall is below this.
    least: u32,
    /// The closest solution so far, and its shortfall.
    best: Option<(Vec<usize>, u32)>,
    /// Why the search ended early, if it did.
    pub stop: Option<Stop>,
}

impl<'a> Closest<'a> {
    pub fn find(
        problem: &'a Problem,
        firm: usize,
        resources: &Resources,
        threads: usize,
    ) -> Result<Self> {
        let mut closest = Self { problem, firm, least: 0, best: None, stop: None };
        let mut work = FIRST_WORK + FIRST_ENTRY_WORK * problem.options.values().len() as u64;
        while !closest.is_settled() && closest.stop.is_none() {
            let mut flow = closest.rise(&resources.allowing(work), threads)?;
            if flow.is_ok() && !closest.is_settled() {
                flow = closest.minimize(&resources.allowing(work), threads)?;
            }
            closest.stop = flow.and(resources.halt.check()).err().filter(|_| !closest.is_settled());
            work = work.saturating_mul(GROWTH);
        }
        Ok(closest)
    }

    /// The options of the closest solution that was found.
    pub fn best(&self) -> Option<&[usize]> {
        self.best.as_ref().map(|(options, _)| &options[..])
    }

    /// By how much the best solution may be further off than the closest.
    pub fn gap(&self) -> u32 {
        self.best.as_ref().map_or(0, |&(_, shortfall)| shortfall.saturating_sub(self.least))
    }

    /// The problem whose solutions are those as close as the best. Its first options are the problem's.
    pub fn restated(&self) -> Result<Problem> {
        let total = self.best.as_ref().map_or(0, |&(_, shortfall)| shortfall);
        self.loosened(Bounds { lower: total, upper: total })
    }

    fn is_settled(&self) -> bool {
        self.least >= self.best.as_ref().map_or(u32::MAX, |&(_, shortfall)| shortfall)
    }

    fn loosened(&self, total: Bounds) -> Result<Problem> {
        with_shortfall(self.problem, self.firm, total).ok_or_else(|| {
            Error::GaveUp(
                "the bounds and weights are too large for --closest; use larger units".into(),
            )
        })
    }

    fn rise(&mut self, resources: &Resources, threads: usize) -> Result<Flow> {
        while !self.is_settled() && resources.log.work() < resources.deadline {
            let loose = self.loosened(Bounds { lower: self.least, upper: self.least })?;
            match decide(&Solver::new(&loose, resources), threads)? {
                Ok(Decision::Solution(options)) => self.offer(options),
                Ok(Decision::Refuted(_)) => self.least += 1,
                Ok(Decision::Open) => break,
                Err(stop) => return Ok(Err(stop)),
            }
            // Where much is missing, the other way gets there sooner.
            if self.best.is_none() {
                break;
            }
        }
        Ok(Ok(()))
    }

    fn minimize(&mut self, resources: &Resources, threads: usize) -> Result<Flow> {
        let loose = self.loosened(Bounds::at_least(self.least))?;
        let slack = |option: usize| loose.terms(option).find(|term| term.0.item == Item(0));
        let units =
            (0..loose.options.len()).map(|option| slack(option).map_or(0, |it| it.1).into());
        let costs = Costs { units: units.collect(), ..Costs::default() };
        let ranked = cheapest((&loose, &costs), resources, 1, threads, &mut |_| ())?;
        let cover = ranked.covers.first();
        cover.inspect(|cover| self.offer(cover.options.iter().map(|&it| it as usize).collect()));
        let bounds =
            cover.map(|it| &it.cost).into_iter().chain(ranked.doubt.as_ref().map(|it| &it.1));
        let least = bounds.min().map_or(u32::MAX, |least| least.try_into().unwrap_or(0));
        self.least = self.least.max(least);
        Ok(ranked.doubt.map(|it| it.0).filter(|&stop| stop != Stop::Timeout).map_or(Ok(()), Err))
    }

    fn offer(&mut self, mut options: Vec<usize>) {
        options.retain(|&option| option < self.problem.options.len());
        let (shortfalls, loads) = (self.problem.shortfalls(&options), self.problem.item_loads());
        let counted = shortfalls.into_iter().map(|(item, shortfall)| {
            shortfall - self.problem.bounds[item.index()].lower.saturating_sub(loads[item.index()])
        });
        let shortfall = counted.sum();
        if self.best.as_ref().is_none_or(|best| shortfall < best.1) {
            self.best = Some((options, shortfall));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fast::tests::{any_problem, resources};
    use crate::testing::brute_force;

    #[test]
    fn the_closest_solutions_are_those_of_brute_force() {
        let mut short = 0;
        for seed in 0..500 {
            let (problem, firm) = (any_problem(seed), usize::from(seed % 4 == 0));
            let mut loose = problem.clone();
            loose.bounds[firm..].iter_mut().for_each(|bounds| bounds.lower = 0);
            let indices = |set: &Vec<u32>| Vec::from_iter(set.iter().map(|&it| it as usize));
            let total = |set: &[usize]| problem.shortfalls(set).iter().map(|it| it.1).sum::<u32>();
            let mut sets = Vec::from_iter(brute_force(&loose).iter().map(indices));
            let least = sets.iter().map(|set| total(set)).min();
            sets.retain(|set| Some(total(set)) == least);

            let closest = Closest::find(&problem, firm, &resources(1 << 26), 1).unwrap();
            assert_eq!((closest.best().map(total), closest.gap()), (least, 0), "seed {seed}");
            let (restated, resources) = (closest.restated().unwrap(), resources(1 << 26));
            let found = std::sync::Mutex::new(Vec::new());
            let keep = |options: &mut dyn Iterator<Item = usize>| {
                let mut own = Vec::from_iter(options.filter(|&it| it < problem.options.len()));
                own.sort_unstable();
                found.lock().unwrap().push(own);
                Ok(())
            };
            crate::fast::list(
                &Solver::new(&restated, &resources),
                usize::MAX,
                1,
                &keep,
                &mut |_| (),
            )
            .unwrap();
            let mut found = found.into_inner().unwrap();
            found.sort();
            assert_eq!(found, sets, "seed {seed}");
            short += usize::from(least > Some(0));
        }
        assert!(short > 100, "{short}");
    }
}

//! One SAT solver for many trials. It keeps what it learns, and says which conditions a refutation used.
//!
//! Each condition at stake has a *switch*: a variable without which its clauses do not hold. A trial
//! assumes the switches of those that it keeps.

use hashbrown::HashMap;

use super::conditions::Conditions;
use super::trial::Verdict;
use crate::fast::methods::learning::{self, LITERAL_BYTES, LITERAL_CYCLES, SatSolver};
use crate::fast::restatements::{Origins, Restatement, with_only};
use crate::fast::solver::Resources;
use crate::problem::formula::clauses::encode;
use crate::problem::formula::{Formula, Literal, variable_of};
use crate::problem::{Condition, Problem};
use crate::run::Halt;
use crate::run::memory::Reservation;

pub struct Assumptions {
    solver: SatSolver,
    origins: Origins,
    /// Those whose conditions are still in doubt.
    switches: Vec<(Condition, Literal)>,
    literals: u64,
    memory: Reservation,
}

impl Assumptions {
    /// `None` if loading the clauses would take more than `work`, or half of the memory.
    pub fn new(
        problem: &Problem,
        conditions: &Conditions,
        at_stake: &[Condition],
        work: u64,
        resources: &Resources,
    ) -> Option<Self> {
        let Restatement { problem, origins } = with_only(problem, |it| conditions.holds(it));
        let (formula, halt) = (Formula::of(&problem), &resources.halt);
        let most =
            (resources.budget.left() / 2 / LITERAL_BYTES).min((work / LITERAL_CYCLES) as usize);
        let (literals, last) = learning::measure(&formula, most, halt)?;
        let switches = Vec::from_iter(at_stake.iter().copied().zip(last + 1..));
        let switch_of = HashMap::<Condition, Literal>::from_iter(switches.iter().copied());
        let mut solver = SatSolver::refuting(last + switches.len() as Literal, None);
        encode(&formula, &mut |clause: &[Literal], condition: Option<Condition>| {
            let origin = condition
                .and_then(|it| Some(Condition { item: origins.items[it.item.index()]?, ..it }));
            let switch = origin.and_then(|origin| switch_of.get(&origin));
            solver.add_clause(&Vec::from_iter(clause.iter().copied().chain(switch.map(|it| -it))));
            halt.check().ok()
        })?;
        Some(Self { solver, origins, switches, literals, memory: resources.budget.reservation() })
    }

    /// That of all its trials.
    pub fn work(&self) -> u64 {
        self.solver.work(self.literals)
    }

    /// Tries `rest`, which is `conditions` without some that are in doubt.
    pub fn decide(
        &mut self,
        conditions: &Conditions,
        rest: &Conditions,
        work: u64,
        halt: &Halt,
    ) -> Verdict {
        if self.memory.resize(learning::bytes(self.literals, Some(&self.solver))).is_err() {
            return Verdict::Open;
        }
        for (condition, switch) in self.switches.extract_if(.., |it| !conditions.is_doubtful(it.0))
        {
            self.solver.add_clause(&[if conditions.holds(condition) { switch } else { -switch }]);
        }
        let assumed = || self.switches.iter().filter(|it| rest.holds(it.0));
        assumed().for_each(|&(_, switch)| self.solver.assume(switch));
        match self.solver.solve(self.work().saturating_add(work), self.literals, halt) {
            None => Verdict::Open,
            Some(true) => {
                let taken = (0..self.origins.options.len())
                    .filter(|&it| self.solver.is_true(variable_of(it)));
                Verdict::Met(self.origins.of(&Vec::from_iter(taken.map(|it| it as u32))).collect())
            }
            Some(false) => {
                let unused = assumed().filter(|it| !self.solver.is_to_blame(it.1)).map(|it| it.0);
                Verdict::Refuted(rest.without(&Vec::from_iter(unused)), None)
            }
        }
    }
}

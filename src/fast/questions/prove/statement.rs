//! What the provers refute: the formula, and with costs, that some solution is cheaper than the best.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::writer::{Id, Proof};
use crate::bits::Model;
use crate::fast::methods::branch_and_bound::Ranking;
use crate::fast::relaxation::{ONE, System};
use crate::fast::restatements::{Origins, Restatement, order};
use crate::problem::formula::{Formula, Literal, variable_of};
use crate::problem::{Bounds, Color, Condition, Costs, Lists, NewItem, Problem, Side};
use crate::run::Halt;

pub struct Statement {
    pub formula: Formula,
    /// The constraint for each side of each item, and that of the first implication.
    ids: Vec<[Option<Id>; 2]>,
    pub first_implication: Id,
    pub budget: Option<Budget>,
}

/// What a cheaper solution may cost, in the coarse costs with which bounds are made.
pub struct Budget {
    pub costs: Vec<i64>,
    /// On the scale of bounds.
    pub limit: i128,
    pub id: Id,
    /// The exact costs, and the best solution's.
    exact: (Costs, BigInt),
}

impl Statement {
    pub fn new(
        formula: Formula,
        best: Option<(&Costs, &[usize])>,
        proof: &mut Proof,
        halt: &Halt,
    ) -> Self {
        let (mut ids, mut next) = (vec![[None; 2]; formula.bounds.len()], 1..);
        formula.conditions().for_each(|it| ids[it.item.index()][it.side as usize] = next.next());
        let budget =
            best.map(|(costs, options)| Budget::new(&formula, costs, options, proof, halt));
        Self { formula, ids, first_implication: next.start, budget }
    }

    pub fn id(&self, Condition { item, side }: Condition) -> Option<Id> {
        self.ids[item.index()][side as usize]
    }
}

impl Budget {
    fn new(
        formula: &Formula,
        costs: &Costs,
        best: &[usize],
        proof: &mut Proof,
        halt: &Halt,
    ) -> Self {
        let ranking = Ranking::new(costs.units.iter().collect(), 1, usize::MAX, halt);
        ranking.offer(&Vec::from_iter(best.iter().map(|&option| option as u32)));
        let mut id = proof.improve_on(&formula.assignment(best));
        // What rounding takes off each cost is not negative, so it can be left out of the sum.
        let rests =
            costs.units.iter().zip(&ranking.coarse).map(|(exact, &it)| exact - &ranking.unit * it);
        let rests = Vec::from_iter(rests.zip(1..).filter(|(rest, _)| !rest.is_zero()));
        if !rests.is_empty() || !ranking.unit.is_one() {
            let rests = proof.propagate(rests, 0, &[]);
            id = proof.add([(id, 1), (rests, 1)], &ranking.unit);
        }
        let exact = (costs.clone(), costs.sum(best.iter().copied()));
        Self { limit: ranking.limit(), costs: ranking.coarse, id, exact }
    }

    pub fn is_exceeded_by(&self, options: impl Iterator<Item = usize>) -> bool {
        self.exact.0.sum(options) >= self.exact.1
    }

    /// `None` unless the costs are small, and of one sign.
    fn as_item(&self) -> Option<(NewItem, Side)> {
        let total: i128 = self.costs.iter().map(|cost| i128::from(cost.unsigned_abs())).sum();
        (total < Bounds::MAX.into()).then_some(())?;
        let (bounds, side) = match self.limit / ONE {
            most if self.costs.iter().all(|&cost| cost >= 0) => {
                (Bounds { lower: 0, upper: most.try_into().ok()? }, Side::Limit)
            }
            most if self.costs.iter().all(|&cost| cost <= 0) => {
                (Bounds::at_least((-most).try_into().ok()?), Side::Need)
            }
            _ => return None,
        };
        let weights = self.costs.iter().map(|cost| cost.unsigned_abs() as u32).enumerate();
        let members = weights.filter(|&(_, weight)| weight > 0).collect();
        Some((NewItem { name: String::new(), bounds, members }, side))
    }
}

/// The same statement, with the budget as its first item.
pub struct Budgeted {
    problem: Problem,
    statement: Statement,
}

impl Budgeted {
    pub fn new(problem: &Problem, statement: &Statement) -> Option<Self> {
        let budget = statement.budget.as_ref()?;
        let (item, side) = budget.as_item()?;
        let problem = problem.with_items(&[item]);
        let own = Side::BOTH.map(|it| (it == side).then_some(budget.id));
        let (formula, ids) = (Formula::of(&problem), [&[own], &statement.ids[..]].concat());
        Some(Self { problem, statement: Statement { formula, ids, budget: None, ..*statement } })
    }

    pub fn view(&self) -> View<'_> {
        View::new(&self.problem, &self.statement)
    }
}

/// A statement as the methods see it. Only the order of the options and the items differs.
pub struct View<'a> {
    problem: &'a Problem,
    pub statement: &'a Statement,
    pub model: Model<'static>,
    origins: Origins,
    pub system: System,
    /// Those of the budget, in the model's order. Without one they are 0.
    pub costs: Vec<i64>,
}

impl<'a> View<'a> {
    pub fn new(problem: &'a Problem, statement: &'a Statement) -> Self {
        Self::of_part(problem, problem, statement)
    }

    /// One without the entries that have colours, unless there are none.
    pub fn without_colors(&self) -> Option<Self> {
        self.statement.formula.colors.first()?;
        let (mut part, mut terms) = (self.problem.with_items(&[]), Lists::default());
        for option in 0..part.options.len() {
            terms.push(part.terms(option).filter(|(entry, _)| entry.color == Color::NONE));
        }
        part.set_terms(&terms);
        Some(Self::of_part(&part, self.problem, self.statement))
    }

    fn of_part(part: &Problem, problem: &'a Problem, statement: &'a Statement) -> Self {
        let Restatement { problem: model, origins } = order::restate(part);
        let cost =
            |origin: &Option<u32>| Some(statement.budget.as_ref()?.costs[(*origin)? as usize]);
        let costs = origins.options.iter().map(|origin| cost(origin).unwrap_or(0)).collect();
        Self { problem, statement, system: System::new(&model), model, origins, costs }
    }

    pub fn option(&self, option: u32) -> usize {
        self.origins.options[option as usize].expect("ordering adds no option") as usize
    }

    pub fn variable(&self, option: u32) -> Literal {
        variable_of(self.option(option))
    }

    pub fn condition(&self, row: usize, side: Side) -> Condition {
        Condition { item: self.origins.items[row].expect("ordering adds no item"), side }
    }
}

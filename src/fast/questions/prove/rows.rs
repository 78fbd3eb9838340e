//! The relaxation's rows as constraints of a proof, and the sums of them that bounds stand for.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;

use super::cuts;
use super::statement::View;
use super::writer::{Id, Proof};
use crate::fast::relaxation::{Bound, Cut, ONE, Residual};
use crate::problem::Side;
use crate::problem::formula::Literal;

pub struct Rows<'a> {
    view: &'a View<'a>,
    /// The value of each variable that unit propagation fixes before any decision.
    fixed: Vec<Option<bool>>,
    /// The number of columns that were then live.
    live: usize,
    /// For each constraint that has been used since, the same without the fixed variables.
    shortened: HashMap<Id, Id>,
    cuts: BTreeMap<(Arc<Cut>, Side), Id>,
}

impl<'a> Rows<'a> {
    pub fn new(view: &'a View) -> Self {
        let fixed = vec![None; view.statement.formula.variable_count() + 1];
        Self { view, fixed, live: usize::MAX, shortened: HashMap::new(), cuts: BTreeMap::new() }
    }

    /// Takes a residual that follows with no decision. Shorter rows make the checker's sums quicker,
    /// but they are made again only when that halves them.
    pub fn settle(&mut self, root: &Residual) {
        if root.live.len() <= self.live / 2 {
            for (value, option) in root.values(&self.view.system).into_iter().zip(0..) {
                self.fixed[self.view.variable(option) as usize] = value;
            }
            self.live = root.live.len();
            self.shortened.clear();
        }
    }

    /// `None` if the item does not have that side.
    pub fn row(&mut self, row: usize, side: Side, proof: &mut Proof) -> Option<Id> {
        let (statement, condition) = (self.view.statement, self.view.condition(row, side));
        let sign = if side == Side::Need { 1 } else { -1 };
        let terms = statement.formula.rows[condition.item.index()].iter();
        let terms = terms.map(|&(weight, variable)| (sign * i128::from(weight), variable));
        Some(self.shorten(statement.id(condition)?, terms, proof))
    }

    /// The sum that a bound stands for. In the residual, it is broken or fixes options just as the bound says.
    pub fn add_bound(&mut self, residual: &Residual, bound: &Bound, proof: &mut Proof) -> Id {
        if !proof.is_written() {
            return 0;
        }
        let mut parts = self.weighted_rows(residual, &bound.rows, proof);
        for (cut, weight) in bound.cuts.iter().filter(|it| it.1 < 0 || it.1 > 0 && it.0.is_equation)
        {
            let side = if *weight > 0 { Side::Need } else { Side::Limit };
            let id = self.cuts.entry((cut.clone(), side));
            let id = id.or_insert_with(|| cuts::derive(self.view, cut, side, proof));
            parts.push((*id, weight.unsigned_abs()));
        }
        if let Some(budget) = self.view.statement.budget.as_ref().filter(|_| bound.has_costs) {
            let terms = budget.costs.iter().map(|&cost| -i128::from(cost)).zip(1..);
            parts.push((self.shorten(budget.id, terms, proof), ONE as u128));
        }
        proof.add(parts, 1)
    }

    /// Rows that hold whichever live columns are taken are left out. That only makes a sum stronger.
    pub fn weighted_rows(
        &mut self,
        residual: &Residual,
        weights: &[i128],
        proof: &mut Proof,
    ) -> Vec<(Id, u128)> {
        let sizes = self.view.system.sizes(residual);
        let rows = weights.iter().zip(&residual.demands).enumerate().filter_map(
            |(row, (&weight, demand))| {
                let side = match weight {
                    1.. if demand.need > 0 => Side::Need,
                    ..=-1 if demand.room < sizes[row] => Side::Limit,
                    _ => return None,
                };
                Some((self.row(row, side, proof)?, weight.unsigned_abs()))
            },
        );
        rows.collect()
    }

    fn shorten(
        &mut self,
        id: Id,
        terms: impl Iterator<Item = (i128, Literal)>,
        proof: &mut Proof,
    ) -> Id {
        *self.shortened.entry(id).or_insert_with(|| {
            let value = |variable: Literal| self.fixed[variable as usize];
            let opposite = Vec::from_iter(
                terms.filter(|it| value(it.1).is_some()).map(|(times, it)| (-times, it)),
            );
            if opposite.is_empty() {
                return id;
            }
            let sum: i128 =
                opposite.iter().filter(|it| value(it.1) == Some(true)).map(|it| it.0).sum();
            let opposite = proof.propagate(opposite, sum, &[]);
            let short = proof.add([(id, 1), (opposite, 1)], 1);
            proof.delete(&[opposite]);
            short
        })
    }
}

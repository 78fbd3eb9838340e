//! The dual simplex method, with steepest-edge pricing and a ratio test that flips bounds.
//!
//! It minimises `c·x` subject to `Ax = 0` and a lower and an upper bound on every variable. A row's
//! demand is the bounds of a *slack* variable that is in that row alone. Each variable outside the
//! basis sits at the bound that its reduced cost favours. So any basis will do for a start, and the
//! objective is at all times a lower bound, which rises as basic variables are brought within their
//! bounds. Nothing here is exact: its weights count only once a `Bound` has been made of them.

mod basis;
mod factors;
mod markowitz;
mod ratio;
mod vector;

use std::mem::take;
use std::rc::Rc;

use basis::{Basic, Basis};
use factors::Factors;
pub use markowitz::Elimination;
use ratio::RatioTest;
use vector::{SparseVector, TINY, Term};

use super::matrix::SparseMatrix;
use crate::problem::Lists;

/// A reduced cost that has drifted less than this is mended by shifting the cost.
const DRIFT_TOLERANCE: f64 = 1e-7;
const LEAST_NORM: f64 = 1e-4;
/// The basis is factored afresh when the updates have cost as much as that does, or after this many.
const MAX_FACTOR_UPDATES: usize = 400;
/// The work of a pivot besides its solves: a fixed part, and one for each term of its row.
const PIVOT_CYCLES: u64 = 500;
const PIVOT_TERM_CYCLES: u64 = 8;
/// The work of computing everything afresh, for each variable and each entry of the matrix.
const REFRESH_VARIABLE_CYCLES: usize = 20;
const REFRESH_ENTRY_CYCLES: usize = 2;

/// The matrix `A`, both ways. Its first columns are the slacks, in the order of their rows.
pub struct Constraints {
    pub columns: SparseMatrix<f64>,
    pub rows: SparseMatrix<f64>,
    /// The most terms that the factors of a basis may have.
    pub max_terms: usize,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Optimal,
    /// `ray` has the weights that show it.
    Infeasible,
    /// The objective has passed the limit.
    Exceeded,
    /// It has made the pivots that it was allowed, and can go on.
    Paused,
    /// The basis could not be factored.
    Failed,
}

#[derive(Clone)]
pub struct Simplex {
    matrix: Rc<Constraints>,
    variables: Vec<Variable>,
    /// 1 at the lower bound, -1 at the upper, and 0 if basic or fixed.
    directions: Vec<f64>,
    /// Kept up to date only for the variables that have a direction.
    reduced: Vec<f64>,
    basis: Basis,
    factors: Factors,
    /// What is left of the last factoring's work, when that of the updates since is taken off.
    factoring_work: u64,
    pub objective: f64,
    /// Roughly the cycles spent, until its reader resets it.
    pub work: u64,
    /// The leaving variable's row of the inverse, signed so that the weights move along it.
    ray: Vec<Term>,
    /// What each variable that has a direction weighs under `ray`, and the space for adding that up.
    pivot_row: Vec<Term>,
    sums: SparseVector,
    /// The entering variable's column in terms of the basis: where it is not zero, and all of it.
    pivot_positions: Vec<u32>,
    pivot_column: Vec<f64>,
    ratio_test: RatioTest,
}

impl Simplex {
    /// `basis` has its variables, with their norms. `None` if it cannot be factored.
    pub fn new(
        matrix: Constraints,
        variables: Vec<Variable>,
        basis: impl Iterator<Item = (u32, f32)>,
        elimination: &mut Elimination,
    ) -> Option<Self> {
        let mut directions = Vec::from_iter(variables.iter().map(|v| f64::from(v.lower < v.upper)));
        let basis = basis.map(|(variable, norm)| {
            let Variable { lower, upper, .. } = variables[variable as usize];
            directions[variable as usize] = 0.0;
            Basic { variable, norm: norm.into(), value: 0.0, lower, upper }
        });
        let mut simplex = Self {
            basis: Basis::new(basis.collect()),
            reduced: vec![0.0; variables.len()],
            sums: SparseVector::new(variables.len()),
            pivot_column: vec![0.0; matrix.rows.len()],
            matrix: Rc::new(matrix),
            variables,
            directions,
            factors: Factors::default(),
            factoring_work: 0,
            objective: 0.0,
            work: 0,
            ray: Vec::new(),
            pivot_row: Vec::new(),
            pivot_positions: Vec::new(),
            ratio_test: RatioTest::default(),
        };
        simplex.refresh(elimination).then_some(simplex)
    }

    pub fn run(&mut self, limit: f64, pivots: usize, elimination: &mut Elimination) -> Status {
        for _ in 0..pivots {
            if self.objective > limit {
                return Status::Exceeded;
            }
            let Some(position) = self.basis.leaving() else { return Status::Optimal };
            let excess = self.basis.members()[position].excess();
            self.price(position, excess);
            let Some(entering) = self.entering(excess.abs()) else { return Status::Infeasible };
            let is_accurate = self.pivot(position, excess, entering);
            self.work += take(&mut self.factors.work) + self.factors.update_work();
            self.factoring_work = self.factoring_work.saturating_sub(self.factors.update_work());
            let is_worn =
                self.factoring_work == 0 || self.factors.update_count() >= MAX_FACTOR_UPDATES;
            if (!is_accurate || is_worn) && !self.refresh(elimination) {
                return Status::Failed;
            }
        }
        Status::Paused
    }

    pub fn row_length(&self, row: usize) -> usize {
        self.matrix.rows[row].len()
    }

    /// The basic variables, with their norms.
    pub fn basis(&self) -> impl Iterator<Item = (u32, f32)> {
        self.basis.members().iter().map(|basic| (basic.variable, basic.norm as f32))
    }

    /// The weights of the rows under which each basic variable weighs its `cost`.
    pub fn weights(&mut self, cost: impl Fn(u32) -> f64) -> Vec<f64> {
        self.factors.solve_transposed(self.basis.members().iter().map(|basic| cost(basic.variable)))
    }

    /// The weights of the rows that show the problem to be infeasible, if it has just been found so.
    pub fn ray(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.matrix.rows.len()];
        self.ray.iter().for_each(|&(row, weight)| weights[row as usize] = weight);
        weights
    }

    /// The value of every variable.
    pub fn solution(&self) -> Vec<f64> {
        let mut solution =
            Vec::from_iter((0..self.variables.len()).map(|at| self.resting_value(at)));
        self.basis.members().iter().for_each(|it| solution[it.variable as usize] = it.value);
        solution
    }

    /// Gives each of the variables the one value.
    pub fn fix(&mut self, variables: impl Iterator<Item = u32>, value: f64) {
        for variable in variables.map(|variable| variable as usize) {
            if self.directions[variable] != 0.0 {
                self.displace(variable, value - self.resting_value(variable));
            }
            self.directions[variable] = 0.0;
            self.variables[variable] =
                Variable { lower: value, upper: value, ..self.variables[variable] };
        }
        for position in 0..self.basis.members().len() {
            let variable = self.basis.members()[position].variable as usize;
            let Variable { lower, upper, .. } = self.variables[variable];
            if lower == upper {
                self.basis.change(position, |basic| (basic.lower, basic.upper) = (lower, upper));
            }
        }
        self.compensate();
    }

    fn resting_value(&self, variable: usize) -> f64 {
        let Variable { lower, upper, .. } = self.variables[variable];
        if self.directions[variable] < 0.0 { upper } else { lower }
    }

    /// Notes what moving a variable outside the basis does to the objective and to the rows.
    fn displace(&mut self, variable: usize, step: f64) {
        if step != 0.0 {
            self.objective += step * self.reduced[variable];
            self.matrix
                .columns
                .for_each(variable, |row, value| self.factors.add(row, step * value));
        }
    }

    /// Moves the basic variables so that they undo what `displace` did to the rows.
    fn compensate(&mut self) {
        self.factors.solve(|position, step| self.basis.change(position, |it| it.value -= step));
    }

    /// Factors the basis afresh, and from that computes all that the pivots have only updated.
    fn refresh(&mut self, elimination: &mut Elimination) -> bool {
        let Constraints { columns, max_terms, .. } = &*Rc::clone(&self.matrix);
        let entries = self.basis().map(|(variable, _)| columns[variable as usize].len()).sum();
        let mut basis = Lists::with_capacity(self.matrix.rows.len(), entries);
        self.basis().for_each(|(variable, _)| basis.push(columns.terms(variable as usize)));
        let is_factored = elimination.run(&basis, *max_terms);
        let pass =
            REFRESH_VARIABLE_CYCLES * columns.len() + REFRESH_ENTRY_CYCLES * columns.entry_count();
        self.factoring_work = elimination.work + pass as u64;
        self.work += self.factoring_work;
        if !is_factored {
            return false;
        }
        self.factors = Factors::new(elimination);
        let costs = self.basis.members().iter().map(|it| self.variables[it.variable as usize].cost);
        let weights = self.factors.solve_transposed(costs);
        self.objective = 0.0;
        for variable in 0..columns.len() {
            let cost = &mut self.variables[variable].cost;
            let mut reduced = *cost - columns.dot(variable, &weights);
            let margin = reduced * self.directions[variable];
            if margin < -DRIFT_TOLERANCE {
                self.directions[variable] *= -1.0;
            } else if margin < 0.0 {
                *cost -= take(&mut reduced);
            }
            self.reduced[variable] = reduced;
            self.displace(variable, self.resting_value(variable));
        }
        // The basic variables were counted at their lower bounds, too.
        (0..basis.len()).for_each(|position| self.basis.change(position, |it| it.value = it.lower));
        self.compensate();
        true
    }

    fn price(&mut self, position: usize, excess: f64) {
        self.factors.row_of_inverse(position, &mut self.ray);
        for (row, weight) in &mut self.ray {
            *weight *= excess.signum();
            self.sums.add_line(*weight, &self.matrix.rows, *row as usize);
        }
        let directions = &self.directions[..];
        self.sums.gather(&mut self.pivot_row, |at, rate| (rate * directions[at]).abs() > TINY);
        self.work +=
            PIVOT_CYCLES + PIVOT_TERM_CYCLES * self.pivot_row.len() as u64 + self.sums.clear();
    }

    /// The variable, and its term of the pivot row.
    fn entering(&mut self, slope: f64) -> Option<(usize, f64)> {
        let Self { variables, pivot_row, directions, reduced, .. } = self;
        let all = pivot_row.iter().map(|&(variable, rate)| {
            let direction = directions[variable as usize];
            (variable, rate * direction, reduced[variable as usize] * direction)
        });
        let range = |at: u32| variables[at as usize].upper - variables[at as usize].lower;
        let entering = self.ratio_test.entering(all, range, slope)?;
        Some((entering, pivot_row[pivot_row.partition_point(|it| (it.0 as usize) < entering)].1))
    }

    /// False, with nothing changed, if the factors' two accounts of the pivot disagree.
    fn pivot(&mut self, position: usize, excess: f64, (entering, rate): (usize, f64)) -> bool {
        self.matrix.columns.for_each(entering, |row, value| self.factors.add(row, value));
        self.factors.solve_entering(|position, value| {
            self.pivot_column[position] = value;
            self.pivot_positions.push(position as u32);
        });
        let (pivot, sign) = (self.pivot_column[position], excess.signum());
        if (pivot * sign - rate).abs() > 1e-7 * rate.abs() && self.factors.update_count() > 0 {
            self.pivot_positions.drain(..).for_each(|at| self.pivot_column[at as usize] = 0.0);
            return false;
        }
        self.flip();

        let Basic { variable: leaving, value, lower, upper, .. } = self.basis.members()[position];
        let primal_step = (value - if excess > 0.0 { upper } else { lower }) / pivot;
        let norm = self.step_basis(primal_step, pivot, sign);
        let (variable, value) = (entering as u32, self.resting_value(entering) + primal_step);
        let own = self.variables[entering];
        self.basis.change(position, |basic| {
            *basic = Basic { variable, norm, value, lower: own.lower, upper: own.upper }
        });

        // A step backwards could cycle, so the cost gives way instead.
        if self.reduced[entering] * self.directions[entering] < 0.0 {
            self.variables[entering].cost -= take(&mut self.reduced[entering]);
        }
        self.objective += primal_step * self.reduced[entering];
        let (dual_step, reduced) = (self.reduced[entering] / rate, &mut self.reduced[..]);
        self.pivot_row.iter().for_each(|&(at, rate)| reduced[at as usize] -= dual_step * rate);
        self.reduced[leaving as usize] = -dual_step * sign;
        self.directions[leaving as usize] = -sign * f64::from(lower < upper);
        self.directions[entering] = 0.0;
        self.factors.update(position, pivot);
        true
    }

    fn flip(&mut self) {
        if self.ratio_test.flips.is_empty() {
            return;
        }
        while let Some(variable) = self.ratio_test.flips.pop().map(|variable| variable as usize) {
            let Variable { lower, upper, .. } = self.variables[variable];
            self.displace(variable, (upper - lower) * self.directions[variable]);
            self.directions[variable] *= -1.0;
        }
        self.compensate();
    }

    /// Moves the basic variables along the pivot column, which it uses up, and updates their norms by
    /// Forrest and Goldfarb's recurrence. Returns the norm of the entering variable.
    fn step_basis(&mut self, step: f64, pivot: f64, sign: f64) -> f64 {
        let Self { factors, basis, ray, pivot_column, .. } = self;
        let norm = ray.iter().map(|(_, weight)| weight * weight).sum::<f64>() / (pivot * pivot);
        let scale = -2.0 * sign / pivot;
        ray.iter().for_each(|&(row, weight)| factors.add(row as usize, weight));
        factors.solve(|at, overlap| basis.add_to_norm(at, scale * pivot_column[at] * overlap));
        for position in self.pivot_positions.drain(..).map(|position| position as usize) {
            let rate = take(&mut pivot_column[position]);
            basis.change(position, |basic| {
                basic.value -= step * rate;
                basic.norm = (basic.norm + rate * rate * norm).max(LEAST_NORM);
            });
        }
        norm.max(LEAST_NORM)
    }
}

//! The dual simplex method, with steepest-edge pricing and a ratio test that flips bounds.
//!
//! It minimises `c·x` subject to `Ax = 0` and a lower and an upper bound on every variable. A row's
//! demand is the bounds of a *slack* variable that is in that row alone. Each variable outside the
//! basis sits at the bound that its reduced cost favours. So any basis will do for a start, and the
//! objective is at all times a lower bound, which rises as basic variables are brought within their
//! bounds. Nothing here is exact: its weights count only once a `Bound` has been made of them.

use std::rc::Rc;

use super::factors::{Factors, TINY};
use super::markowitz::Elimination;
use super::matrix::SparseMatrix;
use super::ratio::{PRIMAL_TOLERANCE, RatioTest};

/// A reduced cost that has drifted less than this is mended by shifting the cost.
const DRIFT_TOLERANCE: f64 = 1e-7;
const LEAST_NORM: f64 = 1e-4;
/// The basis is factored afresh after this many pivots.
const MAX_FACTOR_UPDATES: usize = 100;
/// The work of a pivot: a fixed part, and a part for each row, each variable, each entry of the
/// matrix that it reads, and each term of the factors.
const PIVOT_CYCLES: u64 = 300;
pub const PIVOT_ROW_CYCLES: u64 = 60;
const PIVOT_VARIABLE_CYCLES: u64 = 6;
const PIVOT_ENTRY_CYCLES: u64 = 2;
const PIVOT_FACTOR_CYCLES: u64 = 6;

/// The matrix `A`, both ways. Its first columns are the slacks, in the order of their rows.
pub struct Constraints {
    columns: SparseMatrix,
    rows: SparseMatrix,
    /// The most terms that the factors of a basis may have.
    max_terms: usize,
}

impl Constraints {
    pub fn new(columns: SparseMatrix, row_count: usize, max_terms: usize) -> Self {
        Self { rows: columns.transposed(row_count), columns, max_terms }
    }
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
}

/// A variable of the basis.
#[derive(Clone, Copy)]
pub struct Basic {
    pub variable: u32,
    /// The squared length of its row of the basis's inverse.
    pub norm: f32,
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
    reduced: Vec<f64>,
    pub basis: Vec<Basic>,
    /// The values of the basic variables.
    values: Vec<f64>,
    factors: Factors,
    pub objective: f64,
    /// Roughly the cycles spent, until its reader resets it.
    pub work: u64,
    /// The leaving variable's row of the inverse, signed so that the weights move along it.
    pub ray: Vec<f64>,
    /// What each variable weighs under `ray`.
    pivot_row: Vec<f64>,
    ratio_test: RatioTest,
}

impl Simplex {
    /// `None` if the basis cannot be factored.
    pub fn new(
        matrix: Constraints,
        variables: Vec<Variable>,
        basis: Vec<Basic>,
        elimination: &mut Elimination,
    ) -> Option<Self> {
        let (columns, rows) = (vec![0.0; variables.len()], vec![0.0; basis.len()]);
        let mut directions = Vec::from_iter(variables.iter().map(|v| f64::from(v.lower < v.upper)));
        basis.iter().for_each(|basic| directions[basic.variable as usize] = 0.0);
        let mut simplex = Self {
            matrix: Rc::new(matrix),
            variables,
            directions,
            reduced: columns.clone(),
            basis,
            values: rows.clone(),
            factors: Factors::default(),
            objective: 0.0,
            work: 0,
            ray: rows,
            pivot_row: columns,
            ratio_test: RatioTest::default(),
        };
        simplex.refresh(elimination).then_some(simplex)
    }

    pub fn run(&mut self, limit: f64, pivots: usize, elimination: &mut Elimination) -> Status {
        for _ in 0..pivots {
            if self.objective > limit {
                return Status::Exceeded;
            }
            let Some((position, excess)) = self.leaving() else { return Status::Optimal };
            self.price(position, excess);
            let Some(entering) = self.entering(excess.abs()) else { return Status::Infeasible };
            let is_accurate = self.pivot(position, excess, entering);
            if (!is_accurate || self.factors.update_count() >= MAX_FACTOR_UPDATES)
                && !self.refresh(elimination)
            {
                return Status::Failed;
            }
        }
        Status::Paused
    }

    /// The weights of the rows under which each basic variable weighs its `cost`.
    pub fn weights(&mut self, cost: impl Fn(u32) -> f64) -> Vec<f64> {
        let mut weights = Vec::from_iter(self.basis.iter().map(|basic| cost(basic.variable)));
        self.factors.solve_transposed(&mut weights);
        weights
    }

    /// The value of every variable.
    pub fn solution(&self) -> Vec<f64> {
        let mut solution =
            Vec::from_iter((0..self.variables.len()).map(|at| self.resting_value(at)));
        for (basic, &value) in self.basis.iter().zip(&self.values) {
            solution[basic.variable as usize] = value;
        }
        solution
    }

    /// Gives each of the variables the one value.
    pub fn fix(&mut self, variables: impl Iterator<Item = u32>, value: f64) {
        let mut change = vec![0.0; self.basis.len()];
        for variable in variables.map(|variable| variable as usize) {
            if self.directions[variable] != 0.0 {
                self.displace(variable, value - self.resting_value(variable), &mut change);
            }
            self.directions[variable] = 0.0;
            self.variables[variable] =
                Variable { lower: value, upper: value, ..self.variables[variable] };
        }
        self.compensate(change);
    }

    fn resting_value(&self, variable: usize) -> f64 {
        let Variable { lower, upper, .. } = self.variables[variable];
        if self.directions[variable] < 0.0 { upper } else { lower }
    }

    /// Notes what moving a variable outside the basis does to the objective and to the rows.
    fn displace(&mut self, variable: usize, step: f64, change: &mut [f64]) {
        if step != 0.0 {
            self.objective += step * self.reduced[variable];
            self.matrix.columns.add_to(variable, step, change);
        }
    }

    /// Moves the basic variables so that they undo a change to the rows.
    fn compensate(&mut self, mut change: Vec<f64>) {
        self.factors.solve(&mut change);
        self.values.iter_mut().zip(change).for_each(|(value, change)| *value -= change);
    }

    /// Factors the basis afresh, and from that computes all that the pivots have only updated.
    fn refresh(&mut self, elimination: &mut Elimination) -> bool {
        let Constraints { columns, max_terms, .. } = &*Rc::clone(&self.matrix);
        let basis = self.basis.iter().map(|basic| columns.terms(basic.variable as usize));
        let is_factored = elimination.run(basis, *max_terms);
        self.work += elimination.work + 4 * columns.entry_count() as u64;
        if !is_factored {
            return false;
        }
        self.factors = Factors::new(elimination);
        let costs = self.basis.iter().map(|basic| self.variables[basic.variable as usize].cost);
        let mut weights = Vec::from_iter(costs);
        self.factors.solve_transposed(&mut weights);
        let mut change = vec![0.0; self.basis.len()];
        self.objective = 0.0;
        for variable in 0..columns.len() {
            let cost = &mut self.variables[variable].cost;
            let mut reduced = *cost - columns.dot(variable, &weights);
            let margin = reduced * self.directions[variable];
            if margin < -DRIFT_TOLERANCE {
                self.directions[variable] *= -1.0;
            } else if margin < 0.0 {
                *cost -= std::mem::take(&mut reduced);
            }
            self.reduced[variable] = reduced;
            self.displace(variable, self.resting_value(variable), &mut change);
        }
        // The basic variables were counted at their lower bounds, too.
        for (value, basic) in self.values.iter_mut().zip(&self.basis) {
            *value = self.variables[basic.variable as usize].lower;
        }
        self.compensate(change);
        true
    }

    /// The position whose variable is furthest out of bounds for its norm, and by how much.
    fn leaving(&self) -> Option<(usize, f64)> {
        let (mut best, mut most) = (None, 0.0);
        for (position, (basic, &value)) in self.basis.iter().zip(&self.values).enumerate() {
            let Variable { lower, upper, .. } = self.variables[basic.variable as usize];
            let (below, above) = (lower - value, value - upper);
            let excess = if below > above { below } else { above };
            if (excess * excess.abs() > most * f64::from(basic.norm)) & (excess > PRIMAL_TOLERANCE)
            {
                most = excess * excess / f64::from(basic.norm);
                best = Some((position, excess.copysign(above)));
            }
        }
        best
    }

    fn price(&mut self, position: usize, excess: f64) {
        self.factors.row_of_inverse(position, &mut self.ray);
        self.pivot_row.fill(0.0);
        let (pivot_row, mut terms) = (&mut self.pivot_row[..], 0);
        for (row, weight) in
            self.ray.iter_mut().enumerate().filter(|(_, weight)| weight.abs() > TINY)
        {
            *weight *= excess.signum();
            self.matrix.rows.add_to(row, *weight, pivot_row);
            terms += self.matrix.rows[row].len();
        }
        let vectors = PIVOT_VARIABLE_CYCLES * self.variables.len() as u64
            + PIVOT_ROW_CYCLES * self.basis.len() as u64;
        let factors = PIVOT_FACTOR_CYCLES * self.factors.term_count() as u64;
        self.work += PIVOT_CYCLES + PIVOT_ENTRY_CYCLES * terms as u64 + vectors + factors;
    }

    fn entering(&mut self, slope: f64) -> Option<usize> {
        let Self { variables, pivot_row, directions, reduced, .. } = self;
        let all = pivot_row.iter().zip(&*directions).zip(&*reduced);
        let all =
            all.map(|((weight, direction), reduced)| (weight * direction, reduced * direction));
        let range = |at: u32| variables[at as usize].upper - variables[at as usize].lower;
        self.ratio_test.entering(all, range, slope)
    }

    /// False, with nothing changed, if the factors' two accounts of the pivot disagree.
    fn pivot(&mut self, position: usize, excess: f64, entering: usize) -> bool {
        let mut column = vec![0.0; self.basis.len()];
        self.matrix.columns.add_to(entering, 1.0, &mut column);
        self.factors.solve_entering(&mut column);
        let (pivot, rate) = (column[position], self.pivot_row[entering]);
        if (pivot * excess.signum() - rate).abs() > 1e-7 * rate.abs()
            && self.factors.update_count() > 0
        {
            return false;
        }
        self.flip();

        let leaving = self.basis[position].variable as usize;
        let Variable { lower, upper, .. } = self.variables[leaving];
        let primal_step =
            (self.values[position] - if excess > 0.0 { upper } else { lower }) / pivot;
        self.values.iter_mut().zip(&column).for_each(|(value, rate)| *value -= primal_step * rate);
        self.values[position] = self.resting_value(entering) + primal_step;

        // A step backwards could cycle, so the cost gives way instead.
        if self.reduced[entering] * self.directions[entering] < 0.0 {
            self.variables[entering].cost -= std::mem::take(&mut self.reduced[entering]);
        }
        self.objective += primal_step * self.reduced[entering];
        let dual_step = self.reduced[entering] / rate;
        self.reduced
            .iter_mut()
            .zip(&self.pivot_row)
            .for_each(|(cost, rate)| *cost -= dual_step * rate);
        self.reduced[leaving] = -dual_step * excess.signum();
        self.directions[leaving] = -excess.signum() * f64::from(lower < upper);
        self.directions[entering] = 0.0;

        self.update_norms(position, &column, excess.signum());
        self.basis[position].variable = entering as u32;
        self.factors.update(position, pivot);
        true
    }

    fn flip(&mut self) {
        if self.ratio_test.flips.is_empty() {
            return;
        }
        let mut change = vec![0.0; self.basis.len()];
        while let Some(variable) = self.ratio_test.flips.pop().map(|variable| variable as usize) {
            let Variable { lower, upper, .. } = self.variables[variable];
            self.displace(variable, (upper - lower) * self.directions[variable], &mut change);
            self.directions[variable] *= -1.0;
        }
        self.compensate(change);
    }

    /// Forrest and Goldfarb's recurrence. It uses up the ray.
    fn update_norms(&mut self, position: usize, column: &[f64], sign: f64) {
        let (norm, reciprocal) =
            (self.ray.iter().map(|weight| weight * weight).sum::<f64>(), column[position].recip());
        self.factors.solve(&mut self.ray);
        for ((basic, rate), overlap) in self.basis.iter_mut().zip(column).zip(&self.ray) {
            let ratio = rate * reciprocal;
            let updated = f64::from(basic.norm) + ratio * (ratio * norm - 2.0 * sign * overlap);
            basic.norm = updated.max(LEAST_NORM) as f32;
        }
        self.basis[position].norm = (norm * reciprocal * reciprocal).max(LEAST_NORM) as f32;
    }
}

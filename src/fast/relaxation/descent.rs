//! Looks for a colouring argument by least squares.
//!
//! Let columns be taken by fractions, and make the rows' squared shortfalls and excesses as small
//! as they can be. If some error is left, the errors themselves are weights that prove that there
//! is no solution. Accelerated gradient descent gets there in some hundreds of passes over the
//! matrix, where the simplex method takes several pivots a row, on factors that fill in.

use super::bound::Bound;
use super::system::{Residual, System};
use crate::fast::race::Reason;

/// A squared error below this, divided by the number of entries, is as good as none.
const NEGLIGIBLE_ERROR: f64 = 1e-4;
/// It gives up after this many steps, and this many more for each row.
const DESCENT_STEPS: usize = 2000;
const DESCENT_STEPS_PER_ROW: usize = 2;

pub struct Descent {
    /// The fraction taken of each live column.
    point: Vec<f64>,
    /// The point carried on by its momentum.
    ahead: Vec<f64>,
    /// How far each row is met at `ahead`.
    sums: Vec<f64>,
    weights: Vec<f64>,
    steps_left: usize,
    /// The steps since the momentum last pointed uphill.
    streak: f64,
}

impl Descent {
    pub fn new(system: &System, residual: &Residual) -> Self {
        let (columns, rows) = (vec![0.0; residual.live.len()], vec![0.0; system.rows.len()]);
        Self {
            steps_left: DESCENT_STEPS + DESCENT_STEPS_PER_ROW * rows.len(),
            point: columns.clone(),
            ahead: columns,
            sums: rows.clone(),
            weights: rows,
            streak: 0.0,
        }
    }

    /// One pass over the matrix. At the end, gives the reason that there is no solution, if it has one.
    pub fn step(&mut self, system: &System, residual: &Residual) -> Option<Option<Reason>> {
        // `bound` is what `Bound::at_no_cost` would make of the weights, but for rounding.
        let (mut error, mut bound) = (0.0, 0.0);
        for (row, demand) in residual.demands.iter().enumerate() {
            let sum = std::mem::take(&mut self.sums[row]);
            let nearest = sum.max(demand.need.into()).min(demand.room.into());
            // Dividing by the sizes of rows, and below of columns, makes a full step safe.
            self.weights[row] = (nearest - sum) / system.rows.sum(row).max(1) as f64;
            error += self.weights[row] * (nearest - sum);
            bound += self.weights[row] * nearest;
        }
        let (momentum, mut downhill) = (self.streak / (self.streak + 3.0), 0.0);
        for ((&column, point), ahead) in
            residual.live.iter().zip(&mut self.point).zip(&mut self.ahead)
        {
            let (columns, column) = (&system.columns, column as usize);
            let (pull, size) = (columns.dot(column, &self.weights), columns.sum(column) as f64);
            bound -= pull.max(0.0);
            let next = (*ahead + pull / size).clamp(0.0, 1.0);
            downhill += (next - *ahead) * (next - *point) * size;
            (*ahead, *point) = (next + momentum * (next - *point), next);
            columns.add_to(column, *ahead, &mut self.sums);
        }
        self.streak = if downhill < 0.0 { 0.0 } else { self.streak + 1.0 };
        self.steps_left -= 1;
        if bound > 0.0 {
            let exact = Bound::at_no_cost(system, residual, &self.weights.clone().into());
            if exact.value > 0 {
                return Some(Some(exact.into_reason()));
            }
        }
        let is_met = error * system.columns.entry_count() as f64 <= NEGLIGIBLE_ERROR;
        (is_met || self.steps_left == 0).then_some(None)
    }
}

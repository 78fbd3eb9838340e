//! What weights on the rows prove, in exact arithmetic.
//!
//! Call a column's cost less the weights of its rows its *reduced cost*. Then any solution costs
//! its reduced costs, plus each row's weight as often as the row is met. Bounding both parts from
//! below gives a bound that holds for any weights whatever. So floating point may look for good
//! weights as carelessly as it likes: its errors can weaken a bound, but never make it wrong.

use std::sync::Arc;

use super::constraint::Cut;
use super::system::{Residual, System};
use crate::fast::race::Reason;

/// Weights are limited so that their sum over the whole matrix stays below this, and cannot overflow.
const LARGEST_SUM: f64 = (1u128 << 123) as f64;
/// What the heaviest weight of a refutation is scaled to before rounding.
const HEAVIEST_SCALED_WEIGHT: f64 = (1u64 << 60) as f64;

#[derive(Default)]
pub struct Weights<'a> {
    /// Those of the system's rows. Rows beyond the last weigh nothing.
    pub rows: Vec<f64>,
    /// Cuts, with the least and the most that their live options can add up to.
    pub cuts: Vec<(&'a Arc<Cut>, [i64; 2], f64)>,
}

impl From<Vec<f64>> for Weights<'_> {
    fn from(rows: Vec<f64>) -> Self {
        Self { rows, cuts: Vec::new() }
    }
}

pub struct Bound {
    /// No completion of the residual costs less.
    pub value: i128,
    /// The reduced cost of each live column. To take one where it is positive, or to drop one where
    /// it is negative, adds its magnitude to the bound.
    pub reduced: Vec<i128>,
    /// The weights of the system's rows, and of cuts.
    pub rows: Vec<i128>,
    pub cuts: Vec<(Arc<Cut>, i128)>,
    /// False if the columns were taken to cost nothing.
    pub has_costs: bool,
}

impl Bound {
    /// The weights are multiplied by `scale`.
    pub fn new(
        system: &System,
        residual: &Residual,
        (weights, scale): (&Weights, f64),
        cost: impl Fn(u32) -> i128,
    ) -> Self {
        let cuts_weight: f64 = weights.cuts.iter().map(|(cut, ..)| cut.total_weight() as f64).sum();
        let largest = LARGEST_SUM / (system.total_weight.max(1 << 31) as f64 + cuts_weight);
        let rounded = |weight: f64| whole((weight * scale).clamp(-largest, largest));
        let mut row_weights = Vec::from_iter(weights.rows.iter().copied().map(rounded));
        row_weights.resize(system.rows.len(), 0);
        let rows = row_weights.iter().zip(&residual.demands).map(|(&weight, demand)| {
            weight * i128::from(if weight > 0 { demand.need } else { demand.room })
        });
        let mut value: i128 = rows.sum();

        let mut in_cuts = vec![0; if weights.cuts.is_empty() { 0 } else { system.option_count }];
        for &(cut, [least, most], weight) in &weights.cuts {
            let weight = rounded(weight);
            value += weight * i128::from(if weight > 0 { least } else { most });
            for &(option, times) in &cut.terms {
                in_cuts[option as usize] += weight * i128::from(times);
            }
        }
        let reduced = Vec::from_iter(residual.live.iter().map(|&column| {
            let mut reduced = cost(column) - in_cuts.get(column as usize).unwrap_or(&0);
            system.columns.for_each(column as usize, |row, times| {
                reduced -= row_weights[row] * i128::from(times)
            });
            reduced
        }));
        value += reduced.iter().map(|&cost| cost.min(0)).sum::<i128>();
        let cuts = weights.cuts.iter().map(|&(cut, _, weight)| (cut.clone(), rounded(weight)));
        Self { value, reduced, rows: row_weights, cuts: cuts.collect(), has_costs: true }
    }

    /// For a bound that is absurd.
    pub fn into_reason(self) -> Reason {
        Reason::Weights { rows: self.rows, cuts: self.cuts.len() }
    }

    /// The bound if columns cost nothing. A positive one is absurd, and so proves that there is no
    /// solution: this is Farkas's lemma, and every colouring argument.
    pub fn at_no_cost(system: &System, residual: &Residual, weights: &Weights) -> Self {
        let all = weights.rows.iter().chain(weights.cuts.iter().map(|cut| &cut.2));
        let heaviest = all.fold(f64::MIN_POSITIVE, |most, weight| weight.abs().max(most));
        let bound =
            Self::new(system, residual, (weights, HEAVIEST_SCALED_WEIGHT / heaviest), |_| 0);
        Self { has_costs: false, ..bound }
    }
}

/// Rounds towards zero. Most numbers fit 64 bits, for which that is a single instruction.
fn whole(number: f64) -> i128 {
    if number.abs() < i64::MAX as f64 { (number as i64).into() } else { number as i128 }
}

//! What weights on the rows prove, in exact arithmetic.
//!
//! Call a column's cost less the weights of its rows its *reduced cost*. Then any solution costs
//! its reduced costs, plus each row's weight as often as the row is met. Bounding both parts from
//! below gives a bound that holds for any weights whatever. So floating point may look for good
//! weights as carelessly as it likes: its errors can weaken a bound, but never make it wrong.

use super::system::{Residual, System};

/// Weights are limited so that their sum over the whole matrix stays below this, and cannot overflow.
const LARGEST_SUM: f64 = (1u128 << 123) as f64;
/// What the heaviest weight of a refutation is scaled to before rounding.
const HEAVIEST_SCALED_WEIGHT: f64 = (1u64 << 60) as f64;

pub struct Bound {
    /// No completion of the residual costs less.
    pub value: i128,
    /// The reduced cost of each live column. To take one where it is positive, or to drop one where
    /// it is negative, adds its magnitude to the bound.
    pub reduced: Vec<i128>,
}

impl Bound {
    /// The weights are multiplied by `scale`. Rows beyond the last weight weigh nothing.
    pub fn new(
        system: &System,
        residual: &Residual,
        (weights, scale): (&[f64], f64),
        cost: impl Fn(u32) -> i128,
    ) -> Self {
        let largest = LARGEST_SUM / system.total_weight.max(1 << 31) as f64;
        let rounded = |weight: &f64| (weight * scale).clamp(-largest, largest) as i128;
        let mut weights = Vec::from_iter(weights.iter().map(rounded));
        weights.resize(system.rows.len(), 0);
        let reduced = Vec::from_iter(residual.live.iter().map(|&column| {
            let mut reduced = cost(column);
            system.columns.for_each(column as usize, |row, times| {
                reduced -= weights[row] * i128::from(times)
            });
            reduced
        }));
        let rows = weights.iter().zip(&residual.demands).map(|(&weight, demand)| {
            weight * i128::from(if weight > 0 { demand.need } else { demand.room })
        });
        Self { value: rows.chain(reduced.iter().map(|&cost| cost.min(0))).sum(), reduced }
    }

    /// The bound if columns cost nothing. A positive one is absurd, and so proves that there is no
    /// solution: this is Farkas's lemma, and every colouring argument.
    pub fn at_no_cost(system: &System, residual: &Residual, weights: &[f64]) -> Self {
        let heaviest =
            weights.iter().fold(f64::MIN_POSITIVE, |most, weight| weight.abs().max(most));
        Self::new(system, residual, (weights, HEAVIEST_SCALED_WEIGHT / heaviest), |_| 0)
    }
}

//! The ratio test of the dual simplex method: which variable enters the basis.
//!
//! The objective rises as the weights move along a ray. Each variable whose reduced cost changes
//! sign on the way must flip to its other bound, which lessens the slope. The one that would end the
//! rise enters, or by Harris's rule one that is within the tolerance of it and makes a larger pivot.

/// How far a value may be out of bounds, and a reduced cost on the wrong side of 0.
pub const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-7;

/// A variable that could enter the basis.
#[derive(Clone, Copy)]
struct Candidate {
    variable: u32,
    /// How fast a step uses up its reduced cost, and how much of that there is.
    rate: f64,
    distance: f64,
}

#[derive(Clone, Default)]
pub struct RatioTest {
    candidates: Vec<Candidate>,
    /// The variables that the last test passed over.
    pub flips: Vec<u32>,
}

impl RatioTest {
    /// `variables` has the number, the rate and the distance of each, and `range` the width of its bounds.
    /// `None` if the objective rises for ever.
    pub fn entering(
        &mut self,
        variables: impl Iterator<Item = (u32, f64, f64)>,
        range: impl Fn(u32) -> f64,
        mut slope: f64,
    ) -> Option<usize> {
        let Self { candidates, flips } = self;
        candidates.clear();
        flips.clear();
        // No step goes beyond a variable that ends the rise by itself.
        let mut longest = 1e200;
        for (variable, rate, distance) in variables {
            // As one test this is seldom true, and so is predicted well. As two it would not be.
            let (size, lead) = (rate - LEAST_PIVOT, longest * rate - distance);
            if (if size < lead { size } else { lead }) >= 0.0 {
                candidates.push(Candidate { variable, rate, distance });
                if rate * range(variable) >= slope {
                    longest = longest.min((distance.max(0.0) + DUAL_TOLERANCE) / rate);
                }
            }
        }
        candidates.retain(|candidate| candidate.distance <= longest * candidate.rate);
        candidates.sort_unstable_by(|a, b| (a.distance / a.rate).total_cmp(&(b.distance / b.rate)));
        let mut rest = &candidates[..];
        while !rest.is_empty() {
            let mut step = f64::MAX;
            let tied = rest.iter().take_while(|candidate| {
                step = step.min((candidate.distance.max(0.0) + DUAL_TOLERANCE) / candidate.rate);
                candidate.distance / candidate.rate <= step
            });
            let tied = rest.split_off(..tied.count().max(1))?;
            slope -= tied
                .iter()
                .map(|candidate| candidate.rate * range(candidate.variable))
                .sum::<f64>();
            if slope <= PRIMAL_TOLERANCE {
                let largest = tied.iter().max_by(|a, b| a.rate.total_cmp(&b.rate))?;
                return Some(largest.variable as usize);
            }
            flips.extend(tied.iter().map(|candidate| candidate.variable));
        }
        None
    }
}

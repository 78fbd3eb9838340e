//! Where to branch when the search has gone long without a solution.
//!
//! Each item gains weight when it runs out of options, and branching on heavy items keeps the
//! search where the trouble is. While solutions keep coming, the first item with the fewest
//! options is better: it is cheaper to find, and it leads to the same subproblems again.

use crate::problem::Item;

/// A drought is this much work without a solution, and so many dead ends. The way down a deep tree
/// is not one.
const DROUGHT_WORK: u64 = 700_000;
const DROUGHT_FAILURES: u64 = 8;

#[derive(Clone)]
pub struct Weights(Vec<f32>);

impl Weights {
    pub fn new(items: usize) -> Self {
        Self(vec![1.0; items])
    }

    /// The least wins.
    #[inline]
    pub fn score(&self, item: Item, degree: u32) -> f32 {
        (degree as f32 - 1.0) / self.0[item.index()]
    }

    pub fn blame(&mut self, item: Item) {
        self.0[item.index()] += 1.0;
    }
}

/// The time since the latest solution.
#[derive(Clone, Copy, Default)]
pub struct DrySpell {
    /// The work at which it began.
    pub start: u64,
    pub failures: u64,
}

impl DrySpell {
    pub fn is_drought(&self, work: u64) -> bool {
        work - self.start > DROUGHT_WORK && self.failures > DROUGHT_FAILURES
    }
}

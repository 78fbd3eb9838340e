//! Where to branch when the search has gone long without a solution.
//!
//! Each item gains weight when it runs out of options, and branching on heavy items keeps the
//! search where the trouble is. While solutions keep coming, the first item with the fewest
//! options is better: it is cheaper to find, and it leads to the same subproblems again.

use crate::problem::Item;

#[derive(Clone)]
pub struct FailureWeights(Vec<f32>);

impl FailureWeights {
    pub fn new(items: usize) -> Self {
        Self(vec![1.0; items])
    }

    /// The item with the least score is branched on.
    #[inline]
    pub fn score(&self, item: Item, degree: u32) -> f32 {
        (degree as f32 - 1.0) / self.0[item.index()]
    }

    pub fn blame(&mut self, item: Item) {
        self.0[item.index()] += 1.0;
    }
}

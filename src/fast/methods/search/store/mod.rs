//! What the search asks of a subproblem's state, however it is kept.

mod dense;
mod sparse;

pub use dense::Dense;
use sparse::{Sparse, Unit};

use super::weights::FailureWeights;
use crate::bits::{Kernel, LANES, Subproblem};
use crate::fast::tuning::Switch;
use crate::problem::Item;
use crate::run::memory::Budget;

/// Lanes and options are numbered within their store.
#[derive(Clone, Copy)]
pub enum Choice {
    Dead(Item),
    /// The lane must take one of its first `degree` options, and then none before that one.
    Branch {
        lane: usize,
        degree: u32,
    },
    /// Every need is met. Live options may still be added.
    Satisfied,
}

pub trait Store {
    /// The model's number for each option, in increasing order.
    fn options(&self) -> &[u32];

    fn live_count(&self) -> usize;

    fn is_live(&self, option: usize) -> bool;

    /// Appends the model's numbers for the live options, in increasing order.
    fn list_live(&self, list: &mut Vec<u32>);

    /// A dead end or a forced move, if there is one. Otherwise the lane with the best score, or
    /// without weights the first with the fewest branches. A huge store may compare only some lanes.
    fn choose(&mut self, weights: Option<&FailureWeights>) -> Choice;

    /// The first live option of a lane, or of all.
    fn first(&self, lane: Option<usize>) -> usize;

    /// A lane's first `count` live options.
    fn options_of(&self, lane: usize, count: usize) -> Vec<usize>;

    fn include(&mut self, option: usize);

    /// Does nothing to an option that is already dead.
    fn exclude(&mut self, option: usize);

    fn save(&mut self);

    /// Goes back to the latest saved state, and forgets it.
    fn restore(&mut self);

    /// Roughly the cycles for one `include` and one `choose`.
    fn step_cost(&self) -> u64;

    /// Roughly the cycles that the last `choose` took beyond that.
    fn scan_cost(&self) -> u64 {
        0
    }

    /// For the techniques that need bitsets.
    fn as_dense(&mut self) -> Option<&mut Dense> {
        None
    }
}

/// How many blocks of the table can be recounted for the price of updating one size.
const BLOCKS_PER_UPDATE: usize = 16;
/// How many can be recounted for the fixed price of a step in the sparse store.
const FREE_RECOUNT_BLOCKS: usize = 300;

/// Bitsets, if there are no weights, if they fit, and if recounting every size beats updating them option by option.
pub fn build(
    subproblem: &mut Subproblem,
    kernel: Kernel,
    bitsets: Switch,
    budget: &Budget,
) -> Box<dyn Store> {
    if subproblem.model.has_weights() {
        return Box::new(Sparse::<u32>::new(subproblem));
    }
    let recount = subproblem.lanes.div_ceil(LANES) * subproblem.options.len().div_ceil(32);
    if bitsets
        .decide(|| recount <= FREE_RECOUNT_BLOCKS + BLOCKS_PER_UPDATE * subproblem.update_cost())
        && let Some(dense) = Dense::new(subproblem, kernel, budget)
    {
        Box::new(dense)
    } else {
        Box::new(Sparse::<Unit>::new(subproblem))
    }
}

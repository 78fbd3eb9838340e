//! Orders of the items that come from the problem's graph, however its text was arranged.
//!
//! The search gets the best of a few cheap orders, since every problem pays for that choice. The
//! frontier's cost is exponential in its order's width, so it has a [`Optimizer`] that tries many.

mod graph;
mod local;
mod optimizer;
mod sift;
#[cfg(test)]
mod tests;
mod width;

use graph::Graph;
use local::{LocalGraph, Ties};
pub use optimizer::{Optimizer, Steps};
pub use width::ranks;
use width::{Order, Prefix};

use crate::bits::Model;
use crate::problem::Problem;

/// The input's order stands unless another's predicted cost, in bits, is below this part of its
/// own. People's orders often have merits that the prediction does not see.
const INPUT_ADVANTAGE: f32 = 0.9;
/// How strongly a crossing keeps to the breadth-first order. See [`LocalGraph::greedy`].
const PULL: f32 = 1.0 / 32.0;

/// A settled order gets so many times the work of the first, and then up to so much more, unless
/// its predicted cost is so many bits that the frontier has no chance.
const LEAST_EFFORT: u64 = 40;
const MOST_EFFORT: u64 = 300_000_000;
const HOPELESS_COST: f32 = 48.0;

/// Steps that depend on the model alone. The work that goes into them is about that which they
/// are predicted to save.
pub fn settled(model: &Model) -> Steps {
    let mut optimizer = Optimizer::new(model);
    let least = LEAST_EFFORT * optimizer.work;
    while !optimizer.is_finished() {
        let (cost, work) = (optimizer.cost(), optimizer.work);
        let effort = if cost < HOPELESS_COST { (cost.exp2() as u64).min(MOST_EFFORT) } else { 0 };
        if work >= least + effort {
            break;
        }
        // The cost is not worth finding afresh after every small move.
        while optimizer.work <= work + work / 8 && !optimizer.is_finished() {
            optimizer.advance();
        }
    }
    optimizer.steps()
}

/// The items, in the best of a few orders that are cheap to find.
pub fn quick_order(problem: &Problem) -> Vec<u32> {
    let graph = &Graph::new(&problem.options, &problem.bounds, problem.item_count());
    let empty = Prefix::new(graph);
    let candidates = graph.localities(1).into_iter().flat_map(|is_local| {
        let local = LocalGraph::new(graph, is_local);
        let crossing = local.greedy(graph, &local.breadth_first(graph), PULL, Ties::Oldest);
        [
            (local.completed(local.as_numbered()), INPUT_ADVANTAGE),
            (local.completed(local.nested(graph, &crossing)), 1.0),
        ]
    });
    let orders = candidates.map(|(items, part)| (Order::new(graph, &empty, items), part));
    let costs = orders.map(|(order, part)| (part * order.cost(), order.items));
    costs.min_by(|one, other| one.0.total_cmp(&other.0)).unwrap_or_default().1
}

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
use crate::run::Halt;

/// The input's order stands unless another's predicted cost, in bits, is below this part of its
/// own. People's orders often have merits that the prediction does not see.
const INPUT_COST_FACTOR: f32 = 0.9;
/// How strongly a crossing keeps to the breadth-first order. See [`LocalGraph::greedy`].
const BREADTH_FIRST_PULL: f32 = 1.0 / 32.0;

/// The least work on a settled order, as a multiple of the work of the first order.
const SETTLING_WORK_FACTOR: u64 = 40;
/// The most work that it gets beyond that.
const MAX_EXTRA_SETTLING_WORK: u64 = 300_000_000;
/// With a predicted cost of this many bits the frontier has no chance, and the order gets no extra.
const HOPELESS_COST_BITS: f32 = 48.0;

/// Steps that depend on the model alone. The work that goes into them is about that which they
/// are predicted to save. After a halt they are no longer the settled ones.
pub fn settled(model: &Model, halt: &Halt) -> Steps {
    let mut optimizer = Optimizer::new(model);
    let least = SETTLING_WORK_FACTOR * optimizer.work;
    let goes_on = |optimizer: &Optimizer| !optimizer.is_finished() && halt.check().is_ok();
    while goes_on(&optimizer) {
        let (cost, work) = (optimizer.cost(), optimizer.work);
        let effort = if cost < HOPELESS_COST_BITS {
            (cost.exp2() as u64).min(MAX_EXTRA_SETTLING_WORK)
        } else {
            0
        };
        if work >= least + effort {
            break;
        }
        // The cost is not worth finding afresh after every small move.
        while optimizer.work <= work + work / 8 && goes_on(&optimizer) {
            optimizer.advance();
        }
    }
    optimizer.steps()
}

/// The items, in the best of a few orders that are cheap to find.
pub fn quick_order(problem: &Problem) -> Vec<u32> {
    let graph =
        &Graph::new(&problem.options, &problem.weights, &problem.bounds, problem.item_count());
    let empty = Prefix::new(graph);
    let candidates = graph.localities(1).into_iter().flat_map(|is_local| {
        let local = LocalGraph::new(graph, is_local);
        [(local.completed(local.as_numbered()), INPUT_COST_FACTOR), (cross(graph, &local), 1.0)]
    });
    let orders = candidates.map(|(items, part)| (Order::new(graph, &empty, items), part));
    let costs = orders.map(|(order, part)| (part * order.cost(), order.items));
    costs.min_by(|one, other| one.0.total_cmp(&other.0)).unwrap_or_default().1
}

/// All the items, with the local ones in order from one end of their graph to the other.
pub fn crossing(model: &Model, is_local: Vec<bool>) -> Vec<u32> {
    let graph = &Graph::new(&model.options, &model.weights, &model.bounds, model.item_count);
    cross(graph, &LocalGraph::new(graph, is_local))
}

fn cross(graph: &Graph, local: &LocalGraph) -> Vec<u32> {
    let items = local.greedy(graph, &local.breadth_first(graph), BREADTH_FIRST_PULL, Ties::Oldest);
    local.completed(local.nested(graph, &items))
}

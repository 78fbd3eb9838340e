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
use width::{Order, Prefix, ranks};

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

/// The problem with its items numbered from one end to the other, and its options likewise.
pub fn model(problem: &Problem) -> Model<'static> {
    let graph = Graph::new(&problem.options, &problem.bounds, problem.item_count());
    let (mut items, primaries) = (arrange(&graph), problem.primary_count());
    items.sort_by_key(|&item| item as usize >= primaries);
    let numbers = ranks(&items);

    // By their median primary items, an item's options lie close together, and hubs do not matter.
    let mut own = Vec::new();
    let key = |option: u32| {
        own.clear();
        own.extend(graph.items(option).filter(|&item| item < primaries).map(|item| numbers[item]));
        own.sort_unstable();
        [own[(own.len() - 1) / 2], own[0], own[own.len() - 1], option]
    };
    let mut keys = Vec::from_iter((0..problem.options.len() as u32).map(key));
    keys.sort_unstable();
    let origins = keys.into_iter().map(|[.., option]| option).collect();
    drop(graph);
    Model::arranged(problem, &numbers, origins)
}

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

fn arrange(graph: &Graph) -> Vec<u32> {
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

//! The cheapest solutions, as the shortest paths through all the layers.
//!
//! With the least cost of finishing from each state, a path is told by its *sidetracks*: the edges
//! at which it leaves the cheapest way on. Each path comes from a cheaper one, by one more sidetrack
//! after that one's last. This is Eppstein's order, with a plain queue.

use std::collections::BTreeSet;
use std::iter;

use super::array::Array;
use super::diagram::Diagram;
use super::step::Edge;
use crate::fast::goal::Sink;
use crate::run::memory::Budget;
use crate::run::{Flow, Halt};

const UNREACHABLE: i128 = i128::MAX;
/// What a path takes in the queue, and afterwards.
const PATH_BYTES: usize = 100;

/// A path, as its last sidetrack and the number of the path that has the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Detour {
    cost: i128,
    from: Option<(usize, usize)>,
}

struct Paths<'a> {
    /// In the order of their sources.
    edges: Array<Edge>,
    costs: &'a [i128],
    /// The least cost of finishing from each state.
    distances: Array<i128>,
}

/// Gives `sink` the `wanted` cheapest solutions, in order. The sum of the costs' magnitudes must be
/// below 2¹²⁵.
pub fn cheapest(
    diagram: &Diagram,
    (costs, wanted): (&[i128], usize),
    budget: &Budget,
    sink: Sink,
    halt: &Halt,
) -> Flow {
    let wanted = wanted.min(usize::try_from(&diagram.count).unwrap_or(usize::MAX));
    if wanted == 0 {
        return Ok(());
    }
    let mut memory = budget.reservation();
    memory.grow(wanted.saturating_mul(PATH_BYTES))?;
    let paths = Paths::new(diagram, costs, budget, halt)?;
    let mut queue = BTreeSet::from([Detour { cost: paths.distances[0], from: None }]);
    let mut done: Vec<Detour> = Vec::new();
    while let Some(detour) = queue.pop_first() {
        halt.check()?;
        let ancestry = iter::successors(detour.from, |&(path, _)| done[path].from);
        let mut sidetracks = Vec::from_iter(ancestry.map(|(_, edge)| edge));
        let (mut state, mut options) = (0, Vec::new());
        while let Some(best) = paths.best_edge(state) {
            let others = paths.edges_from(state).filter(|&edge| edge != best);
            for edge in others.filter(|_| sidetracks.is_empty()) {
                let cost = detour.cost + paths.through(edge) - paths.through(best);
                queue.insert(Detour { cost, from: Some((done.len(), edge)) });
                if done.len() + queue.len() >= wanted {
                    queue.pop_last();
                }
            }
            let sidetrack = sidetracks.pop_if(|edge| paths.edges[*edge].source == state);
            let Edge { target, option, .. } = paths.edges[sidetrack.unwrap_or(best)];
            options.extend((option != Edge::NO_OPTION).then_some(option));
            state = target;
        }
        sink(&options)?;
        done.push(detour);
    }
    Ok(())
}

impl<'a> Paths<'a> {
    fn new(diagram: &Diagram, costs: &'a [i128], budget: &Budget, halt: &Halt) -> Flow<Self> {
        let (edges, last) = diagram.all_edges(halt)?;
        let mut paths = Self { edges, costs, distances: Array::zeros(last + 1, budget)? };
        paths.distances[..last].fill(UNREACHABLE);
        for edge in (0..paths.edges.len()).rev() {
            let (source, cost) = (paths.edges[edge].source as usize, paths.through(edge));
            paths.distances[source] = paths.distances[source].min(cost);
        }
        Ok(paths)
    }

    /// The least cost of finishing by way of an edge.
    fn through(&self, edge: usize) -> i128 {
        let Edge { target, option, .. } = self.edges[edge];
        match self.distances[target as usize] {
            UNREACHABLE => UNREACHABLE,
            distance => distance + self.costs.get(option as usize).unwrap_or(&0),
        }
    }

    /// Those by which a solution can be finished.
    fn edges_from(&self, state: u32) -> impl Iterator<Item = usize> {
        let first = self.edges.partition_point(|edge| edge.source < state);
        let own = (first..self.edges.len()).take_while(move |&at| self.edges[at].source == state);
        own.filter(|&edge| self.through(edge) != UNREACHABLE)
    }

    fn best_edge(&self, state: u32) -> Option<usize> {
        self.edges_from(state).min_by_key(|&edge| self.through(edge))
    }
}

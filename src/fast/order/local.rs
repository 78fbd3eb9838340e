//! Orders that cross the graph from one end to the other.
//!
//! Distances between far-apart items give each item a coordinate, and a greedy rule follows it.
//! Every connected component is treated at once, in time nearly linear in the input.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use super::width::ranks;
use crate::fast::union_find::UnionFind;
use crate::problem::Lists;

const UNREACHED: u32 = u32::MAX;

/// The graph without its hubs.
pub struct LocalGraph {
    is_local: Vec<bool>,
    /// The items that decide options: the local ones, but a secondary item only if it is in an
    /// option with no local primary item.
    leads: Vec<bool>,
    /// The leading items of each connected component.
    components: Lists<u32>,
    /// Each item's distance from the first of its component.
    depths: Vec<u32>,
}

/// Which of equally good items comes next, by when an option of theirs was last decided.
#[derive(Clone, Copy)]
pub enum Ties {
    Oldest,
    Newest,
}

/// Breadth-first searches, one in each component.
struct Flood {
    distances: Vec<u32>,
    is_crossed: Vec<bool>,
    queue: Vec<u32>,
}

impl Flood {
    fn new(graph: &Graph) -> Self {
        let distances = vec![UNREACHED; graph.item_count()];
        Self { distances, is_crossed: vec![false; graph.options.len()], queue: Vec::new() }
    }

    /// Returns the items that it reaches, nearest first.
    fn spread(&mut self, graph: &Graph, is_local: &[bool], source: usize) -> &[u32] {
        self.queue.clear();
        self.queue.push(source as u32);
        self.distances[source] = 0;
        let mut next = 0;
        while let Some(&item) = self.queue.get(next) {
            let distance = self.distances[item as usize] + 1;
            for &option in &graph.options_of[item as usize] {
                if !std::mem::replace(&mut self.is_crossed[option as usize], true) {
                    for other in graph.items(option) {
                        if self.distances[other] == UNREACHED && is_local[other] {
                            self.distances[other] = distance;
                            self.queue.push(other as u32);
                        }
                    }
                }
            }
            next += 1;
        }
        &self.queue
    }
}

impl LocalGraph {
    pub fn new(graph: &Graph, is_local: Vec<bool>) -> Self {
        let primaries = graph.bounds.len();
        let can_lead = |item: usize| is_local[item] && !graph.is_passive[item];
        let mut leads =
            Vec::from_iter((0..is_local.len()).map(|item| item < primaries && can_lead(item)));
        for items in (0..graph.options.len() as u32).map(|option| graph.items(option)) {
            if !items.clone().any(|item| item < primaries && leads[item]) {
                items.for_each(|item| leads[item] = can_lead(item));
            }
        }
        let (mut flood, mut components) = (Flood::new(graph), Lists::default());
        for item in (0..graph.item_count()).filter(|&item| leads[item]) {
            if flood.distances[item] == UNREACHED {
                let reached = flood.spread(graph, &is_local, item).iter().copied();
                components.push(reached.filter(|&item| leads[item as usize]));
            }
        }
        Self { is_local, leads, components, depths: flood.distances }
    }

    /// Each item's distance from the item of its component that `remoteness` puts highest. Of
    /// equals that is one with the fewest options, such as a corner.
    pub fn distances(&self, graph: &Graph, remoteness: impl Fn(usize) -> u32) -> Vec<u32> {
        let mut flood = Flood::new(graph);
        for component in self.components.iter() {
            let items = component.iter().map(|&item| item as usize);
            if let Some(pivot) =
                items.max_by_key(|&item| (remoteness(item), Reverse(graph.size(item))))
            {
                flood.spread(graph, &self.is_local, pivot);
            }
        }
        flood.distances
    }

    /// The leading items, in breadth-first order from the rim of each component.
    pub fn breadth_first(&self, graph: &Graph) -> Vec<u32> {
        let (mut flood, mut items) = (Flood::new(graph), Vec::new());
        for component in self.components.iter() {
            let rim = component.iter().copied().max_by_key(|&item| {
                (self.depths[item as usize], Reverse(graph.size(item as usize)))
            });
            let reached = flood.spread(graph, &self.is_local, rim.unwrap_or(0) as usize);
            items.extend(reached.iter().filter(|&&item| self.leads[item as usize]));
        }
        items
    }

    /// Moves each coordinate to the mean of its neighbours'. Done often, this straightens the lines
    /// of equal coordinates, which tend to those of the Fiedler vector.
    pub fn smooth(&self, graph: &Graph, coordinates: &mut [f64]) {
        let mean = |option| {
            let local = graph.items(option).filter(|&item| self.is_local[item]);
            let (sum, count) =
                local.fold((0.0, 0), |(sum, count), item| (sum + coordinates[item], count + 1));
            sum / f64::from(count.max(1))
        };
        let means = Vec::from_iter((0..graph.options.len() as u32).map(mean));
        for (coordinate, options) in coordinates.iter_mut().zip(graph.options_of.iter()) {
            let sum: f64 = options.iter().map(|&option| means[option as usize]).sum();
            *coordinate = sum / options.len().max(1) as f64;
        }
    }

    /// The leading items by their coordinates.
    pub fn sorted(&self, coordinates: &[f64]) -> Vec<u32> {
        let mut items = self.components.values().to_vec();
        items.sort_by(|&one, &other| {
            coordinates[one as usize].total_cmp(&coordinates[other as usize])
        });
        items
    }

    /// Sloan's rule: of the items on the frontier, the next is the one with the fewest undecided
    /// options. Each place further down in `guide` counts as `pull` times a typical item's options.
    pub fn greedy(&self, graph: &Graph, guide: &[u32], pull: f32, ties: Ties) -> Vec<u32> {
        let pull = pull * graph.mean_size();
        let (mut scores, mut waiting) = (vec![0; graph.item_count()], self.leads.clone());
        for (place, &item) in guide.iter().enumerate() {
            scores[item as usize] =
                (graph.size(item as usize) + (pull * place as f32) as usize) as u32;
        }
        let mut is_decided = vec![false; graph.options.len()];
        let mut touched_at = vec![0; graph.item_count()];
        let (mut items, mut queue, mut touched) = (Vec::new(), BinaryHeap::new(), Vec::new());
        let mut starts = guide.iter().copied();
        let places = ranks(&self.completed(guide.to_vec()));
        // An item is queued again whenever its score falls, so all but its first turn are stale.
        while let Some(item) =
            queue.pop().map(|Reverse((_, _, _, item))| item).or_else(|| starts.next())
        {
            if !std::mem::take(&mut waiting[item as usize]) {
                continue;
            }
            items.push(item);
            let now = items.len() as u32;
            for &option in &graph.options_of[item as usize] {
                if !std::mem::replace(&mut is_decided[option as usize], true) {
                    for other in graph.items(option).filter(|&other| waiting[other]) {
                        scores[other] -= 1;
                        if std::mem::replace(&mut touched_at[other], now) != now {
                            touched.push(other);
                        }
                    }
                }
            }
            let now = match ties {
                Ties::Oldest => now,
                Ties::Newest => !now,
            };
            queue.extend(
                touched
                    .drain(..)
                    .map(|item| Reverse((scores[item], now, places[item], item as u32))),
            );
        }
        items
    }

    /// Rearranges the leading items so that whenever the undecided options fall into parts, each
    /// part is finished before the next is begun, the smallest first.
    pub fn nested(&self, graph: &Graph, items: &[u32]) -> Vec<u32> {
        let mut is_decided = vec![false; graph.options.len()];
        let mut decided_by = Lists::with_capacity(items.len(), graph.options.len());
        for &item in items {
            let options = graph.options_of[item as usize].iter().copied();
            decided_by.push(
                options
                    .filter(|&option| !std::mem::replace(&mut is_decided[option as usize], true)),
            );
        }
        // Going backwards, the parts only ever join. Each has its items in a linked list.
        let mut parts = UnionFind::new(graph.item_count());
        let mut chains = vec![Chain::default(); graph.item_count()];
        let (mut links, mut joined) = (vec![0; graph.item_count()], Vec::new());
        for (position, &item) in items.iter().enumerate().rev() {
            let entries = decided_by[position].iter().flat_map(|&option| graph.items(option));
            let mut part = parts.find(item as usize);
            joined.push(std::mem::take(&mut chains[part]));
            for other in entries.filter(|&other| self.is_local[other]) {
                let other = parts.find(other);
                if other != part {
                    joined.push(std::mem::take(&mut chains[other]));
                    parts.unite(part, other);
                    part = part.min(other);
                }
            }
            joined.retain(|chain| chain.len > 0);
            joined.sort_by_key(|chain| chain.len);
            let own = Chain { len: 1, first: item, last: item };
            chains[part] = joined.drain(..).fold(own, |chain, next| {
                links[chain.last as usize] = next.first;
                Chain { len: chain.len + next.len, first: chain.first, last: next.last }
            });
        }
        chains.retain(|chain| chain.len > 0);
        chains.sort_by_key(|chain| chain.len);
        let members = |chain: &Chain| {
            std::iter::successors(Some(chain.first), |&item| Some(links[item as usize]))
                .take(chain.len as usize)
        };
        chains.iter().flat_map(members).collect()
    }

    /// Appends the items that do not lead.
    pub fn completed(&self, mut items: Vec<u32>) -> Vec<u32> {
        items.extend((0..self.leads.len() as u32).filter(|&item| !self.leads[item as usize]));
        items
    }

    /// The leading items as they are numbered.
    pub fn as_numbered(&self) -> Vec<u32> {
        (0..self.leads.len() as u32).filter(|&item| self.leads[item as usize]).collect()
    }
}

#[derive(Clone, Copy, Default)]
struct Chain {
    len: u32,
    first: u32,
    last: u32,
}

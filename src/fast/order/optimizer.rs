//! The search for a narrow order. It can be paused, and the best order so far only gets better.
//!
//! What it finds depends on the model and on the work that it is given, and on nothing else.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::graph::Graph;
use super::local::{LocalGraph, Ties};
use super::sift::{Sifter, WORTHWHILE_BITS};
use super::width::{Order, Prefix, ranks};
use crate::bits::Model;
use crate::problem::Lists;

/// Roughly the cycles that one pass over the graph takes, for each entry and for each item.
const ORDER_ENTRY_CYCLES: u64 = 4;
const ORDER_ITEM_CYCLES: u64 = 16;
/// A candidate is sifted if it is within this many bits of the best that was not yet sifted.
const PROMISING_BITS: f32 = 0.5;
/// The search ends after this many candidates in a row have brought nothing.
const VAIN_CANDIDATES: u32 = 200;
/// The most work that smoothing one candidate may take, since it cannot be paused.
const MAX_SMOOTHING_WORK: u64 = 1 << 28;
/// Each time this many candidates have been made, one order is sifted: by turns the best of all, and the best of
/// those that are new.
const CANDIDATES_PER_SIFTING: u32 = 24;

pub struct Optimizer<'a> {
    graph: Graph<'a>,
    empty: Prefix,
    /// One for each guess at the hubs. The one that gave the best candidate comes first.
    locals: Vec<LocalGraph>,
    best: Order,
    /// The cost of the best candidate before it was sifted.
    unsifted: f32,
    /// The best candidate since the last sifting, and how many there have been.
    pending: Option<Order>,
    candidates: u32,
    sifter: Option<Sifter>,
    rng: ChaCha8Rng,
    /// The cost after the last worthwhile gain, and the number of candidates by then.
    record: (f32, u32),
    /// The work of one pass over the graph.
    pass: u64,
    pub work: u64,
}

/// The options in groups, of each of which a solution has at most one.
pub struct Steps {
    pub options: Lists<u32>,
    /// The predicted width before each step.
    pub widths: Vec<f32>,
}

impl<'a> Optimizer<'a> {
    /// Begins with the model's own order of the items.
    pub fn new(model: &'a Model) -> Self {
        let graph = Graph::new(&model.options, &model.weights, &model.bounds, model.item_count);
        let (empty, entries) = (Prefix::new(&graph), model.options.values().len() as u64);
        let best = Order::new(&graph, &empty, (0..model.item_count as u32).collect());
        let pass = ORDER_ENTRY_CYCLES * entries + ORDER_ITEM_CYCLES * model.item_count as u64 + 200;
        Self {
            graph,
            empty,
            locals: Vec::new(),
            best,
            unsifted: f32::INFINITY,
            pending: None,
            candidates: 0,
            sifter: None,
            rng: ChaCha8Rng::seed_from_u64(0),
            record: (f32::INFINITY, 0),
            pass,
            work: 6 * pass,
        }
    }

    /// The predicted logarithm of the number of states in all the best order's layers.
    pub fn cost(&self) -> f32 {
        self.best.cost()
    }

    pub fn is_finished(&self) -> bool {
        self.candidates >= self.record.1 + VAIN_CANDIDATES
    }

    /// Makes a candidate, or refines the last one a little.
    pub fn advance(&mut self) {
        if let Some(sifter) = &mut self.sifter {
            let move_cost = 2 * self.pass / self.graph.item_count().max(1) as u64;
            match sifter.advance(&self.graph, &self.empty) {
                Some(moves) => self.work += moves as u64 * move_cost,
                None => {
                    self.best.splice(&sifter.order);
                    self.sifter = None;
                }
            }
        } else if self.locals.is_empty() {
            let local = |is_local| LocalGraph::new(&self.graph, is_local);
            self.locals = self.graph.localities(2).into_iter().map(local).collect();
            self.work += 8 * self.pass;
            (0..self.locals.len())
                .for_each(|local| self.consider(local, &self.locals[local].as_numbered()));
        } else {
            let local =
                if self.rng.random() { 0 } else { self.rng.random_range(0..self.locals.len()) };
            let items = self.candidate(local);
            self.consider(local, &items);
            self.candidates += 1;
            if self.cost() < self.record.0 - WORTHWHILE_BITS {
                self.record = (self.cost(), self.candidates);
            }
            if self.candidates.is_multiple_of(CANDIDATES_PER_SIFTING) {
                let is_promising = |order: &Order| order.cost() < self.unsifted + PROMISING_BITS;
                let order = match self.candidates.is_multiple_of(2 * CANDIDATES_PER_SIFTING) {
                    true => self.pending.take().filter(is_promising),
                    false => Some(self.best.clone()),
                };
                self.sifter = order.map(|order| Sifter::new(order, &self.empty));
            }
        }
    }

    /// A crossing away from one far item, perhaps towards another, by a rule picked at random.
    fn candidate(&mut self, local: usize) -> Vec<u32> {
        let (graph, local, rng) = (&self.graph, &self.locals[local], &mut self.rng);
        let lots = Vec::from_iter((0..graph.item_count()).map(|_| rng.random::<u32>()));
        let mut from = local.distances(graph, |item| lots[item]);
        if rng.random_ratio(7, 8) {
            from = local.distances(graph, |item| from[item]);
        }
        // Each further pivot is as far as can be from those before it.
        let (mut nearest, mut to) = (from.clone(), vec![0; from.len()]);
        let pivots = [0, 1, 1, 1, 2, 3][rng.random_range(0..6)];
        for _ in 0..pivots {
            to = local.distances(graph, |item| nearest[item]);
            nearest.iter_mut().zip(&to).for_each(|(nearest, &to)| *nearest = to.min(*nearest));
        }
        let mut coordinates =
            Vec::from_iter(from.iter().zip(to).map(|(&from, to)| f64::from(from) - f64::from(to)));
        let smoothings =
            [0, 2, 8, 32, 96][rng.random_range(0..5)].min(MAX_SMOOTHING_WORK / self.pass);
        (0..smoothings).for_each(|_| local.smooth(graph, &mut coordinates));
        self.work += (14 + 2 * pivots + smoothings) * self.pass;
        let guide = local.sorted(&coordinates);
        let pull = 1.0 / rng.random_range(1.5..16.0f32).powi(2);
        let items = match rng.random_range(0..8) {
            0 | 1 => guide,
            2 => local.greedy(graph, &guide, 0.0, Ties::Oldest),
            3 => local.greedy(graph, &guide, 0.0, Ties::Newest),
            _ => local.greedy(graph, &guide, pull, Ties::Oldest),
        };
        // A tree may be better crossed from its leaves than from its root.
        match rng.random_ratio(1, 3) {
            true => local.nested(graph, &items).into_iter().rev().collect(),
            false => items,
        }
    }

    fn consider(&mut self, local: usize, items: &[u32]) {
        let items = self.locals[local].completed(self.locals[local].nested(&self.graph, items));
        let order = Order::new(&self.graph, &self.empty, items);
        let cost = order.cost();
        self.work += 10 * self.pass;
        self.best.splice(&order);
        self.graft(&order);
        if cost < self.unsifted {
            self.locals.swap(0, local);
            self.unsifted = cost;
        }
        if self.pending.as_ref().is_none_or(|pending| cost < pending.cost()) {
            self.pending = Some(order);
        }
    }

    /// Cuts the best order into stretches, and arranges each as `other` does where that is better.
    fn graft(&mut self, other: &Order) {
        let (mut items, ranks) = (self.best.items.clone(), ranks(&other.items));
        let longest = (items.len() >> self.rng.random_range(0..6)).max(8);
        let mut rest = &mut items[..];
        while let Some(stretch) =
            rest.split_off_mut(..self.rng.random_range(1..longest).min(rest.len().max(1)))
        {
            stretch.sort_unstable_by_key(|&item| ranks[item as usize]);
        }
        self.best.splice(&Order::new(&self.graph, &self.empty, items));
        self.work += 6 * self.pass;
    }

    /// The steps of the best order. Each option is decided with its first item, in one step with
    /// the others there whose first exclusive item is the same.
    pub fn steps(&mut self) -> Steps {
        let (graph, ranks) = (&self.graph, ranks(&self.best.items));
        let key = |option: u32| {
            let entries = graph.options[option as usize].iter();
            let exclusive = entries.filter(|entry| graph.is_exclusive(entry));
            let ranks_of_all =
                graph.items(option).filter(|&item| !graph.is_passive[item]).map(|item| ranks[item]);
            let group = exclusive.map(|entry| ranks[entry.item.index()]).min();
            (ranks_of_all.clone().min(), group, ranks_of_all.max(), option)
        };
        let mut keys = Vec::from_iter((0..graph.options.len() as u32).map(key));
        keys.sort_unstable();
        let (mut steps, mut prefix) =
            (Steps { options: Lists::default(), widths: Vec::new() }, self.empty.clone());
        for group in
            keys.chunk_by(|one, next| (one.0, one.1) == (next.0, next.1) && one.1.is_some())
        {
            steps.widths.push(prefix.width());
            steps.options.push(
                group.iter().map(|key| key.3).inspect(|&option| prefix.decide(graph, option)),
            );
        }
        self.work += 20 * self.pass;
        steps
    }
}

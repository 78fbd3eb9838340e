//! The pass that counts: each state of a layer has the number of ways to reach it.
//!
//! Where a layer has a single state, what came before and what comes after are independent. If its
//! count is large it is set aside as a factor, so that the later counts stay short.

use super::counts::Counts;
use super::diagram::{Diagram, Factor, LayerSize};
use super::layers::{Automaton, Layers};
use crate::run::memory::{Budget, OutOfMemory};

/// A count is set aside once it has this many bits.
const FACTOR_BITS: u64 = 32;

pub struct Scan {
    pub layers: Layers,
    sources: Counts,
    targets: Counts,
    /// The last factor is still open, unless the scan is finished.
    factors: Vec<Factor>,
    /// Those of the finished steps.
    pub sizes: Vec<LayerSize>,
    size: LayerSize,
}

impl Scan {
    pub fn new(automaton: &Automaton, budget: &Budget) -> Result<Self, OutOfMemory> {
        let start = vec![0; automaton.fields.words];
        Ok(Self {
            layers: Layers::new(automaton, 0, &start, budget)?,
            sources: Counts::one(1, budget)?,
            targets: Counts::zeros(0, 1, budget)?,
            factors: vec![Factor { steps: 0..0, start, count: 1u8.into() }],
            sizes: Vec::new(),
            size: LayerSize::default(),
        })
    }

    /// Does a batch of work, and returns how much that was. It must not be finished.
    pub fn advance(&mut self, automaton: &Automaton, budget: &Budget) -> Result<u64, OutOfMemory> {
        let (sources, before) = (self.layers.source_count(), self.layers.work);
        let (edges, targets) = self.layers.advance(automaton)?;
        self.targets.grow_to(targets)?;
        self.targets.add_forward(&mut self.sources, edges)?;
        let edges = edges.len();
        let mut work = self.layers.work - before + (3 * edges * self.targets.limbs) as u64;
        self.size =
            LayerSize { sources, edges: self.size.edges + edges, work: self.size.work + work };
        if self.layers.finish_step() {
            work += automaton.setup_cost(self.sizes.len());
            self.sizes.push(std::mem::take(&mut self.size));
            std::mem::swap(&mut self.sources, &mut self.targets);
            self.targets.clear();
            if targets <= 1 {
                self.close_factor(automaton, budget)?;
            }
        }
        Ok(work)
    }

    fn close_factor(&mut self, automaton: &Automaton, budget: &Budget) -> Result<(), OutOfMemory> {
        let end = self.layers.number;
        self.sources.grow_to(1)?;
        let count = self.sources.get(0);
        let is_factor = count.bits() >= FACTOR_BITS && !self.is_finished(automaton);
        if let Some(factor) = self.factors.last_mut() {
            (factor.steps.end, factor.count) = (end, count);
        }
        if is_factor {
            self.factors.push(Factor {
                steps: end..end,
                start: self.layers.sources.to_vec(),
                count: 1u8.into(),
            });
            (self.sources, self.targets) = (Counts::one(1, budget)?, Counts::zeros(0, 1, budget)?);
        }
        Ok(())
    }

    pub fn is_finished(&self, automaton: &Automaton) -> bool {
        self.layers.number == automaton.steps.len() || self.layers.sources.is_empty()
    }

    /// The scan must be finished. Its layers' memory is given back.
    pub fn into_diagram<'a>(self, automaton: Automaton<'a>, budget: &Budget) -> Diagram<'a> {
        Diagram::new(automaton, self.factors, self.sizes, budget)
    }

    /// The number of ways to reach a typical state of the present layer, up to a million.
    pub fn merging(&self) -> f64 {
        let len = self.layers.source_count();
        let samples = (0..8).filter(|_| len > 0).map(|eighth| self.sources.get(eighth * len / 8));
        samples
            .map(|count| f64::from(count.try_into().unwrap_or(u32::MAX).min(1 << 20)))
            .sum::<f64>()
            / 8.0
    }
}

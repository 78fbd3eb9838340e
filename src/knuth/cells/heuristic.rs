//! The three ways in which SSMCC weighs items. The least degree ÷ weight wins.
//!
//! The arithmetic is in 32-bit floats, step for step as in the originals, since a different
//! rounding would choose a different item.

use super::trace::{Event, ItemStats};
use crate::knuth::observer::Watch;
use crate::knuth::setup::Setup;
use crate::problem::Item;

/// Weights are scaled down when one reaches this, and scores are capped near it.
pub const DANGEROUS: f32 = 1e32;

pub trait Heuristic {
    /// How many fields the original sets aside in each primary item.
    const FIELDS: u64 = 1;
    /// The heading of the final `stats`.
    const HEADING: &str = "Final weights:";

    fn new(setup: Setup) -> Self;

    /// `None` for every item, or for none.
    fn weight(&self, _item: Item) -> Option<f32> {
        None
    }

    /// An option of `branched` was included, and `culprit`, if any, ran out of options.
    fn learn<const TRACE: bool>(
        &mut self,
        _branched: Item,
        _culprit: Option<Item>,
        _watch: &mut Watch<TRACE>,
    ) {
    }

    fn stats(&self, _item: Item) -> Option<ItemStats> {
        None
    }
}

pub struct SmallestDegree;

impl Heuristic for SmallestDegree {
    fn new(_: Setup) -> Self {
        Self
    }
}

/// An item gains weight whenever it runs out of options.
pub struct Weights {
    weights: Vec<f32>,
    item_count: u64,
    untouched: f32,
    record: f32,
    step: f32,
    growth: f32,
}

impl Heuristic for Weights {
    fn new(Setup { problem, flags, .. }: Setup) -> Self {
        Self {
            weights: vec![1.0; problem.primary_count()],
            item_count: problem.item_count() as u64,
            untouched: 1.0,
            record: 1.0,
            step: flags.weight_step.unwrap_or(1.0),
            growth: flags.weight_growth.unwrap_or(1.0),
        }
    }

    fn weight(&self, item: Item) -> Option<f32> {
        Some(self.weights[item.index()])
    }

    #[inline(always)]
    fn learn<const TRACE: bool>(
        &mut self,
        _: Item,
        culprit: Option<Item>,
        watch: &mut Watch<TRACE>,
    ) {
        let Some(item) = culprit else { return };
        watch.meter.charge_choice(2);
        self.weights[item.index()] += self.step;
        let weight = self.weights[item.index()];
        if TRACE && weight > self.record {
            self.record = weight;
            watch.trace(Event::RecordWeight { item, weight });
        }
        watch.trace(Event::Bumped { item, weight });
        self.step *= self.growth;
        if weight >= DANGEROUS {
            let shrink = |weight: f32| (weight * 1e-20).max(1e-30);
            self.weights.iter_mut().for_each(|weight| *weight = shrink(*weight));
            (self.step, self.untouched) = (shrink(self.step), shrink(self.untouched));
            watch.meter.charge_choice(self.item_count + 2 * self.weights.len() as u64);
        }
    }

    fn stats(&self, item: Item) -> Option<ItemStats> {
        (self.weights[item.index()] != self.untouched)
            .then(|| ItemStats::Weight(self.weights[item.index()]))
    }
}

#[derive(Clone, Copy)]
struct Record {
    rate: f32,
    trials: f32,
}

/// An item weighs the share of its options that failed at once.
pub struct FailureRate(Vec<Record>);

impl Heuristic for FailureRate {
    const FIELDS: u64 = 2;
    const HEADING: &str = "Final primary item stats:";

    fn new(setup: Setup) -> Self {
        Self(vec![Record { rate: 0.5, trials: 1.0 }; setup.problem.primary_count()])
    }

    fn weight(&self, item: Item) -> Option<f32> {
        Some(self.0[item.index()].rate)
    }

    #[inline(always)]
    fn learn<const TRACE: bool>(
        &mut self,
        branched: Item,
        culprit: Option<Item>,
        watch: &mut Watch<TRACE>,
    ) {
        watch.meter.charge(4);
        let Record { rate, trials } = &mut self.0[branched.index()];
        *trials += 1.0;
        if culprit.is_some() {
            // C promotes this one expression to double.
            *rate = (f64::from(*rate) + (1.0 - f64::from(*rate)) / f64::from(*trials)) as f32;
        } else {
            *rate -= *rate / *trials;
        }
    }

    fn stats(&self, item: Item) -> Option<ItemStats> {
        let Record { rate, trials } = self.0[item.index()];
        (trials != 1.0).then_some(ItemStats::FailureRate { rate, trials })
    }
}

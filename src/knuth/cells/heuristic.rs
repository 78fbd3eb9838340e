//! The ways in which the programs weigh items. The least degree ÷ weight wins.
//!
//! The arithmetic is in 32-bit floats, step for step as in the originals, since a different
//! rounding would choose a different item.

use super::trace::{Event, ItemStats};
use crate::bits::LANES;
use crate::knuth::observer::Watch;
use crate::knuth::setup::Setup;
use crate::problem::Item;

/// Weights are scaled down when one reaches this, and scores are capped near it.
pub const DANGEROUS: f32 = 1e32;

#[inline(always)]
pub fn score(degree: i32, weight: f32) -> f32 {
    let score = degree as f32 / weight;
    if score < 2.0 * DANGEROUS { score } else { DANGEROUS }
}

/// What came of a branch.
#[derive(Clone, Copy)]
pub struct Trial {
    /// The item that was branched on, unless the option was excluded or was not chosen by a scan.
    pub included_for: Option<Item>,
    pub is_inclusion: bool,
    /// The item that ran out of options, if one did.
    pub culprit: Option<Item>,
}

pub trait Heuristic {
    /// The fields that the original keeps for it in each primary item.
    const FIELDS: u64;
    /// The mems for reading an item's weight.
    const WEIGHT_MEMS: u64 = 1;
    /// The line above the final `stats`.
    const HEADING: &str = "Final weights:";

    fn new(setup: Setup) -> Self;

    /// One for each primary item, padded to whole vectors.
    fn weights(&self) -> Option<&[f32]>;

    fn weight(&self, item: Item) -> Option<f32> {
        self.weights().map(|weights| weights[item.index()])
    }

    fn learn<const TRACE: bool>(&mut self, trial: Trial, watch: &mut Watch<TRACE>);

    /// What has been learnt about an item, and whether that is anything.
    fn stats(&self, item: Item) -> Option<(ItemStats, bool)>;
}

const RATES_HEADING: &str = "Final primary item stats:";

fn for_each_item<T: Clone>(setup: Setup, value: T) -> Vec<T> {
    vec![value; setup.problem.primary_count().next_multiple_of(LANES)]
}

pub struct SmallestDegree;

impl Heuristic for SmallestDegree {
    const FIELDS: u64 = 0;
    const WEIGHT_MEMS: u64 = 0;

    fn new(_: Setup) -> Self {
        Self
    }

    #[inline(always)]
    fn weights(&self) -> Option<&[f32]> {
        None
    }

    #[inline(always)]
    fn learn<const TRACE: bool>(&mut self, _: Trial, _: &mut Watch<TRACE>) {}

    fn stats(&self, _: Item) -> Option<(ItemStats, bool)> {
        None
    }
}

/// An item gains weight whenever an inclusion leaves it too few options.
pub struct Weights {
    weights: Vec<f32>,
    rescaling_mems: u64,
    untouched: f32,
    record: f32,
    step: f32,
    growth: f32,
}

impl Heuristic for Weights {
    const FIELDS: u64 = 1;

    fn new(setup @ Setup { problem, flags, .. }: Setup) -> Self {
        Self {
            weights: for_each_item(setup, 1.0),
            rescaling_mems: (problem.item_count() + 2 * problem.primary_count()) as u64,
            untouched: 1.0,
            record: 1.0,
            step: flags.weight_step.unwrap_or(1.0),
            growth: flags.weight_growth.unwrap_or(1.0),
        }
    }

    #[inline(always)]
    fn weights(&self) -> Option<&[f32]> {
        Some(&self.weights)
    }

    #[inline(always)]
    fn learn<const TRACE: bool>(&mut self, trial: Trial, watch: &mut Watch<TRACE>) {
        let Trial { is_inclusion: true, culprit: Some(item), .. } = trial else { return };
        watch.meter.charge_choice(2);
        self.weights[item.index()] += self.step;
        let weight = self.weights[item.index()];
        if TRACE && weight > self.record {
            self.record = weight;
            watch.trace(Event::RecordWeight { item, weight });
        }
        watch.trace(Event::Bumped { item, stats: ItemStats::Weight(weight) });
        self.step *= self.growth;
        if weight >= DANGEROUS {
            let shrink = |weight: &mut f32| *weight = (*weight * 1e-20).max(1e-30);
            self.weights.iter_mut().chain([&mut self.step, &mut self.untouched]).for_each(shrink);
            watch.meter.charge_choice(self.rescaling_mems);
        }
    }

    fn stats(&self, item: Item) -> Option<(ItemStats, bool)> {
        let weight = self.weights[item.index()];
        Some((ItemStats::Weight(weight), weight != self.untouched))
    }
}

/// An item weighs the share of its inclusions that failed at once, as a running average.
pub struct FailureRates {
    rates: Vec<f32>,
    trials: Vec<f32>,
}

impl Heuristic for FailureRates {
    const FIELDS: u64 = 2;
    const HEADING: &str = RATES_HEADING;

    fn new(setup: Setup) -> Self {
        Self { rates: for_each_item(setup, 0.5), trials: for_each_item(setup, 1.0) }
    }

    #[inline(always)]
    fn weights(&self) -> Option<&[f32]> {
        Some(&self.rates)
    }

    #[inline(always)]
    fn learn<const TRACE: bool>(&mut self, trial: Trial, watch: &mut Watch<TRACE>) {
        let Some(Item(item)) = trial.included_for else { return };
        watch.meter.charge(4);
        let (rate, trials) = (&mut self.rates[item as usize], &mut self.trials[item as usize]);
        *trials += 1.0;
        if trial.culprit.is_some() {
            // C promotes this one expression to double.
            *rate = (f64::from(*rate) + (1.0 - f64::from(*rate)) / f64::from(*trials)) as f32;
        } else {
            *rate -= *rate / *trials;
        }
    }

    fn stats(&self, item: Item) -> Option<(ItemStats, bool)> {
        let (rate, trials) = (self.rates[item.index()], self.trials[item.index()]);
        Some((ItemStats::FailureRate { rate, trials }, trials != 1.0))
    }
}

/// XCCDC's weights are whole numbers, and grow after an exclusion too.
pub struct WipeoutCounts {
    counts: Vec<u64>,
    weights: Vec<f32>,
}

impl Heuristic for WipeoutCounts {
    const FIELDS: u64 = 1;

    fn new(setup: Setup) -> Self {
        Self { counts: for_each_item(setup, 1), weights: for_each_item(setup, 1.0) }
    }

    #[inline(always)]
    fn weights(&self) -> Option<&[f32]> {
        Some(&self.weights)
    }

    fn learn<const TRACE: bool>(&mut self, trial: Trial, watch: &mut Watch<TRACE>) {
        let Some(item) = trial.culprit else { return };
        watch.meter.charge_choice(2);
        let count = &mut self.counts[item.index()];
        *count += 1;
        self.weights[item.index()] = *count as f32;
        watch.trace(Event::Bumped { item, stats: ItemStats::Wipeouts(*count) });
    }

    fn stats(&self, item: Item) -> Option<(ItemStats, bool)> {
        let count = self.counts[item.index()];
        Some((ItemStats::Wipeouts(count), count != 1))
    }
}

/// XCCDC's failure rate is a quotient of counts: (failures + ½) ÷ (inclusions + 1).
pub struct FailureCounts {
    /// The failures and the inclusions of each item.
    counts: Vec<(u64, u64)>,
    rates: Vec<f32>,
}

impl Heuristic for FailureCounts {
    const FIELDS: u64 = 2;
    const WEIGHT_MEMS: u64 = 2;
    const HEADING: &str = RATES_HEADING;

    fn new(setup: Setup) -> Self {
        Self { counts: for_each_item(setup, (0, 0)), rates: for_each_item(setup, 0.5) }
    }

    #[inline(always)]
    fn weights(&self) -> Option<&[f32]> {
        Some(&self.rates)
    }

    fn learn<const TRACE: bool>(&mut self, trial: Trial, watch: &mut Watch<TRACE>) {
        let failed = u64::from(trial.culprit.is_some());
        watch.meter.charge_choice(if trial.is_inclusion { 2 + 2 * failed } else { 0 });
        let Some(item) = trial.included_for else { return };
        let (failures, inclusions) = &mut self.counts[item.index()];
        (*failures, *inclusions) = (*failures + failed, *inclusions + 1);
        self.rates[item.index()] = (*failures as f32 + 0.5) / (*inclusions + 1) as f32;
    }

    fn stats(&self, item: Item) -> Option<(ItemStats, bool)> {
        let (failures, inclusions) = self.counts[item.index()];
        Some((ItemStats::Failures { failures, inclusions }, inclusions > 0))
    }
}

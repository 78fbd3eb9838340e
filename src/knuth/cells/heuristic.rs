//! The ways in which the programs weigh items. The least degree ÷ weight wins.
//!
//! The arithmetic is in 32-bit floats, step for step as in the originals, since a different
//! rounding would choose a different item.

use std::convert::identity;

use super::trace::{Event, ItemStats};
use crate::bits::LANES;
use crate::knuth::observer::Watch;
use crate::knuth::setup::Setup;
use crate::knuth::snapshot::{Learnt, has_room};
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

    /// All of it, for a snapshot of a problem with so many primary `items`.
    fn learnt(&self, items: usize) -> Learnt;

    /// `None` if it could not have learnt that.
    fn recall(&mut self, learnt: &Learnt, items: usize) -> Option<()>;
}

const RATES_HEADING: &str = "Final primary item stats:";

fn for_each_item<T: Clone>(setup: Setup, value: T) -> Vec<T> {
    vec![value; setup.problem.primary_count().next_multiple_of(LANES)]
}

fn bits(numbers: &[f32]) -> Vec<u32> {
    numbers.iter().map(|number| number.to_bits()).collect()
}

/// `None` if there are not as many of each.
fn fill<S: Copy, T>(values: &mut [T], saved: &[S], convert: impl Fn(S) -> T) -> Option<()> {
    values.iter_mut().zip(saved).for_each(|(value, &saved)| *value = convert(saved));
    (values.len() == saved.len()).then_some(())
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

    fn learnt(&self, _: usize) -> Learnt {
        Learnt::Nothing
    }

    fn recall(&mut self, learnt: &Learnt, _: usize) -> Option<()> {
        matches!(learnt, Learnt::Nothing).then_some(())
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

    fn learnt(&self, items: usize) -> Learnt {
        let [untouched, record, step] = [self.untouched, self.record, self.step].map(f32::to_bits);
        Learnt::Weights { weights: bits(&self.weights[..items]), untouched, record, step }
    }

    fn recall(&mut self, learnt: &Learnt, items: usize) -> Option<()> {
        let &Learnt::Weights { ref weights, untouched, record, step } = learnt else { return None };
        [self.untouched, self.record, self.step] = [untouched, record, step].map(f32::from_bits);
        fill(&mut self.weights[..items], weights, f32::from_bits)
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

    fn learnt(&self, items: usize) -> Learnt {
        Learnt::FailureRates {
            rates: bits(&self.rates[..items]),
            trials: bits(&self.trials[..items]),
        }
    }

    fn recall(&mut self, learnt: &Learnt, items: usize) -> Option<()> {
        let Learnt::FailureRates { rates, trials } = learnt else { return None };
        fill(&mut self.rates[..items], rates, f32::from_bits)?;
        fill(&mut self.trials[..items], trials, f32::from_bits)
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

    fn learnt(&self, items: usize) -> Learnt {
        Learnt::Wipeouts(self.counts[..items].into())
    }

    fn recall(&mut self, learnt: &Learnt, items: usize) -> Option<()> {
        let Learnt::Wipeouts(counts) = learnt else { return None };
        counts.iter().all(|&count| has_room(count)).then_some(())?;
        fill(&mut self.counts[..items], counts, identity)?;
        fill(&mut self.weights[..items], counts, |count| count as f32)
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
        self.rates[item.index()] = failure_rate((*failures, *inclusions));
    }

    fn stats(&self, item: Item) -> Option<(ItemStats, bool)> {
        let (failures, inclusions) = self.counts[item.index()];
        Some((ItemStats::Failures { failures, inclusions }, inclusions > 0))
    }

    fn learnt(&self, items: usize) -> Learnt {
        Learnt::Failures(self.counts[..items].into())
    }

    fn recall(&mut self, learnt: &Learnt, items: usize) -> Option<()> {
        let Learnt::Failures(counts) = learnt else { return None };
        counts.iter().all(|&(failures, all)| failures <= all && has_room(all)).then_some(())?;
        fill(&mut self.counts[..items], counts, identity)?;
        fill(&mut self.rates[..items], counts, failure_rate)
    }
}

fn failure_rate((failures, inclusions): (u64, u64)) -> f32 {
    (failures as f32 + 0.5) / (inclusions + 1) as f32
}

//! How SSMCC and SSXCC pick an item: a forced one if there is any, and else one of least score.

use super::heuristic::{Heuristic, score};
use super::rules::Rules;
use super::scan::Scanner;
use super::store::Store;
use super::trace::{Best, Event, ItemStats, Scan};
use crate::knuth::meter::Meter;
use crate::knuth::observer::Watch;
use crate::knuth::setup::Setup;
use crate::knuth::wording::Candidate;
use crate::problem::Item;

/// An item to branch on. A forced move has degree 1.
#[derive(Clone, Copy)]
pub struct Choice {
    pub item: Item,
    pub degree: u32,
}

pub struct Chooser<H> {
    pub heuristic: H,
    /// Items that need all of their options, once for each. Some may have become inactive.
    pub forced: Vec<Item>,
    scanner: Scanner,
}

impl<H: Heuristic> Chooser<H> {
    pub fn new(setup: Setup) -> Self {
        Self { heuristic: H::new(setup), forced: Vec::new(), scanner: Scanner::new(setup) }
    }

    /// A forced move that is known without a scan.
    #[inline(always)]
    pub fn pending(&mut self, store: &Store, meter: &mut Meter) -> Option<Choice> {
        while let Some(item) = self.forced.pop() {
            meter.charge(2); // the stack, and the item's position
            if !store.is_sealed(item) {
                return Some(Choice { item, degree: 1 });
            }
        }
        None
    }

    /// Looks at every active item. `None` means that no primary one is left.
    #[inline(always)]
    pub fn scan<const TRACE: bool>(
        &mut self,
        rules: Rules,
        store: &Store,
        level: usize,
        watch: &mut Watch<TRACE>,
    ) -> Option<Choice> {
        let primaries = store.items().active_primary_count();
        let mut unforced = primaries;
        if primaries > 0 {
            self.scanner.forced(
                store,
                #[inline(always)]
                |item| {
                    unforced -= 1;
                    self.forced.push(item);
                    for _ in 1..if rules.has_bounds { store.bounds().of(item).0 } else { 1 } {
                        self.forced.push(item);
                    }
                },
            );
        }
        let reads =
            if rules.has_bounds { 3 } else { 1 } * primaries + H::WEIGHT_MEMS as usize * unforced;
        let mems = (store.items().active().len() + reads + self.forced.len()) as u64;
        watch.meter.choice_mems += mems;
        let is_wanted = primaries > 0 && (TRACE || self.forced.is_empty());
        let best = if is_wanted { self.best(rules, store) } else { None };
        watch.meter.mems += mems;
        if TRACE {
            self.trace(rules, store, level, best, watch);
        }
        if let Some(item) = self.forced.pop() {
            watch.meter.charge(1);
            return Some(Choice { item, degree: 1 });
        }
        watch.meter.max_degree = watch.meter.max_degree.max(best?.degree);
        best
    }

    /// SSMCC breaks ties by least slack, then most options, then least number. SSXCC goes by number
    /// alone, and keeps the degree of the first of the tied items that it met.
    #[inline(always)]
    fn best(&mut self, rules: Rules, store: &Store) -> Option<Choice> {
        let (&first, others) = self.scanner.best(store, self.heuristic.weights()).split_first()?;
        let (mut item, mut met_first) = (first, first);
        let precedence = |item: Item| {
            let ((lower, upper), size) = (store.bounds().of(item), store.size(item));
            u128::from(upper - lower) << 64 | u128::from(!size) << 32 | u128::from(item.0)
        };
        if rules.has_bounds && !others.is_empty() {
            let mut least = precedence(first);
            for &other in others {
                least = least.min(precedence(other));
            }
            (item, met_first) = (Item(least as u32), Item(least as u32));
        } else {
            for &other in others {
                item.0 = item.0.min(other.0);
                if H::WEIGHT_MEMS > 0
                    && store.items().position(other) < store.items().position(met_first)
                {
                    met_first = other;
                }
            }
        }
        Some(Choice { item, degree: store.degree(met_first) as u32 })
    }

    fn trace<const TRACE: bool>(
        &self,
        rules: Rules,
        store: &Store,
        level: usize,
        best: Option<Choice>,
        watch: &mut Watch<TRACE>,
    ) {
        let candidate = |item: Item| {
            let (lower, upper) = store.bounds().of(item);
            let (degree, weight) = (store.degree(item), self.heuristic.weight(item));
            Candidate { item, lower: lower as i32, upper: upper as i32, degree, weight }
        };
        let best = best.map(|Choice { item, degree }| {
            let Candidate { degree: own, weight, .. } = candidate(item);
            Best { item, degree: degree as i32, score: weight.map(|weight| score(own, weight)) }
        });
        watch.shape(best.map(|best| (best.degree, best.item)));
        if watch.wording().shows_details(level) {
            let primaries =
                store.items().active().iter().filter(|&&item| store.items().is_primary(item));
            let candidates = &Vec::from_iter(primaries.copied().map(candidate));
            let has_growing_weights =
                matches!(self.heuristic.stats(Item(0)), Some((ItemStats::Weight(_), _)));
            let scan = Scan { level, candidates, best, forced: &self.forced, has_growing_weights };
            watch.trace(if rules.has_bounds {
                Event::SsmccScan(scan)
            } else {
                Event::SsxccScan(scan)
            });
        }
    }
}

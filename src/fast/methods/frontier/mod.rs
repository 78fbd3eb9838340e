//! Dynamic programming, for problems that are long but narrow.
//!
//! The options are decided in a fixed order. Partial solutions that agree on the *frontier*, the
//! items with options both decided and undecided, have the same completions, and so are kept as
//! one state with a count. This is exponential in the frontier's width and not in the problem's
//! size. So part of the work goes into looking for a narrower order, and the scan begins again when
//! one turns up that is worth it.

mod array;
mod counts;
mod diagram;
mod fields;
mod forecast;
mod layers;
mod scan;
mod shortest;
mod step;
mod tallies;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use crate::bits::Model;
use crate::fast::order::{Optimizer, Steps};
use crate::fast::race::{Listing, Method, MethodName, Outcome, Reason, Turn};
use crate::run::memory::{Budget, OutOfMemory};
use crate::run::{Halt, Stop};
pub use diagram::{Diagram, batch};
use fields::Fields;
use forecast::Forecast;
use layers::Automaton;
use scan::Scan;
pub use shortest::cheapest;

/// The shares of the work for a scan that has no hope of fitting, and for an ordinary one.
const HOPELESS_SCAN_SHARE: f64 = 1.0 / 128.0;
const USUAL_SCAN_SHARE: f64 = 1.0 / 32.0;
/// Until it has done this much work, the frontier knows little of its chances, and gets more.
const PROBING_WORK: u64 = 2_000_000;
const PROBING_SHARE: f64 = 1.0 / 16.0;
/// The most that a scan's advantage over the search is believed to be.
const MAX_ADVANTAGE: f64 = 16.0;
/// A fixed order is for finding solutions, which takes about this multiple of the work of counting.
const LISTING_WORK_FACTOR: f64 = 3.0;
/// A scan is too wide if its forecast peak is this multiple of the memory.
const TOO_WIDE_MEMORIES: f64 = 4.0;
/// Up to this multiple a better order may yet mend that. Looking for one then gets this multiple of
/// the work of the scan, and at most this share.
const MENDABLE_MEMORIES: f64 = 1e6;
const MENDING_WORK_FACTOR: u64 = 8;
const MENDING_SHARE: f64 = 1.0 / 6.0;
/// A new order must promise to take less work than the rest of the present one, by this factor.
const RESCAN_GAIN_FACTOR: f64 = 1.15;
/// About the least that a state takes, in two layers and an index.
const STATE_BYTES: f64 = 40.0;
/// The search for an order goes on while it has cost less than this part of the scan's forecast.
const ORDERING_SHARE: f64 = 1.0 / 8.0;
/// After a scan has failed, another is tried in an order that is this many bits narrower.
const RETRY_BITS: f32 = 1.0;
/// The work of a forecast, for each step. A turn is long enough for that not to matter.
const FORECAST_STEP_CYCLES: u64 = 30;
/// The most work of the first turn. Each later one may add half of the work so far.
const FIRST_SCAN_TURN_WORK: u64 = 100_000;

pub struct Frontier<'a> {
    model: &'a Model<'a>,
    budget: Budget,
    /// Where the solutions go, if they are wanted.
    listing: Option<&'a Listing<'a>>,
    /// Looks for better orders. It is made in the first turn, unless the order is fixed.
    optimizer: Option<Optimizer<'a>>,
    is_order_fixed: bool,
    attempt: Option<Attempt<'a>>,
    /// The predicted cost of the last attempt's order, in bits.
    predicted: f32,
    /// The work of all the scans.
    scanned: u64,
}

/// A scan in one order.
struct Attempt<'a> {
    automaton: Automaton<'a>,
    widths: Vec<f32>,
    scan: Scan,
    work: u64,
    forecast: Option<Forecast>,
    /// How many times as far as the search it is thought to get with the same work. That grows with
    /// the partial solutions that it has merged into each state.
    advantage: f64,
    /// The forecast peak, as a multiple of the memory.
    fullness: f64,
}

impl<'a> Frontier<'a> {
    pub fn new(model: &'a Model<'a>, budget: Budget, listing: Option<&'a Listing<'a>>) -> Self {
        Self {
            model,
            budget,
            listing,
            optimizer: None,
            is_order_fixed: false,
            attempt: None,
            predicted: f32::INFINITY,
            scanned: 0,
        }
    }

    /// One that keeps to these steps, so that its solutions have their ranks in that order.
    pub fn with_steps(model: &'a Model<'a>, budget: Budget, steps: Steps) -> Self {
        let attempt = Attempt::new(model, steps, &budget);
        Self { attempt, is_order_fixed: true, ..Self::new(model, budget, None) }
    }

    fn spent(&self) -> u64 {
        self.scanned + self.optimizer.as_ref().map_or(0, |optimizer| optimizer.work)
    }

    /// Spends a part of `work` on the order, and begins a new attempt if that pays.
    fn reorder(&mut self, work: u64, halt: &Halt) {
        let optimizer = self.optimizer.get_or_insert_with(|| Optimizer::new(self.model));
        let running = self.attempt.as_ref().and_then(|attempt| Some((attempt, attempt.forecast?)));
        let limit = match running {
            Some((attempt, _)) if attempt.fullness > TOO_WIDE_MEMORIES => {
                MENDING_WORK_FACTOR * self.scanned
            }
            Some((_, forecast)) => {
                (self.scanned + work / 2).min((ORDERING_SHARE * forecast.work) as u64)
            }
            None if self.predicted.is_infinite() || self.attempt.is_some() => 0,
            None => u64::MAX,
        };
        let limit = limit.min(optimizer.work + work);
        while optimizer.work < limit && !optimizer.is_finished() && halt.check().is_ok() {
            optimizer.advance();
        }
        let gain = self.predicted - optimizer.cost();
        let pays = running.map_or(gain >= RETRY_BITS, |(attempt, forecast)| {
            let lost = attempt.work as f64 / forecast.work;
            gain * forecast.scale > (RESCAN_GAIN_FACTOR * (1.0 + lost)).log2() as f32
        });
        if pays {
            (self.attempt, self.predicted) = (None, optimizer.cost());
            self.attempt = Attempt::new(self.model, optimizer.steps(), &self.budget);
        }
    }

    /// If solutions are wanted, the first is found at once, while the search can still take over
    /// should memory not suffice.
    fn conclude(&self, Attempt { automaton, scan, .. }: Attempt<'a>, halt: &Halt) -> Turn<'a> {
        let diagram = scan.into_diagram(automaton, &self.budget);
        if diagram.count == BigUint::ZERO {
            return Turn::Ended(Outcome::Refuted(Reason::Exhaustion));
        }
        if let Some(listing) = self.listing {
            // The listing keeps any error of its sink's.
            let suggest = &mut |first: &[u32]| Ok::<_, Stop>(_ = listing.suggest(first));
            if diagram.unrank(&[listing.first_rank(&diagram.count)], halt, suggest).is_err() {
                return Turn::GaveUp;
            }
        }
        Turn::Ended(Outcome::Diagram(Box::new(diagram)))
    }

    fn take_turn(&mut self, work: u64, halt: &Halt) -> Turn<'a> {
        if self.model.is_hopeless {
            return Turn::Ended(Outcome::Refuted(Reason::Exhaustion));
        }
        let before = self.spent();
        if !self.is_order_fixed {
            self.reorder(work, halt);
        }
        if let Some(mut attempt) = self.attempt.take() {
            let (left, earlier) = (work.saturating_sub(self.spent() - before), attempt.work);
            let is_finished = attempt.advance(left, &self.budget, halt);
            self.scanned += attempt.work - earlier;
            match is_finished {
                Ok(true) => return self.conclude(attempt, halt),
                Ok(false) => self.attempt = Some(attempt),
                Err(OutOfMemory) => {}
            }
        } else if self.optimizer.as_ref().is_none_or(Optimizer::is_finished) {
            return Turn::GaveUp;
        }
        Turn::Paused
    }
}

impl<'a> Method<'a> for Frontier<'a> {
    fn name(&self) -> MethodName {
        MethodName::Frontier
    }

    fn share(&self) -> f64 {
        let may_improve = self.optimizer.as_ref().is_some_and(|optimizer| !optimizer.is_finished());
        let share = match &self.attempt {
            Some(attempt) if attempt.fullness < TOO_WIDE_MEMORIES => {
                USUAL_SCAN_SHARE * attempt.advantage
            }
            Some(attempt) if attempt.fullness < MENDABLE_MEMORIES && may_improve => {
                MENDING_SHARE.min(USUAL_SCAN_SHARE * attempt.advantage)
            }
            Some(_) => return HOPELESS_SCAN_SHARE,
            None => USUAL_SCAN_SHARE,
        };
        if self.spent() < PROBING_WORK { share.max(PROBING_SHARE) } else { share }
    }

    fn odds(&self) -> f64 {
        let advantage = self.attempt.as_ref().map_or(1.0, |attempt| attempt.advantage);
        if self.is_order_fixed { advantage / LISTING_WORK_FACTOR } else { advantage }
    }

    /// A forecast may be too hopeful again and again. So none is below half the work so far, which
    /// bounds what can be lost on it.
    fn forecast(&self) -> Option<u64> {
        let attempt =
            self.attempt.as_ref().filter(|attempt| attempt.fullness < TOO_WIDE_MEMORIES)?;
        Some((attempt.forecast?.work as u64).max(self.scanned / 2))
    }

    /// Short turns keep the forecast fresh.
    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        let before = self.spent();
        (self.take_turn(work.min(before / 2 + FIRST_SCAN_TURN_WORK), halt), self.spent() - before)
    }
}

impl<'a> Attempt<'a> {
    /// `None` if a state would be too long, or there is no memory at all.
    fn new(
        model: &'a Model<'a>,
        Steps { options, widths }: Steps,
        budget: &Budget,
    ) -> Option<Self> {
        let automaton = Automaton { model, fields: Fields::new(model, &options)?, steps: options };
        let scan = Scan::new(&automaton, budget).ok()?;
        Some(Self {
            automaton,
            widths,
            scan,
            work: 0,
            forecast: None,
            advantage: 1.0,
            fullness: 0.0,
        })
    }

    /// Returns whether the scan is finished.
    fn advance(&mut self, work: u64, budget: &Budget, halt: &Halt) -> Result<bool, OutOfMemory> {
        let Self { automaton, scan, .. } = self;
        let overhead = FORECAST_STEP_CYCLES * automaton.steps.len() as u64;
        let end = self.work.saturating_add(work.max(4 * overhead));
        while self.work < end && !scan.is_finished(automaton) && halt.check().is_ok() {
            self.work += scan.advance(automaton, budget)?;
        }
        if scan.is_finished(automaton) {
            return Ok(true);
        }
        let forecast = Forecast::new(automaton, &self.widths, scan);
        let bytes = STATE_BYTES + 16.0 * (automaton.fields.words - 1) as f64;
        let room = budget.left() as f64 + bytes * scan.layers.source_count() as f64;
        (self.forecast, self.fullness) = (Some(forecast), forecast.peak * bytes / room);
        self.advantage = self.advantage.max(scan.merging().sqrt() / 2.0).min(MAX_ADVANTAGE);
        self.work += overhead;
        Ok(false)
    }
}

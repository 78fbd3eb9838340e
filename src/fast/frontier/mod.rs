//! Dynamic programming, for problems that are long but narrow.
//!
//! The options are decided in a fixed order. Partial solutions that agree on the *frontier*, the
//! items with options both decided and undecided, have the same completions, and so are kept as
//! one state with a count. This is exponential in the frontier's width and not in the problem's
//! size. So part of the work goes into looking for a narrower order, and the scan begins again when
//! one turns up that is worth it.

mod buffer;
mod counts;
mod diagram;
mod fields;
mod forecast;
mod layers;
mod scan;
mod step;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use super::goal::Sink;
use super::order::{Optimizer, Steps};
use super::schedule::{Method, Turn};
use crate::bits::Model;
use crate::run::memory::{Budget, OutOfMemory};
use crate::run::{Flow, Halt};
pub use diagram::Diagram;
use fields::Fields;
use forecast::Forecast;
use layers::Automaton;
use scan::Scan;

/// The shares of the work for a scan that seems far too wide for the memory, for an ordinary one,
/// and for one that merges so many partial solutions that the search can hardly keep up.
const HOPELESS_SHARE: f64 = 1.0 / 128.0;
const USUAL_SHARE: f64 = 1.0 / 32.0;
const MERGING_SHARE: f64 = 1.0 / 2.0;
/// A scan is merging if a state stands for 2 to this power of partial solutions.
const MERGING_BITS: u64 = 8;
/// Such a scan may stake so many times the search's work on its forecast.
const MERGING_ODDS: f64 = 16.0;
/// About the least that a state takes, in two layers and an index.
const STATE_BYTES: f64 = 40.0;
/// The search for an order goes on while it has cost less than this part of the scan's forecast.
const ORDERING_PART: f64 = 1.0 / 8.0;
/// After a scan has failed, another is tried in an order that is so many bits narrower.
const RETRY_BITS: f32 = 1.0;
/// The work of a forecast, for each step. A turn is long enough for that not to matter.
const FORECAST_COST: u64 = 30;

pub struct Frontier<'a> {
    model: &'a Model<'a>,
    budget: Budget,
    /// Whether the solutions will be asked for.
    lists: bool,
    /// Looks for better orders. It is made in the first turn, unless the order is fixed.
    optimizer: Option<Optimizer<'a>>,
    is_order_fixed: bool,
    attempt: Option<Attempt<'a>>,
    /// The predicted cost of the last attempt's order, in bits.
    predicted: f32,
    /// The work of all the scans.
    scanned: u64,
    diagram: Option<Diagram<'a>>,
    first: Vec<u32>,
}

/// A scan in one order.
struct Attempt<'a> {
    automaton: Automaton<'a>,
    widths: Vec<f32>,
    scan: Scan,
    work: u64,
    forecast: Option<Forecast>,
    is_merging: bool,
    /// The forecast peak, as a multiple of the memory.
    fullness: f64,
}

impl<'a> Frontier<'a> {
    pub fn new(model: &'a Model<'a>, budget: Budget, lists: bool) -> Self {
        Self {
            model,
            budget,
            lists,
            optimizer: None,
            is_order_fixed: false,
            attempt: None,
            predicted: f32::INFINITY,
            scanned: 0,
            diagram: None,
            first: Vec::new(),
        }
    }

    /// One that keeps to these steps, so that its solutions have their ranks in that order.
    #[allow(dead_code)]
    pub fn with_steps(model: &'a Model<'a>, budget: Budget, steps: Steps) -> Self {
        let attempt = Attempt::new(model, steps, &budget);
        Self { attempt, is_order_fixed: true, ..Self::new(model, budget, false) }
    }

    /// The solutions, once they have been counted.
    #[allow(dead_code)]
    pub fn diagram(&self) -> Option<&Diagram<'a>> {
        self.diagram.as_ref()
    }

    fn spent(&self) -> u64 {
        self.scanned + self.optimizer.as_ref().map_or(0, |optimizer| optimizer.work)
    }

    /// Spends up to half of `work` on the order, and begins a new attempt if that pays.
    fn reorder(&mut self, work: u64, halt: &Halt) {
        let optimizer = self.optimizer.get_or_insert_with(|| Optimizer::new(self.model));
        let running =
            self.attempt.as_ref().and_then(|attempt| Some((attempt.work, attempt.forecast?)));
        let limit = match running {
            Some((_, forecast)) => {
                (self.scanned + work / 2).min((ORDERING_PART * forecast.work) as u64)
            }
            None if self.predicted.is_infinite() || self.attempt.is_some() => 0,
            None => optimizer.work.saturating_add(work),
        };
        while optimizer.work < limit && !optimizer.is_finished() && halt.check().is_ok() {
            optimizer.advance();
        }
        let gain = self.predicted - optimizer.cost();
        let pays =
            running.map_or(gain >= RETRY_BITS, |(done, Forecast { work: rest, scale, .. })| {
                gain * scale > (1.5 * (1.0 + done as f64 / rest)).log2() as f32
            });
        if pays {
            (self.attempt, self.predicted) = (None, optimizer.cost());
            self.attempt = Attempt::new(self.model, optimizer.steps(), &self.budget);
        }
    }

    /// If solutions are wanted, the first is found at once, while the search can still take over
    /// should memory not suffice.
    fn conclude(&mut self, Attempt { automaton, scan, .. }: Attempt<'a>, halt: &Halt) -> Turn {
        let diagram = self.diagram.insert(scan.into_diagram(automaton, &self.budget));
        let wanted =
            Vec::from_iter((self.lists && diagram.count != BigUint::ZERO).then_some(BigUint::ZERO));
        match diagram.unrank(&wanted, halt, &mut |options| {
            options.clone_into(&mut self.first);
            Ok(())
        }) {
            Ok(()) => Turn::Counted(diagram.count.clone()),
            Err(_) => Turn::GaveUp,
        }
    }
}

impl Method for Frontier<'_> {
    fn share(&self) -> f64 {
        match &self.attempt {
            Some(attempt) if attempt.fullness > 1000.0 => HOPELESS_SHARE,
            Some(attempt) if attempt.is_merging && attempt.fullness < 4.0 => MERGING_SHARE,
            _ => USUAL_SHARE,
        }
    }

    fn odds(&self) -> f64 {
        let is_merging = self.attempt.as_ref().is_some_and(|attempt| attempt.is_merging);
        if is_merging && !self.lists { MERGING_ODDS } else { 1.0 }
    }

    fn forecast(&self) -> Option<u64> {
        let attempt = self.attempt.as_ref().filter(|attempt| attempt.fullness < 4.0)?;
        Some(attempt.forecast?.work as u64)
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> Turn {
        if self.model.is_hopeless {
            return Turn::Counted(BigUint::ZERO);
        }
        // Short turns keep the forecast fresh.
        let before = self.spent();
        let work = work.min(before / 2 + 100_000);
        if !self.is_order_fixed {
            self.reorder(work, halt);
        }
        if let Some(mut attempt) = self.attempt.take() {
            let (left, earlier) = (work.saturating_sub(self.spent() - before), attempt.work);
            let outcome = attempt.advance(left, &self.budget, halt);
            self.scanned += attempt.work - earlier;
            match outcome {
                Ok(true) => return self.conclude(attempt, halt),
                Ok(false) => self.attempt = Some(attempt),
                Err(OutOfMemory) => {}
            }
        } else if self.optimizer.as_ref().is_none_or(Optimizer::is_finished) {
            return Turn::GaveUp;
        }
        Turn::Paused(self.spent() - before)
    }

    fn list(&mut self, sink: Sink, halt: &Halt) -> Flow {
        let Some(diagram) = self.diagram.as_ref().filter(|diagram| diagram.count != BigUint::ZERO)
        else {
            return Ok(());
        };
        sink(&self.first)?;
        let (count, mut next) = (u64::try_from(&diagram.count).unwrap_or(u64::MAX), 1);
        let mut batch = diagram.balanced_batch() as u64;
        while next < count {
            let ranks = Vec::from_iter((next..count).take(batch as usize).map(BigUint::from));
            diagram.unrank(&ranks, halt, &mut |options| sink(options))?;
            (next, batch) =
                (next + ranks.len() as u64, batch.saturating_mul(2).min(diagram.batch() as u64));
        }
        Ok(())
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
            is_merging: false,
            fullness: 0.0,
        })
    }

    /// Returns whether the scan is finished.
    fn advance(&mut self, work: u64, budget: &Budget, halt: &Halt) -> Result<bool, OutOfMemory> {
        let Self { automaton, scan, .. } = self;
        let overhead = FORECAST_COST * automaton.steps.len() as u64;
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
        self.is_merging |= scan.merging() >= MERGING_BITS;
        self.work += overhead;
        Ok(false)
    }
}

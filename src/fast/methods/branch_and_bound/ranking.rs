//! The cheapest covers found so far, and the whole-number costs with which bounds are made.
//!
//! Covers are compared by their exact costs. Bounds use *coarse* costs: the exact ones divided by a
//! unit, and rounded down to fit 64 bits. So a bound on coarse costs is a bound on exact ones too.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use crate::fast::relaxation::{NO_LIMIT, ONE, median};
use crate::run::{Halt, Stop};

/// A typical coarse cost has at most this many bits.
const TYPICAL_COST_BITS: u64 = 56;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cover {
    pub cost: BigInt,
    pub options: Vec<u32>,
}

pub struct Ranking<'a> {
    exact: Vec<&'a BigInt>,
    pub coarse: Vec<i64>,
    pub unit: BigInt,
    pub wanted: usize,
    /// It halts the search if its covers take more than this.
    max_bytes: usize,
    halt: &'a Halt,
    found: Mutex<Found>,
}

struct Found {
    covers: BTreeSet<Cover>,
    limit: i128,
    bytes: usize,
}

impl<'a> Ranking<'a> {
    /// `exact` has the cost of each option.
    pub fn new(exact: Vec<&'a BigInt>, wanted: usize, max_bytes: usize, halt: &'a Halt) -> Self {
        // Dividing by the common divisor loses nothing, and lets bounds be rounded up further.
        let mut unit = BigInt::ZERO;
        for &cost in &exact {
            if unit.is_one() {
                break;
            }
            // Big numbers are slow, and few costs need them.
            unit = match (u64::try_from(&unit), u64::try_from(cost.magnitude())) {
                (Ok(unit), Ok(cost)) => unit.gcd(&cost).into(),
                _ => unit.gcd(cost),
            };
        }
        let typical = median(exact.iter().map(|cost| cost.bits()).filter(|&bits| bits > 0));
        // A large cost can be rounded down to fit, but a large gain cannot.
        let gains = exact.iter().filter(|cost| cost.is_negative()).map(|cost| cost.bits());
        let longest = gains.chain(typical).max().unwrap_or(0);
        let unit = unit.max(BigInt::one());
        let unit = &unit << longest.saturating_sub(unit.bits() + TYPICAL_COST_BITS);
        let short_unit = i64::try_from(&unit).ok();
        let coarsen = |&cost: &&BigInt| match (i64::try_from(cost), short_unit) {
            (Ok(cost), Some(unit)) => Some(cost.div_euclid(unit)),
            _ => cost.div_floor(&unit).try_into().ok(),
        };
        let coarse = exact.iter().map(|cost| coarsen(cost).unwrap_or(i64::MAX)).collect();
        let found = Mutex::new(Found { covers: BTreeSet::new(), limit: NO_LIMIT, bytes: 0 });
        Self { exact, coarse, unit, wanted, max_bytes, halt, found }
    }

    /// The exact costs, if even the sum of their magnitudes leaves two bits to spare.
    pub fn short_costs(&self) -> Option<Vec<i128>> {
        let sum: BigInt = self.exact.iter().map(|cost| cost.abs()).sum();
        self.exact.iter().map(|&cost| cost.try_into().ok().filter(|_| sum.bits() < 126)).collect()
    }

    /// No cover with a bound above this is of any use.
    pub fn limit(&self) -> i128 {
        self.lock().limit
    }

    /// What some options cost, on the scale of bounds.
    pub fn coarse_sum(&self, options: &[u32]) -> i128 {
        options.iter().map(|&option| i128::from(self.coarse[option as usize])).sum::<i128>() * ONE
    }

    /// The least exact cost that a bound allows.
    pub fn least_cost(&self, bound: i128) -> BigInt {
        &self.unit * Integer::div_ceil(&bound, &ONE)
    }

    /// Takes a cover, which may have been offered before.
    pub fn offer(&self, options: &[u32]) {
        let (coarse, mut found) = (self.coarse_sum(options), self.lock());
        if coarse > found.limit {
            return;
        }
        let cost = options.iter().map(|&option| self.exact[option as usize]).sum();
        let mut cover = Cover { cost, options: options.to_vec() };
        cover.options.sort_unstable();
        let bytes = cover.bytes();
        found.bytes += bytes * usize::from(found.covers.insert(cover));
        if found.covers.len() > self.wanted {
            found.bytes -= found.covers.pop_last().map_or(0, |dearest| dearest.bytes());
        }
        if found.bytes > self.max_bytes && found.covers.len() > 1 {
            self.halt.request(Stop::OutOfMemory);
        }
        if let Some(dearest) = found.covers.last().filter(|_| found.covers.len() == self.wanted) {
            // A better cover has a coarse cost below the dearest's, rounded up.
            let ceiling = dearest.cost.div_ceil(&self.unit);
            let ceiling = i128::try_from(ceiling).unwrap_or(i128::MAX).min(NO_LIMIT / ONE);
            found.limit = (ceiling - 1) * ONE;
        }
    }

    /// The options of the cheapest cover so far.
    pub fn best(&self) -> Option<Vec<u32>> {
        self.lock().covers.first().map(|cover| cover.options.clone())
    }

    /// Cheapest first.
    pub fn take_covers(&self) -> Vec<Cover> {
        std::mem::take(&mut self.lock().covers).into_iter().collect()
    }

    fn lock(&self) -> MutexGuard<'_, Found> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Cover {
    /// With what the allocator and the set add.
    fn bytes(&self) -> usize {
        4 * size_of::<Self>() + size_of_val(&self.options[..]) + self.cost.bits() as usize / 8
    }
}

//! How to split a node whose relaxation takes columns by fractions.
//!
//! The best split raises the bound much on both sides. A few pivots on each side tell how much
//! (strong branching). What splits did at earlier nodes decides which are tried (pseudocosts).

use hashbrown::{HashMap, HashSet};

use crate::fast::relaxation::{
    Demand, Relaxation, Relaxed, Residual, System, is_fraction, scramble,
};
use crate::run::Halt;

/// How many splits are tried at a node, and for how many pivots on each side.
const TRIED_SPLITS: usize = 8;
const PIVOTS_PER_TRIAL: usize = 25;
/// The trials end after this many in a row that do no better.
const VAIN_TRIALS: usize = 4;
/// The pseudocosts are forgotten when there are more than this.
const MAX_PSEUDOCOSTS: usize = 10_000;
/// Only this many of a column's rows are paired, since pairs are quadratic in number.
const PAIRED_ROWS: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Disjunction {
    /// Whether the one column that meets the first row meets the second too, which has no room for
    /// another. This is Ryan and Foster's rule: unlike a single column, it restricts both sides.
    Together(u32, u32),
    /// Whether the column is taken.
    Column(u32),
}

#[derive(Clone, Copy)]
pub struct Side {
    pub disjunction: Disjunction,
    pub holds: bool,
}

impl Side {
    pub fn taken(self) -> Option<u32> {
        match self.disjunction {
            Disjunction::Column(column) if self.holds => Some(column),
            _ => None,
        }
    }

    pub fn drops(self, system: &System, column: u32) -> bool {
        match self.disjunction {
            Disjunction::Together(first, second) => {
                let met =
                    system.rows_of(column).iter().filter(|&&row| row == first || row == second);
                met.count() == if self.holds { 1 } else { 2 }
            }
            Disjunction::Column(own) => !self.holds && column == own,
        }
    }
}

/// A disjunction, and the expected rise of the bound where it fails and where it holds.
pub struct RatedDisjunction {
    pub disjunction: Disjunction,
    pub rises: [i128; 2],
}

#[derive(Default)]
pub struct Branching {
    /// For each split that was tried, its rises for a change of 1.
    pseudocosts: HashMap<Disjunction, [f64; 2]>,
}

impl Branching {
    /// No rise counts for more than `gap`. `None` if no option is taken by a fraction.
    pub fn choose(
        &mut self,
        system: &System,
        residual: &Residual,
        (relaxation, relaxed): (&mut Relaxation, &Relaxed),
        gap: i128,
        halt: &Halt,
    ) -> Option<RatedDisjunction> {
        let mut candidates = candidates(system, residual, relaxed);
        if self.pseudocosts.len() > MAX_PSEUDOCOSTS {
            self.pseudocosts.clear();
        }
        let known = self.pseudocosts.len().max(1) as f64;
        let usual = self
            .pseudocosts
            .values()
            .fold([1.0; 2], |sum, own| [0, 1].map(|side| sum[side] + own[side] / known));
        let promise = |&(disjunction, extent): &(Disjunction, f64)| {
            let rates = self.pseudocosts.get(&disjunction).unwrap_or(&usual);
            score([rates[0] * extent, rates[1] * (1.0 - extent)])
        };
        candidates.sort_by(|a, b| promise(b).total_cmp(&promise(a)));

        let (mut best, mut most, mut since) = (None, -1.0, 0);
        for (disjunction, extent) in candidates.into_iter().take(TRIED_SPLITS) {
            let rises = [false, true].map(|holds| {
                let side = Side { disjunction, holds };
                let is_fixed =
                    |&column: &u32| side.drops(system, column) || side.taken() == Some(column);
                let fixed = relaxed.working.iter().zip(0..).filter(|(column, _)| is_fixed(column));
                let positions = Vec::from_iter(fixed.map(|(_, position)| position));
                relaxation.try_fixing(
                    relaxed,
                    (&positions, side.taken().is_some().into()),
                    gap,
                    PIVOTS_PER_TRIAL,
                )
            });
            let own = score(rises.map(|rise| rise as f64));
            if own > most {
                (best, most, since) = (Some(RatedDisjunction { disjunction, rises }), own, 0);
            }
            since += 1;
            if !rises.contains(&gap) {
                self.pseudocosts.insert(
                    disjunction,
                    [rises[0] as f64 / extent, rises[1] as f64 / (1.0 - extent)],
                );
            }
            if rises == [gap; 2] || since > VAIN_TRIALS || halt.check().is_err() {
                break;
            }
        }
        best
    }
}

fn score(rises: [f64; 2]) -> f64 {
    (rises[0] + 1e3) * (rises[1] + 1e3)
}

/// Splits that cut off the relaxation's solution on both sides, and how far each holds in it.
fn candidates(system: &System, residual: &Residual, relaxed: &Relaxed) -> Vec<(Disjunction, f64)> {
    let columns = Vec::from_iter(relaxed.fractional(system));
    let mut pairs = Vec::new();
    for &(column, value) in &columns {
        let demand = |&row: &u32| residual.demands[row as usize];
        let rows = system.rows_of(column).iter().copied().filter(|row| demand(row).room == 1);
        let rows = rows.take(PAIRED_ROWS);
        for first in rows.clone().filter(|row| demand(row) == Demand::ONCE) {
            let seconds = rows.clone().filter(|second| first < *second || demand(second).need == 0);
            pairs.extend(seconds.map(|second| ((first, second), column, value)));
        }
    }
    pairs.sort_unstable_by_key(|&(pair, column, _)| (pair, column));
    // Of pairs that are together in the same columns, one is enough.
    let mut seen = HashSet::new();
    let disjunctions = pairs.chunk_by(|a, b| a.0 == b.0).filter_map(|uses| {
        let ((first, second), extent) = (uses[0].0, uses.iter().map(|one| one.2).sum());
        let digest = uses.iter().fold(0u32, |digest, one| digest.wrapping_add(scramble(one.1)));
        (is_fraction(extent) && seen.insert(digest))
            .then_some((Disjunction::Together(first, second), extent))
    });
    let mut disjunctions = Vec::from_iter(disjunctions);
    if disjunctions.len() < TRIED_SPLITS {
        disjunctions
            .extend(columns.iter().map(|&(column, value)| (Disjunction::Column(column), value)));
    }
    disjunctions
}

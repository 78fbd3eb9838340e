//! How to split a node whose relaxation takes columns by fractions.
//!
//! The best split raises the bound much on both sides. A few pivots on each side tell how much
//! (strong branching). What a split did at earlier nodes (its pseudocosts) decides whether it is tried,
//! and once that is known well enough it takes the place of a trial (reliability branching).

use hashbrown::{HashMap, HashSet};

use crate::fast::relaxation::{
    Demand, NO_LIMIT, ONE, Relaxation, Relaxed, Residual, System, is_fraction, scramble,
};
use crate::run::Halt;

/// How many splits are tried at a node, and for how many pivots on each side.
const TRIED_SPLITS: usize = 6;
const PIVOTS_PER_TRIAL: usize = 20;
/// The trials end after this many in a row that do no better.
const VAIN_TRIALS: usize = 4;
/// They end after this many if no rise is above the second.
const FLAT_TRIALS: usize = 1;
const FLAT_RISE: i128 = ONE / 1000;
/// A split is not tried again once each of its sides has been seen this often.
const RELIABLE_SAMPLES: f64 = 2.0;
/// The pseudocosts are forgotten when there are more than this.
const MAX_PSEUDOCOSTS: usize = 50_000;
/// Only this many of a column's rows are paired, since pairs are quadratic in number.
const PAIRED_ROWS: usize = 32;
const PAIR_CYCLES: u64 = 60;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Disjunction {
    /// Whether the one column that meets the first row meets the second too. This is Ryan and
    /// Foster's rule: unlike a single column, it restricts both sides.
    Together(u32, u32),
    /// Whether the column is taken.
    Column(u32),
}

#[derive(Clone, Copy)]
pub struct Side {
    pub disjunction: Disjunction,
    /// How far the disjunction holds in the parent's relaxation.
    pub extent: f64,
    pub holds: bool,
    /// The bound that the parent's relaxation gave.
    pub base: i128,
}

impl Side {
    pub fn taken(self) -> Option<u32> {
        match self.disjunction {
            Disjunction::Column(column) if self.holds => Some(column),
            _ => None,
        }
    }

    pub fn drops(self, system: &System, residual: &Residual, column: u32) -> bool {
        match self.disjunction {
            Disjunction::Together(first, second) => {
                let rows = system.rows_of(column);
                match (rows.contains(&first), rows.contains(&second)) {
                    (true, meets_second) => meets_second != self.holds,
                    (false, true) => self.holds && residual.demands[second as usize].room == 1,
                    (false, false) => false,
                }
            }
            Disjunction::Column(own) => !self.holds && column == own,
        }
    }

    /// How far it moves the parent's solution.
    fn change(self) -> f64 {
        if self.holds { 1.0 - self.extent } else { self.extent }
    }
}

/// A disjunction, and the expected rise of the bound where it fails and where it holds.
pub struct RatedDisjunction {
    pub disjunction: Disjunction,
    pub extent: f64,
    pub rises: [i128; 2],
}

/// The rises of the bound for a change of 1, on one side of some splits.
#[derive(Clone, Copy, Default)]
struct Pseudocost {
    sum: f64,
    samples: f64,
}

#[derive(Default)]
pub struct Branching {
    /// For where each split fails and where it holds.
    pseudocosts: HashMap<Disjunction, [Pseudocost; 2]>,
    /// The same for all splits together.
    usual: [Pseudocost; 2],
}

impl Branching {
    pub fn learn(&mut self, side: Side, rise: i128) {
        if self.pseudocosts.len() > MAX_PSEUDOCOSTS {
            self.pseudocosts.clear();
        }
        if is_fraction(side.extent) {
            for both in [self.pseudocosts.entry(side.disjunction).or_default(), &mut self.usual] {
                let own = &mut both[usize::from(side.holds)];
                own.sum += rise.max(0) as f64 / side.change().max(0.01);
                own.samples += 1.0;
            }
        }
    }

    /// No rise counts for more than `gap`. `None` if no option is taken by a fraction.
    pub fn choose(
        &mut self,
        system: &System,
        residual: &Residual,
        (relaxation, relaxed): (&mut Relaxation, &Relaxed),
        gap: i128,
        halt: &Halt,
    ) -> Option<RatedDisjunction> {
        let candidates = candidates(system, residual, relaxed, &mut relaxation.work);
        let mut guesses = Vec::from_iter(candidates.into_iter().map(|it| self.guess(it, gap)));
        guesses.sort_by(|a, b| score(b.0.rises).total_cmp(&score(a.0.rises)));

        let (mut best, mut most, mut since) = (None, -1.0, 0);
        for (mut rated, is_reliable) in guesses.into_iter().take(TRIED_SPLITS) {
            for holds in [false, true].into_iter().filter(|_| !is_reliable) {
                let side =
                    Side { disjunction: rated.disjunction, extent: rated.extent, holds, base: 0 };
                let is_fixed = |&option: &u32| {
                    side.drops(system, residual, option) || side.taken() == Some(option)
                };
                let fixed = relaxed.columns.iter().zip(0..).filter(|(option, _)| is_fixed(option));
                let positions = Vec::from_iter(fixed.map(|(_, position)| position));
                let fixing = (&positions[..], side.taken().is_some().into());
                let rise = relaxation.try_fixing(relaxed, fixing, gap, PIVOTS_PER_TRIAL);
                rated.rises[usize::from(holds)] = rise;
                if rise < NO_LIMIT / 2 {
                    self.learn(side, rise);
                }
            }
            let closes = !is_reliable && rated.rises == [gap; 2];
            if score(rated.rises) > most {
                (most, best, since) = (score(rated.rises), Some(rated), 0);
            }
            since += 1;
            // Where no split moves the bound, trials tell nothing.
            let is_flat = since > FLAT_TRIALS && most <= score([FLAT_RISE; 2]);
            if closes || is_flat || since > VAIN_TRIALS || halt.check().is_err() {
                break;
            }
        }
        best
    }

    /// What the pseudocosts say of a split, and whether that can be relied on.
    fn guess(
        &self,
        (disjunction, extent): (Disjunction, f64),
        gap: i128,
    ) -> (RatedDisjunction, bool) {
        let known = self.pseudocosts.get(&disjunction).copied().unwrap_or_default();
        let rises = [false, true].map(|holds| {
            let (own, usual) = (known[usize::from(holds)], self.usual[usize::from(holds)]);
            let rate = if own.samples > 0.0 {
                own.sum / own.samples
            } else {
                (usual.sum + 1e6) / (usual.samples + 1.0)
            };
            ((rate * Side { disjunction, extent, holds, base: 0 }.change()) as i128).min(gap)
        });
        let is_reliable = known.iter().all(|side| side.samples >= RELIABLE_SAMPLES);
        (RatedDisjunction { disjunction, extent, rises }, is_reliable)
    }
}

fn score(rises: [i128; 2]) -> f64 {
    (rises[0] as f64 + 1e3) * (rises[1] as f64 + 1e3)
}

/// Splits that cut off the relaxation's solution on both sides, and how far each holds in it.
fn candidates(
    system: &System,
    residual: &Residual,
    relaxed: &Relaxed,
    work: &mut u64,
) -> Vec<(Disjunction, f64)> {
    let columns = Vec::from_iter(relaxed.fractional());
    // Each pair of rows, with how far it holds and a digest of the columns in which it does.
    let (mut pairs, mut places) = (Vec::new(), HashMap::new());
    for &(column, value) in &columns {
        let demand = |&row: &u32| residual.demands[row as usize];
        let rows = system.rows_of(column).iter().copied().take(PAIRED_ROWS);
        for first in rows.clone().filter(|row| demand(row) == Demand::ONCE) {
            let seconds =
                rows.clone().filter(|second| first < *second || demand(second) != Demand::ONCE);
            for pair in seconds.map(|second| Disjunction::Together(first, second)) {
                let place = *places.entry(pair).or_insert_with(|| {
                    pairs.push((pair, 0.0, 0u32));
                    pairs.len() - 1
                });
                pairs[place].1 += value;
                pairs[place].2 = pairs[place].2.wrapping_add(scramble(column));
                *work += PAIR_CYCLES;
            }
        }
    }
    // Of pairs that are together in the same columns, one is enough.
    let mut seen = HashSet::new();
    pairs.retain(|&(_, extent, digest)| is_fraction(extent) && seen.insert(digest));
    let mut disjunctions =
        Vec::from_iter(pairs.into_iter().map(|(pair, extent, _)| (pair, extent)));
    if disjunctions.len() < TRIED_SPLITS {
        disjunctions
            .extend(columns.iter().map(|&(column, value)| (Disjunction::Column(column), value)));
    }
    disjunctions
}

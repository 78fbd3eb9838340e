//! Looks for a parity argument: weights on the exact rows under which every column weighs a
//! multiple of some modulus, and the demands do not.
//!
//! It goes through the columns, and keeps *generators* of all the weightings under which those so
//! far weigh 0. A row's weights are stored only from its first column to its last, so a board
//! costs by its width and not by its area. The modulus is a power of a prime, since T tetrominoes,
//! for one, are refuted modulo 8 but not modulo 2.

use super::system::{Residual, System};
use crate::run::Halt;

/// Each is a power of a prime, and at most 128 so that the sum of two residues fits a byte.
pub const MODULI: [u8; 4] = [128, 27, 25, 7];

/// The common divisor of the columns' sizes, if the total demand lacks it. This is the one
/// weighting that is tried for every modulus at once.
pub fn unmet_divisor(system: &System, residual: &Residual) -> Option<usize> {
    let exact = |&(row, _): &(u32, u32)| residual.demands[row as usize].is_exact();
    let size =
        |column: u32| system.columns.terms(column as usize).filter(exact).map(|it| it.1 as usize);
    let sizes = residual.live.iter().map(|&column| size(column).sum::<usize>());
    let needs = residual.demands.iter().filter(|demand| demand.is_exact());
    let total: usize = needs.map(|demand| demand.need as usize).sum();
    Some(sizes.fold(0, gcd)).filter(|&divisor| !total.is_multiple_of(divisor))
}

/// The columns of a row that is to be met once with which the others cannot make up the demands:
/// on a board with one hole, the cells of the wrong colour. Its work is limited to `budget`.
pub fn misfits(system: &System, residual: &Residual, row: u32, budget: u64) -> Vec<u32> {
    let mut ordered = residual.clone();
    ordered.live.sort_by_key(|&column| system.rows_of(column).contains(&row));
    let others = ordered.live.partition_point(|&column| !system.rows_of(column).contains(&row));
    let (mut misfits, mut work) = (Vec::new(), 0);
    for modulus in MODULI {
        let mut congruence = Congruence::new(system, &ordered, modulus);
        while congruence.next < others {
            congruence.step(system, &ordered, &mut work);
            if work > budget {
                return misfits;
            }
        }
        let is_misfit = |&&column: &&u32| !congruence.is_completed_by(system, column, &ordered);
        misfits.extend(ordered.live[others..].iter().filter(is_misfit));
    }
    misfits
}

/// For a modulus that refutes the residual: the weight of each row, and the least modulus that they need.
/// This takes memory for every step, which the search for such a modulus does without.
pub fn witness(
    system: &System,
    residual: &Residual,
    modulus: u8,
    halt: &Halt,
) -> Option<(Vec<u8>, u8)> {
    let mut congruence = Congruence::new(system, residual, modulus);
    congruence.history = Some(Vec::new());
    while congruence.step(system, residual, &mut 0).is_none() {
        halt.check().ok()?;
    }
    // The wanted weighting is a sum of multiples of the generators. Each change is undone in turn.
    let wanted = congruence.totals.iter().position(|&total| total != 0)?;
    let mut times = Vec::from_iter((0..congruence.totals.len()).map(|it| u8::from(it == wanted)));
    let mut weights = vec![0; system.rows.len()];
    for change in congruence.history?.into_iter().rev() {
        match change {
            Change::Opened(row) => weights[row as usize] = times.pop()?,
            Change::Eliminated { pivot, gains } => {
                if times.len() < gains.len() {
                    times.push(0);
                    times.swap(pivot, gains.len() - 1);
                }
                let gained =
                    times.iter().zip(gains).map(|(&it, gain)| u64::from(it) * u64::from(gain));
                times[pivot] =
                    ((u64::from(times[pivot]) + gained.sum::<u64>()) % u64::from(modulus)) as u8;
            }
        }
    }
    let common = weights.iter().fold(modulus.into(), |common, &it| gcd(common, it.into())) as u8;
    Some((weights.into_iter().map(|weight| weight / common).collect(), modulus / common))
}

enum Change {
    Opened(u32),
    /// Each generator gained its multiple of the pivot.
    Eliminated {
        pivot: usize,
        gains: Vec<u8>,
    },
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

pub struct Congruence {
    modulus: u8,
    /// The position of the next live column.
    next: usize,
    /// How many of each exact row's live columns are still to come, and 0 for other rows.
    left: Vec<u32>,
    /// The rows that have had some of their columns but not all.
    open: Vec<u32>,
    /// An open row's weight under each generator.
    weights: Vec<Vec<u8>>,
    /// What the demands weigh under each generator.
    totals: Vec<u8>,
    most_weights: usize,
    /// Scratch space: what the present column weighs under each generator.
    sums: Vec<u8>,
    /// What was done to the generators, if that is wanted.
    history: Option<Vec<Change>>,
}

impl Congruence {
    pub fn new(system: &System, residual: &Residual, modulus: u8) -> Self {
        let mut left = vec![0; system.rows.len()];
        for &row in residual.live.iter().flat_map(|&column| system.rows_of(column)) {
            left[row as usize] += u32::from(residual.demands[row as usize].is_exact());
        }
        let weights = vec![Vec::new(); left.len()];
        Self {
            modulus,
            next: 0,
            left,
            open: Vec::new(),
            weights,
            totals: Vec::new(),
            most_weights: 0,
            sums: Vec::new(),
            history: None,
        }
    }

    /// The most that the weights have taken so far. Vectors may have twice the room that they use.
    pub fn bytes(&self) -> usize {
        2 * self.most_weights
    }

    /// Takes in one column. After the last, says whether it has proved that there is no solution.
    pub fn step(&mut self, system: &System, residual: &Residual, work: &mut u64) -> Option<bool> {
        let Some(&column) = residual.live.get(self.next) else {
            return Some(self.totals.iter().any(|&total| total != 0));
        };
        self.next += 1;
        let rows = system.rows_of(column);
        self.weigh(system, column, residual);
        let vector = 20 + self.totals.len() as u64 / 8;
        *work += (4 + rows.len() as u64) * vector;
        if self.sums.iter().fold(0, |any, sum| any | sum) != 0 {
            self.eliminate();
            *work += (self.open.len() as u64 + u64::from(self.modulus)) * vector;
        }
        for &row in rows {
            if self.left[row as usize] == 1 {
                self.open.retain(|&other| other != row);
                self.weights[row as usize] = Vec::new();
            }
            self.left[row as usize] = self.left[row as usize].saturating_sub(1);
        }
        None
    }

    /// Whether a column could be the only one to be taken of those that are still to come.
    pub fn is_completed_by(&mut self, system: &System, column: u32, residual: &Residual) -> bool {
        self.weigh(system, column, residual);
        self.sums == self.totals
    }

    fn weigh(&mut self, system: &System, column: u32, residual: &Residual) {
        for &row in system.rows_of(column) {
            if self.left[row as usize] > 0 && !self.is_open(row) {
                self.open_row(row, residual.demands[row as usize].need);
            }
        }
        self.sums.clear();
        self.sums.resize(self.totals.len(), 0);
        system.columns.for_each(column as usize, |row, times| {
            for _ in 0..times % u32::from(self.modulus) {
                add(&mut self.sums, &self.weights[row], self.modulus);
            }
        });
    }

    /// Only an open row has storage, though it may be empty while there is no generator.
    fn is_open(&self, row: u32) -> bool {
        self.weights[row as usize].capacity() > 0
    }

    /// No column has met the row yet, so a weight on it alone is a new generator.
    fn open_row(&mut self, row: u32, need: u32) {
        self.open.iter().for_each(|&other| self.weights[other as usize].push(0));
        self.open.push(row);
        self.history.iter_mut().for_each(|history| history.push(Change::Opened(row)));
        self.weights[row as usize].resize(self.totals.len(), 0);
        self.weights[row as usize].push(1);
        self.totals.push((need % u32::from(self.modulus)) as u8);
        self.most_weights = self.most_weights.max(self.open.len() * self.totals.len());
    }

    /// Changes the generators so that the present column weighs 0 under each.
    fn eliminate(&mut self) {
        let (modulus, count) = (usize::from(self.modulus), self.sums.len());
        // Modulo a prime power, the sum with the fewest factors of the prime divides all the others.
        let divisors = Vec::from_iter((0..modulus).map(|sum| gcd(sum, modulus)));
        let pivot = (0..count).min_by_key(|&generator| divisors[usize::from(self.sums[generator])]);
        let pivot = pivot.expect("some sum is not 0");
        let divisor = usize::from(self.sums[pivot]);
        let mut cancelling = vec![0; modulus];
        (0..modulus)
            .for_each(|times| cancelling[(modulus - 1) * times * divisor % modulus] = times as u8);

        // Each generator gains the multiple of the pivot that cancels its sum. The pivot itself
        // becomes its own least multiple that has a sum of 0.
        let mut gains = Vec::from_iter(self.sums.iter().map(|&sum| cancelling[usize::from(sum)]));
        gains[pivot] = (modulus / divisors[divisor] - 1) as u8;
        let mut multiples = vec![0; count];
        for times in 1..modulus {
            multiples.extend_from_within((times - 1) * count..);
            add(&mut multiples[times * count..], &gains, self.modulus);
        }
        let mut survives = false;
        self.each_vector(|vector, modulus| {
            let times = usize::from(vector[pivot]);
            if times != 0 {
                add(vector, &multiples[times * count..], modulus);
                survives |= vector[pivot] != 0;
            }
        });
        if !survives {
            self.each_vector(|vector, _| _ = vector.swap_remove(pivot));
        }
        if let Some(history) = &mut self.history {
            history.push(Change::Eliminated { pivot, gains });
        }
    }

    fn each_vector(&mut self, mut change: impl FnMut(&mut Vec<u8>, u8)) {
        self.open.iter().for_each(|&row| change(&mut self.weights[row as usize], self.modulus));
        change(&mut self.totals, self.modulus);
    }
}

fn add(sums: &mut [u8], terms: &[u8], modulus: u8) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = (*sum + term).min((*sum + term).wrapping_sub(modulus));
    }
}

//! The costs of the k cheapest solutions so far.
//!
//! Invariant: they form a heap with the dearest on top, in which missing solutions cost infinitely
//! much. The standard library's heap would not make the original's comparisons, which are charged.

use super::INFINITE;
use crate::knuth::meter::Meter;
use crate::run::memory::{Budget, OutOfMemory};

/// The heap, and then a zero, so that every parent has two children.
pub struct BestCosts(Vec<u64>);

impl BestCosts {
    pub fn new(wanted: usize) -> Result<Self, OutOfMemory> {
        let mut heap = Vec::new();
        Budget::at_most(usize::MAX).reservation().make_room(&mut heap, wanted + 1)?;
        heap.resize(wanted, INFINITE);
        heap.push(0);
        Ok(Self(heap))
    }

    pub fn wanted(&self) -> usize {
        self.0.len() - 1
    }

    /// What a solution must cost less than.
    pub fn cutoff(&self) -> u64 {
        self.0[0]
    }

    /// Puts a lower cost in the place of the dearest.
    pub fn insert(&mut self, cost: u64, meter: &mut Meter) {
        let mut hole = 0;
        while let Some(&[left, right]) = self.0.get(2 * hole + 1..2 * hole + 3) {
            meter.charge(2);
            if cost >= left.max(right) {
                break;
            }
            meter.charge(1);
            self.0[hole] = left.max(right);
            hole = 2 * hole + 1 + usize::from(right > left);
        }
        self.0[hole] = cost;
        meter.charge(2); // the hole, and the new cutoff
    }

    /// The costs of the solutions that were found, cheapest first.
    pub fn into_sorted(mut self) -> impl Iterator<Item = u64> {
        self.0.pop();
        self.0.retain(|&cost| cost != INFINITE);
        self.0.sort_unstable();
        self.0.into_iter()
    }
}

//! A basis as a product of triangular matrices, kept up to date by Forrest and Tomlin's method.
//!
//! Pivots are numbered in their order, as *slots*, and both triangles are in terms of slots. An
//! update retires the slot of the column that leaves and appends one for the column that enters.
//! So nothing is ever moved or deleted: what lands in a retired slot is simply not read.

use super::markowitz::{Elimination, Term};
use crate::problem::Lists;

/// Anything smaller is taken for a rounding error.
pub const TINY: f64 = 1e-12;
const RETIRED: u32 = u32::MAX;

#[derive(Clone, Default)]
pub struct Factors {
    slot_of_row: Vec<u32>,
    slot_of_position: Vec<u32>,
    /// The position in the basis of each slot's column.
    positions: Vec<u32>,
    /// The reciprocal of each slot's pivot, or 0 once it is retired.
    reciprocals: Vec<f64>,
    /// The columns of the lower triangle that are not empty, and their slots.
    lower: Lists<Term>,
    lower_slots: Vec<u32>,
    upper: Lists<Term>,
    /// For each update, the combination of slots that makes its new one, and the slot it retired.
    updates: Lists<Term>,
    retired: Vec<u32>,
    /// What the last `solve_entering` and `row_of_inverse` had halfway, which an update needs.
    spike: Vec<Term>,
    combination: Vec<Term>,
    scratch: Vec<f64>,
}

impl Factors {
    pub fn new(elimination: &Elimination) -> Self {
        let size = elimination.pivots.len();
        let mut factors =
            Self { slot_of_row: vec![0; size], slot_of_position: vec![0; size], ..Self::default() };
        for (pivot, slot) in elimination.pivots.iter().zip(0..) {
            factors.slot_of_row[pivot.row as usize] = slot;
            factors.slot_of_position[pivot.position as usize] = slot;
            factors.positions.push(pivot.position);
            factors.reciprocals.push(pivot.value.recip());
        }
        let by_slot = |&(row, value): &Term| (factors.slot_of_row[row as usize], value);
        for (slot, pivot) in elimination.pivots.iter().enumerate() {
            factors.upper.push(elimination.upper[pivot.position as usize].iter().map(by_slot));
            if !elimination.lower[slot].is_empty() {
                factors.lower.push(elimination.lower[slot].iter().map(by_slot));
                factors.lower_slots.push(slot as u32);
            }
        }
        factors
    }

    pub fn update_count(&self) -> usize {
        self.retired.len()
    }

    pub fn term_count(&self) -> usize {
        self.lower.values().len() + self.upper.values().len() + self.updates.values().len()
    }

    /// Turns a vector over the rows into the combination of the basis's columns that makes it.
    pub fn solve(&mut self, vector: &mut [f64]) {
        self.solve_lower(vector);
        self.solve_upper(vector);
    }

    /// The same, for the column that `update` will bring in.
    pub fn solve_entering(&mut self, vector: &mut [f64]) {
        self.solve_lower(vector);
        gather(&self.scratch, &mut self.spike);
        self.solve_upper(vector);
    }

    /// Turns a vector over the basis's columns into the weights of rows under which they weigh that.
    pub fn solve_transposed(&mut self, vector: &mut [f64]) {
        self.scratch.clear();
        let values = self.positions.iter().map(|&position| vector.get(position as usize));
        self.scratch.extend(values.map(|value| value.copied().unwrap_or(0.0)));
        self.solve_upper_transposed(0);
        self.solve_lower_transposed(vector);
    }

    /// The same for a unit vector, at the position that `update` will replace.
    pub fn row_of_inverse(&mut self, position: usize, weights: &mut [f64]) {
        let slot = self.slot_of_position[position] as usize;
        self.scratch.clear();
        self.scratch.resize(self.positions.len(), 0.0);
        self.scratch[slot] = 1.0;
        self.solve_upper_transposed(slot);
        gather(&self.scratch, &mut self.combination);
        self.solve_lower_transposed(weights);
    }

    /// `pivot` is what `solve_entering` left at the position.
    pub fn update(&mut self, position: usize, pivot: f64) {
        let new = self.positions.len() as u32;
        let old = std::mem::replace(&mut self.slot_of_position[position], new);
        let reciprocal = std::mem::take(&mut self.reciprocals[old as usize]);
        self.updates.push(self.combination.iter().map(|&(slot, value)| (slot, value / reciprocal)));
        self.upper.push(self.spike.iter().copied().filter(|&(slot, _)| slot != old));
        self.retired.push(old);
        self.positions[old as usize] = RETIRED;
        self.positions.push(position as u32);
        self.reciprocals.push(reciprocal / pivot);
    }

    fn solve_lower(&mut self, vector: &[f64]) {
        self.scratch.resize(self.positions.len(), 0.0);
        let slots = &mut self.scratch[..];
        self.slot_of_row
            .iter()
            .zip(vector)
            .for_each(|(&slot, &value)| slots[slot as usize] = value);
        for (&slot, column) in self.lower_slots.iter().zip(self.lower.iter()) {
            add_multiple(slots, -slots[slot as usize], column);
        }
        for (update, combination) in self.updates.iter().enumerate() {
            slots[vector.len() + update] = dot(slots, combination);
            slots[self.retired[update] as usize] = 0.0;
        }
    }

    fn solve_upper(&mut self, vector: &mut [f64]) {
        let slots = &mut self.scratch[..];
        for slot in (0..slots.len()).rev() {
            if let Some(result) = vector.get_mut(self.positions[slot] as usize) {
                *result = slots[slot] * self.reciprocals[slot];
                add_multiple(slots, -*result, &self.upper[slot]);
            }
        }
    }

    fn solve_upper_transposed(&mut self, first: usize) {
        let slots = &mut self.scratch[..];
        for slot in (first..slots.len()).filter(|&slot| self.positions[slot] != RETIRED) {
            slots[slot] = (slots[slot] - dot(slots, &self.upper[slot])) * self.reciprocals[slot];
        }
    }

    fn solve_lower_transposed(&mut self, vector: &mut [f64]) {
        let slots = &mut self.scratch[..];
        for update in (0..self.retired.len()).rev() {
            add_multiple(slots, slots[vector.len() + update], &self.updates[update]);
        }
        for (column, &slot) in self.lower_slots.iter().enumerate().rev() {
            slots[slot as usize] -= dot(slots, &self.lower[column]);
        }
        self.slot_of_row
            .iter()
            .zip(vector)
            .for_each(|(&slot, value)| *value = slots[slot as usize]);
    }
}

/// Lists the entries that are not zero, without a branch on each.
fn gather(dense: &[f64], terms: &mut Vec<Term>) {
    terms.resize(dense.len(), (0, 0.0));
    let mut count = 0;
    for (&value, slot) in dense.iter().zip(0..) {
        terms[count] = (slot, value);
        count += usize::from(value.abs() > TINY);
    }
    terms.truncate(count);
}

#[inline]
fn add_multiple(dense: &mut [f64], times: f64, terms: &[Term]) {
    if times.abs() > TINY {
        terms.iter().for_each(|&(slot, value)| dense[slot as usize] += times * value);
    }
}

/// Two sums, so that an addition need not wait for the one before.
#[inline]
fn dot(dense: &[f64], terms: &[Term]) -> f64 {
    let product = |&(slot, value): &Term| dense[slot as usize] * value;
    let (pairs, rest) = terms.as_chunks();
    let start = (rest.first().map_or(0.0, product), 0.0);
    let sums = pairs.iter().fold(start, |sums, [a, b]| (sums.0 + product(a), sums.1 + product(b)));
    sums.0 + sums.1
}

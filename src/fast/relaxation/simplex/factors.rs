//! A basis as a product of triangular matrices, kept up to date by Forrest and Tomlin's method.
//!
//! Pivots are numbered in their order, as *slots*, and both triangles are in terms of slots. An
//! update retires the slot of the column that leaves and appends one for the column that enters.
//! So nothing is ever moved or deleted: what lands in a retired slot is multiplied by zero.

use std::rc::Rc;

use super::markowitz::Elimination;
use super::vector::{SparseVector, TINY, Term};
use crate::problem::Lists;

/// The work that an update adds to each later pivot: a fixed part, and one for each of its terms.
const UPDATE_CYCLES: usize = 40;
const UPDATE_TERM_CYCLES: usize = 5;
/// The work for each term of a solution.
const RESULT_CYCLES: u64 = 20;

/// What the elimination left. Each triangle is kept both ways, so that a solve can skip zeros.
#[derive(Default)]
struct Triangles {
    slot_of_row: Vec<u32>,
    row_of_slot: Vec<u32>,
    lower_columns: Lists<Term>,
    lower_rows: Lists<Term>,
    /// The lower columns before this one are empty.
    first_lower: usize,
    upper_columns: Lists<Term>,
    upper_rows: Lists<Term>,
}

#[derive(Clone, Default)]
pub struct Factors {
    triangles: Rc<Triangles>,
    slot_of_position: Vec<u32>,
    /// The position in the basis of each slot's column.
    positions: Vec<u32>,
    /// The reciprocal of each slot's pivot, or 0 once it is retired.
    reciprocals: Vec<f64>,
    /// For each update: its column of the upper triangle, the combination of slots that makes its
    /// new slot, and the slot that it retired.
    spikes: Lists<Term>,
    combinations: Lists<Term>,
    retired: Vec<u32>,
    /// What the last `solve_entering` and `row_of_inverse` had halfway, which an update needs.
    spike: Vec<Term>,
    combination: Vec<Term>,
    /// All zero between solves.
    slots: SparseVector,
    /// Roughly the cycles spent in solves, until its reader resets it.
    pub work: u64,
}

impl Factors {
    pub fn new(Elimination { pivots, lower, upper, .. }: &Elimination) -> Self {
        let size = pivots.len();
        let (mut slot_of_row, mut slot_of_position) = (vec![0; size], vec![0; size]);
        for (pivot, slot) in pivots.iter().zip(0..) {
            slot_of_row[pivot.row as usize] = slot;
            slot_of_position[pivot.position as usize] = slot;
        }
        let lower_columns = lower.map(|&(row, value)| (slot_of_row[row as usize], value));
        let upper_rows = upper.map(|&(at, value)| (slot_of_position[at as usize], value));
        let triangles = Triangles {
            slot_of_row,
            row_of_slot: pivots.iter().map(|pivot| pivot.row).collect(),
            first_lower: lower.list_of(0),
            lower_rows: lower_columns.transposed(size),
            upper_columns: upper_rows.transposed(size),
            lower_columns,
            upper_rows,
        };
        Self {
            triangles: Rc::new(triangles),
            slot_of_position,
            positions: pivots.iter().map(|pivot| pivot.position).collect(),
            reciprocals: pivots.iter().map(|pivot| pivot.value.recip()).collect(),
            slots: SparseVector::new(size),
            ..Self::default()
        }
    }

    pub fn update_count(&self) -> usize {
        self.retired.len()
    }

    /// What a pivot would save if the factors were fresh.
    pub fn update_work(&self) -> u64 {
        let terms = self.spikes.values().len() + self.combinations.values().len();
        (UPDATE_CYCLES * self.update_count() + UPDATE_TERM_CYCLES * terms) as u64
    }

    /// Adds to a row of the vector that the next `solve` or `solve_entering` is given.
    #[inline]
    pub fn add(&mut self, row: usize, value: f64) {
        self.slots.add(self.triangles.slot_of_row[row] as usize, value);
    }

    /// Visits the terms, by position, of the combination of the basis's columns that makes the vector.
    #[inline]
    pub fn solve(&mut self, visit: impl FnMut(usize, f64)) {
        self.solve_lower();
        self.solve_upper(visit);
    }

    /// The same, for the column that `update` will bring in.
    #[inline]
    pub fn solve_entering(&mut self, visit: impl FnMut(usize, f64)) {
        self.solve_lower();
        self.slots.gather(&mut self.spike, |_, value| value.abs() > TINY);
        self.solve_upper(visit);
    }

    /// The weights of the rows under which each of the basis's columns weighs its cost.
    pub fn solve_transposed(&mut self, costs: impl Iterator<Item = f64>) -> Vec<f64> {
        costs.zip(&self.slot_of_position).for_each(|(it, &slot)| self.slots.add(slot as usize, it));
        let mut weights = vec![0.0; self.size()];
        self.solve_upper_transposed(0);
        self.solve_lower_transposed(|row, weight| weights[row as usize] = weight);
        weights
    }

    /// The same where only the column that `update` will replace costs anything, namely 1.
    pub fn row_of_inverse(&mut self, position: usize, weights: &mut Vec<Term>) {
        let slot = self.slot_of_position[position] as usize;
        self.slots.add(slot, 1.0);
        self.solve_upper_transposed(slot);
        self.slots.gather(&mut self.combination, |_, value| value.abs() > TINY);
        weights.clear();
        self.solve_lower_transposed(|row, weight| weights.push((row, weight)));
    }

    /// `pivot` is what `solve_entering` gave for the position.
    pub fn update(&mut self, position: usize, pivot: f64) {
        let new = self.positions.len() as u32;
        let old = std::mem::replace(&mut self.slot_of_position[position], new);
        let reciprocal = std::mem::take(&mut self.reciprocals[old as usize]);
        let scale = reciprocal.recip();
        self.combinations.push(self.combination.iter().map(|&(slot, it)| (slot, it * scale)));
        self.spikes.push(self.spike.iter().copied().filter(|&(slot, _)| slot != old));
        self.retired.push(old);
        self.positions.push(position as u32);
        self.reciprocals.push(reciprocal / pivot);
        self.slots.grow();
    }

    fn size(&self) -> usize {
        self.slot_of_position.len()
    }

    fn solve_lower(&mut self) {
        let (size, slots, triangles) = (self.size(), &mut self.slots, &*self.triangles);
        let mut next = triangles.first_lower;
        while let Some(slot) = slots.first_in(next..size) {
            if slots[slot].abs() > TINY {
                slots.add_multiple(-slots[slot], &triangles.lower_columns[slot]);
            }
            next = slot + 1;
        }
        for (update, combination) in self.combinations.iter().enumerate() {
            slots.add(size + update, slots.dot(combination));
            slots.take(self.retired[update] as usize);
        }
    }

    #[inline(always)]
    fn solve_upper(&mut self, mut visit: impl FnMut(usize, f64)) {
        let (size, slots, upper) = (self.size(), &mut self.slots, &self.triangles.upper_columns);
        let (mut end, mut results) = (self.positions.len(), 0);
        while let Some(slot) = slots.last_before(end) {
            let value = slots.take(slot) * self.reciprocals[slot];
            if value.abs() > TINY {
                let column = if slot < size { &upper[slot] } else { &self.spikes[slot - size] };
                slots.add_multiple(-value, column);
                visit(self.positions[slot] as usize, value);
                results += 1;
            }
            end = slot;
        }
        self.work += slots.reset() + RESULT_CYCLES * results;
    }

    fn solve_upper_transposed(&mut self, first: usize) {
        let (size, slots, upper) = (self.size(), &mut self.slots, &self.triangles.upper_rows);
        let mut next = first;
        while let Some(slot) = slots.first_in(next..size) {
            let value = slots.scale(slot, self.reciprocals[slot]);
            if value.abs() > TINY {
                slots.add_multiple(-value, &upper[slot]);
            }
            next = slot + 1;
        }
        for slot in first.max(size)..self.positions.len() {
            slots.add(slot, -slots.dot(&self.spikes[slot - size]));
            slots.scale(slot, self.reciprocals[slot]);
        }
    }

    #[inline(always)]
    fn solve_lower_transposed(&mut self, mut visit: impl FnMut(u32, f64)) {
        let (size, slots, triangles) = (self.size(), &mut self.slots, &*self.triangles);
        let (mut end, mut results) = (self.positions.len(), 0);
        while let Some(slot) = slots.last_before(end) {
            let value = slots.take(slot);
            end = slot;
            if value.abs() <= TINY {
                continue;
            } else if slot >= size {
                slots.add_multiple(value, &self.combinations[slot - size]);
            } else {
                slots.add_multiple(-value, &triangles.lower_rows[slot]);
                visit(triangles.row_of_slot[slot], value);
                results += 1;
            }
        }
        self.work += slots.reset() + RESULT_CYCLES * results;
    }
}

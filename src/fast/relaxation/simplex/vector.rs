//! A vector on which a step costs what it touches, however long the vector is.
//!
//! Invariant: unless the vector is *dense*, every entry that is not zero is marked. It turns dense
//! when so much has been added to it that a scan of all its entries is cheaper than the marking.

use std::ops::{Index, Range};

use crate::fast::bitset::members;
use crate::fast::relaxation::matrix::SparseMatrix;

/// An index, and the value there.
pub type Term = (u32, f64);

/// Anything smaller is taken for a rounding error.
pub const TINY: f64 = 1e-12;
/// It turns dense after one addition for this many entries.
const ENTRIES_PER_ADDITION: usize = 3;
/// The work of an addition with and without its mark, and that of scanning an entry.
const MARKED_ADDITION_CYCLES: usize = 14;
const ADDITION_CYCLES: usize = 3;
const SCAN_CYCLES: usize = 3;

#[derive(Clone, Default)]
pub struct SparseVector {
    values: Vec<f64>,
    marks: Vec<u64>,
    additions: usize,
}

impl SparseVector {
    pub fn new(len: usize) -> Self {
        Self { values: vec![0.0; len], marks: vec![0; len.div_ceil(64)], additions: 0 }
    }

    /// Appends a zero.
    pub fn grow(&mut self) {
        self.values.push(0.0);
        self.marks.resize(self.values.len().div_ceil(64), 0);
    }

    #[inline]
    fn is_dense(&self) -> bool {
        ENTRIES_PER_ADDITION * self.additions > self.values.len()
    }

    #[inline]
    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.marks[index / 64] |= 1 << (index % 64);
    }

    /// Leaves a zero.
    #[inline]
    pub fn take(&mut self, index: usize) -> f64 {
        std::mem::take(&mut self.values[index])
    }

    /// Multiplies an entry, and returns the product.
    #[inline]
    pub fn scale(&mut self, index: usize, factor: f64) -> f64 {
        self.values[index] *= factor;
        self.values[index]
    }

    #[inline(always)]
    pub fn add_multiple(&mut self, times: f64, terms: &[Term]) {
        self.additions += terms.len();
        if self.is_dense() {
            let values = &mut self.values[..];
            terms.iter().for_each(|&(index, value)| values[index as usize] += times * value);
        } else {
            terms.iter().for_each(|&(index, value)| self.add(index as usize, times * value));
        }
    }

    #[inline(always)]
    pub fn add_line(&mut self, times: f64, matrix: &SparseMatrix<f64>, line: usize) {
        self.additions += matrix[line].len();
        if self.is_dense() {
            matrix.add_to(line, times, &mut self.values);
        } else {
            matrix.for_each(line, |index, value| self.add(index, times * value));
        }
    }

    /// It keeps two sums, so that an addition need not wait for the one before.
    #[inline]
    pub fn dot(&self, terms: &[Term]) -> f64 {
        let product = |&(index, value): &Term| self.values[index as usize] * value;
        let (pairs, rest) = terms.as_chunks();
        let start = (rest.first().map_or(0.0, product), 0.0);
        let sums =
            pairs.iter().fold(start, |sums, [a, b]| (sums.0 + product(a), sums.1 + product(b)));
        sums.0 + sums.1
    }

    /// The first index in the range whose entry may be other than zero.
    #[inline(always)]
    pub fn first_in(&self, Range { start, end }: Range<usize>) -> Option<usize> {
        if start >= end || self.is_dense() {
            return (start < end).then_some(start);
        }
        let (mut at, mut word) = (start / 64, self.marks[start / 64] & u64::MAX << (start % 64));
        while word == 0 {
            at += 1;
            word = *self.marks.get(at)?;
        }
        Some(64 * at + word.trailing_zeros() as usize).filter(|&index| index < end)
    }

    /// The last index before `end` whose entry may be other than zero.
    #[inline(always)]
    pub fn last_before(&self, end: usize) -> Option<usize> {
        let last = end.checked_sub(1)?;
        if self.is_dense() {
            return Some(last);
        }
        let (mut at, mut word) = (last / 64, self.marks[last / 64] & u64::MAX >> (63 - last % 64));
        while word == 0 {
            at = at.checked_sub(1)?;
            word = self.marks[at];
        }
        Some(64 * at + word.ilog2() as usize)
    }

    /// Lists the entries for which `is_wanted` holds. It must not hold for a zero.
    #[inline(always)]
    pub fn gather(&self, terms: &mut Vec<Term>, is_wanted: impl Fn(usize, f64) -> bool) {
        let marked = || self.marks.iter().map(|word| word.count_ones() as usize).sum();
        terms.resize(if self.is_dense() { self.values.len() } else { marked() }, (0, 0.0));
        // Each entry is written, and then kept or not, since a branch would be mispredicted.
        let (list, mut count) = (&mut terms[..], 0);
        let mut visit = |index: usize, value: f64| {
            list[count] = (index as u32, value);
            count += usize::from(is_wanted(index, value));
        };
        if self.is_dense() {
            self.values.iter().enumerate().for_each(|(index, &value)| visit(index, value));
        } else {
            members(&self.marks).for_each(|index| visit(index, self.values[index]));
        }
        terms.truncate(count);
    }

    /// Makes every entry zero. Returns the work that the vector has taken since it last was.
    pub fn clear(&mut self) -> u64 {
        if self.is_dense() {
            self.values.fill(0.0);
        } else {
            members(&self.marks).for_each(|index| self.values[index] = 0.0);
        }
        self.reset()
    }

    /// The same, for when every entry has been taken.
    pub fn reset(&mut self) -> u64 {
        let work = match self.is_dense() {
            true => ADDITION_CYCLES * self.additions + SCAN_CYCLES * self.values.len(),
            false => MARKED_ADDITION_CYCLES * self.additions + SCAN_CYCLES * self.marks.len(),
        };
        self.marks.fill(0);
        self.additions = 0;
        work as u64
    }
}

impl Index<usize> for SparseVector {
    type Output = f64;

    #[inline]
    fn index(&self, index: usize) -> &f64 {
        &self.values[index]
    }
}

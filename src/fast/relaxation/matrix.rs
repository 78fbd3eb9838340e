//! A sparse matrix of positive whole numbers, which are usually all 1.

use std::ops::Index;

use crate::problem::Lists;

/// Its *lines* are its rows or its columns. Indexing gives the places of a line's entries.
#[derive(Default)]
pub struct SparseMatrix {
    places: Lists<u32>,
    /// One for each place, or none at all if they are all 1.
    values: Vec<u32>,
}

impl SparseMatrix {
    /// From each entry's line, place and value. The entries of a line keep their order.
    pub fn new(lines: usize, entries: impl Iterator<Item = (usize, u32, u32)> + Clone) -> Self {
        let places = Lists::grouped(lines, entries.clone().map(|(line, place, _)| (line, place)));
        let mut values = Vec::new();
        if entries.clone().any(|(.., value)| value != 1) {
            values = Lists::grouped(lines, entries.map(|(line, _, value)| (line, value)))
                .values()
                .to_vec();
        }
        Self { places, values }
    }

    /// `count` is the number of places.
    pub fn transposed(&self, count: usize) -> Self {
        if self.values.is_empty() {
            let lines = self.places.iter().zip(0..);
            let pairs =
                lines.flat_map(|(places, line)| places.iter().map(move |&it| (it as usize, line)));
            return Self { places: Lists::grouped(count, pairs), values: Vec::new() };
        }
        let entries =
            |line| self.terms(line).map(move |(place, value)| (place as usize, line as u32, value));
        Self::new(count, (0..self.len()).flat_map(entries))
    }

    /// Appends those entries of another matrix's line whose places are below `end`.
    pub fn push_part(&mut self, other: &Self, line: usize, end: u32) {
        let count = other[line].partition_point(|&place| place < end);
        if !other.values.is_empty() {
            self.values.resize(self.entry_count(), 1);
            self.values.extend(&other.values[other.places.span(line)][..count]);
        }
        self.places.push(other[line][..count].iter().copied());
    }

    /// The square matrix that has ones on its diagonal.
    pub fn identity(size: usize) -> Self {
        Self::new(size, (0..size).map(|line| (line, line as u32, 1)))
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn entry_count(&self) -> usize {
        self.places.values().len()
    }

    /// The place and the value of each entry of a line.
    #[inline]
    pub fn terms(&self, line: usize) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.places.weighted(line, &self.values)
    }

    /// The same for the innermost loops, where a matrix of ones must cost nothing extra.
    #[inline(always)]
    pub fn for_each(&self, line: usize, mut visit: impl FnMut(usize, u32)) {
        if self.values.is_empty() {
            self[line].iter().for_each(|&place| visit(place as usize, 1));
        } else {
            self.terms(line).for_each(|(place, value)| visit(place as usize, value));
        }
    }

    /// The product of a line and a vector.
    #[inline(always)]
    pub fn dot(&self, line: usize, vector: &[f64]) -> f64 {
        let mut sum = 0.0;
        self.for_each(line, |place, value| sum += f64::from(value) * vector[place]);
        sum
    }

    /// Adds a multiple of a line to a vector.
    #[inline(always)]
    pub fn add_to(&self, line: usize, times: f64, vector: &mut [f64]) {
        self.for_each(line, |place, value| vector[place] += f64::from(value) * times);
    }

    /// The sum of a line's values.
    #[inline(always)]
    pub fn sum(&self, line: usize) -> u64 {
        match &self.values[..] {
            [] => self[line].len() as u64,
            values => values[self.places.span(line)].iter().map(|&value| u64::from(value)).sum(),
        }
    }
}

impl Index<usize> for SparseMatrix {
    type Output = [u32];

    #[inline]
    fn index(&self, line: usize) -> &[u32] {
        &self.places[line]
    }
}

//! A sparse matrix whose entries are usually all 1.

use std::ops::Index;

use crate::problem::Lists;

/// Its *lines* are its rows or its columns. Indexing gives the places of a line's entries.
#[derive(Default)]
pub struct SparseMatrix<V = u32> {
    places: Lists<u32>,
    /// One for each place, or none at all if they are all 1.
    values: Vec<V>,
}

impl<V: Copy + Default + PartialEq + From<u8> + Into<f64>> SparseMatrix<V> {
    /// From each entry's line, place and value. The entries of a line keep their order.
    pub fn new(lines: usize, entries: impl Iterator<Item = (usize, u32, V)> + Clone) -> Self {
        if entries.clone().all(|(.., value)| value == 1.into()) {
            let places = Lists::grouped(lines, entries.map(|(line, place, _)| (line, place)));
            return Self { places, values: Vec::new() };
        }
        let terms = Lists::grouped(lines, entries.map(|(line, place, it)| (line, (place, it))));
        let values = terms.values().iter().map(|term| term.1).collect();
        Self { places: terms.map(|term| term.0), values }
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

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn entry_count(&self) -> usize {
        self.places.values().len()
    }

    /// The place and the value of each entry of a line.
    #[inline]
    pub fn terms(&self, line: usize) -> impl Iterator<Item = (u32, V)> + Clone {
        self.places.weighted(line, &self.values)
    }

    /// The same for the innermost loops, where a matrix of ones must cost nothing extra.
    #[inline(always)]
    pub fn for_each(&self, line: usize, mut visit: impl FnMut(usize, V)) {
        if self.values.is_empty() {
            self[line].iter().for_each(|&place| visit(place as usize, 1.into()));
        } else {
            let terms = self[line].iter().zip(&self.values[self.places.span(line)]);
            terms.for_each(|(&place, &value)| visit(place as usize, value));
        }
    }

    /// The product of a line and a vector.
    #[inline(always)]
    pub fn dot(&self, line: usize, vector: &[f64]) -> f64 {
        let mut sum = 0.0;
        self.for_each(line, |place, value| sum += value.into() * vector[place]);
        sum
    }

    /// Adds a multiple of a line to a vector.
    #[inline(always)]
    pub fn add_to(&self, line: usize, times: f64, vector: &mut [f64]) {
        self.for_each(line, |place, value| vector[place] += value.into() * times);
    }
}

impl SparseMatrix {
    /// The sum of a line's values.
    #[inline(always)]
    pub fn sum(&self, line: usize) -> u64 {
        match &self.values[..] {
            [] => self[line].len() as u64,
            values => values[self.places.span(line)].iter().map(|&value| u64::from(value)).sum(),
        }
    }
}

impl<V> Index<usize> for SparseMatrix<V> {
    type Output = [u32];

    #[inline]
    fn index(&self, line: usize) -> &[u32] {
        &self.places[line]
    }
}

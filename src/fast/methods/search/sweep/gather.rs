//! Lists of positions in a slice, which are read four positions at a time.
//!
//! Invariant: every position is at most `last`. A sweep spends most of its time on these reads, and
//! a check on each would double their instructions.

#![allow(unsafe_code)]

pub type Row = [u32; 4];

/// Positions are kept multiplied by this, so that one instruction can turn them into addresses.
const SCALE: usize = 32;

pub struct Gather {
    rows: Vec<Row>,
    /// The number of rows in each group.
    lens: Vec<u32>,
    last: usize,
}

impl Gather {
    /// Panics if a position is above `last`.
    pub fn new(mut rows: Vec<Row>, lens: Vec<u32>, last: usize) -> Self {
        let positions = rows.as_flattened_mut();
        assert!(positions.iter().copied().fold(0, u32::max) as usize <= last);
        // Should this wrap round, it gives a smaller position.
        positions.iter_mut().for_each(|position| *position <<= SCALE.ilog2());
        Self { rows, lens, last }
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Each group of rows in turn. Panics unless `last` is a position of `values`.
    #[inline(always)]
    pub fn over<'a, T>(&'a self, values: &'a [T]) -> impl Iterator<Item = Rows<'a, T>> {
        const { assert!(size_of::<T>().is_multiple_of(SCALE)) };
        assert!(self.last < values.len());
        let mut rest = &self.rows[..];
        self.lens.iter().map(move |&len| {
            let rows;
            (rows, rest) = rest.split_at(len as usize);
            Rows { rows: rows.iter(), values }
        })
    }
}

/// Yields the four values of each row of a group.
pub struct Rows<'a, T> {
    rows: std::slice::Iter<'a, Row>,
    values: &'a [T],
}

impl<'a, T> Rows<'a, T> {
    /// The positions of the rows that are still to come.
    #[inline(always)]
    pub fn positions(&self) -> impl ExactSizeIterator<Item = Row> + use<'a, T> {
        self.rows.clone().map(|row| row.map(|scaled| scaled >> SCALE.ilog2()))
    }
}

impl<T: Copy> Iterator for Rows<'_, T> {
    type Item = [T; 4];

    #[inline(always)]
    fn next(&mut self) -> Option<[T; 4]> {
        let (&[a, b, c, d], first) = (self.rows.next()?, self.values.as_ptr());
        // SAFETY: the offset is the size of a `T` times a position, which `over` found in range.
        let value = |at: u32| unsafe { *first.byte_add(at as usize * (size_of::<T>() / SCALE)) };
        Some([value(a), value(b), value(c), value(d)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_reads_what_indexing_would() {
        let rows = vec![[0, 9, 3, 3], [9, 1, 2, 8], [4, 5, 6, 7]];
        let values = Vec::from_iter((0..10u64).map(|value| [value; 8]));
        let expected = Vec::from_iter(rows.iter().map(|row| row.map(|at| values[at as usize])));
        let gather = Gather::new(rows, vec![2, 0, 1], 9);
        let groups = Vec::from_iter(gather.over(&values).map(Vec::from_iter));
        assert_eq!(groups, [&expected[..2], &[], &expected[2..]]);
    }

    #[test]
    #[should_panic(expected = "values.len()")]
    fn it_refuses_too_short_a_slice() {
        Gather::new(vec![[0, 1, 2, 3]], vec![1], 3).over(&[[0u64; 4]; 3]).count();
    }
}

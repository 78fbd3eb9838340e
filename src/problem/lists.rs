//! Many short lists, end to end in one allocation.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lists<T> {
    values: Vec<T>,
    starts: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { values: Vec::new(), starts: vec![0] }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Groups `(list, value)` pairs into `lists` lists, keeping the order within each.
    pub fn grouped(lists: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; lists + 2];
        pairs.clone().for_each(|(list, _)| starts[list + 2] += 1);
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut values = vec![T::default(); starts.pop().unwrap_or(0) as usize];
        pairs.for_each(|(list, value)| {
            values[starts[list + 1] as usize] = value;
            starts[list + 1] += 1;
        });
        Self { values, starts }
    }
}

impl<T: Copy + Default> Lists<(u32, T)> {
    /// Where the lists are a sparse matrix's rows, its `count` columns.
    pub fn transposed(&self, count: usize) -> Self {
        let terms = self.iter().zip(0..).flat_map(|(terms, list)| {
            terms.iter().map(move |&(index, value)| (index as usize, (list, value)))
        });
        Self::grouped(count, terms)
    }
}

impl<T> Lists<T> {
    pub fn with_capacity(lists: usize, values: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { values: Vec::with_capacity(values), starts }
    }

    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.values.extend(list);
        self.starts.push(self.values.len() as u32);
    }

    /// Removes all lists, and keeps the storage.
    pub fn clear(&mut self) {
        self.values.clear();
        self.starts.truncate(1);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// A list's values, each with its weight. `weights` has one for each of [`Self::values`], or is
    /// empty if they are all 1.
    #[inline]
    pub fn weighted<'a, W: Copy + From<u8>>(
        &'a self,
        list: usize,
        weights: &'a [W],
    ) -> impl Iterator<Item = (T, W)> + Clone
    where
        T: Copy,
    {
        self.span(list).map(|at| (self.values[at], weights.get(at).copied().unwrap_or(1.into())))
    }

    /// The same lists, with each value changed.
    pub fn map<U>(&self, change: impl FnMut(&T) -> U) -> Lists<U> {
        Lists { values: self.values.iter().map(change).collect(), starts: self.starts.clone() }
    }

    /// Values with equal keys keep their order.
    pub fn sort_each_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        for list in 0..self.len() {
            let span = self.span(list);
            self.values[span].sort_by_key(&key);
        }
    }

    /// Where a list lies in [`Self::values`].
    pub fn span(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    /// The list that holds a position of [`Self::values`].
    pub fn list_of(&self, position: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= position) - 1
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|list| &self[list])
    }
}

impl<T> std::ops::Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.values[self.span(list)]
    }
}

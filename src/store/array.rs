//! An array whose indices have a type of their own, and are checked only in debug builds.
//!
//! The stores follow links that they wrote themselves, some billions of times a run, and bounds
//! checks on those would cost more than the lead over the originals. No index comes from the
//! input unchecked. The tests run every store in the checked build.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use crate::problem::Item;

pub trait Position: Copy {
    fn position(self) -> usize;
}

impl Position for u32 {
    fn position(self) -> usize {
        self as usize
    }
}

impl Position for usize {
    fn position(self) -> usize {
        self
    }
}

impl Position for Item {
    fn position(self) -> usize {
        self.index()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Array<I, T>(Vec<T>, PhantomData<I>);

impl<I, T> Array<I, T> {
    pub fn all(&self) -> &[T] {
        &self.0
    }
}

impl<I, T> FromIterator<T> for Array<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Self(values.into_iter().collect(), PhantomData)
    }
}

impl<I, T> From<Vec<T>> for Array<I, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values, PhantomData)
    }
}

#[allow(unsafe_code)]
impl<I: Position, T> Index<I> for Array<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: I) -> &T {
        debug_assert!(index.position() < self.0.len());
        // SAFETY: each store's invariant keeps the indices that it holds in range.
        unsafe { self.0.get_unchecked(index.position()) }
    }
}

#[allow(unsafe_code)]
impl<I: Position, T> IndexMut<I> for Array<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: I) -> &mut T {
        debug_assert!(index.position() < self.0.len());
        // SAFETY: as for `index`.
        unsafe { self.0.get_unchecked_mut(index.position()) }
    }
}

/// The same bargain for the slices of the bitset search, whose lengths follow from a board's shape.
pub trait Unchecked<T> {
    fn run(&self, start: usize, len: usize) -> &[T];

    fn run_mut(&mut self, start: usize, len: usize) -> &mut [T];

    #[inline(always)]
    fn at(&self, index: usize) -> T
    where
        T: Copy,
    {
        self.run(index, 1)[0]
    }

    #[inline(always)]
    fn at_mut(&mut self, index: usize) -> &mut T {
        &mut self.run_mut(index, 1)[0]
    }
}

#[allow(unsafe_code)]
impl<T> Unchecked<T> for [T] {
    #[inline(always)]
    fn run(&self, start: usize, len: usize) -> &[T] {
        debug_assert!(start + len <= self.len());
        // SAFETY: as for `Array::index`.
        unsafe { std::slice::from_raw_parts(self.as_ptr().add(start), len) }
    }

    #[inline(always)]
    fn run_mut(&mut self, start: usize, len: usize) -> &mut [T] {
        debug_assert!(start + len <= self.len());
        // SAFETY: as for `Array::index`.
        unsafe { std::slice::from_raw_parts_mut(self.as_mut_ptr().add(start), len) }
    }
}

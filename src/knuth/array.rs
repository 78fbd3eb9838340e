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

    /// The values from `start` up to `end`.
    #[allow(unsafe_code)]
    #[inline(always)]
    pub fn between(&self, start: I, end: I) -> &[T]
    where
        I: Position,
    {
        debug_assert!(start.position() <= end.position() && end.position() <= self.0.len());
        // SAFETY: as for `index`.
        unsafe { self.0.get_unchecked(start.position()..end.position()) }
    }

    pub fn grow_to(&mut self, len: usize)
    where
        T: Clone + Default,
    {
        self.0.resize(len.max(self.0.len()), T::default());
    }

    pub fn all_mut(&mut self) -> &mut [T] {
        &mut self.0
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

/// A stack that never outgrows its first room, and so can push without a branch.
///
/// Its owner must bound its length: as with any index here, only debug builds check.
pub struct Stack<T> {
    values: Array<usize, T>,
    len: usize,
}

impl<T: Copy + Default> Stack<T> {
    pub fn with_room(room: usize) -> Self {
        Self { values: vec![T::default(); room + 1].into(), len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, value: T) {
        self.values[self.len] = value;
        self.len += usize::from(wanted);
    }

    #[inline(always)]
    pub fn since(&self, start: usize) -> &[T] {
        self.values.between(start, self.len)
    }

    /// Pops all but the first `len` values, and returns them in the order they were pushed.
    #[inline(always)]
    pub fn cut(&mut self, len: usize) -> &[T] {
        let end = std::mem::replace(&mut self.len, len);
        self.values.between(len, end)
    }
}

impl<T> Index<usize> for Stack<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.len);
        &self.values[index]
    }
}

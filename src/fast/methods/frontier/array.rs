//! A vector whose capacity is always reserved from a budget.

use std::ops::{Deref, DerefMut};

use crate::run::memory::{Budget, OutOfMemory, Reservation};

pub struct Array<T> {
    values: Vec<T>,
    reservation: Reservation,
}

impl<T: Copy + Default> Array<T> {
    pub fn new(budget: &Budget) -> Self {
        Self { values: Vec::new(), reservation: budget.reservation() }
    }

    pub fn with_capacity(capacity: usize, budget: &Budget) -> Result<Self, OutOfMemory> {
        let mut array = Self::new(budget);
        array.reservation.make_room(&mut array.values, capacity)?;
        Ok(array)
    }

    pub fn zeros(len: usize, budget: &Budget) -> Result<Self, OutOfMemory> {
        let mut array = Self::new(budget);
        array.grow_to(len)?;
        Ok(array)
    }

    pub fn copy_of(values: &[T], budget: &Budget) -> Result<Self, OutOfMemory> {
        let mut array = Self::new(budget);
        array.extend(values.iter().copied())?;
        Ok(array)
    }

    #[inline]
    pub fn extend(&mut self, values: impl ExactSizeIterator<Item = T>) -> Result<(), OutOfMemory> {
        self.reservation.make_room(&mut self.values, values.len())?;
        self.values.extend(values);
        Ok(())
    }

    /// Adds zeros until it is at least so long.
    #[inline]
    pub fn grow_to(&mut self, len: usize) -> Result<(), OutOfMemory> {
        if len > self.len() {
            let more = len - self.len();
            self.reservation.make_room(&mut self.values, more)?;
            self.values.resize(len, T::default());
        }
        Ok(())
    }

    pub fn truncate(&mut self, len: usize) {
        self.values.truncate(len);
    }

    pub fn clear(&mut self) {
        self.values.clear();
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.values
    }
}

impl<T> DerefMut for Array<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values
    }
}

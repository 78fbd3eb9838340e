//! A bound on the memory of whatever grows with a search, shared by all threads.
//!
//! The live reservations of a budget, and of its parts, never add up to more than its limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::exhaustion::fallibly;
use super::system::available;
use crate::error::Error;

/// The budget or the system refused some memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the problem is too large for the memory available")]
pub struct OutOfMemory;

impl From<OutOfMemory> for Error {
    fn from(error: OutOfMemory) -> Self {
        Self::GaveUp(error.to_string())
    }
}

/// Clones draw on the same bytes. The default has no limit.
#[derive(Clone, Debug)]
pub struct Budget(Arc<Pool>);

#[derive(Debug)]
struct Pool {
    limit: usize,
    used: AtomicUsize,
    parent: Option<Budget>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(usize::MAX)
    }
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self(Arc::new(Pool { limit, used: AtomicUsize::new(0), parent: None }))
    }

    /// This many megabytes, or fewer if the system has not that many to spare just now.
    pub fn at_most(megabytes: usize) -> Self {
        // The rest is for stacks, for the allocator's waste, and for what is linear in the input.
        let spare = |bytes: usize| bytes - (bytes / 2).min(bytes / 8 + (128 << 20));
        Self::new(megabytes.saturating_mul(1 << 20).min(available().map_or(usize::MAX, spare)))
    }

    /// A budget that draws on this one, but never for more than `limit`.
    pub fn part(&self, limit: usize) -> Self {
        Self(Arc::new(Pool { limit, used: AtomicUsize::new(0), parent: Some(self.clone()) }))
    }

    /// The most that could be reserved now.
    pub fn left(&self) -> usize {
        let Pool { limit, used, parent } = &*self.0;
        (limit - used.load(Relaxed)).min(parent.as_ref().map_or(usize::MAX, Self::left))
    }

    /// A reservation of no bytes yet.
    pub fn reservation(&self) -> Reservation {
        Reservation { budget: self.clone(), bytes: 0 }
    }

    fn take(&self, bytes: usize) -> Result<(), OutOfMemory> {
        let Pool { limit, used, parent } = &*self.0;
        let with_more = |used: usize| used.checked_add(bytes).filter(|sum| sum <= limit);
        used.fetch_update(Relaxed, Relaxed, with_more).map_err(|_| OutOfMemory)?;
        let taken = parent.as_ref().map_or(Ok(()), |parent| parent.take(bytes));
        taken.inspect_err(|_| _ = used.fetch_sub(bytes, Relaxed))
    }

    fn give_back(&self, bytes: usize) {
        self.0.used.fetch_sub(bytes, Relaxed);
        self.0.parent.iter().for_each(|parent| parent.give_back(bytes));
    }
}

/// Bytes of a budget, which go back to it on drop. A request that fails changes nothing.
#[derive(Debug)]
pub struct Reservation {
    budget: Budget,
    bytes: usize,
}

impl Reservation {
    /// Makes the reservation `bytes` in all. Shrinking never fails.
    pub fn resize(&mut self, bytes: usize) -> Result<(), OutOfMemory> {
        match bytes.checked_sub(self.bytes) {
            Some(more) => self.budget.take(more)?,
            None => self.budget.give_back(self.bytes - bytes),
        }
        self.bytes = bytes;
        Ok(())
    }

    /// Adds `bytes` to the reservation.
    pub fn grow(&mut self, bytes: usize) -> Result<(), OutOfMemory> {
        self.resize(self.bytes.checked_add(bytes).ok_or(OutOfMemory)?)
    }

    /// Makes room in a vector for `more` values, and reserves the capacity that this adds. The
    /// vector doubles if it can, and otherwise grows by an eighth.
    #[inline]
    pub fn make_room<T>(&mut self, values: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
        if values.capacity() - values.len() >= more {
            return Ok(());
        }
        self.extend(values, more.max(values.len()))
            .or_else(|_| self.extend(values, more.max(values.len() / 8)))
    }

    #[cold]
    fn extend<T>(&mut self, values: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
        let (before, added) = (self.bytes, more - (values.capacity() - values.len()));
        self.grow(added.checked_mul(size_of::<T>()).ok_or(OutOfMemory)?)?;
        fallibly(|| values.try_reserve_exact(more))
            .or_else(|_| self.resize(before).and(Err(OutOfMemory)))
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.give_back(self.bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_is_bound_by_its_own_limit_and_by_the_whole() {
        let whole = Budget::new(100);
        let part = whole.part(60);
        let (mut outer, mut inner) = (whole.reservation(), part.reservation());
        assert_eq!(inner.resize(61), Err(OutOfMemory));
        outer.resize(70).unwrap();
        assert_eq!(inner.resize(31), Err(OutOfMemory));
        inner.resize(30).unwrap();
        assert_eq!((whole.left(), part.left()), (0, 0));
        drop(outer);
        assert_eq!((whole.left(), part.left()), (70, 30));
        inner.resize(10).unwrap();
        assert_eq!((whole.left(), part.left()), (90, 50));
    }

    #[test]
    fn a_vector_grows_until_it_nearly_fills_the_budget() {
        let budget = Budget::new(8 * 1500);
        let (mut reservation, mut values) = (budget.reservation(), Vec::new());
        while reservation.make_room(&mut values, 1).is_ok() {
            values.push(0u64);
        }
        assert!((1300..=1500).contains(&values.len()));
        assert_eq!(budget.left(), 8 * (1500 - values.capacity()));
    }

    #[test]
    fn what_the_system_refuses_is_not_reserved() {
        let budget = Budget::default();
        let mut reservation = budget.reservation();
        assert_eq!(reservation.make_room(&mut Vec::<u8>::new(), usize::MAX / 2), Err(OutOfMemory));
        assert_eq!(budget.left(), usize::MAX);
    }
}

//! Refusing work before the system refuses it, since the system's way may be a kill.

use crate::error::Result;
use crate::run::memory::{OutOfMemory, available};

/// How much may be allocated between two looks at the system.
const STRIDE: u64 = 2 << 20;

/// Asks the system instead of keeping accounts, so that frees, fragmentation and other processes
/// all count.
#[derive(Default)]
pub struct Memory {
    credit: u64,
}

impl Memory {
    /// To be called before allocating `count` values of `size` bytes.
    pub fn claim(&mut self, count: usize, size: usize) -> Result<()> {
        let bytes = (count as u64).saturating_mul(size as u64);
        if bytes > self.credit {
            self.credit = bytes.saturating_add(STRIDE);
            // The second half is for the allocator's overhead, and for pages not yet touched.
            if !has_room_for(self.credit.saturating_mul(2)) {
                return Err(OutOfMemory.into());
            }
        }
        self.credit -= bytes;
        Ok(())
    }

    /// Makes room for `more` values, at least doubling a vector that is full.
    pub fn reserve<T>(&mut self, values: &mut Vec<T>, more: usize) -> Result<()> {
        if values.capacity() - values.len() < more {
            let more = more.max(values.len());
            self.claim(values.len() + more, size_of::<T>())?;
            values.reserve_exact(more);
        }
        Ok(())
    }
}

pub fn has_room_for(bytes: u64) -> bool {
    available().is_none_or(|room| bytes <= room as u64)
}

//! A set of names, numbered in the order of their arrival.

use hashbrown::HashMap;

use super::limits;
use crate::problem::Lists;

/// A name up to this long is compared as one integer. Text has no NUL, so no two share one.
const SHORT: usize = size_of::<u64>();

#[derive(Default)]
pub struct NameTable {
    pub spellings: Lists<u8>,
    short: HashMap<u64, u32>,
    long: HashMap<Box<[u8]>, u32>,
}

impl NameTable {
    pub fn len(&self) -> usize {
        self.spellings.len()
    }

    #[inline(always)]
    pub fn find(&self, name: &[u8]) -> Option<u32> {
        if name.len() <= SHORT { self.short.get(&packed(name)) } else { self.long.get(name) }
            .copied()
    }

    /// Adds a name that is not yet in the set, and gives its number.
    pub fn add(&mut self, name: &[u8]) -> Result<u32, String> {
        limits::NAMES.check(self.len() + 1)?;
        limits::NAME_BYTES.check(self.spellings.values().len() + name.len())?;
        let number = self.len() as u32;
        if name.len() <= SHORT {
            self.short.insert(packed(name), number);
        } else {
            self.long.insert(name.into(), number);
        }
        self.spellings.push(name.iter().copied());
        Ok(number)
    }
}

/// Up to eight bytes as a little-endian integer. Loads that overlap spare a loop whose length
/// the processor could not predict.
#[inline]
fn packed(name: &[u8]) -> u64 {
    if let (Some(&first), Some(&last)) = (name.first_chunk(), name.last_chunk()) {
        let [first, last] = [first, last].map(|half| u64::from(u32::from_le_bytes(half)));
        return first | last << (8 * (name.len() - 4));
    }
    let Some(last) = name.len().checked_sub(1) else { return 0 };
    let byte = |at: usize| u64::from(name[at]) << (8 * at);
    byte(0) | byte(last / 2) | byte(last)
}

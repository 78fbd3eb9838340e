//! The subproblems that DLX6 has met, with their diagrams and their numbers of solutions.
//!
//! The original's mems depend on which signatures collide in its table of 2³⁰ slots. A map from the
//! slots in use to their entries has the same collisions, in memory that follows what is stored.

use hashbrown::HashMap;
use num_bigint::BigUint;

use super::signature::{Signature, used_words};
use crate::knuth::meter::Meter;
use crate::run::memory::{Budget, OutOfMemory, Reservation, fallibly};

const SLOT_BITS: u32 = 30;
const SLOTS: usize = 1 << SLOT_BITS;
/// An entry starts with its diagram and the low word of its count. Its signature follows.
const RESULT_WORDS: usize = 2;

/// A number of solutions. Nearly always it has only a low word, and then costs no allocation.
pub struct Count {
    pub low: u64,
    pub high: BigUint,
}

impl Count {
    pub fn since(self, before: &Self) -> Self {
        let (low, borrows) = self.low.overflowing_sub(before.low);
        Self { low, high: self.high - &before.high - u8::from(borrows) }
    }

    pub fn whole(self) -> BigUint {
        (self.high << 64) + self.low
    }
}

pub enum Lookup {
    Known(usize),
    /// The entry has no solutions until some are stored.
    New(usize),
}

pub struct Memo {
    slots: HashMap<u32, u32>,
    entries: Vec<u64>,
    /// The high parts of the counts that have one.
    high_counts: HashMap<usize, BigUint>,
    signature_words: usize,
    memory: Reservation,
    /// How many entries have solutions.
    pub solvable: usize,
}

impl Memo {
    pub fn new(signature_words: usize) -> Self {
        let memory = Budget::at_most(usize::MAX).reservation();
        let (slots, high_counts) = Default::default();
        Self { slots, entries: Vec::new(), high_counts, signature_words, memory, solvable: 0 }
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Finds the signature by double hashing, and enters it if it is new.
    #[inline]
    pub fn look_up(
        &mut self,
        signature: &Signature,
        meter: &mut Meter,
    ) -> Result<Lookup, OutOfMemory> {
        let (words, mask) = (signature.words(), SLOTS as u32 - 1);
        let (mut slot, step) = (signature.hash() & mask, signature.hash() >> (SLOT_BITS - 1) | 1);
        meter.charge(1);
        while let Some(&entry) = self.slots.get(&slot) {
            let stored = &self.entries[self.start(entry as usize) + RESULT_WORDS..][..words.len()];
            let Some(equal) = stored.iter().zip(words).position(|(stored, word)| stored != word)
            else {
                meter.charge(2 * used_words(words) as u64);
                return Ok(Lookup::Known(entry as usize));
            };
            // The original's signatures also differ in the word in which just one of them ends.
            let compared = (equal + 1).min(used_words(stored)).min(used_words(words));
            meter.charge(2 * compared as u64 + 1);
            slot = (slot + step) & mask;
        }
        meter.charge(2); // the slot, and the level's note of it
        let entry = self.len();
        self.make_room()?;
        self.slots.insert(slot, entry as u32);
        self.entries.extend([0; RESULT_WORDS]);
        self.entries.extend(words);
        Ok(Lookup::New(entry))
    }

    #[inline]
    fn make_room(&mut self) -> Result<(), OutOfMemory> {
        if self.len() == self.slots.capacity() {
            // The map doubles, and has some ten bytes for each entry that it has room for.
            self.memory.grow(20 * self.len())?;
            fallibly(|| self.slots.try_reserve(1)).map_err(|_| OutOfMemory)?;
        }
        if self.len() + 1 == SLOTS {
            return Err(OutOfMemory);
        }
        self.memory.make_room(&mut self.entries, RESULT_WORDS + self.signature_words)
    }

    #[inline]
    pub fn result(&self, entry: usize) -> (u64, Count) {
        let (start, high) = (self.start(entry), self.high_counts.get(&entry));
        (
            self.entries[start],
            Count { low: self.entries[start + 1], high: high.cloned().unwrap_or_default() },
        )
    }

    #[inline]
    pub fn store(&mut self, entry: usize, zdd: u64, count: Count) {
        let start = self.start(entry);
        (self.entries[start], self.entries[start + 1]) = (zdd, count.low);
        if count.high != BigUint::ZERO {
            self.high_counts.insert(entry, count.high);
        }
        self.solvable += 1;
    }

    /// Where the original keeps an entry, in its array of words.
    pub fn address(&self, entry: usize) -> usize {
        entry * (1 + self.signature_words)
    }

    /// The original's figure for its entries, and for a table that they would half fill.
    pub fn bytes(&self) -> u64 {
        8 * (self.address(self.len()) + SLOTS.min(2 * self.len())) as u64
    }

    fn start(&self, entry: usize) -> usize {
        entry * (RESULT_WORDS + self.signature_words)
    }
}

//! The counts of subproblems already solved, shared between threads.
//!
//! Keys are stored whole and compared whole. When the memory is used up, the entries that were
//! cheapest to compute make way.

use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use num_bigint::BigUint;

use crate::run::memory::{Budget, OutOfMemory, Reservation, fallibly};

const STRIPES: usize = 64;
/// An entry starts with its key's length, its count's length, and its worth.
const HEADER_WORDS: usize = 3;
/// What the index takes for each entry that it has room for.
const INDEX_BYTES: usize = 11;

pub struct Memo {
    /// Made on first use, which many searches never come to.
    stripes: OnceLock<Vec<Mutex<Stripe>>>,
    budget: Budget,
}

#[repr(align(64))]
struct Stripe {
    index: HashTable<Slot>,
    arena: Vec<u32>,
    arena_room: Reservation,
    index_room: Reservation,
}

/// The hash is kept so that the index can grow without reading the arena.
#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    start: u32,
}

/// The index wants entropy at both ends of 64 bits.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Memo {
    pub fn new(budget: Budget) -> Self {
        Self { stripes: OnceLock::new(), budget }
    }

    pub fn get(&self, key: &[u32]) -> Option<BigUint> {
        let (stripe, hash) = self.stripe(key);
        stripe.find(hash, key).map(BigUint::from_slice)
    }

    /// `work` is what it took to find the count.
    pub fn insert(&self, key: &[u32], count: &BigUint, work: u64) {
        let (mut stripe, hash) = self.stripe(key);
        let digits = count.iter_u32_digits();
        let words = HEADER_WORDS + key.len() + digits.len();
        if stripe.find(hash, key).is_some() {
            return;
        }
        // An entry too long to fit a whole stripe is not worth half of it.
        if stripe.make_room(words).is_err() && 2 * words <= stripe.arena.len() {
            stripe.evict_half();
        }
        if stripe.make_room(words).is_ok() {
            let Stripe { index, arena, .. } = &mut *stripe;
            index.insert_unique(spread(hash), Slot { hash, start: arena.len() as u32 }, |slot| {
                spread(slot.hash)
            });
            arena.extend([key.len() as u32, digits.len() as u32, (work as f32).to_bits()]);
            arena.extend_from_slice(key);
            arena.extend(digits);
        }
    }

    fn stripe(&self, key: &[u32]) -> (MutexGuard<'_, Stripe>, u32) {
        let hash = FixedState::default().hash_one(key);
        let stripes = self.stripes.get_or_init(|| {
            let room = || self.budget.reservation();
            let stripe = |_| Stripe {
                index: HashTable::new(),
                arena: Vec::new(),
                arena_room: room(),
                index_room: room(),
            };
            (0..STRIPES).map(stripe).map(Mutex::new).collect()
        });
        let stripe = &stripes[(hash >> 32) as usize % STRIPES];
        (stripe.lock().unwrap_or_else(PoisonError::into_inner), hash as u32)
    }
}

impl Stripe {
    fn find(&self, hash: u32, key: &[u32]) -> Option<&[u32]> {
        let parts = |slot: &Slot| {
            let (header, rest) = self.arena[slot.start as usize..].split_at(HEADER_WORDS);
            rest[..(header[0] + header[1]) as usize].split_at(header[0] as usize)
        };
        let slot =
            self.index.find(spread(hash), |slot| slot.hash == hash && parts(slot).0 == key)?;
        Some(parts(slot).1)
    }

    fn make_room(&mut self, words: usize) -> Result<(), OutOfMemory> {
        u32::try_from(self.arena.len() + words).map_err(|_| OutOfMemory)?;
        self.arena_room.make_room(&mut self.arena, words)?;
        if self.index.len() == self.index.capacity() {
            self.index_room.resize(INDEX_BYTES * (2 * self.index.len() + 4))?;
            fallibly(|| self.index.try_reserve(1, |slot| spread(slot.hash)))
                .map_err(|_| OutOfMemory)?;
        }
        Ok(())
    }

    fn evict_half(&mut self) {
        let Self { index, arena, .. } = self;
        let mut slots = Vec::from_iter(index.drain());
        let kept = slots.len() / 2;
        slots.sort_unstable_by_key(|slot| {
            std::cmp::Reverse((arena[slot.start as usize + 2], slot.start))
        });
        slots.truncate(kept);
        slots.sort_unstable_by_key(|slot| slot.start);
        let mut end = 0;
        for Slot { hash, start } in slots {
            let start = start as usize;
            let words = HEADER_WORDS + (arena[start] + arena[start + 1]) as usize;
            arena.copy_within(start..start + words, end);
            index.insert_unique(spread(hash), Slot { hash, start: end as u32 }, |slot| {
                spread(slot.hash)
            });
            end += words;
        }
        arena.truncate(end);
    }
}

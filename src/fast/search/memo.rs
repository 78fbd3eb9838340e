//! The counts of subproblems already solved, shared between threads.
//!
//! Keys are stored whole and compared whole. When the memory is used up, the entries that were
//! cheapest to compute make way.

use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use num_bigint::BigUint;

const SHARDS: usize = 64;
/// An entry starts with its key's length, its count's length, and its worth.
const HEADER: usize = 3;
/// What an entry can cost in the index, in words, when that has just doubled.
const INDEX_WORDS: usize = 6;

pub struct Memo {
    shards: Vec<Mutex<Shard>>,
    words_per_shard: usize,
}

#[derive(Default)]
#[repr(align(64))]
struct Shard {
    index: HashTable<Slot>,
    arena: Vec<u32>,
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
    pub fn new(bytes: usize) -> Self {
        let words_per_shard = (bytes / 4 / SHARDS).min(u32::MAX as usize);
        Self { shards: (0..SHARDS).map(|_| Mutex::default()).collect(), words_per_shard }
    }

    pub fn get(&self, key: &[u32]) -> Option<BigUint> {
        let (shard, hash) = self.shard(key);
        shard.find(hash, key).map(BigUint::from_slice)
    }

    /// `work` is what it took to find the count.
    pub fn insert(&self, key: &[u32], count: &BigUint, work: u64) {
        let (mut shard, hash) = self.shard(key);
        let digits = count.iter_u32_digits();
        let words = HEADER + key.len() + digits.len();
        if 2 * (words + INDEX_WORDS) > self.words_per_shard || shard.find(hash, key).is_some() {
            return;
        }
        if shard.arena.len() + words + INDEX_WORDS * (shard.index.len() + 1) > self.words_per_shard
        {
            shard.evict_half();
        }
        let Shard { index, arena } = &mut *shard;
        // Past what the machine has, the memo just stops growing.
        if arena.try_reserve(words).is_ok()
            && index.try_reserve(1, |slot| spread(slot.hash)).is_ok()
        {
            index.insert_unique(spread(hash), Slot { hash, start: arena.len() as u32 }, |slot| {
                spread(slot.hash)
            });
            arena.extend([key.len() as u32, digits.len() as u32, (work as f32).to_bits()]);
            arena.extend_from_slice(key);
            arena.extend(digits);
        }
    }

    fn shard(&self, key: &[u32]) -> (MutexGuard<'_, Shard>, u32) {
        let hash = FixedState::default().hash_one(key);
        let shard = &self.shards[(hash >> 32) as usize % SHARDS];
        (shard.lock().unwrap_or_else(PoisonError::into_inner), hash as u32)
    }
}

impl Shard {
    fn find(&self, hash: u32, key: &[u32]) -> Option<&[u32]> {
        let parts = |slot: &Slot| {
            let (header, rest) = self.arena[slot.start as usize..].split_at(HEADER);
            rest[..(header[0] + header[1]) as usize].split_at(header[0] as usize)
        };
        let slot =
            self.index.find(spread(hash), |slot| slot.hash == hash && parts(slot).0 == key)?;
        Some(parts(slot).1)
    }

    fn evict_half(&mut self) {
        let Self { index, arena } = self;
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
            let words = HEADER + (arena[start] + arena[start + 1]) as usize;
            arena.copy_within(start..start + words, end);
            index.insert_unique(spread(hash), Slot { hash, start: end as u32 }, |slot| {
                spread(slot.hash)
            });
            end += words;
        }
        arena.truncate(end);
    }
}

//! A set of names, numbered in the order of their arrival.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::problem::Lists;

/// A name up to this long is its own key, and is compared as one integer.
const SHORT: usize = size_of::<u64>();

#[derive(Default)]
pub struct Names {
    pub spellings: Lists<u8>,
    /// Each name's key and number.
    table: HashTable<(u64, u32)>,
    hasher: RandomState,
}

impl Names {
    pub fn len(&self) -> usize {
        self.spellings.len()
    }

    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<u32> {
        let key = self.key(name);
        let is_it = |&(other, number): &(u64, u32)| {
            other == key && (name.len() <= SHORT || self.spellings[number as usize] == *name)
        };
        self.table.find(self.hasher.hash_one(key), is_it).map(|&(_, number)| number)
    }

    /// Adds a name that is not yet in the set, and gives its number.
    pub fn add(&mut self, name: &[u8]) -> u32 {
        let slot = (self.key(name), self.len() as u32);
        let hash = |&(key, _): &(u64, u32)| self.hasher.hash_one(key);
        self.table.insert_unique(hash(&slot), slot, hash);
        self.spellings.push(name.iter().copied());
        slot.1
    }

    /// Text has no NUL, so short names differ in their keys, and none has a long name's low byte.
    #[inline]
    fn key(&self, name: &[u8]) -> u64 {
        if name.len() <= SHORT {
            name.iter().fold(0, |key, &byte| key << 8 | u64::from(byte))
        } else {
            self.hasher.hash_one(name) << 8
        }
    }
}

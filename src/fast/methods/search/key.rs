//! A subproblem's name in the memo: its live options, and how often each multiple item was used.
//!
//! That is all there is to it, provided that every needy item has a live option. No choice on the
//! way to it matters, nor the store that it is in.

use num_bigint::BigUint;

use super::ledger::{Ledger, Technique};
use super::memo::Memo;
use super::path::Path;
use super::store::Store;
use crate::bits::Subproblem;
use crate::problem::Bounds;

/// Marks a key that lists its options, in place of the number of a bitset's first word.
const LISTED: u32 = u32::MAX;
/// The work of a look-up: a fixed part, and a part for each live option and each count in the key.
const LOOK_UP_CYCLES: u64 = 400;
const KEY_OPTION_CYCLES: u64 = 5;
const KEY_COUNT_CYCLES: u64 = 4;

pub struct Keys {
    /// The items that can be used without being finished, and how many counts each can have.
    multiples: Vec<(usize, u64)>,
}

impl Keys {
    pub fn new(bounds: &[Bounds]) -> Self {
        let multiples = bounds.iter().enumerate().filter(|(_, bounds)| bounds.upper > 1);
        Self {
            multiples: multiples
                .map(|(item, bounds)| (item, u64::from(bounds.upper) + 1))
                .collect(),
        }
    }

    /// If asking the memo pays: the store's key, and its count if that is known.
    pub fn look_up(
        &self,
        memo: &Memo,
        store: &dyn Store,
        path: &mut Path,
        ledger: &mut Ledger,
    ) -> Option<(Vec<u32>, Option<BigUint>)> {
        let live = store.live_count();
        let longest =
            live.min(path.subproblem.model.options.len() / 32) + self.multiples.len() + 10;
        (ledger.affords(Technique::Memo, live) && path.hold(4 * longest)).then(|| {
            path.list(store);
            let key = self.of(&path.subproblem);
            let (known, cost) = (
                memo.get(&key),
                LOOK_UP_CYCLES
                    + KEY_OPTION_CYCLES * live as u64
                    + KEY_COUNT_CYCLES * self.multiples.len() as u64,
            );
            ledger.class(live).settle(Technique::Memo, cost, known.is_some().into());
            path.work += cost;
            (key, known)
        })
    }

    /// The subproblem must have some options.
    fn of(&self, subproblem: &Subproblem) -> Vec<u32> {
        let live = &subproblem.options[..];
        let (first, last) = (live[0] / 32, live[live.len() - 1] / 32);
        let mut key = Vec::with_capacity(live.len().min((last - first) as usize) + 8);
        if (last - first) as usize >= live.len() {
            key.push(LISTED);
            key.extend_from_slice(live);
        } else {
            key.push(first);
            key.resize(1 + (last - first + 1) as usize, 0);
            let (words, mut current, mut bits) = (&mut key[1..], first, 0);
            for &option in live {
                bits = (if option / 32 == current { bits } else { 0 }) | 1 << (option % 32);
                current = option / 32;
                words[(current - first) as usize] = bits;
            }
        }
        // The counts are the digits of mixed-radix words, the same number of them in every key.
        let (mut word, mut place) = (0, 1);
        for &(item, radix) in &self.multiples {
            if place * radix > 1 << 32 {
                key.push(word as u32);
                (word, place) = (0, 1);
            }
            word += place * u64::from(subproblem.used(item));
            place *= radix;
        }
        key.extend((place > 1).then_some(word as u32));
        key
    }
}

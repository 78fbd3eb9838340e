//! Merging the states of a stack that are equal, and so have the same solutions.
//!
//! A state's tag is then the number of nodes that it stands for. Twins mostly arise from nearby
//! choices that end in the same cover, so they are on the stack at the same time.

use super::layout::{Chunk, set_tag, tag};

const TABLE_BITS: u32 = 11;
/// One merge pays for looking at this many states.
const LOOKS_PER_MERGE: isize = 24;
/// Where merges are rarer than that, only one round in this many looks for them.
const ROUNDS_PER_RETRY: isize = 16;
const MAX_CREDIT_LOOKS: isize = 4096;

/// What it has learnt serves in the next sweep.
pub struct Merger {
    /// For each hash, more of its bits, and the position of the latest state that had it. That
    /// state may have gone since.
    table: Box<[(u32, u32); 1 << TABLE_BITS]>,
    credit: isize,
}

impl Merger {
    pub fn new() -> Self {
        Self { table: Box::new([(0, 0); 1 << TABLE_BITS]), credit: MAX_CREDIT_LOOKS }
    }

    /// Whether to look at `count` new states.
    #[inline(always)]
    pub fn pays(&mut self, count: usize) -> bool {
        self.credit += count as isize / ROUNDS_PER_RETRY;
        self.credit > 0
    }

    /// Merges each state from number `old` up with an equal one below, if it knows of one, and closes
    /// the gaps. Returns how many states are left.
    #[inline(always)]
    pub fn merge(&mut self, stack: &mut [Chunk], len: usize, old: usize) -> usize {
        let (count, mut height) = (stack.len() / len, old);
        for index in old..count {
            let (below, state) = stack[..(index + 1) * len].split_at_mut(index * len);
            let hash = hash(state);
            let (check, position) = &mut self.table[(hash >> (64 - TABLE_BITS)) as usize];
            if *check == (hash >> 21) as u32 && (*position as usize) < height {
                let twin = &mut below[*position as usize * len..][..len];
                if let Some(sum) = tag(twin).checked_add(tag(state))
                    && untagged(twin) == untagged(state)
                {
                    set_tag(twin, sum);
                    continue;
                }
            }
            (*check, *position) = ((hash >> 21) as u32, height as u32);
            for chunk in 0..len {
                stack[height * len + chunk] = stack[index * len + chunk];
            }
            height += 1;
        }
        self.credit = MAX_CREDIT_LOOKS.min(
            self.credit + LOOKS_PER_MERGE * (count - height) as isize - (count - old) as isize,
        );
        height
    }
}

/// A state's words but the last, and what the tag leaves of that.
#[inline(always)]
fn untagged(state: &[Chunk]) -> (&[u64], u32) {
    let words = state.as_flattened();
    (&words[..words.len() - 1], words[words.len() - 1] as u32)
}

#[inline(always)]
fn hash(state: &[Chunk]) -> u64 {
    let (words, last) = untagged(state);
    let mut hash = u64::from(last);
    for word in words {
        hash = (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    hash
}

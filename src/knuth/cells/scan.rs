//! The two questions that a scan asks of the active primary items: which are forced, and which of
//! the others have the least score.
//!
//! Neither answer depends on the order in which the items are read. So while a fair share of the
//! primary items is active, all of them are read by number, a vector at a time.

use std::hint::select_unpredictable;

use super::heuristic::{DANGEROUS, score};
use super::store::{GROUP, Store};
use crate::bits::{Block, Kernel, LANES, Simd, vectorized};
use crate::knuth::setup::Setup;
use crate::problem::Item;

pub struct Scanner {
    kernel: Kernel,
    /// The blocks that the primary items fill.
    blocks: usize,
    /// The ranks of the scores in the latest scan, by item. The padding is the worst.
    ranks: Vec<Block>,
    /// A bit for each position of the active list. All are clear between calls.
    positions: Vec<u64>,
    /// Room for an answer.
    found: Vec<Item>,
}

impl Scanner {
    pub fn new(Setup { problem, kernel, .. }: Setup) -> Self {
        let blocks = problem.primary_count().div_ceil(LANES);
        Self {
            kernel,
            blocks,
            ranks: vec![Block([i32::MAX as u32; LANES]); blocks.next_multiple_of(GROUP)],
            positions: vec![0; problem.item_count().div_ceil(64)],
            found: vec![Item(0); problem.primary_count() + 1],
        }
    }

    /// Visits the items of degree 1, in the order of the active list.
    #[inline(always)]
    pub fn forced(&mut self, store: &Store, mut visit: impl FnMut(Item)) {
        let ((ends, tight_ends), active) = (store.ends(), store.items().active());
        if tight_ends.len() > active.len() + 8 {
            let (ends, tight_ends) = (Block::words(ends), Block::words(tight_ends));
            let ends = &ends[..tight_ends.len()];
            // No branch here for the processor to guess.
            let (found, mut count) = (&mut self.found[..], 0);
            for &item in active.iter().filter(|item| item.index() < tight_ends.len()) {
                found[count] = item;
                count += usize::from(ends[item.index()] == tight_ends[item.index()]);
            }
            found[..count].iter().for_each(|&item| visit(item));
            return;
        }
        let mut left = vectorized!(self.kernel, |simd| self.mark_forced(simd, store));
        let mut word = 0;
        while left > 0 {
            let mut bits = std::mem::take(&mut self.positions[word]);
            while bits != 0 {
                visit(active[64 * word + bits.trailing_zeros() as usize]);
                (left, bits) = (left - 1, bits & (bits - 1));
            }
            word += 1;
        }
    }

    /// The items of least score among those whose degree is above 1, in any order.
    #[inline(always)]
    pub fn best(&mut self, store: &Store, weights: Option<&[f32]>) -> &[Item] {
        if self.blocks <= store.items().active().len() / 2 + 4
            && let Some(count) = match weights {
                Some(all) => {
                    vectorized!(self.kernel, |simd| self.best_by_number(simd, store, Some(all)))
                }
                None => vectorized!(self.kernel, |simd| self.best_by_number(simd, store, None)),
            }
        {
            return &self.found[..count];
        }
        let (found, mut least, mut count) = (&mut self.found[..], i32::MAX - 1, 0);
        for &item in store.items().active().iter().filter(|&&item| store.items().is_primary(item)) {
            let degree = store.degree(item);
            let rank = weights.map_or(degree, |weights| {
                // Flipping these bits makes floats of either sign sort as integers.
                let bits = score(degree, weights[item.index()]).to_bits() as i32;
                bits ^ (bits >> 31) & i32::MAX
            });
            if rank <= least && degree > 1 {
                count = select_unpredictable(rank < least, 0, count);
                (found[count], least) = (item, rank);
                count += 1;
            }
        }
        &found[..count]
    }

    /// Sets the bits of the forced items' positions, and counts them.
    #[inline(always)]
    fn mark_forced(&mut self, simd: impl Simd, store: &Store) -> usize {
        let (positions, mut count) = (&mut self.positions[..], 0);
        each_lane(
            store.ends(),
            #[inline(always)]
            |ends, tight_ends| simd.equal_lanes(simd.load(ends), simd.load(tight_ends)),
            #[inline(always)]
            |item| {
                let position = store.items().position(item) as usize;
                positions[position / 64] |= 1 << (position % 64);
                count += 1;
            },
        );
        count
    }

    /// `None` if a score is negative or has to be capped, which this way does not allow for.
    #[inline(always)]
    fn best_by_number(
        &mut self,
        simd: impl Simd,
        store: &Store,
        weights: Option<&[f32]>,
    ) -> Option<usize> {
        let ((ends, tight_ends), ranks) = (store.ends(), &mut self.ranks[..self.blocks]);
        let (ends, tight_ends) = (&ends[..ranks.len()], &tight_ends[..ranks.len()]);
        let mut least = simd.splat(i32::MAX as u32);
        for block in 0..ranks.len() {
            let weights = weights.map(|weights| weights.as_chunks::<LANES>().0[block]);
            let (ends, tight_ends, mut lanes) = (ends[block].0, tight_ends[block].0, [0; LANES]);
            for lane in 0..LANES {
                let degree = ends[lane].wrapping_sub(tight_ends[lane]) as i32 + 1;
                let rank = match weights {
                    Some(weights) => (degree as f32 / weights[lane]).to_bits(),
                    None => degree as u32,
                };
                lanes[lane] = select_unpredictable(degree > 1, rank, i32::MAX as u32);
            }
            ranks[block] = Block(lanes);
            least = simd.min_in(u16::MAX, least, simd.load(Block(lanes)));
        }
        let (least, mut count) = (simd.least(least) as u32, 0);
        each_lane(
            (&self.ranks, &self.ranks),
            #[inline(always)]
            |ranks, _| simd.equal_lanes(simd.load(ranks), simd.splat(least)),
            #[inline(always)]
            |item| {
                if let Some(place) = self.found.get_mut(count) {
                    *place = item;
                }
                count += 1;
            },
        );
        (least < DANGEROUS.to_bits()).then_some(count)
    }
}

/// Visits the items whose bits `lanes` sets, given the blocks of two arrays that are padded to
/// whole groups. Gathering a word of bits first saves branches.
#[inline(always)]
fn each_lane(
    (blocks, others): (&[Block], &[Block]),
    lanes: impl Fn(Block, Block) -> u16,
    mut visit: impl FnMut(Item),
) {
    let groups = blocks.as_chunks::<GROUP>().0.iter().zip(others.as_chunks::<GROUP>().0);
    for (group, (blocks, others)) in groups.enumerate() {
        let mut bits = 0;
        for block in 0..GROUP {
            bits |= u64::from(lanes(blocks[block], others[block])) << (block * LANES);
        }
        while bits != 0 {
            visit(Item(64 * group as u32 + bits.trailing_zeros()));
            bits &= bits - 1;
        }
    }
}

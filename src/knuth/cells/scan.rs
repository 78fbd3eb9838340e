//! The two questions that a scan asks of the active primary items: which are forced, and which of
//! the others have the least score.
//!
//! Neither answer depends on the order in which the items are read. So while a fair share of the
//! primary items is active, all of them are read by number, a vector at a time.

use super::heuristic::{DANGEROUS, score};
use super::store::Store;
use crate::bits::{Block, Kernel, LANES, Simd, vectorized};
use crate::knuth::setup::Setup;
use crate::problem::Item;

/// The blocks whose lanes have their bits in one word.
const GROUP: usize = 64 / LANES;

pub struct Scanner {
    kernel: Kernel,
    /// The ranks of the scores in the latest scan, by item or by position.
    ranks: Vec<Block>,
    /// A bit for each position of the active list. All are clear between calls.
    positions: Vec<u64>,
    /// Room for a list of the active primary items.
    primaries: Vec<Item>,
    /// Room for an answer.
    found: Vec<Item>,
}

impl Scanner {
    pub fn new(Setup { problem, kernel, .. }: Setup) -> Self {
        let room = vec![Item(0); problem.primary_count() + 1];
        Self {
            kernel,
            ranks: vec![Block::default(); problem.primary_count().div_ceil(LANES)],
            positions: vec![0; problem.item_count().div_ceil(64)],
            primaries: room.clone(),
            found: room,
        }
    }

    /// Visits the items of degree 1, in the order of the active list.
    #[inline(always)]
    pub fn forced(&mut self, store: &Store, mut visit: impl FnMut(Item)) {
        let ((ends, tight_ends), active) = (store.ends(), store.items.active());
        if 3 * tight_ends.len() > 2 * active.len() + 16 {
            let (ends, tight_ends) = (Block::words(ends), Block::words(tight_ends));
            let ends = &ends[..tight_ends.len()];
            let forced = select(&mut self.found, active, |_, Item(item)| {
                tight_ends.get(item as usize).is_some_and(|&tight| tight == ends[item as usize])
            });
            for &item in forced {
                visit(item);
            }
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
        if self.ranks.len() <= store.items.active().len() / 2 + 4
            && let Some(count) = match weights {
                Some(all) => {
                    vectorized!(self.kernel, |simd| self.best_by_number(simd, store, Some(all)))
                }
                None => vectorized!(self.kernel, |simd| self.best_by_number(simd, store, None)),
            }
        {
            return &self.found[..count];
        }
        let mut primaries = store.items.active();
        if primaries.len() > store.items.active_primary_count() {
            primaries =
                select(&mut self.primaries, primaries, |_, item| store.items.is_primary(item));
        }
        let (ranks, mut least) = (Block::words_mut(&mut self.ranks), i32::MAX - 1);
        for (position, &item) in primaries.iter().enumerate() {
            let degree = store.degree(item);
            let rank = weights.map_or(degree, |weights| {
                // Flipping these bits makes floats of either sign sort as integers.
                let bits = score(degree, weights[item.0 as usize]).to_bits() as i32;
                bits ^ (bits >> 31) & i32::MAX
            });
            let rank = if degree > 1 { rank } else { i32::MAX };
            ranks[position] = rank as u32;
            least = least.min(rank);
        }
        select(&mut self.found, primaries, |position, _| ranks[position] == least as u32)
    }

    /// Sets the bits of the forced items' positions, and counts them.
    #[inline(always)]
    fn mark_forced(&mut self, simd: impl Simd, store: &Store) -> usize {
        let ((ends, tight_ends), mut count) = (store.ends(), 0);
        let ends = &ends[..tight_ends.len()];
        let positions = &mut self.positions[..];
        each_lane(
            ends.len(),
            #[inline(always)]
            |block| simd.equal_lanes(simd.load(ends[block]), simd.load(tight_ends[block])),
            #[inline(always)]
            |item| {
                let position = store.items.position(item) as usize;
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
        let ((ends, tight_ends), ranks) = (store.ends(), &mut self.ranks[..]);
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
                lanes[lane] = std::hint::select_unpredictable(degree > 1, rank, i32::MAX as u32);
            }
            ranks[block] = Block(lanes);
            least = simd.min_in(u16::MAX, least, simd.load(Block(lanes)));
        }
        let (least, mut count) = (simd.least(least) as u32, 0);
        each_lane(
            ranks.len(),
            #[inline(always)]
            |block| simd.equal_lanes(simd.load(ranks[block]), simd.splat(least)),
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

/// Visits the items whose bits `lanes` sets. Gathering a word of them first saves branches.
#[inline(always)]
fn each_lane(blocks: usize, lanes: impl Fn(usize) -> u16, mut visit: impl FnMut(Item)) {
    let (mut block, mut bits) = (0, 0);
    while block < blocks {
        bits |= u64::from(lanes(block)) << (block % GROUP * LANES);
        block += 1;
        if block % GROUP == 0 || block == blocks {
            while bits != 0 {
                visit(Item(((block - 1) / GROUP * 64) as u32 + bits.trailing_zeros()));
                bits &= bits - 1;
            }
        }
    }
}

/// Copies the wanted items to the front of `room`, with no branch for the processor to guess.
#[inline(always)]
fn select<'a>(
    room: &'a mut [Item],
    items: &[Item],
    is_wanted: impl Fn(usize, Item) -> bool,
) -> &'a [Item] {
    let mut count = 0;
    for (position, &item) in items.iter().enumerate() {
        room[count] = item;
        count += usize::from(is_wanted(position, item));
    }
    &room[..count]
}

//! The steps of a search on a matrix: take an option, and find the lane to branch on next.
//!
//! A lane's size is the popcount of its column within the live set. One block of the table holds
//! the same word of sixteen columns, so sixteen sizes are counted at once.

use std::hint::select_unpredictable;

use super::matrix::{BitMatrix, Counter, LaneGroup};
use super::set::{Block, LANES};
use super::simd::Simd;

/// Turns the number of sixteen bits of a set into their place in memory.
const HALF_ORDER: usize = cfg!(target_endian = "big") as usize;
const LANE_NUMBERS: Block = Block([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

/// The first lane with the fewest branches. The high half is their number less 1 and the low half
/// is the lane, so that the best is the least.
#[derive(Clone, Copy, PartialEq)]
pub struct BestLane(i32);

impl BestLane {
    /// No lane needs anything.
    pub const SATISFIED: Self = Self(i32::MAX);
    /// The lane of `SATISFIED`, whose column has every option.
    pub const ANY_LANE: usize = u16::MAX as usize;

    #[inline(always)]
    pub fn lane(self) -> usize {
        self.0 as u16 as usize
    }

    /// The number of branches: zero or less at a dead end.
    #[inline(always)]
    pub fn degree(self) -> i32 {
        (self.0 >> 16) + 1
    }

    #[inline(always)]
    pub fn with_degree(self, degree: i32) -> Self {
        Self(self.0 + ((degree - self.degree()) << 16))
    }

    #[inline(always)]
    pub fn has_branches(self) -> bool {
        (0..Self::SATISFIED.0).contains(&self.0)
    }
}

/// A kernel, and a matrix's fields by value, so that they stay in registers or become constants.
#[derive(Clone, Copy)]
pub struct View<'a, S> {
    pub simd: S,
    pub width: usize,
    words: usize,
    table: &'a [Block],
    occupied: &'a [u16],
    pub(super) groups: &'a [LaneGroup],
    pub(super) counters: &'a [Counter],
    sets: &'a [Block],
    rows: &'a [Block],
    row_starts: &'a [u32],
}

impl<'a, S: Simd> View<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, matrix: &'a BitMatrix) -> Self {
        let BitMatrix { table, occupied, groups, counters, sets, rows, row_starts, .. } = matrix;
        let (width, words) = (matrix.width, matrix.options.len().div_ceil(32));
        Self { simd, width, words, table, occupied, groups, counters, sets, rows, row_starts }
    }

    #[inline(always)]
    pub fn column(self, lane: usize) -> &'a [Block] {
        &self.sets[(lane + 1) as u16 as usize * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn row(self, option: usize) -> &'a [Block] {
        &self.rows[self.row_starts[option] as usize..][..self.width]
    }

    #[inline(always)]
    pub fn group_count(self) -> usize {
        self.groups.len()
    }

    /// The blocks in a state.
    #[inline(always)]
    pub fn state_len(self) -> usize {
        self.width + self.counters.len()
    }

    #[inline(always)]
    pub fn live_count(self, state: &[Block]) -> usize {
        Block::words(state)[..self.words].iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The lanes of a group that need options, and their balances.
    #[inline(always)]
    pub fn needs(self, state: &[Block], group: usize) -> (u16, S::Vector) {
        if self.has_balances(group) {
            let balances = self.simd.load(state[self.groups[group].balances]);
            (self.simd.negative_lanes(balances), balances)
        } else {
            let halves: &[u16] = bytemuck::must_cast_slice(state);
            (halves[(2 * self.words + group) ^ HALF_ORDER], self.simd.splat(u32::MAX))
        }
    }

    #[inline(always)]
    fn has_balances(self, group: usize) -> bool {
        !self.counters.is_empty() && self.groups[group].balances != 0
    }

    /// A lane's first live option. Unless the lane is marked as forced, there must be one.
    #[inline(always)]
    pub fn first(self, state: &[Block], lane: usize) -> usize {
        let (simd, column, mut word) = (self.simd, self.column(lane), 0);
        for block in (0..self.width).rev() {
            let own = simd.and(simd.load(state[block]), simd.load(column[block]));
            let words = simd.nonzero_lanes(own);
            let first = block * LANES + words.trailing_zeros() as usize % LANES;
            word = select_unpredictable(words != 0 || self.width == 1, first, word);
        }
        let bits = Block::words(state)[word] & Block::words(column)[word];
        32 * word + bits.trailing_zeros() as usize
    }

    /// A lane that had no option to spare when it was last counted, and is still needy.
    #[inline(always)]
    pub fn forced_lane(self, state: &[Block]) -> Option<usize> {
        let (words, mut lane) = (self.groups.len().div_ceil(2), usize::MAX);
        let marks = &Block::words(state)[self.words + words..][..words];
        for (word, &bits) in marks.iter().enumerate().rev() {
            let first = 32 * word + bits.trailing_zeros() as usize;
            lane = select_unpredictable(bits != 0, first, lane);
        }
        (lane != usize::MAX).then_some(lane)
    }

    /// Whether `first` found an option, for a forced lane. If not, it found one of the lane's bits.
    #[inline(always)]
    pub fn is_option(self, bit: usize) -> bool {
        bit < 32 * self.words
    }

    #[inline(always)]
    pub fn include(self, state: &mut [Block], option: usize) {
        self.subtract(state, self.row(option));
        let (simd, bit) = (self.simd, self.simd.splat(1 << (option % 32)));
        for (block, &Counter { group, full }) in (self.width..).zip(self.counters) {
            let members = simd.load(self.table[group * self.words + option / 32]);
            let (before, full) = (simd.load(state[block]), simd.load(full));
            let after = simd.increment_where(before, members, bit);
            state[block] = simd.store(after);
            let mut filled = simd.equal_lanes(after, full) & !simd.equal_lanes(before, full);
            while filled != 0 {
                self.subtract(state, self.column(group * LANES + filled.trailing_zeros() as usize));
                filled &= filled - 1;
            }
        }
    }

    #[inline(always)]
    pub fn subtract(self, state: &mut [Block], set: &[Block]) {
        let simd = self.simd;
        for (live, &dead) in state[..self.width].iter_mut().zip(set) {
            *live = simd.store(simd.without(simd.load(*live), simd.load(dead)));
        }
    }

    /// The best lanes of `N` states, which share each load of the table. `each_group` is shown the
    /// first state's degrees less 1, and which of those lanes need options.
    #[inline(always)]
    pub fn best_lanes<const N: usize>(
        self,
        states: [&mut [Block]; N],
        marks_forced: bool,
        mut each_group: impl FnMut(usize, Block, u16),
    ) -> [BestLane; N] {
        let simd = self.simd;
        let mut least = [simd.splat(BestLane::SATISFIED.0 as u32); N];
        let mut lanes = simd.add(simd.load(LANE_NUMBERS), simd.splat(LANES.wrapping_neg() as u32));
        for group in 0..self.groups.len() {
            lanes = simd.add(lanes, simd.splat(LANES as u32));
            let (mut needy, mut balances, mut any) = ([0; N], [simd.splat(0); N], 0);
            for state in 0..N {
                (needy[state], balances[state]) = self.needs(states[state], group);
                any |= needy[state];
            }
            // On a small matrix the test would cost more than it saves.
            if self.groups.len() > 3 && any == 0 {
                continue;
            }
            let surpluses = self.add_sizes(&states, group, balances);
            each_group(group, simd.store(surpluses[0]), needy[0]);
            if marks_forced && !self.has_balances(group) {
                let half = 2 * (self.words + self.groups.len().div_ceil(2)) + group;
                for state in 0..N {
                    let halves: &mut [u16] = bytemuck::must_cast_slice_mut(states[state]);
                    halves[half ^ HALF_ORDER] =
                        needy[state] & simd.equal_lanes(surpluses[state], simd.splat(0));
                }
            }
            for state in 0..N {
                let candidates = simd.or(simd.shift_left_16(surpluses[state]), lanes);
                least[state] = simd.min_in(needy[state], least[state], candidates);
            }
        }
        let mut best = [BestLane::SATISFIED; N];
        for (best, least) in best.iter_mut().zip(least) {
            *best = BestLane(simd.least(least));
        }
        best
    }

    #[inline(always)]
    fn add_sizes<const N: usize>(
        self,
        states: &[&mut [Block]; N],
        group: usize,
        mut sums: [S::Vector; N],
    ) -> [S::Vector; N] {
        let (simd, table) = (self.simd, &self.table[group * self.words..]);
        for block in if self.width == 1 { 0..1 } else { self.groups[group].band.clone() } {
            let mut words = self.occupied[group * self.width + block];
            // Skipping dead words makes the loop's length a surprise, which few words cannot repay.
            if self.words > 10 {
                let mut any = simd.splat(0);
                for state in states {
                    any = simd.or(any, simd.load(state[block]));
                }
                words &= simd.nonzero_lanes(any);
            }
            let mut partial = [simd.splat(0); N];
            while words != 0 {
                let word = words.trailing_zeros() as usize;
                words &= words - 1;
                let columns = simd.load(table[block * LANES + word]);
                for (partial, state) in partial.iter_mut().zip(states) {
                    let live = simd.splat(state[block].0[word]);
                    *partial = simd.add_ones(*partial, simd.and(columns, live));
                }
            }
            for (sum, partial) in sums.iter_mut().zip(partial) {
                *sum = simd.add(*sum, simd.finish_count(partial));
            }
        }
        sums
    }
}

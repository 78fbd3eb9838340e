//! A subproblem as a matrix of bits.
//!
//! A *lane* is a column that needs options or counts them, and vector code takes lanes in *groups*
//! of sixteen. A matrix never changes. A *state* of it is a slice of blocks. It starts with a set,
//! which has a bit for each live option, then one for each lane that needs an option, and then one
//! for each lane that is known to be forced. So taking an option is one subtraction.
//!
//! A group in which some lane takes several options has *balances* instead, in a
//! block further on: for each lane, the options that it has taken less those that it needs.

use std::ops::Range;

use super::{Block, LANES, Simd, Subproblem, insert};
use crate::problem::{Color, Item, Lists};

/// The options that an entry rules out: those of one set, but for those of another.
#[derive(Clone, Copy)]
struct Clash {
    set: u32,
    except: u32,
}

pub(super) struct LaneGroup {
    /// The blocks outside which its needy lanes have no options.
    pub band: Range<usize>,
    /// Which block of a state has its balances, or 0 if it has none.
    pub balances: usize,
}

/// A group with balances, and those at which its lanes are full.
pub(super) struct Counter {
    pub group: usize,
    pub full: Block,
}

const NO_ROW: u32 = u32::MAX;
const LONG_OPTION: usize = 128;

pub struct BitMatrix {
    /// The model's number for each option.
    pub options: Vec<u32>,
    /// The item of each lane that needs options.
    pub items: Vec<Item>,
    /// Blocks in a set.
    pub width: usize,
    pub start: Vec<Block>,
    /// For each group of sixteen lanes, each word of their columns, side by side in a block.
    pub(super) table: Vec<Block>,
    /// For each group and each block of a set, the words in which its needy lanes have options.
    pub(super) occupied: Vec<u16>,
    /// The groups that have needy lanes.
    pub(super) groups: Vec<LaneGroup>,
    pub(super) counters: Vec<Counter>,
    /// Sets of options: all of them, the subproblem's columns with their lanes' bits, none, and then
    /// each colour's.
    pub(super) sets: Vec<Block>,
    clashes: Lists<Clash>,
    /// The options that each one clashes with, itself included. Made on first use, and all
    /// forgotten when there is no room for one more.
    pub(super) rows: Vec<Block>,
    pub(super) row_starts: Vec<u32>,
}

impl BitMatrix {
    /// Sizes and lanes must fit the halves of a `BestLane`, and the sets 32 MB.
    pub fn fits(subproblem: &Subproblem) -> bool {
        subproblem.options.len().max(subproblem.lanes) < i16::MAX as usize
            && Self::set_count(subproblem) * Self::width(subproblem) <= 1 << 19
    }

    /// The blocks in a set or a row.
    pub fn width(subproblem: &Subproblem) -> usize {
        let words = subproblem.options.len().div_ceil(32) + 2 * subproblem.needy.div_ceil(32);
        words.div_ceil(LANES).max(1)
    }

    /// At most how many sets it has.
    pub fn set_count(subproblem: &Subproblem) -> usize {
        2 + subproblem.columns.len() + subproblem.model.color_count.min(subproblem.entries)
    }

    /// It has room for this many rows at a time.
    pub fn new(subproblem: &mut Subproblem, rows: usize) -> Self {
        let count = subproblem.options.len();
        let (words, group_count) = (count.div_ceil(32), subproblem.lanes.div_ceil(LANES));
        let (lane_words, width) = (subproblem.needy.div_ceil(32), Self::width(subproblem));
        let (mut sets, clashes) = sets_and_clashes(subproblem, width);
        for (word, bits) in Block::words_mut(&mut sets)[..words].iter_mut().enumerate() {
            *bits = u32::MAX >> (32 * (word + 1)).saturating_sub(count);
        }
        let mut start = sets[..width].to_vec();
        let mut table = vec![Block::default(); group_count * words];
        let mut occupied = vec![0; group_count * width];
        let (mut groups, mut counters) = (Vec::with_capacity(group_count), Vec::new());
        for (group, columns) in subproblem.columns[..subproblem.lanes].chunks(LANES).enumerate() {
            let blocks = &mut table[group * words..][..words];
            let (mut balances, mut full) = (Block::default(), Block([i32::MAX as u32; LANES]));
            for (lane, column) in columns.iter().enumerate() {
                let set = &mut sets[(1 + group * LANES + lane) * width..];
                for (block, &word) in blocks.iter_mut().zip(Block::words(set)) {
                    block.0[lane] = word;
                }
                if column.need > 0 {
                    let needy_bit = 32 * words + group * LANES + lane;
                    insert(set, needy_bit);
                    insert(set, needy_bit + 32 * lane_words);
                    insert(&mut start, needy_bit);
                }
                balances.0[lane] = column.need.wrapping_neg();
                if column.is_counted() {
                    full.0[lane] = column.room - column.need;
                }
            }
            let own = &mut occupied[group * width..][..width];
            for (word, block) in blocks.iter().enumerate().filter(|_| columns[0].need > 0) {
                own[word / LANES] |= u16::from(*block != Block::default()) << (word % LANES);
            }
            let end = own.iter().rposition(|&words| words != 0).map_or(0, |last| last + 1);
            let has_balances = columns.iter().any(|column| column.room > 1);
            groups.push(LaneGroup {
                band: own.iter().position(|&words| words != 0).unwrap_or(0)..end,
                balances: if has_balances { start.len() } else { 0 },
            });
            if has_balances {
                start.push(balances);
                counters.push(Counter { group, full });
            }
        }
        groups.truncate(subproblem.needy.div_ceil(LANES));
        let needy = &subproblem.columns[..subproblem.needy];
        Self {
            options: subproblem.options.clone(),
            items: needy.iter().map(|column| column.item).collect(),
            width,
            start,
            table,
            occupied,
            groups,
            counters,
            sets,
            clashes,
            rows: Vec::with_capacity(rows * width),
            row_starts: vec![NO_ROW; count],
        }
    }

    /// Roughly the cycles that it takes to make one state and find its best lane.
    pub fn step_cost(&self) -> u64 {
        let counting: usize = 2 * self.groups.len()
            + self.occupied.iter().map(|words| words.count_ones() as usize).sum::<usize>();
        (20 + counting + 3 * self.width + 10 * self.counters.len()) as u64
    }

    /// Readies an option for `View::row` and `View::include`.
    #[inline(always)]
    pub fn make_row<S: Simd>(&mut self, simd: S, option: usize) {
        if self.row_starts[option] != NO_ROW {
            return;
        }
        if self.rows.len() + self.width > self.rows.capacity() {
            self.rows.clear();
            self.row_starts.fill(NO_ROW);
        }
        let (start, clashes) = (self.rows.len(), &self.clashes[option]);
        for block in 0..self.width {
            self.rows.push(simd.store(ruled_out(simd, &self.sets[block..], clashes)));
        }
        insert(&mut self.rows[start..], option);
        self.row_starts[option] = start as u32;
    }

    /// Leaves in some blocks of a set only what clashes with an option that is not in the set.
    #[inline(always)]
    pub fn keep_clashing<S: Simd>(
        &mut self,
        simd: S,
        option: usize,
        set: &mut [Block],
        band: Range<usize>,
    ) {
        // A whole row is not worth making for a small part of it, unless the option is so long that
        // it will be asked for again and again.
        let is_long = || self.clashes.span(option).len() > LONG_OPTION;
        if self.row_starts[option] == NO_ROW && 2 * band.len() < self.width && !is_long() {
            for block in band {
                let row = ruled_out(simd, &self.sets[block..], &self.clashes[option]);
                set[block] = simd.store(simd.and(simd.load(set[block]), row));
            }
            return;
        }
        self.make_row(simd, option);
        let row = &self.rows[self.row_starts[option] as usize..][band.clone()];
        for (block, &row) in set[band].iter_mut().zip(row) {
            *block = simd.store(simd.and(simd.load(*block), simd.load(row)));
        }
    }
}

/// One block of a row, given the sets from that block of the first on.
#[inline(always)]
fn ruled_out<S: Simd>(simd: S, sets: &[Block], clashes: &[Clash]) -> S::Vector {
    let mut row = simd.splat(0);
    for clash in clashes {
        let (set, except) = (sets[clash.set as usize], sets[clash.except as usize]);
        row = simd.or(row, simd.without(simd.load(set), simd.load(except)));
    }
    row
}

/// A `Clash` gives its sets by their first blocks.
fn sets_and_clashes(subproblem: &mut Subproblem, width: usize) -> (Vec<Block>, Lists<Clash>) {
    let none = ((1 + subproblem.columns.len()) * width) as u32;
    let mut sets = vec![Block::default(); none as usize + width];
    let mut clashes = Lists::with_capacity(subproblem.options.len(), subproblem.entries);
    let (mut color_sets, mut colors) = (std::mem::take(&mut subproblem.colors), Vec::new());
    for (position, &option) in subproblem.options.iter().enumerate() {
        let add_to =
            |sets: &mut [Block], set: u32| insert(sets, set as usize * Block::BITS + position);
        clashes.push(subproblem.model.entries(option).iter().map(|entry| {
            let Some(column) = subproblem.column_of(entry.item) else {
                return Clash { set: none, except: none };
            };
            let mut clash = Clash { set: ((1 + column) * width) as u32, except: none };
            add_to(&mut sets, clash.set);
            if entry.color != Color::NONE {
                let color_set = &mut color_sets[entry.color.0 as usize];
                if *color_set == 0 {
                    colors.push(entry.color);
                    *color_set = sets.len() as u32;
                    sets.resize(sets.len() + width, Block::default());
                }
                clash.except = *color_set;
                add_to(&mut sets, clash.except);
            } else if subproblem.columns[column].room > 1 {
                clash.except = clash.set;
            }
            clash
        }));
    }
    colors.iter().for_each(|color| color_sets[color.0 as usize] = 0);
    subproblem.colors = color_sets;
    (sets, clashes)
}

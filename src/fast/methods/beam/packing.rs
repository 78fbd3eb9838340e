//! A model as a packing: *cells* to be filled from one end of the board, and *pieces* to fill them with.
//!
//! A state has a counter for each item, packed into words. A counter's top bit is set for as long as
//! its item has room, so an option is tested and taken a word at a time.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::bits::Model;
use crate::fast::order;
use crate::problem::{Bounds, Lists, options_by_item};

/// This many pairs of an item's options are compared to tell whether it is a cell.
const COMPARED_PAIRS: usize = 32;
/// Ordering the cells takes quadratic time, and cannot be paused.
const MAX_PACKING_ITEMS: usize = 5000;

/// The order in which the cells are filled. Rectangles do best in rows, and ragged pieces in diagonals.
#[derive(Clone, Copy)]
pub enum Course {
    Rows,
    Diagonals,
}

/// What an option asks of one word of a state, and what it takes from it.
#[derive(Clone, Copy)]
struct Need {
    word: u32,
    tops: u64,
    steps: u64,
}

/// Where an item's counter lies.
#[derive(Clone, Copy, Default)]
struct Counter {
    low: u32,
    top: u32,
}

pub struct Packing {
    pub root: Vec<u64>,
    /// The top bits of the items that must be filled.
    exact: Vec<u64>,
    /// For each such bit, the options that have no earlier one. An option's *rank* is its place among
    /// them all.
    by_first: Lists<u32>,
    needs: Lists<Need>,
    /// What each asks of the word of its first cell. That alone rules out most of them.
    heads: Vec<u64>,
    counters: Vec<Counter>,
    pub pieces: Vec<u32>,
}

impl Packing {
    /// Its counters know neither colours nor weights, nor bounds such as 2 to 5. They must also keep
    /// every option from being taken twice.
    pub fn could_be(model: &Model) -> bool {
        let is_single = |item: usize| model.bounds.get(item).is_none_or(|it| it.upper == 1);
        model.item_count <= MAX_PACKING_ITEMS
            && model.color_count <= 1
            && !model.has_weights()
            && !model.is_hopeless
            && model.bounds.iter().all(|it| it.upper > 0 && [0, it.upper].contains(&it.lower))
            && model.options.iter().all(|own| own.iter().any(|it| is_single(it.item.index())))
    }

    pub fn bytes_for(model: &Model) -> usize {
        64 * (model.options.values().len() + model.item_count)
    }

    /// `None` unless there are both cells and several pieces.
    pub fn new(model: &Model, course: Course, rng: &mut ChaCha8Rng) -> Option<Self> {
        let uses = options_by_item(&model.options, model.item_count);
        let is_cell = find_cells(model, &uses, rng);
        let is_exact = |item: u32| model.bounds.get(item as usize).is_some_and(|it| it.lower > 0);
        let exact_items = (0..model.bounds.len() as u32).filter(|&item| is_exact(item));
        let (cells, pieces): (Vec<_>, Vec<_>) = exact_items.partition(|&it| is_cell[it as usize]);
        (pieces.len() > 1 && cells.len() > pieces.len()).then_some(())?;

        let mut items = match course {
            Course::Rows => {
                [in_rows(model, &uses, cells), (0..model.item_count as u32).collect()].concat()
            }
            Course::Diagonals => order::crossing(model, is_cell.clone()),
        };
        let mut is_new = vec![true; model.item_count];
        items.retain(|&item| std::mem::take(&mut is_new[item as usize]));
        items.sort_by_key(|&item| !is_cell[item as usize]);
        let (mut root, mut exact, mut used) = (Vec::new(), Vec::new(), u64::BITS);
        let mut counters = vec![Counter::default(); model.item_count];
        for item in items {
            let Bounds { upper, .. } = *model.bounds.get(item as usize).unwrap_or(&Bounds::ONCE);
            let low_bits = u32::BITS - (upper - 1).leading_zeros();
            if used + low_bits >= u64::BITS {
                root.push(0);
                exact.push(0);
                used = 0;
            }
            let word = root.len() - 1;
            root[word] |= ((1 << low_bits) + u64::from(upper - 1)) << used;
            exact[word] |= u64::from(is_exact(item)) << (used + low_bits);
            let low = u64::BITS * word as u32 + used;
            counters[item as usize] = Counter { low, top: low + low_bits };
            used += low_bits + 1;
        }

        let firsts = (0..model.options.len() as u32).filter_map(|option| {
            let own = model.entries(option).iter().filter(|entry| is_exact(entry.item.0));
            Some((own.map(|entry| counters[entry.item.index()].top).min()? as usize, option))
        });
        let by_first = Lists::grouped(u64::BITS as usize * root.len(), firsts);
        let mut needs = Lists::default();
        by_first.values().iter().for_each(|&option| needs.push(needs_of(model, option, &counters)));
        let head = |own: &[Need]| {
            own.iter().find(|it| it.tops & exact[it.word as usize] != 0).map_or(0, |it| it.tops)
        };
        let heads = needs.iter().map(head).collect();
        Some(Self { root, exact, by_first, needs, heads, counters, pieces })
    }

    /// The model's number for each rank.
    pub fn options(&self) -> &[u32] {
        self.by_first.values()
    }

    /// The first empty cell's word, and the ranks of the options that could fill it. `None` for a solution.
    #[inline]
    pub fn candidates(&self, state: &[u64]) -> Option<(u64, Range<u32>)> {
        let mut open = state.iter().zip(&self.exact).map(|(word, exact)| word & exact).enumerate();
        let (word, bits) = open.find(|&(_, bits)| bits != 0)?;
        let bit = u64::BITS as usize * word + bits.trailing_zeros() as usize;
        let Range { start, end } = self.by_first.span(bit);
        Some((state[word], start as u32..end as u32))
    }

    /// Visits the candidates that fit.
    #[inline]
    pub fn for_each_fit(
        &self,
        state: &[u64],
        (word, ranks): (u64, Range<u32>),
        mut visit: impl FnMut(u32),
    ) {
        let fits = |need: &Need| state[need.word as usize] & need.tops == need.tops;
        for (&head, rank) in self.heads[ranks.start as usize..].iter().zip(ranks) {
            if word & head == head && self.needs[rank as usize].iter().all(fits) {
                visit(rank);
            }
        }
    }

    #[inline]
    pub fn place(&self, state: &mut [u64], rank: u32) {
        self.needs[rank as usize].iter().for_each(|it| state[it.word as usize] -= it.steps);
    }

    /// How many more options an item can take.
    pub fn room(&self, state: &[u64], item: u32) -> u64 {
        let Counter { low, top } = self.counters[item as usize];
        let top_bit = 1 << (top - low);
        (state[(low / u64::BITS) as usize] >> (low % u64::BITS) & (2 * top_bit - 1)) + 1 - top_bit
    }
}

fn needs_of(model: &Model, option: u32, counters: &[Counter]) -> Vec<Need> {
    let mut own = Vec::from_iter(model.entries(option).iter().map(|it| counters[it.item.index()]));
    own.sort_unstable_by_key(|counter| counter.low);
    let words = own.chunk_by(|one, other| one.low / u64::BITS == other.low / u64::BITS);
    let need = |own: &[Counter]| Need {
        word: own[0].low / u64::BITS,
        tops: own.iter().map(|it| 1 << (it.top % u64::BITS)).sum(),
        steps: own.iter().map(|it| 1 << (it.low % u64::BITS)).sum(),
    };
    words.map(need).collect()
}

/// Two options of a cell mostly share another item too. Those of a piece mostly lie far apart.
fn find_cells(model: &Model, uses: &Lists<u32>, rng: &mut ChaCha8Rng) -> Vec<bool> {
    let mut is_marked = vec![false; model.item_count];
    let is_cell = |options: &[u32]| {
        let mut overlap = || {
            let [one, other] =
                [(); 2].map(|()| model.entries(options[rng.random_range(0..options.len())]));
            one.iter().for_each(|entry| is_marked[entry.item.index()] = true);
            let shared = other.iter().filter(|entry| is_marked[entry.item.index()]).count();
            one.iter().for_each(|entry| is_marked[entry.item.index()] = false);
            shared > 1
        };
        let pairs = COMPARED_PAIRS.min(options.len());
        2 * (0..pairs).filter(|_| overlap()).count() > pairs
    };
    uses.iter().map(is_cell).collect()
}

/// Next comes the cell with the least share of options that have no earlier cell. That goes row by row.
fn in_rows(model: &Model, uses: &Lists<u32>, mut order: Vec<u32>) -> Vec<u32> {
    let mut is_decided = vec![false; model.options.len()];
    let mut open = Vec::from_iter(uses.iter().map(<[u32]>::len));
    for place in 0..order.len() {
        let key = |cell: usize| ((open[cell] << 20) / uses[cell].len(), uses[cell].len(), cell);
        let next = (place..order.len()).min_by_key(|&at| key(order[at] as usize));
        order.swap(place, next.unwrap_or(place));
        for &option in &uses[order[place] as usize] {
            if !std::mem::replace(&mut is_decided[option as usize], true) {
                model.entries(option).iter().for_each(|entry| open[entry.item.index()] -= 1);
            }
        }
    }
    order
}

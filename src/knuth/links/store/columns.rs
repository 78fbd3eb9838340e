//! Each item's options, in the order of its ring in the originals.
//!
//! A column may still list hidden options. Rather than unlink each one and relink it later, the
//! columns are copied without them now and then, and the copy is dropped when one comes back.
//! A walk down a column is then a pass over an array.

use std::ops::Range;

use crate::knuth::array::Array;
use crate::knuth::meter::Meter;
use crate::knuth::random::Dice;
use crate::problem::{Color, Item, Problem};

pub struct Columns {
    /// The copies, end to end. Zeroed pages that are never written take no memory.
    options: Array<usize, u32>,
    colors: Array<usize, u32>,
    /// For each copy, where each item's column starts, and where the last one ends.
    starts: Array<usize, usize>,
    /// Where the latest copy's part of `starts` begins.
    latest: usize,
    items: usize,
    primary: usize,
}

impl Columns {
    /// With dice, each option goes to a random place in each of its columns.
    pub fn new(problem: &Problem, mut dice: Option<&mut Dice>, meter: &mut Meter) -> Self {
        let (mut runs, mut end) = (Vec::new(), 0);
        for size in problem.item_sizes() {
            runs.push(end..end);
            end += size as usize;
        }
        let (mut options, mut colors, mut option) = (vec![0; 3 * end], vec![0; 3 * end], 0);
        for (entries, kept) in problem.options_as_read() {
            for entry in entries {
                let run = &mut runs[entry.item.index()];
                let rank = dice.as_mut().map(|dice| dice.below(run.len() as u32 + 1));
                meter.charge(rank.map_or(4, |rank| Dice::MEMS + 5 + u64::from(rank)));
                if kept {
                    // The originals put it above the node that is `rank` steps below the header.
                    let above = rank.and_then(|rank| rank.checked_sub(1));
                    let place = above.map_or(run.end, |above| run.start + above as usize);
                    let insert = |values: &mut [u32], value| {
                        values.copy_within(place..run.end, place + 1);
                        values[place] = value;
                    };
                    insert(&mut options, option);
                    if !problem.is_primary(entry.item) {
                        insert(&mut colors, entry.color.0);
                    }
                    run.end += 1;
                }
            }
            option += u32::from(kept);
        }
        Self {
            options: options.into(),
            colors: colors.into(),
            starts: runs.iter().map(|run| run.start).chain([end]).collect(),
            latest: 0,
            items: problem.item_count(),
            primary: problem.primary_count(),
        }
    }

    /// Where an item's column lies in the latest copy. It stays there until that is dropped.
    #[inline(always)]
    pub fn span(&self, item: Item) -> Range<usize> {
        self.starts[self.latest + item.index()]..self.starts[self.latest + item.index() + 1]
    }

    pub fn option_at(&self, position: usize) -> u32 {
        self.options[position]
    }

    #[inline(always)]
    pub fn options(&self, item: Item) -> &[u32] {
        let Range { start, end } = self.span(item);
        self.options.between(start, end)
    }

    /// The colours that a secondary item has in its `options`.
    #[inline(always)]
    pub fn colors(&self, item: Item) -> impl Iterator<Item = Color> {
        let Range { start, end } = self.span(item);
        self.colors.between(start, end).iter().copied().map(Color)
    }

    /// The number of entries in the latest copy.
    pub fn size(&self) -> usize {
        self.starts[self.latest + self.items] - self.starts[self.latest]
    }

    /// Copies the columns with only the options to `keep`. False if there is no room.
    #[inline(never)]
    pub fn push_copy(&mut self, keep: &Array<u32, bool>) -> bool {
        let mut end = self.starts[self.latest + self.items];
        if end + self.size() >= self.options.all().len() {
            return false;
        }
        let next = self.latest + self.items + 1;
        self.starts.grow_to(next + self.items + 1);
        for item in 0..self.items {
            self.starts[next + item] = end;
            for position in self.span(Item(item as u32)) {
                let option = self.options[position];
                self.options[end] = option;
                if item >= self.primary {
                    self.colors[end] = self.colors[position];
                }
                end += usize::from(keep[option]);
            }
        }
        self.starts[next + self.items] = end;
        self.latest = next;
        true
    }

    pub fn pop_copy(&mut self) {
        self.latest -= self.items + 1;
    }
}

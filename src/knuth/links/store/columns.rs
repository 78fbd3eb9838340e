//! Each item's options, in the order of its ring in the originals.
//!
//! A column may still list hidden options. Rather than unlink each one and relink it later, the
//! columns are copied without them now and then, and the copy is dropped when one comes back.
//! A walk down a column is then a pass over an array.
//!
//! Invariant: every number in a column is below `option_count`. `new` writes no other, and copies
//! only repeat them. The starts never fall, up to the end of the latest copy, and never pass the end
//! of the two arrays. The walks down a column are inner loops, and rely on that in place of checks.

use std::ops::Range;

use crate::knuth::meter::Meter;
use crate::knuth::random::Dice;
use crate::problem::{Color, Item, Problem};

pub struct Columns {
    /// The copies, end to end. Zeroed pages that are never written take no memory.
    options: Vec<u32>,
    colors: Vec<u32>,
    /// For each copy, where each item's column starts, and where the last one ends.
    starts: Vec<usize>,
    /// Where the latest copy's part of `starts` begins.
    latest: usize,
    items: usize,
    primary: usize,
    option_count: usize,
}

/// One item's part of the latest copy.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    columns: &'a Columns,
    start: usize,
    options: &'a [u32],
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
            options,
            colors,
            starts: runs.iter().map(|run| run.start).chain([end]).collect(),
            latest: 0,
            items: problem.item_count(),
            primary: problem.primary_count(),
            option_count: option as usize,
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
        &self.options[start..end]
    }

    #[allow(unsafe_code)]
    #[inline(always)]
    pub fn column(&self, item: Item) -> Column<'_> {
        assert!(item.index() < self.items);
        let at = self.latest + item.index();
        // SAFETY: the latest copy has a start for each item and one more, and the invariant holds.
        unsafe {
            let span = *self.starts.get_unchecked(at)..*self.starts.get_unchecked(at + 1);
            Column { columns: self, start: span.start, options: self.options.get_unchecked(span) }
        }
    }

    /// The number of entries in the latest copy.
    pub fn size(&self) -> usize {
        self.starts[self.latest + self.items] - self.starts[self.latest]
    }

    /// Copies the columns with only the options to `keep`. False if there is no room.
    #[allow(unsafe_code)]
    #[inline(never)]
    pub fn push_copy(&mut self, keep: &[bool]) -> bool {
        assert!(keep.len() >= self.option_count);
        let (mut end, next) = (self.starts[self.latest + self.items], self.latest + self.items + 1);
        if end + self.size() >= self.options.len() {
            return false;
        }
        self.starts.resize(next + self.items + 1, 0);
        let (old, new) = self.starts[self.latest..].split_at_mut(self.items + 1);
        let (options, colors, primary) =
            (&mut self.options[..], &mut self.colors[..], self.primary);
        for (item, (span, start)) in old.windows(2).zip(&mut *new).enumerate() {
            *start = end;
            for position in span[0]..span[1] {
                // SAFETY: by the invariant, the position is in the arrays and the option has a flag.
                // `end` has grown by less than the size, for which there is room.
                unsafe {
                    let option = *options.get_unchecked(position);
                    *options.get_unchecked_mut(end) = option;
                    if item >= primary {
                        *colors.get_unchecked_mut(end) = *colors.get_unchecked(position);
                    }
                    end += usize::from(*keep.get_unchecked(option as usize));
                }
            }
        }
        (new[self.items], self.latest) = (end, next);
        true
    }

    pub fn pop_copy(&mut self) {
        self.latest = self.latest.checked_sub(self.items + 1).expect("the first copy stays");
    }
}

/// How many options a walk down a column takes at a time.
const RUN: usize = 4;

#[allow(unsafe_code)]
impl<'a> Column<'a> {
    /// The part of a sorted column that is below a limit, if there is one, and the rest.
    #[inline(always)]
    pub fn split(self, limit: Option<u32>) -> (Self, &'a [u32]) {
        let below = |limit| self.options.partition_point(|&option| option < limit);
        let (options, rest) = self.options.split_at(limit.map_or(self.len(), below));
        (Self { options, ..self }, rest)
    }

    pub fn len(self) -> usize {
        self.options.len()
    }

    /// Moves the column's live options to the start of `hidden`, and returns their number.
    #[inline(always)]
    pub fn hide(self, live: &mut [bool], hidden: &mut [u32]) -> usize {
        assert!(live.len() >= self.columns.option_count && hidden.len() >= self.len());
        let mut count = 0;
        // The flags are read before the first place is known, so that no read waits for a write.
        let mut hide = |options: &[u32]| {
            let mut were_live = [false; RUN];
            // SAFETY: each option has a flag by the invariant, and `count` is at most the number of
            // options before it.
            unsafe {
                for (was_live, &option) in were_live.iter_mut().zip(options) {
                    *was_live = std::mem::take(live.get_unchecked_mut(option as usize));
                }
                for (was_live, &option) in were_live.into_iter().zip(options) {
                    *hidden.get_unchecked_mut(count) = option;
                    count += usize::from(was_live);
                }
            }
        };
        let (runs, rest) = self.options.as_chunks::<RUN>();
        runs.iter().for_each(|run| hide(run));
        rest.iter().for_each(|&option| hide(&[option]));
        count
    }

    /// Hides the live options that do not give a secondary item this colour, and lists in `agreed`
    /// those that do. Returns the two numbers.
    #[inline(always)]
    pub fn purify(
        self,
        color: Color,
        live: &mut [bool],
        hidden: &mut [u32],
        agreed: &mut [u32],
    ) -> (usize, usize) {
        assert!(live.len() >= self.columns.option_count);
        assert!(hidden.len() >= self.len() && agreed.len() >= self.len());
        let (mut hidden_count, mut agreed_count) = (0, 0);
        for (&option, &own_color) in self.options.iter().zip(&self.columns.colors[self.start..]) {
            let agrees = own_color == color.0;
            // SAFETY: as in `hide`.
            let is_live = unsafe {
                *hidden.get_unchecked_mut(hidden_count) = option;
                *agreed.get_unchecked_mut(agreed_count) = option;
                live.get_unchecked_mut(option as usize)
            };
            hidden_count += usize::from(*is_live & !agrees);
            *is_live &= agrees;
            agreed_count += usize::from(*is_live);
        }
        (hidden_count, agreed_count)
    }
}

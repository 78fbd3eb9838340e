//! The options, and what hiding them does to the lengths of their primary items.
//!
//! Invariant: each row's span lies within `primaries`, and every item of a row is below
//! `primary_count`. `new` makes it so, and nothing changes either afterwards. `count` is the
//! innermost loop of the searches, and relies on that in place of checks.

use std::ops::Range;

use crate::problem::{Item, Problem};

/// Rows of uneven length are gathered into one list, this many items at a time. That spares the
/// processor a wrong guess at the end of each row.
const CHUNK: usize = 16;
/// Gathering pays from this many rows on. The list is emptied once it has this many items.
const MIN_GATHERED_ROWS: usize = 8;
const MAX_GATHERED_ITEMS: usize = 1024;

#[derive(Clone, Copy)]
struct Row {
    /// Where the option's primary items lie in `primaries`.
    start: u32,
    end: u32,
    len: u32,
    /// How many of its nodes have the colour to which their item is purified.
    purified: u32,
}

impl Row {
    #[inline(always)]
    fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The nodes of some options: all of them, those of primary items, and the purified.
#[derive(Clone, Copy, Default)]
pub struct NodeCounts {
    pub all: u64,
    pub primary: u64,
    pub purified: u64,
}

pub struct Rows {
    rows: Vec<Row>,
    /// It ends with a chunk to spare.
    primaries: Vec<Item>,
    primary_count: usize,
    is_uneven: bool,
    gathered: Vec<Item>,
}

impl Rows {
    pub fn new(problem: &Problem) -> Self {
        let (mut primaries, primary_count) = (Vec::new(), problem.primary_count());
        let rows = problem.options.iter().map(|entries| {
            let (start, items) = (primaries.len() as u32, entries.iter().map(|entry| entry.item));
            primaries.extend(items.filter(|item| item.index() < primary_count));
            let end = u32::try_from(primaries.len())
                .expect("a problem's entries are numbered in 32 bits");
            Row { start, end, len: entries.len() as u32, purified: 0 }
        });
        let rows = Vec::from_iter(rows);
        let changes = rows.windows(2).filter(|pair| pair[0].span().len() != pair[1].span().len());
        // A few rows of another length are seldom met.
        let is_uneven = 8 * changes.count() > rows.len();
        primaries.extend([Item(0); CHUNK]);
        Self { rows, primaries, primary_count, is_uneven, gathered: Vec::new() }
    }

    /// The number of primary items' nodes in all the options.
    pub fn primary_nodes(&self) -> usize {
        self.primaries.len() - CHUNK
    }

    #[inline(always)]
    pub fn primaries(&self, option: u32) -> &[Item] {
        &self.primaries[self.rows[option as usize].span()]
    }

    #[inline(always)]
    pub fn purified(&self, option: u32) -> u32 {
        self.rows[option as usize].purified
    }

    /// Adds `change` to each option's number of purified nodes.
    #[inline(always)]
    pub fn count_purified(&mut self, options: &[u32], change: i32) {
        let rows = &mut self.rows[..];
        for &option in options {
            let purified = &mut rows[option as usize].purified;
            *purified = purified.wrapping_add_signed(change);
        }
    }

    /// Adds `change` to an item's length once for each of the options that has the item.
    #[allow(unsafe_code)]
    #[inline(always)]
    pub fn count<'a>(
        &mut self,
        options: impl ExactSizeIterator<Item = &'a u32>,
        change: i32,
        lengths: &mut [i32],
    ) -> NodeCounts {
        assert!(lengths.len() >= self.primary_count);
        let (rows, primaries, gathered) = (&self.rows[..], &self.primaries[..], &mut self.gathered);
        let mut add = |items: &[Item]| {
            for item in items {
                // SAFETY: it is of some row, so by the invariant and the assertion it has a length.
                *unsafe { lengths.get_unchecked_mut(item.index()) } += change;
            }
        };
        let (gathers, mut nodes) =
            (self.is_uneven && options.len() >= MIN_GATHERED_ROWS, NodeCounts::default());
        let rows = options.map(|&option| rows[option as usize]).inspect(|row| {
            nodes.all += u64::from(row.len);
            nodes.primary += u64::from(row.end - row.start);
            nodes.purified += u64::from(row.purified);
        });
        if gathers {
            for row in rows {
                let length = gathered.len() + (row.end - row.start) as usize;
                let mut next = row.start as usize;
                while gathered.len() < length {
                    gathered.extend_from_slice(&primaries[next..][..CHUNK]);
                    next += CHUNK;
                }
                gathered.truncate(length);
                if length >= MAX_GATHERED_ITEMS {
                    add(gathered);
                    gathered.clear();
                }
            }
            add(gathered);
            gathered.clear();
        } else {
            for row in rows {
                // SAFETY: by the invariant, the span lies within `primaries`.
                add(unsafe { primaries.get_unchecked(row.span()) });
            }
        }
        nodes
    }
}

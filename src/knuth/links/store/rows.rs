//! The options, and what hiding them does to the lengths of their primary items.
//!
//! Invariant: each row's span lies within `primaries`, and every item there is below
//! `primary_count`. `new` makes it so, and nothing changes either afterwards. `count` is the
//! innermost loop of the searches, and relies on that in place of checks.

use crate::problem::{Item, Problem};

#[derive(Clone, Copy)]
struct Row {
    /// Where the option's primary items lie in `primaries`.
    start: u32,
    end: u32,
    len: u32,
    /// How many of its nodes have the colour to which their item is purified.
    purified: u32,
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
    primaries: Vec<Item>,
    primary_count: usize,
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
        Self { rows: rows.collect(), primaries, primary_count }
    }

    /// The number of primary items' nodes in all the options.
    pub fn primary_nodes(&self) -> usize {
        self.primaries.len()
    }

    #[inline(always)]
    pub fn primaries(&self, option: u32) -> &[Item] {
        let Row { start, end, .. } = self.rows[option as usize];
        &self.primaries[start as usize..end as usize]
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
        &self,
        options: impl Iterator<Item = &'a u32>,
        change: i32,
        lengths: &mut [i32],
    ) -> NodeCounts {
        assert!(lengths.len() >= self.primary_count);
        let (rows, primaries, mut nodes) =
            (&self.rows[..], &self.primaries[..], NodeCounts::default());
        for &option in options {
            let row = rows[option as usize];
            // SAFETY: by the invariant, the span lies within `primaries`.
            for item in unsafe { primaries.get_unchecked(row.start as usize..row.end as usize) } {
                // SAFETY: by the invariant and the assertion, the item has a length.
                *unsafe { lengths.get_unchecked_mut(item.index()) } += change;
            }
            nodes.all += u64::from(row.len);
            nodes.primary += u64::from(row.end - row.start);
            nodes.purified += u64::from(row.purified);
        }
        nodes
    }
}

//! The problem as DLX-PRE has reduced it so far, with the mems of its dancing links.
//!
//! Invariant: an item's length is the number of its live options. Hiding is brief, and keeps that
//! up only for the primary items, since no other length is read meanwhile. As in the searches'
//! store, an option is hidden by a mark, and is paid for as a whole. But here options also lose
//! items, each of which leaves a spacer for the original to step over.

use std::ops::Range;

use crate::knuth::meter::Meter;
use crate::problem::{Color, Entry, Item, Problem};
use crate::run::Buffer;

/// The mems of unlinking a node or of linking it again, and of passing a spacer.
pub const NODE_MEMS: u64 = 6;
pub const SPACER_MEMS: u64 = 2;

/// Added to the length of an item that may run out of options, so that it seems not to.
const EXEMPT: u32 = 1 << 31;

/// How many lengths can be copied for the price of counting one option back in.
const COPIES_PER_OPTION: usize = 32;

/// One item of one option.
#[derive(Clone, Copy)]
pub struct ColumnEntry {
    pub option: u32,
    /// Its position within the option, as that was read.
    offset: u32,
    pub color: Color,
}

struct Row {
    /// Where the option's remaining primary items lie in `primaries`.
    span: Range<u32>,
    /// The mems of going round the option, to unlink every node but one.
    mems: u64,
}

pub struct ReducedProblem<'a> {
    problem: &'a Problem,
    /// A column may still list deleted options.
    columns: Vec<Vec<ColumnEntry>>,
    lengths: Vec<u32>,
    is_removed: Vec<bool>,
    rows: Vec<Row>,
    primaries: Vec<Item>,
    live: Vec<bool>,
    hidden: Vec<u32>,
    /// The primary items' lengths with just one item hidden, if they have been worth saving.
    saved_lengths: Vec<u32>,
}

impl<'a> ReducedProblem<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let lengths = problem.item_sizes();
        let mut columns =
            Vec::from_iter(lengths.iter().map(|&len| Vec::with_capacity(len as usize)));
        let (mut rows, mut primaries) = (Vec::new(), Vec::new());
        for (entries, option) in problem.options.iter().zip(0..) {
            let start = primaries.len() as u32;
            for (entry, offset) in entries.iter().zip(0..) {
                columns[entry.item.index()].push(ColumnEntry {
                    option,
                    offset,
                    color: entry.color,
                });
                primaries.extend(problem.is_primary(entry.item).then_some(entry.item));
            }
            let mems = NODE_MEMS * (entries.len() as u64 - 1) + SPACER_MEMS;
            rows.push(Row { span: start..primaries.len() as u32, mems });
        }
        let (is_removed, live) = (vec![false; columns.len()], vec![true; rows.len()]);
        let (hidden, saved_lengths) = Default::default();
        Self { problem, columns, lengths, is_removed, rows, primaries, live, hidden, saved_lengths }
    }

    pub fn lengths(&self) -> &[u32] {
        &self.lengths
    }

    /// An item's nodes. Nothing may be hidden.
    pub fn column(&mut self, item: Item) -> Vec<ColumnEntry> {
        let column = &mut self.columns[item.index()];
        column.retain(|node| self.live[node.option as usize]);
        column.clone()
    }

    /// An option's places in order: its items, with `None` for those that have been removed.
    fn places(
        &self,
        option: u32,
    ) -> impl DoubleEndedIterator<Item = Option<Item>> + ExactSizeIterator {
        let entries = self.problem.options[option as usize].iter();
        entries.map(|entry| Some(entry.item).filter(|item| !self.is_removed[item.index()]))
    }

    /// What the original meets on its way round an option from a node. `None` is a spacer.
    pub fn others(
        &self,
        ColumnEntry { option, offset, .. }: ColumnEntry,
    ) -> impl Iterator<Item = Option<Item>> {
        let after = self.places(option).skip(offset as usize + 1);
        after.chain([None]).chain(self.places(option).take(offset as usize))
    }

    /// Whether a node is the first that its option has left. The step down to it is charged too.
    pub fn is_first(
        &self,
        ColumnEntry { option, offset, .. }: ColumnEntry,
        meter: &mut Meter,
    ) -> bool {
        let spacers =
            self.places(option).take(offset as usize).rev().take_while(Option::is_none).count();
        meter.charge(3 + spacers as u64);
        spacers == offset as usize
    }

    /// Hides the options that have an item without a colour, and also pays for bringing them back.
    /// Returns the last primary item that this leaves with no options.
    pub fn hide_item(&mut self, item: Item, meter: &mut Meter) -> Option<Item> {
        let (mut emptied, mut mems) = (None, 1);
        self.lengths[item.index()] += EXEMPT;
        for position in 0..self.columns[item.index()].len() {
            let node = self.columns[item.index()][position];
            mems += 2; // its colour and its link
            if node.color == Color::NONE {
                mems += self.rows[node.option as usize].mems;
                if self.hide(node.option) {
                    emptied =
                        self.others(node).filter(|&other| self.is_emptied(other)).last().flatten();
                }
            }
        }
        self.lengths[item.index()] -= EXEMPT;
        meter.charge(2 * mems);
        emptied
    }

    /// Hides the options that clash with a hidden one, whose first node is given, until a primary
    /// item outside it has none left. Then brings them back, and returns that item.
    pub fn blocked_by(&mut self, first: ColumnEntry, meter: &mut Meter) -> Option<Item> {
        let entries = &self.problem.options[first.option as usize][first.offset as usize + 1..];
        let start = self.hidden.len();
        entries.iter().for_each(|entry| self.lengths[entry.item.index()] += EXEMPT);
        meter.charge(2 * (entries.len() as u64 + 1)); // marking the option's items
        // What it costs to come this far, which it costs again to go back.
        let mut mems = 0;
        let mut blocked = None;
        for entry in entries {
            mems += 2; // a spacer, or an item and the top of its list
            if let Some(node) = self.hide_clashing(entry.item, entry.color, &mut mems) {
                let position = self.others(node).position(|other| self.is_emptied(other));
                let passed = self.others(node).take(position.unwrap_or(0));
                mems += passed.map(|other| other.map_or(SPACER_MEMS, |_| NODE_MEMS)).sum::<u64>();
                meter.charge(1 + u64::from(entry.color != Color::NONE));
                blocked = self.others(node).find(|&other| self.is_emptied(other)).flatten();
                break;
            }
        }
        if blocked.is_none() {
            // The spacer at the end, and on the way back all those before the first node.
            meter.charge(SPACER_MEMS * (2 + u64::from(first.offset)));
        }
        meter.charge(2 * mems);
        entries.iter().for_each(|entry| self.lengths[entry.item.index()] -= EXEMPT);
        self.unhide_clashing(start);
        blocked
    }

    /// Hides an item's options that do not share a colour. Stops at a node whose option empties a
    /// primary item, and leaves that option out of the mems.
    #[inline]
    fn hide_clashing(&mut self, item: Item, color: Color, mems: &mut u64) -> Option<ColumnEntry> {
        let (column, step) =
            (std::mem::take(&mut self.columns[item.index()]), 1 + u64::from(color != Color::NONE));
        let mut culprit = None;
        for &node in &column {
            if !self.live[node.option as usize] {
                continue;
            }
            if color == Color::NONE || node.color != color {
                if self.hide(node.option) {
                    culprit = Some(node);
                    break;
                }
                *mems += self.rows[node.option as usize].mems;
            }
            *mems += step;
        }
        self.columns[item.index()] = column;
        culprit
    }

    /// Returns whether a primary item has run out of options.
    #[inline(always)]
    fn hide(&mut self, option: u32) -> bool {
        self.live[option as usize] = false;
        self.hidden.push(option);
        let (Range { start, end }, lengths) =
            (self.rows[option as usize].span.clone(), &mut self.lengths[..]);
        let mut has_emptied = false;
        for item in &self.primaries[start as usize..end as usize] {
            lengths[item.index()] -= 1;
            has_emptied |= lengths[item.index()] == 0;
        }
        has_emptied
    }

    fn is_emptied(&self, place: Option<Item>) -> bool {
        place.is_some_and(|item| self.problem.is_primary(item) && self.lengths[item.index()] == 0)
    }

    pub fn unhide_all(&mut self) {
        self.unhide(0);
        self.saved_lengths.clear();
    }

    /// All the options of one item start from the same lengths, so those need be counted only once.
    fn unhide_clashing(&mut self, start: usize) {
        let primary = self.problem.primary_count();
        if COPIES_PER_OPTION * (self.hidden.len() - start) < primary {
            self.unhide(start);
        } else if self.saved_lengths.is_empty() {
            self.unhide(start);
            self.saved_lengths.extend(&self.lengths[..primary]);
        } else {
            self.hidden.drain(start..).for_each(|option| self.live[option as usize] = true);
            self.lengths[..primary].copy_from_slice(&self.saved_lengths);
        }
    }

    fn unhide(&mut self, start: usize) {
        let (live, lengths) = (&mut self.live[..], &mut self.lengths[..]);
        for option in self.hidden.drain(start..) {
            live[option as usize] = true;
            let Range { start, end } = self.rows[option as usize].span;
            self.primaries[start as usize..end as usize]
                .iter()
                .for_each(|item| lengths[item.index()] += 1);
        }
    }

    /// The caller shortens the option's columns.
    pub fn delete_option(&mut self, option: u32) {
        self.live[option as usize] = false;
    }

    /// Returns the new length.
    pub fn shorten_column(&mut self, item: Item) -> u32 {
        self.lengths[item.index()] -= 1;
        self.lengths[item.index()]
    }

    /// Takes an item out of all its options.
    pub fn remove_item(&mut self, item: Item) {
        for node in std::mem::take(&mut self.columns[item.index()]) {
            let Row { span, mems } = &mut self.rows[node.option as usize];
            *mems -= if self.live[node.option as usize] { NODE_MEMS - SPACER_MEMS } else { 0 };
            let primaries = &mut self.primaries[span.start as usize..span.end as usize];
            if let Some(position) = primaries.iter().position(|&primary| primary == item) {
                primaries[position] = primaries[primaries.len() - 1];
                span.end -= 1;
            }
        }
        (self.lengths[item.index()], self.is_removed[item.index()]) = (0, true);
    }

    pub fn write_option(&self, option: u32, text: &mut Buffer) {
        let entries = self.problem.options[option as usize].iter();
        for &entry in entries.filter(|entry| !self.is_removed[entry.item.index()]) {
            self.write_entry(entry, text);
        }
    }

    /// A name from a spreadsheet may have marks that Knuth's format does not allow.
    pub fn write_entry(&self, entry: Entry, text: &mut Buffer) {
        let start = text.word(b"").0.len();
        self.problem.spell(entry, &mut text.0);
        let name = &mut text.0[start..][..self.problem.name(entry.item).len()];
        for byte in
            name.iter_mut().filter(|byte| matches!(byte, b'\t'..=b'\r' | b' ' | b':' | b'|'))
        {
            *byte = b'_';
        }
    }
}

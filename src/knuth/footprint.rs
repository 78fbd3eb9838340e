//! The mems that the originals spend on reading a problem, and the bytes that they keep it in.
//!
//! This is the part that all of their readers have in common. They look names up by linear search,
//! whose cost follows from an item's number, so our own reader is free to hash.

use serde::{Deserialize, Serialize};

use crate::problem::{Color, Item, Problem, TextCounts};

/// A problem's size in the terms of one program.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Footprint {
    pub options: u64,
    pub primary: u64,
    pub secondary: u64,
    /// The options' items, and one spacer for each option.
    pub entries: u64,
    pub input_mems: u64,
    /// The bytes that do not depend on how deep the search goes.
    pub fixed_bytes: u64,
    /// The position before which the list of item totals has its bar.
    pub bar: u64,
}

/// A name that is shorter than this has an end that must be tested.
pub const NAME_BYTES: u64 = 8;
pub const NODE_BYTES: u64 = 16;

impl Footprint {
    /// The sizes, with the mems for the items' names and for the text around all names.
    pub fn of(problem: &Problem) -> Self {
        let (options, items) = (problem.options.len() as u64, problem.item_count() as u32);
        let names: u64 = (0..items).map(|item| name_mems(problem, Item(item))).sum();
        let TextCounts { lines, spaces, punctuation, bound_digits, cost_bytes } = problem.text;
        let around_names = 2 * lines + spaces + punctuation + 2 * bound_digits + cost_bytes;
        let primary = problem.primary_count() as u64;
        Self {
            options,
            primary,
            secondary: u64::from(items) - primary,
            entries: problem.options.values().len() as u64 + options,
            input_mems: around_names + names + 1,
            fixed_bytes: 0,
            bar: primary,
        }
    }
}

/// The mems for testing and copying each byte of a name, and for finding its end.
pub fn name_mems(problem: &Problem, item: Item) -> u64 {
    let len = problem.name(item).len() as u64;
    2 * len + u64::from(len < NAME_BYTES)
}

pub fn color_mems(color: Color) -> u64 {
    if color == Color::NONE { 1 } else { 3 }
}

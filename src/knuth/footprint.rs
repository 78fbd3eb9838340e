//! The mems that the originals spend on reading a problem, and the bytes that they keep it in.
//!
//! They look names up by linear search. Its cost follows from an item's number, so the reader can
//! hash.

use serde::{Deserialize, Serialize};

use crate::knuth::meter::Meter;
use crate::knuth::program::{Family, Program, Variant};
use crate::problem::{Color, Item, Problem};

/// A problem's size in the terms of one program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Footprint {
    pub options: u64,
    pub primary: u64,
    pub secondary: u64,
    /// With one spacer for each option.
    pub entries: u64,
    pub input_mems: u64,
    pub fixed_bytes: u64,
    /// The position before which the list of item totals has its bar.
    pub bar: u64,
}

/// Names shorter than this have an end that must be tested.
const NAME_BYTES: u64 = 8;
const NODE_BYTES: u64 = 16;

impl Footprint {
    /// `linking_mems` is what it cost to put the nodes in their rings.
    pub(super) fn of_links(problem: &Problem, variant: Variant, linking_mems: u64) -> Self {
        let mut this = Self::of(problem);
        let (family, items) = (variant.family(), this.primary + this.secondary);
        let header_mems = match family {
            Family::Dlx3 => 4 * this.primary + 2 * this.secondary + 2,
            _ if variant.is_2017() => 3 * this.primary + 2 * this.secondary + 2,
            _ => 3 * items + 6,
        };
        this.input_mems += header_mems + items * (items + 3) / 2 + linking_mems;
        for (entries, kept) in problem.options_as_read() {
            for entry in entries {
                let terminator = u64::from((problem.name(entry.item).len() as u64) < NAME_BYTES);
                let look_up = u64::from(entry.item.0) + 2;
                let color = if family == Family::Dlx1 { 0 } else { color_mems(entry.color) };
                this.input_mems +=
                    name_mems(problem, entry.item) + terminator + look_up + 4 + color;
            }
            this.input_mems += if kept { 3 } else { 6 * entries.len() as u64 };
        }
        let item_bytes = if family == Family::Dlx3 { 24 } else { 16 };
        this.fixed_bytes = (items + 1) * item_bytes + this.last_node() * NODE_BYTES;
        this
    }

    /// `optionless` items were deactivated before the search.
    pub(super) fn of_sets(problem: &Problem, variant: Variant, optionless: u64) -> Self {
        let mut this = Self::of(problem);
        let items = this.primary + this.secondary;
        this.input_mems += items * (items + 9) / 2;
        for (entries, kept) in problem.options_as_read() {
            for entry in entries {
                let look_up = items - u64::from(entry.item.0);
                this.input_mems +=
                    name_mems(problem, entry.item) + look_up + 5 + color_mems(entry.color);
            }
            this.input_mems += if kept { 2 } else { 3 * entries.len() as u64 };
        }
        // Laying out the sets, whose primary items have one or two fields for the heuristic.
        let learnt = if variant.program == Program::SsmccFrb { 2 } else { 1 };
        this.input_mems += 10 * items + learnt * this.primary + 7 * optionless;
        this.input_mems += this.entries.saturating_sub(1) + 3 * (this.entries - this.options);

        let mut set_length = 6 + learnt;
        for (size, item) in problem.item_sizes().into_iter().zip(1..) {
            let next_header =
                if item < this.primary || this.secondary == 0 { 6 + learnt } else { 4 };
            set_length += (next_header + u64::from(size)).max(6);
            // The original compares a position with the offset of the first secondary set.
            if item == this.primary {
                this.bar = set_length;
            }
        }
        this.fixed_bytes = 4 * (items + set_length - 6) + this.entries * NODE_BYTES;
        this
    }

    fn of(problem: &Problem) -> Self {
        let (options, items) = (problem.options.len() as u64, problem.item_count() as u32);
        let names: u64 = (0..items).map(|item| name_mems(problem, Item(item))).sum();
        let primary = problem.primary_count() as u64;
        Self {
            options,
            primary,
            secondary: u64::from(items) - primary,
            entries: problem.options.values().len() as u64 + options,
            input_mems: problem.layout_mems + names + 1,
            fixed_bytes: 0,
            bar: primary,
        }
    }

    /// The DLX programs' count of nodes, which their sharp variants use as a penalty.
    pub(super) fn last_node(&self) -> u64 {
        self.primary + self.secondary + 1 + self.entries
    }

    pub fn bytes(&self, variant: Variant, meter: &Meter) -> u64 {
        let level_bytes = if variant.family() == Family::Ssmcc { 8 } else { 4 };
        self.fixed_bytes + level_bytes * meter.max_level as u64 + 12 * meter.max_saved as u64
    }
}

/// Testing and copying each byte, and finding the end.
fn name_mems(problem: &Problem, item: Item) -> u64 {
    let len = problem.name(item).len() as u64;
    2 * len + u64::from(len < NAME_BYTES)
}

fn color_mems(color: Color) -> u64 {
    if color == Color::NONE { 1 } else { 3 }
}

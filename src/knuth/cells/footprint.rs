//! What it costs the sparse-set programs to read a problem and to keep it.

use crate::knuth::footprint::{Footprint, NODE_BYTES, color_mems, name_mems};
use crate::problem::{Color, Problem};

/// How an original lays out its `set` array, in which each item's fields precede its members.
#[derive(Clone, Copy)]
pub struct Layout {
    primary_fields: u64,
    secondary_fields: u64,
    /// The fields that an item has while the input is read, which is the least room that it gets.
    input_fields: u64,
    /// The mems for entering an item and for moving it to its place.
    primary_mems: u64,
    secondary_mems: u64,
    /// The mems for making a node, beyond those for its name and its colour.
    colored_mems: u64,
    plain_mems: u64,
}

impl Layout {
    pub const SSXCC: Self = Self {
        primary_fields: 4,
        secondary_fields: 4,
        input_fields: 4,
        primary_mems: 12,
        secondary_mems: 12,
        colored_mems: 5,
        plain_mems: 5,
    };

    /// An item has two bounds.
    pub const SSMCC: Self = Self {
        primary_fields: 6,
        input_fields: 6,
        primary_mems: 15,
        secondary_mems: 15,
        ..Self::SSXCC
    };

    /// An item has a mark, and a secondary one a colour, which only a heuristic's reader clears.
    pub const fn xccdc(has_heuristic: bool) -> Self {
        Self {
            primary_fields: 5,
            secondary_fields: 6,
            primary_mems: 13,
            secondary_mems: 13 + has_heuristic as u64,
            colored_mems: 6,
            ..Self::SSXCC
        }
    }

    /// With this many more fields in each primary item, for a heuristic.
    pub fn with_fields(self, fields: u64) -> Self {
        let (primary_fields, primary_mems) =
            (self.primary_fields + fields, self.primary_mems + fields);
        Self { primary_fields, primary_mems, ..self }
    }

    /// The footprint, if this many `optionless` items were deactivated before the search.
    pub fn footprint(self, problem: &Problem, optionless: u64) -> Footprint {
        let mut this = Footprint::of(problem);
        let items = this.primary + this.secondary;
        this.input_mems += self.primary_mems * this.primary + self.secondary_mems * this.secondary;
        this.input_mems += items * (items - 1) / 2 + 7 * optionless; // the search for duplicates
        for (entries, kept) in problem.options_as_read() {
            for entry in entries {
                let look_up = items - u64::from(entry.item.0);
                let node =
                    if entry.color == Color::NONE { self.plain_mems } else { self.colored_mems };
                this.input_mems +=
                    name_mems(problem, entry.item) + look_up + node + color_mems(entry.color);
            }
            this.input_mems += if kept { 2 } else { 3 * entries.len() as u64 };
        }
        // Putting the nodes into their sets.
        this.input_mems += this.entries.saturating_sub(1) + 3 * (this.entries - this.options);

        let mut length = self.primary_fields;
        for (size, item) in problem.item_sizes().into_iter().zip(1..) {
            let is_next_primary = item < this.primary || this.secondary == 0;
            let next = if is_next_primary { self.primary_fields } else { self.secondary_fields };
            length += (next + u64::from(size)).max(self.input_fields);
            // The originals compare a position with the offset of the first secondary set.
            if item == this.primary {
                this.bar = length;
            }
        }
        this.fixed_bytes = 4 * (items + length - self.input_fields) + this.entries * NODE_BYTES;
        this
    }
}

/// The length of the `set` array of a program with this footprint.
pub fn set_length(footprint: &Footprint) -> u64 {
    (footprint.fixed_bytes - footprint.entries * NODE_BYTES) / 4
        - (footprint.primary + footprint.secondary)
}

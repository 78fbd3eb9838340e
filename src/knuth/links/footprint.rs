//! What it costs the DLX programs to read a problem and to keep it.

use crate::knuth::footprint::{Footprint, NAME_BYTES, NODE_BYTES, color_mems, name_mems};
use crate::knuth::meter::Meter;
use crate::problem::Problem;

/// The ways in which one program's reader differs from another's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    /// The mems for setting up each item.
    pub primary_mems: u64,
    pub secondary_mems: u64,
    /// The mems for closing the rings of items.
    pub ring_mems: u64,
    /// The mems for each node of an option that is dropped.
    pub unlinking_mems: u64,
    pub has_colors: bool,
    pub item_bytes: u64,
    pub node_bytes: u64,
}

impl Layout {
    pub const DLX2: Self = Self {
        primary_mems: 3,
        secondary_mems: 3,
        ring_mems: 6,
        unlinking_mems: 6,
        has_colors: true,
        item_bytes: 16,
        node_bytes: NODE_BYTES,
    };

    /// `linking_mems` is what it cost to put the nodes in their items' lists.
    pub fn footprint(self, problem: &Problem, linking_mems: u64) -> Footprint {
        let mut footprint = Footprint::of(problem);
        let Footprint { primary, secondary, .. } = footprint;
        let items = primary + secondary;
        let mut mems = self.primary_mems * primary + self.secondary_mems * secondary;
        mems += self.ring_mems + linking_mems;
        mems += items * (items + 3) / 2; // each name is compared with those before it
        for (entries, kept) in problem.options_as_read() {
            for entry in entries {
                let terminator = u64::from((problem.name(entry.item).len() as u64) < NAME_BYTES);
                let look_up = u64::from(entry.item.0) + 2;
                let color = if self.has_colors { color_mems(entry.color) } else { 0 };
                mems += name_mems(problem, entry.item) + terminator + look_up + 4 + color;
            }
            // A kept option gets its spacer, and a dropped one is unlinked again.
            mems += if kept { 3 } else { self.unlinking_mems * entries.len() as u64 };
        }
        footprint.input_mems += mems;
        footprint.fixed_bytes =
            (items + 1) * self.item_bytes + last_node(problem) * self.node_bytes;
        footprint
    }
}

/// The originals' count of nodes: the root, the items' headers, the entries and the spacers.
pub fn last_node(problem: &Problem) -> u64 {
    (1 + problem.item_count() + problem.options.values().len() + problem.options.len()) as u64
}

/// The fixed bytes, and those of the levels.
pub fn bytes(footprint: &Footprint, meter: &Meter) -> u64 {
    footprint.fixed_bytes + 4 * meter.max_level as u64
}

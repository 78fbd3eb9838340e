//! What it costs the sparse-set programs to read a problem and to keep it.

use crate::knuth::footprint::{Footprint, NODE_BYTES, color_mems, name_mems};
use crate::knuth::meter::Meter;
use crate::problem::Problem;

/// A primary item has `learnt` fields for the heuristic. `optionless` items were deactivated
/// before the search.
pub fn footprint(problem: &Problem, learnt: u64, optionless: u64) -> Footprint {
    let mut this = Footprint::of(problem);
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
    // Laying out the sets.
    this.input_mems += 10 * items + learnt * this.primary + 7 * optionless;
    this.input_mems += this.entries.saturating_sub(1) + 3 * (this.entries - this.options);

    let mut set_length = 6 + learnt;
    for (size, item) in problem.item_sizes().into_iter().zip(1..) {
        let next_header = if item < this.primary || this.secondary == 0 { 6 + learnt } else { 4 };
        set_length += (next_header + u64::from(size)).max(6);
        // The original compares a position with the offset of the first secondary set.
        if item == this.primary {
            this.bar = set_length;
        }
    }
    this.fixed_bytes = 4 * (items + set_length - 6) + this.entries * NODE_BYTES;
    this
}

/// The fixed bytes, and those of the levels and of the save stack.
pub fn bytes(footprint: &Footprint, meter: &Meter) -> u64 {
    footprint.fixed_bytes + 8 * meter.max_level as u64 + 12 * meter.max_saved as u64
}

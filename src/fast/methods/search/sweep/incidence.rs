//! A subproblem's entries, in the two orders in which a round reads them.
//!
//! A *lane* is a column that needs options. Lists are padded with the number that follows the last
//! bit or option.

use super::gather::Gather;
use super::layout::Layout;
use crate::bits::Subproblem;

pub struct Incidence {
    pub options: usize,
    /// A group for each four options: the bits that they require, in four lists side by side.
    pub required: Gather,
    /// A group for each lane: its options. A last one has all that can be live in a solution.
    pub members: Gather,
}

impl Incidence {
    /// At worst, three places in four are padding.
    pub fn bytes(subproblem: &Subproblem) -> usize {
        20 * (subproblem.entries + subproblem.options.len() + subproblem.needy)
    }

    pub fn new(subproblem: &Subproblem, layout: &Layout) -> Self {
        let Subproblem { model, options, columns, needy, .. } = subproblem;
        let spare = if layout.own_bits.is_some() { options.len() as u32 } else { 0 };
        let sizes = columns[..*needy].iter().map(|lane| lane.size).chain([spare]);
        let member_lens = Vec::from_iter(sizes.map(|size| size.div_ceil(4)));
        // Where each lane's next member goes.
        let (mut slots, mut row_count) = (Vec::with_capacity(*needy + 1), 0);
        for &len in &member_lens {
            slots.push(4 * row_count);
            row_count += len as usize;
        }
        let mut member_rows = vec![[options.len() as u32; 4]; row_count];
        let members = member_rows.as_flattened_mut();
        members[slots[*needy]..].iter_mut().zip(0..spare).for_each(|(slot, option)| *slot = option);
        let slots = &mut slots[..*needy];

        let padding = 64 * layout.words;
        let (mut rows, mut lens) = (Vec::with_capacity(subproblem.entries / 3 + 8), Vec::new());
        for (four, first) in options.chunks(4).zip((0..).step_by(4)) {
            let most = four.iter().fold(0, |most, &option| model.entries(option).len().max(most));
            let (start, mut longest) = (rows.len(), 0);
            rows.resize(start + most + 1, [padding as u32; 4]);
            let group = &mut rows[start..];
            for (list, &option) in (0..4).zip(four) {
                let (number, mut len) = (first + list as u32, 0);
                for entry in model.entries(option) {
                    let Some(column) = subproblem.column_of(entry.item) else { continue };
                    if let Some(slot) = slots.get_mut(column) {
                        (members[*slot], *slot) = (number, *slot + 1);
                    }
                    if let Some(bit) = layout.required(&layout.places[column], entry.color) {
                        (group[len][list], len) = (bit, len + 1);
                    }
                }
                if let Some(first) = layout.own_bits {
                    (group[len][list], len) = (first + number, len + 1);
                }
                longest = longest.max(len);
            }
            rows.truncate(start + longest);
            lens.push(longest as u32);
        }
        Self {
            options: options.len(),
            required: Gather::new(rows, lens, padding),
            members: Gather::new(member_rows, member_lens, options.len()),
        }
    }
}

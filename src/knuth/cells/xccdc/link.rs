//! What the original pays to mark an option, and to walk round one.

use crate::problem::{Color, Entry, Item, Problem};

/// The way from a node to the next one round its option.
#[derive(Clone, Copy)]
pub struct Link {
    pub node: u32,
    pub item: Item,
    pub color: Color,
    /// The mems for getting there, past the spacer if need be, and for reading the item's mark.
    pub mems: u16,
    /// The mems for comparing colours, if the item is marked.
    pub color_mems: u16,
}

impl Link {
    /// The part of `mems` that is saved when the walk is back at its start.
    pub const MARK_MEMS: u16 = 2;

    /// The link from each node.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let mut links = Vec::with_capacity(problem.options.values().len());
        for nodes in (0..problem.options.len()).map(|option| problem.options.span(option)) {
            for node in nodes.clone().skip(1).chain([nodes.start]) {
                let Entry { item, color } = problem.options.values()[node];
                let mems = Self::MARK_MEMS + u16::from(node == nodes.start);
                let color_mems =
                    u16::from(!problem.is_primary(item)) + u16::from(color != Color::NONE);
                links.push(Self { node: node as u32, item, color, mems, color_mems });
            }
        }
        links
    }
}

#[inline(always)]
pub fn marking_mems(problem: &Problem, entries: &[Entry]) -> u64 {
    let mems = entries.iter().map(|entry| if problem.is_primary(entry.item) { 2 } else { 4 });
    1 + mems.sum::<u64>() // and the spacer
}

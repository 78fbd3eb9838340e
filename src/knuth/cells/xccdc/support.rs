//! The search for a support: the first option in an item's set that is compatible with a given one.
//!
//! The given option's items are *marked*. The search walks round each candidate, from its node in
//! that set, until an entry clashes with a mark or the walk is back where it began.

use crate::knuth::cells::store::Store;
use crate::problem::{Color, Entry, Item, Problem};

/// The colour of a mark that no entry agrees with.
const UNCOLORED: u32 = u32::MAX;

/// The way from a node to the next one round its option. Its item and node are always in range.
#[derive(Clone, Copy)]
struct Link {
    node: u32,
    item: Item,
    color: Color,
    /// The mems for getting there, past the spacer if need be, and for reading the item's mark.
    mems: u16,
    /// The mems for comparing colours, if the item is marked.
    color_mems: u16,
}

/// An item is marked if it has the current stamp.
#[derive(Clone, Copy, Default)]
struct Mark {
    stamp: u32,
    color: u32,
}

pub struct Supports<'a> {
    problem: &'a Problem,
    links: Vec<Link>,
    marks: Vec<Mark>,
    stamp: u32,
}

impl<'a> Supports<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut links = Vec::with_capacity(problem.options.values().len());
        for nodes in (0..problem.options.len()).map(|option| problem.options.span(option)) {
            for node in nodes.clone().skip(1).chain([nodes.start]) {
                let Entry { item, color } = problem.options.values()[node];
                assert!(item.index() < problem.item_count());
                let mems = 2 + u16::from(node == nodes.start);
                let color_mems =
                    u16::from(!problem.is_primary(item)) + u16::from(color != Color::NONE);
                links.push(Link { node: node as u32, item, color, mems, color_mems });
            }
        }
        assert_eq!(links.len(), problem.options.values().len());
        Self { problem, links, marks: vec![Mark::default(); problem.item_count()], stamp: 0 }
    }

    /// Makes an option the given one. Returns the mems.
    #[inline(always)]
    pub fn mark(&mut self, option: usize) -> u64 {
        let (marks, mut mems) = (&mut self.marks[..], 1); // the spacer
        self.stamp = self.stamp.checked_add(1).unwrap_or_else(|| {
            marks.fill(Mark::default());
            mems += 2 * marks.len() as u64;
            1
        });
        let (stamp, primaries) = (self.stamp, self.problem.bounds.len());
        for &Entry { item: Item(item), color: Color(color) } in &self.problem.options[option] {
            marks[item as usize] =
                Mark { stamp, color: if color == 0 { UNCOLORED } else { color } };
            mems += if (item as usize) < primaries { 2 } else { 4 };
        }
        mems
    }

    #[inline(always)]
    pub fn is_marked(&self, item: Item) -> bool {
        self.marks[item.index()].stamp == self.stamp
    }

    /// Searches the set of a primary item that is not marked. Also returns the mems.
    #[allow(unsafe_code)]
    #[inline(always)]
    pub fn find(&mut self, item: Item, store: &Store) -> (Option<usize>, u64) {
        let (links, marks, stamp) = (&self.links[..], &mut self.marks[..], self.stamp);
        // Marking the item itself leaves the walk one reason to pause instead of two.
        marks[item.index()] = Mark { stamp, color: UNCOLORED };
        let (mut support, mut mems) = (None, 1); // the size
        'candidates: for &member in store.members(item) {
            let mut link = &links[member.index()];
            mems += 1;
            loop {
                mems += u64::from(link.mems);
                // SAFETY: `new` checked each link's item and node, and neither array changes length.
                let (mark, next) = unsafe {
                    (
                        marks.get_unchecked(link.item.index()),
                        links.get_unchecked(link.node as usize),
                    )
                };
                if mark.stamp == stamp {
                    if link.item.0 == item.0 {
                        (support, mems) = (Some(store.matrix.option(member)), mems - 2);
                        break 'candidates;
                    }
                    mems += u64::from(link.color_mems);
                    if mark.color != link.color.0 {
                        break;
                    }
                }
                link = next;
            }
        }
        marks[item.index()] = Mark::default();
        (support, mems)
    }
}

//! The search for a support: the first option in an item's set that is compatible with a given one.
//!
//! The given option's items are *marked*. The search walks round each candidate, from its node in
//! that set, until an entry clashes with a mark or the walk is back where it began.

use super::link::{Link, marking_mems};
use super::short::ShortOptions;
use crate::bits::{Kernel, Simd};
use crate::knuth::cells::store::Store;
use crate::problem::{Color, Entry, Item, Problem};

/// The colour of a mark that no entry agrees with.
const UNCOLORED: u32 = u32::MAX;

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
    /// If it suits the problem and the kernel, it does the work of the links and the marks.
    short: Option<ShortOptions>,
}

impl<'a> Supports<'a> {
    pub fn new(problem: &'a Problem, kernel: Kernel) -> Self {
        let (links, marks) = (Link::all(problem), vec![Mark::default(); problem.item_count()]);
        let is_in_range =
            |link: &Link| link.item.index() < marks.len() && (link.node as usize) < links.len();
        assert!(links.iter().all(is_in_range));
        let has_vectors = !matches!(kernel, Kernel::Portable(_));
        let short = has_vectors.then(|| ShortOptions::new(problem, &links)).flatten();
        let links = if short.is_some() { Vec::new() } else { links };
        Self { problem, links, marks, stamp: 0, short }
    }

    /// It decides when the original pays to clear its marks.
    pub fn stamp(&self) -> u32 {
        self.stamp
    }

    pub fn set_stamp(&mut self, stamp: u32) {
        self.marks.fill(Mark::default());
        self.stamp = stamp;
    }

    /// Makes an option the given one. Returns the mems.
    #[inline(always)]
    pub fn mark(&mut self, option: usize) -> u64 {
        let (marks, mut mems) = (&mut self.marks[..], 0);
        self.stamp = self.stamp.checked_add(1).unwrap_or_else(|| {
            marks.fill(Mark::default());
            mems += 2 * marks.len() as u64;
            1
        });
        if let Some(short) = &mut self.short {
            return mems + short.mark(option);
        }
        let (stamp, entries) = (self.stamp, &self.problem.options[option]);
        for &Entry { item: Item(item), color: Color(color) } in entries {
            marks[item as usize] =
                Mark { stamp, color: if color == 0 { UNCOLORED } else { color } };
        }
        mems + marking_mems(self.problem, entries)
    }

    #[inline(always)]
    pub fn is_marked(&self, item: Item) -> bool {
        match &self.short {
            Some(short) => short.is_marked(item),
            None => self.marks[item.index()].stamp == self.stamp,
        }
    }

    /// Searches the set of a primary item that is not marked. Also returns the mems.
    #[allow(unsafe_code)]
    #[inline(always)]
    pub fn find(&mut self, simd: impl Simd, item: Item, store: &Store) -> (Option<usize>, u64) {
        if let Some(short) = &self.short {
            return short.find(simd, store.members(item));
        }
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
                        support = Some(store.matrix().option(member));
                        mems -= u64::from(Link::MARK_MEMS);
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

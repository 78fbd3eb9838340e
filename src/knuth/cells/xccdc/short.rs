//! The search for a support where no option has more than eight items.
//!
//! One instruction compares all of a candidate's items with the given option's. The first clash then
//! tells where the original's walk would have ended, and a table tells what that walk costs.

use hashbrown::HashMap;

use super::link::{Link, marking_mems};
use crate::bits::{Octet, Simd};
use crate::knuth::cells::store::Node;
use crate::problem::{Color, Entry, Item, Problem};

const MAX_LENGTH: usize = 8;

/// An entry with no colour agrees with none, so it has one name if given and another if walked to.
const GIVEN_BARE: u16 = 1;
const WALKED_BARE: u16 = 2;

/// The walk round an option from one of its nodes.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Lap {
    items: Octet,
    /// By the place of the first clash, if no item before it is shared. The last is for no clash.
    mems: [u8; MAX_LENGTH + 1],
    option: u32,
}

#[derive(Clone, Copy, Default)]
struct Given {
    items: Octet,
    entries: Octet,
    mems: u32,
}

#[derive(Default)]
pub struct ShortOptions {
    laps: Vec<Lap>,
    /// The entries on each lap, if there are colours.
    entries: Vec<Octet>,
    options: Vec<Given>,
    given: Given,
}

impl ShortOptions {
    /// `None` if an option is too long, or there are too many items or colours to name.
    pub fn new(problem: &Problem, links: &[Link]) -> Option<Self> {
        u16::try_from(problem.item_count()).ok()?;
        problem.options.iter().all(|entries| entries.len() <= MAX_LENGTH).then_some(())?;
        let mut names = HashMap::new();
        for &entry in problem.options.values().iter().filter(|entry| entry.color != Color::NONE) {
            let next = u16::try_from(names.len() + 1).ok()?.checked_add(WALKED_BARE)?;
            names.entry(entry).or_insert(next);
        }
        let mut this = Self::default();
        for (option, entries) in problem.options.iter().enumerate() {
            let mut given =
                Given { mems: marking_mems(problem, entries) as u32, ..Given::default() };
            for (place, entry) in entries.iter().enumerate() {
                given.items[place] = name(entry.item);
                given.entries[place] = *names.get(entry).unwrap_or(&GIVEN_BARE);
            }
            this.options.push(given);
            for node in problem.options.span(option) {
                let (mut lap, mut walked) = (Lap::default(), Octet::default());
                let (mut link, mut mems) = (links[node], 1);
                for (place, walked) in walked[..entries.len() - 1].iter_mut().enumerate() {
                    let entry = Entry { item: link.item, color: link.color };
                    *walked = *names.get(&entry).unwrap_or(&WALKED_BARE);
                    mems += link.mems;
                    (lap.items[place], lap.mems[place]) =
                        (name(link.item), (mems + link.color_mems) as u8);
                    link = links[link.node as usize];
                }
                lap.mems[MAX_LENGTH] = (mems + link.mems - Link::MARK_MEMS) as u8;
                this.laps.push(Lap { option: option as u32, ..lap });
                this.entries.extend((!names.is_empty()).then_some(walked));
            }
        }
        Some(this)
    }

    /// Makes an option the given one. Returns the mems.
    #[inline(always)]
    pub fn mark(&mut self, option: usize) -> u64 {
        self.given = self.options[option];
        self.given.mems.into()
    }

    #[inline(always)]
    pub fn is_marked(&self, item: Item) -> bool {
        self.given.items.contains(&name(item))
    }

    /// The option of the first member that is compatible with the given one, and the mems.
    #[inline(always)]
    pub fn find(&self, simd: impl Simd, members: &[Node]) -> (Option<usize>, u64) {
        let mut mems = 1; // the size
        for member in members {
            let lap = &self.laps[member.index()];
            let mut clashes = simd.common_places(lap.items, self.given.items);
            if let Some(&entries) = self.entries.get(member.index()) {
                let agreeing = simd.common_places(entries, self.given.entries);
                clashes ^= agreeing;
                // Each colour that agrees before the first clash takes two mems to compare.
                mems +=
                    2 * u64::from((agreeing & (clashes ^ clashes.wrapping_sub(1))).count_ones());
            }
            let place = (clashes | 1 << MAX_LENGTH).trailing_zeros() as usize;
            mems += u64::from(lap.mems[place]);
            if place == MAX_LENGTH {
                return (Some(lap.option as usize), mems);
            }
        }
        (None, mems)
    }
}

#[inline(always)]
fn name(item: Item) -> u16 {
    item.0 as u16 + 1
}

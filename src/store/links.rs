//! Dancing links, with the mems that the DLX programs charge for each operation.
//!
//! Invariant: an item's ring holds its header and its nodes of the live options, in a fixed order.
//! A covered item's ring keeps the options that covering it hid. Operations are undone last first.
//!
//! The originals step over a spacer in each option, and test each node for being purified. Here
//! an option knows its extent and how many of its nodes are purified, so its cost is a sum, and
//! purified nodes dance like any other.

use super::Place;
use super::array::{Array, Position};
use crate::meter::Meter;
use crate::problem::{Color, Entry, Item, Problem};
use crate::random::Dice;

/// Item `i` has header `i`; the problem's entries follow, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node(u32);

impl Node {
    pub fn header(item: Item) -> Self {
        Self(item.0)
    }
}

impl Position for Node {
    fn position(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Link {
    up: Node,
    down: Node,
    item: Item,
    option: u32,
}

#[derive(Clone, Copy, PartialEq)]
struct Row {
    start: u32,
    len: u32,
    unpurified: u32,
    unpurified_secondary: u32,
}

impl Row {
    /// Every node but one, starting after it and wrapping round.
    #[inline(always)]
    fn others(self, node: Node) -> impl DoubleEndedIterator<Item = Node> {
        let end = self.start + self.len;
        (node.0 + 1..node.0 + self.len).map(move |next| {
            Node(std::hint::select_unpredictable(next < end, next, next.wrapping_sub(self.len)))
        })
    }
}

/// Sums over the options that one operation hid or restored.
#[derive(Clone, Copy, Default)]
struct Swept {
    options: u64,
    nodes: u64,
    unpurified: u64,
    unpurified_secondary: u64,
}

impl Swept {
    #[inline(always)]
    fn add(&mut self, row: Row) {
        self.options += 1;
        self.nodes += u64::from(row.len);
        self.unpurified += u64::from(row.unpurified);
        self.unpurified_secondary += u64::from(row.unpurified_secondary);
    }

    /// The nodes that the originals unlink: all but the purified and the one they came in by.
    fn updates(self) -> u64 {
        self.unpurified - self.options
    }

    /// Two for a spacer, one for each other node's colour, and five to relink and count it.
    fn mems(self) -> u64 {
        self.options + self.nodes + 5 * self.updates()
    }
}

/// A place in the ring of active primary items, and how many more options the item takes.
#[derive(Clone, Copy, PartialEq)]
pub struct Primary {
    previous: Item,
    next: Item,
    pub bound: i32,
    pub slack: i32,
}

#[derive(Clone, Copy, PartialEq)]
struct Purified {
    by: Node,
    /// The originals stop counting a purified item's options.
    len: i32,
}

#[derive(Clone, PartialEq)]
pub struct Links<'a> {
    entries: &'a [Entry],
    links: Array<Node, Link>,
    rows: Array<u32, Row>,
    lens: Array<Item, i32>,
    /// The last one is the root of the ring.
    primaries: Array<Item, Primary>,
    purified: Array<Item, Option<Purified>>,
    root: Item,
    /// DLX3 reads a purified node's links before its colour, when purifying.
    eager_purify: bool,
    live_options: usize,
}

impl<'a> Links<'a> {
    /// With dice, each node goes to a random place in its ring. Returns the mems for linking.
    pub fn new(
        problem: &'a Problem,
        eager_purify: bool,
        mut dice: Option<&mut Dice>,
    ) -> (Self, u64) {
        let (items, primary) = (problem.item_count() as u32, problem.primary_count() as u32);
        let lone =
            |node: u32, item, option| Link { up: Node(node), down: Node(node), item, option };
        let mut links = Vec::with_capacity(items as usize + problem.options.values().len());
        links.extend((0..items).map(|item| lone(item, Item(item), 0)));
        let mut rows = Vec::with_capacity(problem.options.len());
        for (entries, option) in problem.options.iter().zip(0..) {
            let (start, len) = (links.len() as u32, entries.len() as u32);
            let secondary = entries.iter().filter(|entry| !problem.is_primary(entry.item)).count();
            rows.push(Row { start, len, unpurified: len, unpurified_secondary: secondary as u32 });
            links.extend(
                entries.iter().zip(start..).map(|(entry, node)| lone(node, entry.item, option)),
            );
        }
        let primaries = (0..=primary).map(|item| {
            let (lower, upper) =
                problem.bounds.get(item as usize).map_or((0, 0), |b| (b.lower, b.upper));
            Primary {
                previous: Item((item + primary) % (primary + 1)),
                next: Item((item + 1) % (primary + 1)),
                bound: upper as i32,
                slack: (upper - lower) as i32,
            }
        });
        let mut this = Self {
            entries: problem.options.values(),
            links: links.into(),
            rows: rows.into(),
            lens: vec![0; items as usize].into(),
            primaries: primaries.collect(),
            purified: vec![None; items as usize].into(),
            root: Item(primary),
            eager_purify,
            live_options: problem.options.len(),
        };
        let (mut mems, mut node) = (0, items);
        for (entries, kept) in problem.options_as_read() {
            for entry in entries {
                let rank = dice.as_mut().map(|dice| dice.below(this.lens[entry.item] as u32 + 1));
                mems += rank.map_or(4, |rank| Dice::MEMS + 5 + u64::from(rank));
                if kept {
                    this.insert(Node(node), rank.unwrap_or(0));
                    node += 1;
                }
            }
        }
        (this, mems)
    }

    /// Puts a node above the one that is `rank` steps below its header.
    fn insert(&mut self, node: Node, rank: u32) {
        let down = (0..rank).fold(Node::header(self.item(node)), |node, _| self.down(node));
        self.links[node].down = down;
        self.links[node].up = self.links[down].up;
        self.relink(node);
    }

    pub fn item(&self, node: Node) -> Item {
        self.links[node].item
    }

    pub fn down(&self, node: Node) -> Node {
        self.links[node].down
    }

    pub fn len(&self, item: Item) -> i32 {
        self.lens[item]
    }

    /// Each item's length, as the originals would have it.
    pub fn lens(&self) -> Vec<u32> {
        let pairs = self.lens.all().iter().zip(self.purified.all());
        pairs.map(|(&len, purified)| purified.map_or(len, |then| then.len) as u32).collect()
    }

    pub fn is_primary(&self, item: Item) -> bool {
        item < self.root
    }

    pub fn primary(&self, item: Item) -> Primary {
        self.primaries[item]
    }

    pub fn add_to_bound(&mut self, item: Item, change: i32) {
        self.primaries[item].bound += change;
    }

    pub fn place(&self, node: Node) -> Place {
        let option = self.links[node].option;
        Place { option, offset: node.0 - self.rows[option].start }
    }

    pub fn others(&self, node: Node) -> impl DoubleEndedIterator<Item = Node> + use<> {
        self.row(node).others(node)
    }

    pub fn active_items(&self) -> impl Iterator<Item = Item> {
        let mut item = self.root;
        std::iter::from_fn(move || {
            item = self.primaries[item].next;
            (item != self.root).then_some(item)
        })
    }

    pub fn nodes_of(&self, item: Item) -> impl Iterator<Item = Node> {
        let mut node = Node::header(item);
        std::iter::from_fn(move || {
            node = self.down(node);
            (node != Node::header(item)).then_some(node)
        })
    }

    /// Options that no cover or purification has hidden.
    pub fn live_options(&self) -> usize {
        self.live_options
    }

    /// Secondary items are in no ring here, but cost the same.
    pub fn deactivate(&mut self, item: Item, meter: &mut Meter) {
        meter.charge(3);
        if self.is_primary(item) {
            let Primary { previous, next, .. } = self.primaries[item];
            self.primaries[previous].next = next;
            self.primaries[next].previous = previous;
        }
    }

    pub fn reactivate(&mut self, item: Item, meter: &mut Meter) {
        meter.charge(3);
        if self.is_primary(item) {
            let Primary { previous, next, .. } = self.primaries[item];
            self.primaries[previous].next = item;
            self.primaries[next].previous = item;
        }
    }

    #[inline(always)]
    pub fn cover(&mut self, item: Item, meter: &mut Meter) {
        self.deactivate(item, meter);
        self.hide_options(item, meter);
    }

    #[inline(always)]
    pub fn uncover(&mut self, item: Item, meter: &mut Meter) {
        self.restore_options(item, meter);
        self.reactivate(item, meter);
    }

    #[inline(always)]
    pub fn hide_options(&mut self, item: Item, meter: &mut Meter) {
        let swept = self.sweep::<true>(item, meter);
        meter.updates += 1 + swept.updates();
    }

    #[inline(always)]
    pub fn restore_options(&mut self, item: Item, meter: &mut Meter) {
        self.sweep::<false>(item, meter);
    }

    /// Does what choosing a node's option means for the node's item, if that is secondary.
    #[inline(always)]
    pub fn commit(&mut self, node: Node, meter: &mut Meter) {
        let item = self.item(node);
        if self.color(node) == Color::NONE {
            self.cover(item, meter);
        } else if self.purified[item].is_none() {
            self.purified[item] = Some(Purified { by: node, len: self.lens[item] });
            self.purify::<true>(node, meter);
        }
    }

    #[inline(always)]
    pub fn uncommit(&mut self, node: Node, meter: &mut Meter) {
        let item = self.item(node);
        if self.color(node) == Color::NONE {
            self.uncover(item, meter);
        } else if self.purified[item].take_if(|purified| purified.by == node).is_some() {
            self.purify::<false>(node, meter);
        }
    }

    /// Takes the top node out of its ring, and with `hide` the rest of its option out of theirs.
    pub fn tweak(&mut self, node: Node, hide: bool, meter: &mut Meter) {
        self.unlink(node);
        meter.charge(6);
        meter.updates += 1;
        if hide {
            let mut swept = Swept::default();
            swept.add(self.dance::<true>(node));
            meter.charge(swept.mems());
            meter.updates += swept.updates();
        }
    }

    /// Undoes the tweaks of an item, which began at `first`.
    pub fn untweak(&mut self, item: Item, first: Node, hidden: bool, meter: &mut Meter) {
        let (mut node, end) = (first, self.down(Node::header(item)));
        let mut swept = Swept::default();
        while node != end {
            self.relink(node);
            if hidden {
                swept.add(self.dance::<false>(node));
            }
            meter.charge(2); // its link up, and the next one down
            node = self.down(node);
        }
        meter.charge(5 + swept.mems()); // both ends of the run, and the length
    }

    fn color(&self, node: Node) -> Color {
        self.entries[node.position() - self.lens.all().len()].color
    }

    fn row(&self, node: Node) -> Row {
        self.rows[self.links[node].option]
    }

    #[inline(always)]
    fn unlink(&mut self, node: Node) {
        let Link { up, down, item, .. } = self.links[node];
        self.links[up].down = down;
        self.links[down].up = up;
        self.lens[item] -= 1;
    }

    #[inline(always)]
    fn relink(&mut self, node: Node) {
        let Link { up, down, item, .. } = self.links[node];
        self.links[up].down = node;
        self.links[down].up = node;
        self.lens[item] += 1;
    }

    /// Hides or restores the rest of a node's option.
    #[inline(always)]
    fn dance<const HIDE: bool>(&mut self, node: Node) -> Row {
        let row = self.row(node);
        for other in row.others(node) {
            if HIDE { self.unlink(other) } else { self.relink(other) }
        }
        row
    }

    #[inline(never)]
    fn sweep<const HIDE: bool>(&mut self, item: Item, meter: &mut Meter) -> Swept {
        let mut swept = Swept::default();
        let mut node = self.down(Node::header(item));
        while node != Node::header(item) {
            let next = self.down(node);
            swept.add(self.dance::<HIDE>(node));
            node = next;
        }
        meter.charge(1 + swept.options + swept.mems()); // the walk down the ring, too
        self.account::<HIDE>(item, swept, meter);
        swept
    }

    #[inline(never)]
    fn purify<const HIDE: bool>(&mut self, by: Node, meter: &mut Meter) {
        let (item, color) = (self.item(by), self.color(by));
        let (mut swept, mut kept) = (Swept::default(), 0);
        let mut node = self.down(Node::header(item));
        while node != Node::header(item) {
            let Link { down, option, .. } = self.links[node];
            if self.color(node) == color {
                let (row, change) = (&mut self.rows[option], if HIDE { -1 } else { 1 });
                row.unpurified = row.unpurified.wrapping_add_signed(change);
                row.unpurified_secondary = row.unpurified_secondary.wrapping_add_signed(change);
                kept += 1;
            } else {
                swept.add(self.dance::<HIDE>(node));
            }
            node = down;
        }
        // The colour, the walk, each node's colour, and the mark on those that agree.
        meter.charge(2 + 2 * swept.options + 3 * kept + swept.mems());
        if self.eager_purify {
            meter.charge(swept.nodes - swept.unpurified);
        }
        if HIDE {
            meter.updates += swept.updates();
            meter.cleansings += 1 + kept;
        }
        self.account::<HIDE>(item, swept, meter);
    }

    #[inline(always)]
    fn account<const HIDE: bool>(&mut self, item: Item, swept: Swept, meter: &mut Meter) {
        let own = if self.is_primary(item) { 0 } else { swept.options };
        meter.length_mems += 2 * (swept.unpurified_secondary - own);
        if HIDE {
            self.live_options -= swept.options as usize;
        } else {
            self.live_options += swept.options as usize;
        }
    }
}

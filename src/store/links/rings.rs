//! The links that dance: a doubly linked ring for each item, through its nodes and a header.
//!
//! An unlinked node keeps its own links, so relinking options last first restores the rings
//! exactly. An item's nodes lie side by side, so that a walk down its ring stays in the cache.

use crate::meter::Meter;
use crate::problem::{Color, Item, Problem};
use crate::random::Dice;
use crate::store::array::{Array, Position};

/// Item `i` has header `i`; the other nodes stand for the problem's entries.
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

/// All that a walk down a ring reads.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Link {
    down: Node,
    option: u32,
}

#[derive(Debug, PartialEq)]
pub struct Rings<'a> {
    problem: &'a Problem,
    links: Array<Node, Link>,
    ups: Array<Node, Node>,
    /// Zeroed pages that are never written take no memory, as when there are no colours.
    colors: Array<Node, u32>,
    /// The node of each of the problem's entries.
    nodes: Vec<Node>,
}

impl<'a> Rings<'a> {
    /// With dice, each node goes to a random place in its ring.
    pub fn new(problem: &'a Problem, mut dice: Option<&mut Dice>, meter: &mut Meter) -> Self {
        let (items, entries) = (problem.item_count(), problem.options.values().len());
        let nodes = (0..(items + entries) as u32).map(Node);
        let mut this = Self {
            problem,
            links: nodes.clone().map(|down| Link { down, option: 0 }).collect(),
            ups: nodes.collect(),
            colors: vec![0; items + entries].into(),
            nodes: Vec::with_capacity(entries),
        };
        let (mut runs, mut end) = (Vec::new(), items as u32);
        for size in problem.item_sizes() {
            runs.push(end..end);
            end += size;
        }
        let mut option = 0;
        for (entries, kept) in problem.options_as_read() {
            for entry in entries {
                let run = &mut runs[entry.item.index()];
                let rank = dice.as_mut().map(|dice| dice.below(run.len() as u32 + 1));
                meter.charge(rank.map_or(4, |rank| Dice::MEMS + 5 + u64::from(rank)));
                if kept {
                    let (node, header) = (Node(run.end), Node::header(entry.item));
                    let down = (0..rank.unwrap_or(0)).fold(header, |node, _| this.links[node].down);
                    (this.links[node], this.ups[node]) = (Link { down, option }, this.ups[down]);
                    (this.links[this.ups[node]].down, this.ups[down]) = (node, node);
                    if entry.color != Color::NONE {
                        this.colors[node] = entry.color.0;
                    }
                    this.nodes.push(node);
                    run.end += 1;
                }
            }
            option += u32::from(kept);
        }
        this
    }

    pub fn option(&self, node: Node) -> u32 {
        self.links[node].option
    }

    pub fn color(&self, node: Node) -> Color {
        Color(self.colors[node])
    }

    /// The nodes from below this one down to the item's header.
    #[inline(always)]
    pub fn below(&self, mut node: Node, item: Item) -> impl Iterator<Item = Node> {
        std::iter::from_fn(move || {
            node = self.links[node].down;
            (node != Node::header(item)).then_some(node)
        })
    }

    #[inline(always)]
    pub fn of(&self, item: Item) -> impl Iterator<Item = Node> {
        self.below(Node::header(item), item)
    }

    pub fn unlink(&mut self, option: u32) {
        for &node in &self.nodes[self.problem.options.span(option as usize)] {
            let (up, down) = (self.ups[node], self.links[node].down);
            (self.links[up].down, self.ups[down]) = (down, up);
        }
    }

    pub fn relink(&mut self, option: u32) {
        for &node in &self.nodes[self.problem.options.span(option as usize)] {
            let (up, down) = (self.ups[node], self.links[node].down);
            (self.links[up].down, self.ups[down]) = (node, node);
        }
    }
}

/// The ring of active primary items. A secondary item is a ring of its own, so restoring it is
/// harmless and needs no test.
#[derive(Debug, PartialEq)]
pub struct Active {
    previous: Array<Item, Item>,
    next: Array<Item, Item>,
    root: Item,
    count: u32,
}

impl Active {
    pub fn new(problem: &Problem) -> Self {
        let root = Item(problem.item_count() as u32);
        let alone = || (0..=root.0).map(Item).collect();
        let mut this = Self { previous: alone(), next: alone(), root, count: 0 };
        for item in (0..problem.primary_count() as u32).map(Item) {
            (this.previous[item], this.next[item]) = (this.previous[root], root);
            this.restore(item);
        }
        this
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn iter(&self) -> impl Iterator<Item = Item> {
        let mut item = self.root;
        std::iter::from_fn(move || {
            item = self.next[item];
            (item != self.root).then_some(item)
        })
    }

    pub fn remove(&mut self, item: Item) {
        let (left, right) = (self.previous[item], self.next[item]);
        (self.next[left], self.previous[right]) = (right, left);
        self.count -= 1;
    }

    pub fn restore(&mut self, item: Item) {
        let (left, right) = (self.previous[item], self.next[item]);
        (self.next[left], self.previous[right]) = (item, item);
        self.count += u32::from(left != item);
    }
}

//! Predicting the frontier's width.
//!
//! To *place* an item is to decide all its options. The frontier is the items with options both
//! decided and undecided, and its *width* is the logarithm of the number of states that they can be
//! in. The predicted width depends only on the set of placed items, so placing can be undone in any
//! order.

use super::graph::Graph;
use crate::problem::{Bounds, Color};

/// Widths are added as whole numbers of small units, so that undoing is exact.
const UNITS_PER_BIT: f32 = 4096.0;

#[derive(Clone)]
pub struct Prefix {
    /// How many placed items each option has.
    placed: Vec<u32>,
    /// For each item in turn, what its first, second, … decided option adds to the width.
    gains: Vec<i32>,
    /// Where each item's next gain is.
    cursors: Vec<u32>,
    width: i64,
}

impl Prefix {
    /// A prefix with nothing placed.
    pub fn new(graph: &Graph) -> Self {
        // Telling 64 colours apart is enough for a prediction.
        let mut colors = vec![0u64; graph.item_count()];
        for entry in graph.options.values().iter().filter(|entry| entry.color != Color::NONE) {
            colors[entry.item.index()] |= 1 << (entry.color.0 % 64);
        }
        let (mut gains, mut cursors) = (Vec::with_capacity(graph.options.values().len()), vec![]);
        for (item, colors) in colors.into_iter().enumerate() {
            let (size, Bounds { lower, upper }) = (graph.size(item), graph.bounds_of(item));
            let values = match colors.count_ones() {
                _ if !graph.constrains(item) => 1,
                0 if upper as usize >= graph.loads[item] => lower + 1,
                0 => upper + 1,
                colors => colors.max(2),
            };
            // An item with few of its options decided is seldom used yet, and one that must be used
            // and has few left is seldom unused. Either adds less than its whole share.
            let (bits, most) =
                (UNITS_PER_BIT * (values as f32).log2(), if lower == upper { 1.0 } else { 0.5 });
            let mut before = 0;
            cursors.push(gains.len() as u32);
            gains.extend((1..=size).map(|decided| {
                let share = (decided as f32 / size as f32).min(most);
                let spread = (4.0 * share * (1.0 - share)).sqrt().sqrt();
                let after = if decided < size { (bits * spread) as i32 } else { 0 };
                after - std::mem::replace(&mut before, after)
            }));
        }
        Self { placed: vec![0; graph.options.len()], gains, cursors, width: 0 }
    }

    pub fn width(&self) -> f32 {
        self.width as f32 / UNITS_PER_BIT
    }

    /// Returns the new width.
    #[inline]
    pub fn place(&mut self, graph: &Graph, item: u32) -> f32 {
        for &option in graph.decided_by(item) {
            self.placed[option as usize] += 1;
            if self.placed[option as usize] == 1 {
                self.decide(graph, option);
            }
        }
        self.width()
    }

    /// Returns the new width.
    #[inline]
    pub fn unplace(&mut self, graph: &Graph, item: u32) -> f32 {
        for &option in graph.decided_by(item) {
            self.placed[option as usize] -= 1;
            if self.placed[option as usize] == 0 {
                for item in graph.items(option) {
                    self.cursors[item] -= 1;
                    self.width -= i64::from(self.gains[self.cursors[item] as usize]);
                }
            }
        }
        self.width()
    }

    #[inline]
    pub fn decide(&mut self, graph: &Graph, option: u32) {
        for item in graph.items(option) {
            self.width += i64::from(self.gains[self.cursors[item] as usize]);
            self.cursors[item] += 1;
        }
    }
}

/// An order of all the items, with the width after each.
#[derive(Clone)]
pub struct Order {
    pub items: Vec<u32>,
    pub widths: Vec<f32>,
}

impl Order {
    pub fn new(graph: &Graph, empty: &Prefix, items: Vec<u32>) -> Self {
        let mut prefix = empty.clone();
        Self { widths: items.iter().map(|&item| prefix.place(graph, item)).collect(), items }
    }

    pub fn cost(&self) -> f32 {
        cost(&self.widths)
    }

    /// Wherever both orders have placed the same items, either can go on as the other does. So this
    /// one takes each stretch between two such points in which the other is cheaper.
    pub fn splice(&mut self, other: &Self) {
        let ranks = ranks(&self.items);
        let (mut start, mut end) = (0, 0);
        for (position, &item) in other.items.iter().enumerate() {
            end = end.max(ranks[item as usize] as usize + 1);
            if end == position + 1 {
                if end > start + 1
                    && cost(&other.widths[start..end]) < cost(&self.widths[start..end])
                {
                    self.items[start..end].copy_from_slice(&other.items[start..end]);
                    self.widths[start..end].copy_from_slice(&other.widths[start..end]);
                }
                start = end;
            }
        }
    }
}

/// The logarithm of the number of states at all these widths together.
pub fn cost(widths: &[f32]) -> f32 {
    let widest = widths.iter().copied().fold(0.0, f32::max);
    widest
        + widths.iter().map(|width| f64::from((width - widest).exp2())).sum::<f64>().log2() as f32
}

/// Each item's position in an order of them all.
pub fn ranks(items: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0; items.len()];
    items.iter().zip(0..).for_each(|(&item, rank)| ranks[item as usize] = rank);
    ranks
}

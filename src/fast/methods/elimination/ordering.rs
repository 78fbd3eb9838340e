//! An order of elimination in which the tables stay narrow.
//!
//! Two variables are neighbours if some table has both, so to eliminate one makes neighbours of all
//! its neighbours. Of the variables with the fewest bits among their neighbours, the next is the one
//! that makes the fewest new pairs (the minimum-fill rule).

use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::table::{Kind, MAX_BITS};
use crate::bits::Model;

/// How many of the narrowest variables are compared by their fill.
const COMPARED_VARIABLES: usize = 8;
/// A problem is not like a tree if a table has more variables than this, and more than one for this
/// many items.
const FEW_VARIABLES: usize = 12;
const ITEMS_PER_VARIABLE: usize = 8;
/// The work of looking a pair up, and that of moving a variable in the queue.
const PAIR_CYCLES: u64 = 15;
const QUEUE_CYCLES: u64 = 200;

pub struct Ordering {
    neighbors: Vec<HashSet<u32>>,
    bits: Vec<u64>,
    /// The bits of each variable and its neighbours, and the variables that are left, in that order.
    widths: Vec<u64>,
    queue: BTreeSet<(u64, u32)>,
    ranks: Vec<u32>,
    max_variables: usize,
}

impl Ordering {
    pub fn new(model: &Model, kinds: &[Kind]) -> Self {
        let mut neighbors = vec![HashSet::new(); kinds.len()];
        for (entries, option) in model.options.iter().zip(model.item_count..) {
            for entry in entries {
                neighbors[option].insert(entry.item.0);
                neighbors[entry.item.index()].insert(option as u32);
            }
        }
        let bits = Vec::from_iter(kinds.iter().map(|kind| u64::from(kind.bits())));
        let width = |(others, own): (&HashSet<u32>, &u64)| {
            own + others.iter().map(|&it| bits[it as usize]).sum::<u64>()
        };
        let widths = Vec::from_iter(neighbors.iter().zip(&bits).map(width));
        Self {
            queue: widths.iter().copied().zip(0..).collect(),
            ranks: vec![0; kinds.len()],
            max_variables: FEW_VARIABLES.max(model.item_count / ITEMS_PER_VARIABLE),
            neighbors,
            bits,
            widths,
        }
    }

    /// Eliminates a variable. After the last it returns each one's place in the order. `None` if the
    /// tables would be too wide.
    pub fn step(&mut self, work: &mut u64) -> Option<Option<Vec<u32>>> {
        if self.queue.is_empty() {
            return Some(Some(std::mem::take(&mut self.ranks)));
        }
        let fits = |&&(width, variable): &&(u64, u32)| {
            width <= MAX_BITS.into()
                && self.neighbors[variable as usize].len() <= self.max_variables
        };
        let mut best = None;
        for &(width, variable) in self.queue.iter().take(COMPARED_VARIABLES).filter(fits) {
            let rated = (self.fill(variable, work), width, variable);
            best = Some(best.map_or(rated, |best| rated.min(best)));
            if rated.0 <= 1 {
                break;
            }
        }
        let (_, width, variable) = best?;
        self.ranks[variable as usize] = (self.ranks.len() - self.queue.len()) as u32;
        self.queue.remove(&(width, variable));
        let around = std::mem::take(&mut self.neighbors[variable as usize]);
        for &neighbor in &around {
            let (others, width) =
                (&mut self.neighbors[neighbor as usize], &mut self.widths[neighbor as usize]);
            self.queue.remove(&(*width, neighbor));
            others.remove(&variable);
            let new = around.iter().filter(|&&other| other != neighbor && others.insert(other));
            *width += new.map(|&other| self.bits[other as usize]).sum::<u64>();
            *width -= self.bits[variable as usize];
            self.queue.insert((*width, neighbor));
            *work += QUEUE_CYCLES + PAIR_CYCLES * around.len() as u64;
        }
        Some(None)
    }

    /// The pairs of a variable's neighbours that are not yet neighbours.
    fn fill(&self, variable: u32, work: &mut u64) -> usize {
        let around = &self.neighbors[variable as usize];
        *work += PAIR_CYCLES * (1 + around.len() * around.len() / 2) as u64;
        let strangers = |&one: &u32| {
            around
                .iter()
                .filter(|&&other| one < other && !self.neighbors[one as usize].contains(&other))
                .count()
        };
        around.iter().map(strangers).sum()
    }
}

//! What the original would have charged for the nodes of a traversal.
//!
//! Hiding an option of n items costs 6n − 3 mems and n − 1 updates, and restoring it the same mems.
//! Each of a node's d branches hides what its child lacks, but the options of the chosen item are
//! hidden just once for all d. Summed over a subtree, the children cancel, and this is left: the
//! root's options, and for each node d − 1 times its options that lack the chosen item.

use std::hint::select_unpredictable;

use crate::bits::{BestLane, BitMatrix, Block, LANES, Simd, View, Visitor, insert};
use crate::knuth::links::variant::{Algorithm, Rules};
use crate::knuth::meter::Meter;

/// An option's number of items, as the input has it, and how many of those are primary.
#[derive(Clone, Copy)]
pub struct Length {
    pub all: u32,
    pub primary: u32,
}

pub struct Charges {
    rules: Rules,
    lengths: Vec<Length>,
    shortest: u32,
    /// Plane p is the set of options whose length, less the shortest, has bit p. The last is all.
    planes: Vec<Block>,
    /// For each plane, how often its options were hidden, spread over the lanes.
    hidden: Vec<Block>,
    /// For each depth, the nodes that are not solutions and those that are.
    nodes: Vec<[u64; 2]>,
    /// The items that all scans for the best item looked at.
    scanned_items: u64,
    /// Those whose names a sharp program read.
    named_items: u64,
    dead_ends: u64,
    /// The total length of the options tried.
    tried_items: u64,
    tried_primaries: u64,
    max_degree: i32,
}

impl Charges {
    /// With no more nodes than this, the sums fit their lanes.
    pub const MAX_NODES: u64 = 1 << 22;

    /// `lengths` are those of the matrix's options.
    pub fn new(matrix: &BitMatrix, lengths: Vec<Length>, rules: Rules) -> Self {
        let shortest = lengths.iter().map(|length| length.all).min().unwrap_or(0);
        let excess = lengths.iter().fold(0, |bits, length| bits | (length.all - shortest));
        let count = (u32::BITS - excess.leading_zeros()) as usize;
        let mut planes = vec![Block::default(); (count + 1) * matrix.width];
        for (bit, plane) in planes.chunks_mut(matrix.width).enumerate() {
            let has_bit =
                |&option: &usize| bit == count || (lengths[option].all - shortest) >> bit & 1 == 1;
            (0..lengths.len()).filter(has_bit).for_each(|option| insert(plane, option));
        }
        Self {
            rules,
            lengths,
            shortest,
            planes,
            hidden: vec![Block::default(); count + 1],
            nodes: vec![[0; 2]; matrix.items.len() + 1],
            scanned_items: 0,
            named_items: 0,
            dead_ends: 0,
            tried_items: 0,
            tried_primaries: 0,
            max_degree: 0,
        }
    }

    /// The subtree's meter, if its root is at this depth.
    pub fn meter(&self, depth: usize) -> Meter {
        let mut meter = Meter::default();
        let mut scans = 0;
        let levels = self.nodes.iter().take_while(|&&nodes| nodes != [0; 2]);
        for (level, &[others, solutions]) in (depth..).zip(levels) {
            let nodes = others + if self.rules.counts_solutions_as_nodes { solutions } else { 0 };
            if nodes > 0 {
                meter.count_nodes(level, nodes);
                meter.max_level = level;
            }
            scans += others;
            meter.solutions += solutions;
        }
        let sum = |lanes: &Block| lanes.0.iter().map(|&lane| i64::from(lane as i32)).sum::<i64>();
        let mut sums = self.hidden.iter().map(sum);
        let repeats = sums.next_back().unwrap_or(0);
        let repeated_items = repeats * i64::from(self.shortest)
            + sums.enumerate().map(|(bit, sum)| sum << bit).sum::<i64>();
        let root_items: u64 = self.lengths.iter().map(|length| u64::from(length.all)).sum();
        let hidden = (self.lengths.len() as u64).wrapping_add_signed(repeats);
        let hidden_items = root_items.wrapping_add_signed(repeated_items);
        let branches = scans + meter.solutions - 1;
        // Algorithm M also scans at a solution, and covers no item at a dead end.
        let is_m = self.rules.algorithm == Algorithm::M;
        let (scans, covers) =
            if is_m { (branches + 1, scans - self.dead_ends) } else { (scans, scans) };

        meter.charge_choice(scans + 2 * self.scanned_items + self.named_items);
        meter.charge(10 * covers); // covering the item, its first choice, and uncovering it
        meter.charge(2 * (scans - u64::from(depth == 0))); // finding the choice of the level above
        meter.charge(10 * self.tried_items - 3 * branches); // covering a branch's other items, and back
        meter.charge(2 * (6 * hidden_items - 3 * hidden));
        meter.updates = covers + (self.tried_items - branches) + (hidden_items - hidden);
        if is_m {
            meter.charge(5 * covers + 4 * (self.tried_primaries - branches)); // the bounds
        } else {
            meter.max_degree = self.max_degree as u32;
        }
        meter
    }
}

impl Visitor for Charges {
    #[inline(always)]
    fn reads_forced(&self) -> bool {
        self.rules.is_sharp
    }

    /// All that must be known of the path to a node is its depth.
    #[inline(always)]
    fn descend(&mut self, depth: u32, option: usize) -> u32 {
        self.tried_items += u64::from(self.lengths[option].all);
        self.tried_primaries += u64::from(self.lengths[option].primary);
        depth + 1
    }

    #[inline(always)]
    fn visit<S: Simd>(&mut self, view: View<S>, state: &[Block], depth: u32, best: BestLane) {
        let (simd, is_solution) = (view.simd, best == BestLane::SATISFIED);
        let degree = select_unpredictable(is_solution, 0, best.degree());
        self.nodes[depth as usize][usize::from(is_solution)] += 1;
        self.max_degree = self.max_degree.max(degree);

        self.dead_ends += u64::from((degree == 0) & !is_solution);

        // The current Algorithm X stops its scan at the first item with no options.
        let stops =
            degree == 0 && self.rules.stops_at_empty_item && self.rules.algorithm != Algorithm::M;
        self.scanned_items += active_before(
            view,
            state,
            select_unpredictable(stops, best.lane() + 1, BestLane::ANY_LANE),
        );
        if self.rules.is_sharp {
            // No name is read once an item has under two options.
            let empty = select_unpredictable(degree == 0, best.lane(), BestLane::ANY_LANE);
            self.named_items +=
                active_before(view, state, empty.min(view.forced_lane(state).unwrap_or(empty)));
        }

        let (column, repeats) = (view.column(best.lane()), simd.splat((degree - 1) as u32));
        for (plane, hidden) in self.planes.chunks_exact(view.width).zip(&mut self.hidden) {
            let mut partial = simd.splat(0);
            for ((&options, &live), &own) in plane.iter().zip(state).zip(column) {
                let others = simd.without(simd.load(live), simd.load(own));
                partial = simd.add_ones(partial, simd.and(others, simd.load(options)));
            }
            let added = simd.multiply(simd.finish_count(partial), repeats);
            *hidden = simd.store(simd.add(simd.load(*hidden), added));
        }
    }
}

/// The number of active items in the lanes before `end`.
#[inline(always)]
fn active_before<S: Simd>(view: View<S>, state: &[Block], end: usize) -> u64 {
    let mut count = 0;
    for first in (0..view.group_count()).step_by(4) {
        let mut active = 0;
        for group in first..view.group_count().min(first + 4) {
            active |= u64::from(view.needs(state, group).0) << (group % 4 * LANES);
        }
        let later = u64::MAX.unbounded_shl(end.saturating_sub(first * LANES) as u32);
        count += u64::from((active & !later).count_ones());
    }
    count
}

//! The vertices of a graph in ordered *cells*, each of which holds vertices that are not yet told
//! apart.
//!
//! Invariant: every automorphism that keeps the sets that were singled out keeps every cell. Refining
//! splits cells by how many neighbours their vertices have in another cell. It passes over the
//! largest part of each split, as Hopcroft's algorithm does, so its time is near to linear however
//! long and thin the graph is.

use std::collections::VecDeque;
use std::mem;

use super::graph::Graph;
use crate::run::Halt;

/// The finaliser of SplitMix64.
#[inline]
pub fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

/// A cell is known by its first position.
pub struct Partition<'a> {
    pub graph: &'a Graph,
    /// The vertex at each position, and each vertex's position and cell.
    vertices: Vec<u32>,
    positions: Vec<u32>,
    cells: Vec<u32>,
    /// Where each cell ends.
    ends: Vec<u32>,
    splits: Vec<Split>,
    summary: Summary,
    /// The cells that others have yet to be split by.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// While a cell is being split by: each vertex's neighbours in it, and for each other cell how
    /// many of its vertices have some. Those stand at the end of their cell.
    counts: Vec<u32>,
    touched: Vec<u32>,
    touched_cells: Vec<u32>,
    /// The vertices and edges visited so far, and the number at which it refines no further.
    pub visits: u64,
    max_visits: u64,
    halt: &'a Halt,
}

/// The positions from `rest` to `end` were taken from the cell at `start`.
struct Split {
    start: u32,
    rest: u32,
    end: u32,
}

/// What `undo` needs in order to come back to a state.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// A hash of the splits so far. It is equal for states that an automorphism maps onto each other.
    pub trace: u64,
    split_count: usize,
    /// The number of cells of options, and that of the other vertices.
    cell_counts: [usize; 2],
    /// The cells before this position have one vertex each.
    first_ambiguous: usize,
}

impl<'a> Partition<'a> {
    pub fn new(graph: &'a Graph, max_visits: u64, halt: &'a Halt) -> Self {
        let len = graph.marks.len();
        let mut vertices = Vec::from_iter(0..len as u32);
        vertices.sort_by_key(|&vertex| graph.marks[vertex as usize]);
        let mut this = Self {
            graph,
            vertices: vertices.clone(),
            positions: vec![0; len],
            cells: vec![0; len],
            ends: vec![0; len],
            splits: Vec::new(),
            summary: Summary::default(),
            queue: VecDeque::new(),
            is_queued: vec![false; len],
            counts: vec![0; len],
            touched: vec![0; len],
            touched_cells: Vec::new(),
            visits: graph.size(),
            max_visits,
            halt,
        };
        let mut start = 0;
        for cell in vertices.chunk_by(|&a, &b| graph.marks[a as usize] == graph.marks[b as usize]) {
            for (&vertex, position) in cell.iter().zip(start..) {
                (this.positions[vertex as usize], this.cells[vertex as usize]) = (position, start);
            }
            this.ends[start as usize] = start + cell.len() as u32;
            this.summary.cell_counts[usize::from(start as usize >= graph.option_count)] += 1;
            this.enqueue(start);
            start += cell.len() as u32;
        }
        this.refine(false);
        this
    }

    /// Whether its budget is used up, or it was halted. Its cells may then be too coarse.
    pub fn is_spent(&self) -> bool {
        self.visits >= self.max_visits || self.halt.check().is_err()
    }

    pub fn cell_of(&self, vertex: usize) -> u32 {
        self.cells[vertex]
    }

    pub fn cell_size(&self, vertex: usize) -> u32 {
        self.ends[self.cells[vertex] as usize] - self.cells[vertex]
    }

    /// Once a vertex has a cell of its own, its position is final.
    pub fn position(&self, vertex: u32) -> u32 {
        self.positions[vertex as usize]
    }

    /// The first vertex that shares its cell, unless each item and each colour has a cell of its own.
    pub fn next_to_single_out(&self) -> Option<u32> {
        (!self.are_items_apart() && !self.is_spent())
            .then(|| self.vertices[self.summary.first_ambiguous])
    }

    /// The first cell that has several options. It is empty if all the options are told apart.
    pub fn ambiguous_options(&self) -> &[u32] {
        let start = self.summary.first_ambiguous;
        let end = if start < self.graph.option_count { self.ends[start] as usize } else { start };
        &self.vertices[start..end]
    }

    /// Tells some vertices apart from all the others, and refines.
    pub fn single_out(&mut self, set: impl IntoIterator<Item = u32>) {
        self.split_off(set);
        self.refine(false);
    }

    /// The same, but it leaves the options' cells unfinished if that tells all the items apart.
    pub fn single_out_for_leaf(&mut self, set: impl IntoIterator<Item = u32>) {
        self.split_off(set);
        self.refine(true);
    }

    /// Singles out a set, and then one vertex after another until all differ. Returns the trace and
    /// the vertices in their order then, and comes back to the present state.
    pub fn leaf(&mut self, set: impl IntoIterator<Item = u32>) -> (u64, Vec<u32>) {
        let before = self.summary;
        self.single_out_for_leaf(set);
        while let Some(vertex) = self.next_to_single_out() {
            self.single_out_for_leaf([vertex]);
        }
        // Now an option is known by its neighbours, and hashing those is quicker than refining.
        let (options, others) = self.vertices.split_at(self.graph.option_count);
        let mut keys = Vec::from_iter(options.iter().map(|&option| {
            let neighbors = self.graph.neighbors[option as usize].iter();
            let hashes = neighbors.map(|&it| scramble(self.positions[it as usize].into()));
            let hash = hashes.fold(0, u64::wrapping_add);
            (u128::from(self.cells[option as usize]) << 64 | u128::from(hash)) << 32
                | u128::from(option)
        }));
        keys.sort_unstable();
        let vertices = keys.into_iter().map(|key| key as u32).chain(others.iter().copied());
        let leaf = (self.summary.trace, vertices.collect());
        // The caller will check an automorphism with it.
        self.visits += self.graph.size();
        self.undo(before);
        leaf
    }

    pub fn summary(&self) -> Summary {
        self.summary
    }

    /// Goes back to an earlier state, but for the order within each cell.
    pub fn undo(&mut self, summary: Summary) {
        for Split { start, rest, end } in self.splits.drain(summary.split_count..).rev() {
            let moved = &self.vertices[rest as usize..end as usize];
            moved.iter().for_each(|&vertex| self.cells[vertex as usize] = start);
            self.ends[start as usize] = end;
        }
        self.summary = summary;
    }

    fn split_off(&mut self, set: impl IntoIterator<Item = u32>) {
        set.into_iter().for_each(|vertex| self.touch(vertex));
        self.split_touched_cells();
    }

    /// Whether each item and each colour has a cell of its own.
    fn are_items_apart(&self) -> bool {
        self.summary.cell_counts[1] == self.vertices.len() - self.graph.option_count
    }

    /// With `is_for_leaf`, it stops as soon as the items are apart.
    fn refine(&mut self, is_for_leaf: bool) {
        let neighbors = &self.graph.neighbors;
        while let Some(cell) = self.queue.pop_front() {
            self.is_queued[cell as usize] = false;
            let are_options_done =
                is_for_leaf || self.summary.cell_counts[0] == self.graph.option_count;
            if are_options_done && self.are_items_apart() || self.is_spent() {
                continue;
            }
            // No edge lies within a cell, so this one's vertices stay where they are.
            for position in cell..self.ends[cell as usize] {
                let own = &neighbors[self.vertices[position as usize] as usize];
                own.iter().for_each(|&neighbor| self.touch(neighbor));
                self.visits += 1 + own.len() as u64;
            }
            self.split_touched_cells();
        }
        let first = &mut self.summary.first_ambiguous;
        while self.ends.get(*first).is_some_and(|&end| end as usize == *first + 1) {
            *first += 1;
        }
    }

    #[inline(always)]
    fn touch(&mut self, vertex: u32) {
        let cell = self.cells[vertex as usize];
        let end = self.ends[cell as usize];
        if end == cell + 1 {
            return;
        }
        self.counts[vertex as usize] += 1;
        if self.counts[vertex as usize] == 1 {
            let touched = &mut self.touched[cell as usize];
            if *touched == 0 {
                self.touched_cells.push(cell);
            }
            *touched += 1;
            let (from, to) = (self.positions[vertex as usize], end - *touched);
            self.positions.swap(vertex as usize, self.vertices[to as usize] as usize);
            self.vertices.swap(from as usize, to as usize);
        }
    }

    fn split_touched_cells(&mut self) {
        let mut cells = mem::take(&mut self.touched_cells);
        cells.sort_unstable();
        cells.drain(..).for_each(|cell| self.split(cell));
        self.touched_cells = cells;
    }

    /// Splits a cell by its vertices' counts, and clears those.
    fn split(&mut self, start: u32) {
        let end = self.ends[start as usize];
        let first_touched = end - mem::take(&mut self.touched[start as usize]);
        let touched = &mut self.vertices[first_touched as usize..end as usize];
        touched.sort_unstable_by_key(|&vertex| self.counts[vertex as usize]);
        self.visits += touched.len() as u64;
        let (mut part, mut previous) = (start, 0);
        for (&vertex, position) in touched.iter().zip(first_touched..) {
            let count = mem::take(&mut self.counts[vertex as usize]);
            if mem::replace(&mut previous, count) != count && position > start {
                (self.ends[part as usize], part) = (position, position);
                let event = u64::from(position) << 32 | u64::from(count);
                self.summary.trace = scramble(self.summary.trace ^ event);
                self.summary.cell_counts[usize::from(start as usize >= self.graph.option_count)] +=
                    1;
            }
            (self.positions[vertex as usize], self.cells[vertex as usize]) = (position, part);
        }
        self.ends[part as usize] = end;
        if part > start {
            self.splits.push(Split { start, rest: self.ends[start as usize], end });
            self.summary.split_count += 1;
            self.enqueue_parts(start, end);
        }
    }

    /// If the whole cell has been split by already, its other parts imply what the largest would do.
    fn enqueue_parts(&mut self, start: u32, end: u32) {
        let parts = std::iter::successors(Some(start), |&part| {
            Some(self.ends[part as usize]).filter(|&next| next < end)
        });
        let largest = parts.max_by_key(|&part| self.ends[part as usize] - part);
        let (passed_over, mut part) = (largest.filter(|_| !self.is_queued[start as usize]), start);
        while part < end {
            if Some(part) != passed_over {
                self.enqueue(part);
            }
            part = self.ends[part as usize];
        }
    }

    fn enqueue(&mut self, cell: u32) {
        if mem::replace(&mut self.is_queued[cell as usize], true) {
            return;
        }
        // A single vertex is cheap to split by, and may leave the larger cells nothing to do.
        if self.ends[cell as usize] == cell + 1 {
            self.queue.push_front(cell)
        } else {
            self.queue.push_back(cell)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Entry, Item};

    #[test]
    fn a_long_path_is_refined_in_linear_work() {
        let entry = |item| (Entry { item: Item(item), ..Entry::default() }, 1);
        let options = (0..20_000).map(|first| (0, [first, first + 1].map(entry).into_iter()));
        let (graph, halt) = (Graph::new(options, (0..=20_000).map(|_| (1, 1))), Halt::default());
        let mut partition = Partition::new(&graph, u64::MAX, &halt);
        // Only the reflection is left.
        assert_eq!(partition.summary.cell_counts, [10_000, 10_001]);
        partition.single_out([0]);
        assert!(partition.ambiguous_options().is_empty());
        assert!(partition.visits < 10 * graph.size(), "{}", partition.visits);
    }
}

//! Symmetric knight's tours, as pairs of matchings that form a single cycle.
//!
//! The outer matching has the corner's first edge, and the inner one its second. The cycle unfolds
//! into one tour if it crosses the fold an odd number of times, and otherwise into two half-tours,
//! a pseudo-solution.
//!
//! One walk over the inner matchings serves a whole batch of outer ones, each in a lane of its own:
//! one bit of a `Lanes`. Part way down, the edges form paths that each run from an unmatched black
//! cell to an unmatched red one. The square matrix `ends`, with a column for each such red cell and
//! a row for each such black one, holds the lanes in which a path joins the two.

use std::convert::Infallible;
use std::num::NonZeroU128;
use std::ops::{AddAssign, Range};

use serde::{Deserialize, Serialize};

use super::board::Board;
use super::diagram::Diagram;
use super::lanes::Lanes;
use super::matchings::{Branch, Matchings};
use super::memory::Memory;
use crate::error::Result;
use crate::run::Halt;
use crate::run::job::{Job, Worker};

const BATCH: u64 = Lanes::COUNT;
const MAX_PIECES: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TourCounts {
    pub solutions: u128,
    pub pseudo_solutions: u128,
    /// Edges added to inner matchings, each once for its whole batch.
    pub nodes: u128,
}

impl AddAssign<&Self> for TourCounts {
    fn add_assign(&mut self, other: &Self) {
        self.solutions += other.solutions;
        self.pseudo_solutions += other.pseudo_solutions;
        self.nodes += other.nodes;
    }
}

#[derive(Clone, Copy)]
pub struct Tour {
    /// Counted from 1.
    pub number: u128,
    /// The outer matching's number, and the inner one's.
    pub matchings: [u64; 2],
}

/// The search, as numbered pieces: runs of outer matchings.
pub struct Tours {
    pub board: Board,
    pub matchings: Matchings,
    outer_count: u64,
    /// The total length of the matrices `ends` of all depths.
    workspace: usize,
}

impl Tours {
    pub fn new(board: Board, diagram: &Diagram) -> Result<Self> {
        // On a board two cells wide, no tour can pass through the corner.
        let corner_edges = board.edges.iter().take_while(|edge| edge.black == 0).count();
        let matchings =
            if corner_edges == 2 { Matchings::new(&board, diagram)? } else { Matchings::default() };
        let outer_count = match matchings.branches(matchings.root) {
            [outer, _inner] => outer.rest.count,
            _ => 0,
        };
        let side = if outer_count == 0 { 0 } else { board.blacks() };
        let workspace = (1..=side).map(|side| side * side).sum();
        Memory::default().claim(workspace, size_of::<Lanes>())?;
        Ok(Self { board, matchings, outer_count, workspace })
    }

    fn piece_length(&self) -> u64 {
        BATCH * self.outer_count.div_ceil(BATCH * MAX_PIECES).max(1)
    }

    fn batches(&self, piece: usize) -> impl Iterator<Item = Range<u64>> + use<> {
        let start = piece as u64 * self.piece_length();
        let end = start.saturating_add(self.piece_length()).min(self.outer_count);
        (start..end).step_by(BATCH as usize).map(move |first| first..first + BATCH.min(end - first))
    }

    /// After a halt, the counts are those of a part of the piece.
    pub fn count_piece(&self, piece: usize, halt: &Halt) -> TourCounts {
        let mut counts = TourCounts::default();
        for batch in self.batches(piece) {
            let Ok(counted) = self.search(batch, halt, |_, _| Ok::<_, Infallible>(()));
            counts += &counted;
        }
        counts
    }

    /// Also hands `visit` each tour whose number is a multiple of `interval`, in order. The earlier
    /// pieces have had `before` tours.
    pub fn sample_piece(
        &self,
        piece: usize,
        halt: &Halt,
        before: u128,
        interval: NonZeroU128,
        mut visit: impl FnMut(Tour),
    ) -> Result<TourCounts> {
        let (mut counts, mut memory) = (TourCounts::default(), Memory::default());
        for batch in self.batches(piece) {
            let (mut number, mut found) = (before + counts.solutions, Vec::new());
            counts += &self.search(batch.clone(), halt, |inner, lanes| {
                memory.reserve(&mut found, 1).map(|()| found.push((inner, lanes)))
            })?;
            let has_multiple = number / interval < (before + counts.solutions) / interval;
            if !has_multiple || halt.check().is_err() {
                continue;
            }
            for (lane, outer) in batch.enumerate() {
                for &(inner, _) in found.iter().filter(|(_, lanes)| lanes.contains(lane)) {
                    number += 1;
                    if number % interval == 0 {
                        visit(Tour { number, matchings: [outer, inner] });
                    }
                }
            }
        }
        Ok(counts)
    }

    /// Hands `found` each inner matching that makes a tour, with the lanes in which it does.
    fn search<E>(
        &self,
        batch: Range<u64>,
        halt: &Halt,
        found: impl FnMut(u64, Lanes) -> Result<(), E>,
    ) -> Result<TourCounts, E> {
        let Self { board, matchings, outer_count, .. } = self;
        let side = board.blacks();
        let mut start = Partial { side, first_inner: *outer_count, ..Partial::default() };
        // These are the `ends` of every depth, largest first.
        let mut matrices = vec![Lanes::default(); self.workspace];
        for (lane, outer) in batch.enumerate() {
            start.live.toggle(lane);
            for edge in matchings.edges(outer).map(|edge| board.edges[edge]) {
                matrices[edge.red * side + edge.black].toggle(lane);
                if edge.crosses {
                    start.odd.toggle(lane);
                }
            }
        }
        let mut walk = Walk { matchings, halt, found, counts: TourCounts::default() };
        walk.extend(start, &matchings.branches(matchings.root)[1..], &mut matrices)?;
        Ok(walk.counts)
    }
}

impl Job for Tours {
    type Totals = TourCounts;

    fn piece_count(&self) -> usize {
        self.outer_count.div_ceil(self.piece_length()) as usize
    }

    fn digest(&self) -> u64 {
        0
    }

    fn work(&self, worker: &Worker<TourCounts>) {
        while let Some(piece) = worker.claim() {
            worker.submit(piece, self.count_piece(piece, worker.halt), worker.halt.check().is_ok());
        }
    }
}

/// The start of an inner matching.
#[derive(Clone, Copy, Default)]
struct Partial {
    /// The lanes that have no cycle yet.
    live: Lanes,
    /// The lanes that have crossed the fold an odd number of times.
    odd: Lanes,
    /// How many black cells are unmatched.
    side: usize,
    /// The number of the first matching that starts like this.
    first_inner: u64,
}

struct Walk<'a, F> {
    matchings: &'a Matchings,
    halt: &'a Halt,
    found: F,
    counts: TourCounts,
}

impl<E, F: FnMut(u64, Lanes) -> Result<(), E>> Walk<'_, F> {
    fn extend(
        &mut self,
        partial: Partial,
        branches: &[Branch],
        matrices: &mut [Lanes],
    ) -> Result<(), E> {
        let Partial { side, mut first_inner, .. } = partial;
        let (ends, deeper) = matrices.split_at_mut(side * side);
        for branch in branches {
            let red = branch.red_rank as usize;
            let live = partial.live & !ends[red * side];
            if !live.is_empty() {
                self.counts.nodes += 1;
                let odd = partial.odd.flipped_if(branch.crosses);
                let longer = Partial { live, odd, side: side - 1, first_inner };
                let rest = self.matchings.branches(branch.rest);
                if longer.side == 1 {
                    self.close(longer, rest)?;
                } else if self.halt.check().is_ok() {
                    join(ends, side, red, deeper);
                    self.extend(longer, rest, deeper)?;
                }
            }
            first_inner += branch.rest.count;
        }
        Ok(())
    }

    /// One path is left in each live lane, and the last edge makes it a cycle. Two edges can join
    /// the same cells, one on each side of the fold.
    fn close(&mut self, partial: Partial, last_edges: &[Branch]) -> Result<(), E> {
        for (last, inner) in last_edges.iter().zip(partial.first_inner..) {
            let tours = partial.live & partial.odd.flipped_if(last.crosses);
            self.counts.solutions += u128::from(tours.len());
            self.counts.pseudo_solutions += u128::from((partial.live & !tours).len());
            if !tours.is_empty() {
                (self.found)(inner, tours)?;
            }
        }
        Ok(())
    }
}

/// Adds the edge from the first black cell to column `red`. The paths that ended at the two become
/// one, and their row and column go.
fn join(ends: &[Lanes], side: usize, red: usize, joined: &mut [Lanes]) {
    let to_red = &ends[red * side..][1..side];
    for kept in 0..side - 1 {
        let column = &ends[(kept + usize::from(kept >= red)) * side..][..side];
        let joined = &mut joined[kept * (side - 1)..][..side - 1];
        for ((joined, &direct), &to_red) in joined.iter_mut().zip(&column[1..]).zip(to_red) {
            *joined = direct | to_red & column[0];
        }
    }
}

//! What the search does at widening intervals: it gives the frontier a turn, and starts its piece
//! again if it has got nowhere, since its first choices were made before the weights knew anything.

use num_bigint::BigUint;
use num_traits::Zero;

use super::Engine;
use super::piece::Piece;
use super::search::{Count, Cut, Search, Span};
use super::store::Store;

/// The first turn comes after this much work, and so many packings of the whole problem.
const FIRST_TURN: u64 = 2_000_000;
const FIRST_TURN_PACKINGS: u64 = 10;
/// A search has got nowhere with no solution and less than this share of its piece behind it.
const NOWHERE: f32 = 0.01;

#[derive(Default)]
pub struct Turns {
    /// The work at which the next turn comes.
    next: u64,
    /// The work at which the search must give up.
    pub deadline: Option<u64>,
    /// The work at which it last began a piece.
    start: u64,
}

impl Search<'_> {
    /// Counts a piece, not yet weighted.
    pub(super) fn count_piece(&mut self, root: &mut dyn Store, piece: &Piece) -> Count {
        loop {
            self.turns.start = self.work;
            self.found.set_zero();
            match self.within(root, piece, |search, root| search.count(root, Span::WHOLE)) {
                None => return Ok(BigUint::zero()),
                Some(Err(Cut::Restart)) => {}
                Some(count) => return count,
            }
        }
    }

    #[inline]
    pub(super) fn take_turns(&mut self, span: Span) -> Result<(), Cut> {
        self.engine.halt.check()?;
        if self.turns.deadline.is_some_and(|deadline| self.work >= deadline) {
            Err(Cut::Deadline)
        } else if self.work >= self.turns.next {
            self.turn(span)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn turn(&mut self, span: Span) -> Result<(), Cut> {
        let Engine { model, frontier, halt, tactics, .. } = *self.engine;
        let first = FIRST_TURN + FIRST_TURN_PACKINGS * model.packing_cost(model.options.len());
        let first = if tactics.eager_turns { 0 } else { first };
        self.turns.next = first.max(self.work + self.work / 2);
        if self.work < first {
            return Ok(());
        }
        frontier.map_or(Ok(()), |frontier| frontier.advance(model, self.work, halt))?;
        // With no solution since it began, none can be listed twice.
        let is_stuck = self.last_success < self.turns.start && span.start < NOWHERE;
        if is_stuck && self.work - self.turns.start > self.work / 4 {
            Err(Cut::Restart)
        } else {
            Ok(())
        }
    }
}

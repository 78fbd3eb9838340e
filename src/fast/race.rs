//! No method is best for every problem, and the wrong one can cost any factor. So, at widening
//! intervals, the search pauses and gives the others a turn: the frontier on the whole problem,
//! and the other rule on the same piece. A rule that finishes it much sooner takes over.

use std::mem;

use num_bigint::BigUint;
use num_traits::Zero;

use super::Engine;
use super::piece::Piece;
use super::search::{Count, Cut, Experience, Search, Span};
use super::store::Store;

/// The first turn comes after this much work, and so many packings of the whole problem.
const FIRST_TURN: u64 = 3_000_000;
const FIRST_TURN_PACKINGS: u64 = 20;
/// The leader gets so many times the rival's work.
const LEADER_SHARE: u64 = 32;
const SHORTEST_HEAT: u64 = 700_000;

pub struct Race {
    rival: Option<Experience>,
    turns: u32,
    /// The work at which the next turn comes.
    next_turn: u64,
    /// The work at which this search must yield.
    pub budget: u64,
    piece: Piece,
    /// The work at which this search began the piece.
    start: u64,
}

impl Default for Race {
    fn default() -> Self {
        Self {
            rival: None,
            turns: 0,
            next_turn: u64::MAX,
            budget: u64::MAX,
            piece: Piece::default(),
            start: 0,
        }
    }
}

impl Race {
    /// Once a solution is out, starting again would repeat it.
    pub fn call_off(&mut self) {
        (self.next_turn, self.budget) = (u64::MAX, u64::MAX);
    }
}

impl Search<'_> {
    pub(super) fn admit_rivals(&mut self) {
        let whole = self.engine.model.packing_cost(self.engine.model.options.len());
        let wait = if self.engine.tactics.eager_rivals {
            0
        } else {
            FIRST_TURN + FIRST_TURN_PACKINGS * whole
        };
        self.race.next_turn = self.work + wait;
    }

    /// Counts a piece, not yet weighted, by whichever rule gets there first.
    pub(super) fn count_piece(&mut self, root: &mut dyn Store, piece: &Piece) -> Count {
        self.race.piece.clone_from(piece);
        self.race.start = self.work;
        self.found.set_zero();
        match self.within(root, piece, |search, root| search.count(root, Span::WHOLE)) {
            None => Ok(BigUint::zero()),
            Some(Err(Cut::Answered(count))) => Ok(count),
            Some(count) => count,
        }
    }

    #[inline]
    pub(super) fn referee(&mut self) -> Result<(), Cut> {
        if self.work >= self.race.budget {
            Err(Cut::Yielded)
        } else if self.work >= self.race.next_turn {
            self.give_turn()
        } else {
            Ok(())
        }
    }

    /// The frontier goes on from where it was, and so can have more turns than the rival rule.
    #[cold]
    fn give_turn(&mut self) -> Result<(), Cut> {
        let Engine { model, frontier, halt, .. } = *self.engine;
        (self.race.turns, self.race.next_turn) = (self.race.turns + 1, self.work + self.work / 2);
        frontier.map_or(Ok(()), |frontier| frontier.advance(model, self.work, halt))?;
        if self.race.turns % 3 == 1 { self.hold_heat() } else { Ok(()) }
    }

    fn hold_heat(&mut self) -> Result<(), Cut> {
        let fresh = || Experience {
            rule: self.experience.rule.rival(self.engine.model.bounds.len()),
            ..Experience::default()
        };
        // With the leader's memo, a rival would seem fast for retracing the leader's steps.
        let engine = Engine { memo: &self.engine.memo.scratch(), ..*self.engine };
        let mut rival = Search::new(&engine, self.race.rival.take().unwrap_or_else(fresh));
        let Some(mut root) = rival.root() else { return Ok(()) };
        rival.race.budget = rival.work + (self.work / LEADER_SHARE).max(SHORTEST_HEAT);
        let count = rival.count_piece(&mut *root, &self.race.piece);
        self.nodes += rival.nodes;
        if count.is_ok() && 2 * (rival.work - rival.race.start) < self.work - self.race.start {
            mem::swap(&mut self.experience, &mut rival.experience);
        }
        self.race.rival = Some(rival.experience);
        self.engine.halt.check()?;
        match count {
            Err(Cut::Yielded) => Ok(()),
            Ok(count) | Err(Cut::Answered(count)) => Err(Cut::Answered(count)),
            Err(Cut::Stopped(_)) => Err(Cut::Answered(rival.found)), // it found enough
        }
    }
}

//! Parts of a problem that can be counted apart, and the cutting of a search tree into them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::One;

use super::search::{Count, Cut, Search, Span};
use super::store::{Choice, Store};

/// The solutions that have all of some options and none of others, by the model's numbers.
#[derive(Clone)]
pub struct Piece {
    pub included: Vec<u32>,
    pub excluded: Vec<u32>,
    /// The number of pieces, alike by symmetry, that this one stands for.
    pub weight: BigUint,
}

impl Default for Piece {
    fn default() -> Self {
        Self { included: Vec::new(), excluded: Vec::new(), weight: BigUint::one() }
    }
}

/// The work before the first restart. Sooner ones cost more on hard problems than they saved.
const FIRST_RESTART: u64 = 200_000_000;
/// Cutting gives up on its target after this much work.
const MAX_CUTTING: u64 = 1 << 30;

impl Search<'_> {
    /// A store for the whole problem, in which options have the model's numbers. `None` if an item
    /// has too few options.
    pub(super) fn root(&mut self) -> Option<Box<dyn Store>> {
        self.subproblem.options = (0..self.engine.model.options.len() as u32).collect();
        self.subproblem.take();
        (!self.engine.model.is_hopeless).then(|| self.pack())
    }

    /// Calls `visit` with the root narrowed to a piece, unless the piece's own options clash.
    pub(super) fn within<T>(
        &mut self,
        root: &mut dyn Store,
        piece: &Piece,
        visit: impl FnOnce(&mut Self, &mut dyn Store) -> T,
    ) -> Option<T> {
        root.save();
        piece.excluded.iter().for_each(|&option| root.exclude(option as usize));
        for &option in &piece.included {
            if root.is_live(option as usize) {
                self.include(root, option as usize);
            }
        }
        let result = (self.chosen.len() == piece.included.len()).then(|| visit(self, root));
        self.unchoose(0);
        root.restore();
        result
    }

    /// A piece's count, not yet weighted. Restarts are for those who want only some solutions.
    pub(super) fn count_piece(&mut self, root: &mut dyn Store, piece: &Piece) -> Count {
        let wants_all = self.engine.limit.is_none() && self.engine.sink.is_none();
        let mut patience = if wants_all {
            u64::MAX
        } else {
            self.engine.tactics.patience.unwrap_or(FIRST_RESTART)
        };
        loop {
            (self.found, self.next_restart) = (BigUint::ZERO, self.work.saturating_add(patience));
            match self.within(root, piece, |search, root| search.count(root, Span::WHOLE)) {
                Some(Err(Cut::Restart)) => patience += patience / 4,
                count => return count.unwrap_or(Ok(BigUint::ZERO)),
            }
        }
    }

    /// Branches on the piece with the most live options until there are `target` pieces. They come
    /// in that order too, so that the threads end on small ones.
    pub(super) fn cut(
        &mut self,
        root: &mut dyn Store,
        mut fresh: Vec<Piece>,
        target: usize,
    ) -> Vec<Piece> {
        let (mut pieces, mut serial, deadline) = (BTreeMap::new(), 0.., self.work + MAX_CUTTING);
        let halt = self.engine.halt;
        loop {
            for piece in fresh.drain(..).take_while(|_| halt.check().is_ok()) {
                if let Some((live, included)) =
                    self.within(root, &piece, Self::settle_forced).flatten()
                {
                    pieces.insert((Reverse(live), serial.next()), Piece { included, ..piece });
                }
            }
            let wants_more = pieces.len() < target && self.work < deadline && halt.check().is_ok();
            let Some(largest) =
                pieces.first_entry().filter(|first| wants_more && first.key().0.0 > 0)
            else {
                return pieces.into_values().collect();
            };
            let mut rest = largest.remove();
            self.within(root, &rest.clone(), |search, root| {
                let (lane, degree) = match root.choose(search.focus()) {
                    Choice::Branch { lane, degree } => (Some(lane), degree),
                    _ => (None, 2),
                };
                // Each piece lists the options before its own, so a wide lane goes in stages.
                fresh.extend((1..degree).take(target).map(|_| rest.split_off(root, lane)));
            });
            fresh.push(rest);
        }
    }

    /// Makes the forced moves. Returns the live count and the chosen options, unless it is a dead
    /// end.
    fn settle_forced(&mut self, root: &mut dyn Store) -> Option<(usize, Vec<u32>)> {
        let is_dead = matches!(self.propagate(root), Choice::Dead(_));
        (!is_dead).then(|| (root.live_count(), self.chosen.clone()))
    }
}

impl Piece {
    /// Takes away the solutions that have a lane's first option, as a piece of their own.
    fn split_off(&mut self, root: &mut dyn Store, lane: Option<usize>) -> Self {
        let (option, mut part) = (root.first(lane), self.clone());
        part.included.push(option as u32);
        self.excluded.push(option as u32);
        root.exclude(option);
        part
    }
}

//! Parts of a problem that can be counted apart, and the cutting of a search tree into them.

use std::collections::VecDeque;

use num_bigint::BigUint;
use num_traits::One;

use super::search::{Count, Search, Span};
use super::store::{Choice, Store};

/// The solutions that have all of some options and none of others, by the model's numbers.
#[derive(Clone, Hash)]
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

/// Cutting gives up on its target after this much work.
const MAX_CUTTING: u64 = 1 << 30;

impl Search<'_> {
    /// A store for the whole problem, in which options have the model's numbers. `None` if an item
    /// has too few options.
    pub(super) fn root(&mut self) -> Option<Box<dyn Store>> {
        self.census.options = (0..self.engine.model.options.len() as u32).collect();
        self.census.take();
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
        let mut options = piece.included.iter().map(|&option| option as usize);
        let is_possible =
            options.all(|option| root.is_live(option) && (self.include(root, option), true).1);
        let result = is_possible.then(|| visit(self, root));
        self.unchoose(0);
        root.restore();
        result
    }

    /// A piece's count, not yet weighted.
    pub(super) fn count_piece(&mut self, root: &mut dyn Store, piece: &Piece) -> Count {
        self.found = BigUint::ZERO;
        self.within(root, piece, |search, root| search.count(root, Span::WHOLE))
            .unwrap_or(Ok(BigUint::ZERO))
    }

    /// Branches, breadth first, until there are `target` pieces.
    pub(super) fn cut(
        &mut self,
        root: &mut dyn Store,
        pieces: Vec<Piece>,
        target: usize,
    ) -> Vec<Piece> {
        let (mut open, mut whole, deadline) =
            (VecDeque::from(pieces), Vec::new(), self.work + MAX_CUTTING);
        while open.len() + whole.len() < target
            && self.work < deadline
            && self.engine.halt.check().is_ok()
        {
            let Some(piece) = open.pop_front() else { break };
            self.within(root, &piece, |search, root| {
                let choice = search.propagate(root);
                let mut rest = Piece { included: search.chosen.clone(), ..piece.clone() };
                match choice {
                    Choice::Dead(_) => {}
                    Choice::Satisfied if root.live_count() == 0 => whole.push(rest),
                    Choice::Satisfied => {
                        open.push_back(rest.split_off(root, None));
                        open.push_back(rest);
                    }
                    // Each piece lists the options before its own, so a wide lane goes in stages.
                    Choice::Branch { lane, degree } => {
                        open.extend(
                            (1..degree).take(target).map(|_| rest.split_off(root, Some(lane))),
                        );
                        open.push_back(rest);
                    }
                }
            });
        }
        open.into_iter().chain(whole).collect()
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

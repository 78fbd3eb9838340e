//! The engine behind `count` and `solve`. It owes Knuth's programs nothing but their answers.

mod automorphism;
mod components;
mod counted;
mod dense;
mod finish;
mod focus;
mod frontier;
mod key;
mod ledger;
mod look_ahead;
mod memo;
mod openings;
mod piece;
mod search;
mod sparse;
mod store;
mod symmetry;
#[cfg(test)]
mod tests;

use std::sync::atomic::AtomicU32;

use num_bigint::BigUint;
use xxhash_rust::xxh64::Xxh64;

pub use counted::{Counted, Solutions};
use focus::Weights;
pub use frontier::Frontier;
pub use memo::Memo;
use piece::Piece;
pub use search::Sink;
use search::{Cut, Experience, Search};
use store::Store;

use crate::bits::{Kernel, Model};
use crate::run::{Halt, Stop};

#[derive(Clone, Copy)]
pub struct Engine<'a> {
    pub model: &'a Model<'a>,
    pub kernel: Kernel,
    pub memo: &'a Memo,
    /// If only the whole problem's count is wanted. It may halt the search, and have that count.
    pub frontier: Option<&'a Frontier>,
    pub halt: &'a Halt,
    /// A piece's count stops once it has reached this.
    pub limit: Option<&'a BigUint>,
    /// Where the solutions go, if they are wanted.
    pub sink: Option<Sink<'a>>,
    pub tactics: Tactics,
}

/// Each technique can be forced on or off, for tests. `None` leaves it to the engine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tactics {
    techniques: [Option<bool>; 3],
    sweep: Option<bool>,
    repack: Option<bool>,
    bitsets: Option<bool>,
    symmetry: Option<bool>,
    weights: Option<bool>,
    /// The work before the first restart.
    patience: Option<u64>,
}

/// The pieces of a problem, and how best to begin on them.
pub struct Plan {
    pieces: Vec<Piece>,
    experience: Experience,
}

/// The work of the trial before a search is cut up: about a hundredth of a second.
const TRIAL: u64 = 20_000_000;

impl<'a> Engine<'a> {
    /// One that counts every solution, by search alone.
    pub fn new(model: &'a Model, kernel: Kernel, memo: &'a Memo, halt: &'a Halt) -> Self {
        Self {
            model,
            kernel,
            memo,
            frontier: None,
            halt,
            limit: None,
            sink: None,
            tactics: Tactics::default(),
        }
    }

    /// Cuts the search into about `target` pieces, unless a short trial finishes it.
    pub fn plan(&self, target: usize) -> Plan {
        // The trial's solutions would be listed again.
        let silent = Engine { sink: self.sink.and(Some(&|_| Err(Stop::Limit))), ..*self };
        silent.plan_with(|search, root, pieces| {
            if pieces.len() >= target {
                return pieces;
            }
            search.deadline = search.work + TRIAL;
            match pieces.iter().try_for_each(|piece| search.count_piece(root, piece).map(drop)) {
                Err(Cut::Stopped(_)) if self.sink.is_some() => search.cut(root, pieces, target),
                Err(Cut::Deadline) => search.cut(root, pieces, target),
                _ => pieces,
            }
        })
    }

    /// The plan for shards and checkpoints, whose pieces must be the same on every machine and in
    /// every release. So it has no trial, and no store that is picked for speed.
    pub fn fixed_plan(&self, target: usize) -> Plan {
        let engine = Engine { tactics: Tactics { bitsets: Some(false), ..self.tactics }, ..*self };
        engine.plan_with(|search, root, pieces| search.cut(root, pieces, target))
    }

    fn plan_with(
        &self,
        refine: impl FnOnce(&mut Search, &mut dyn Store, Vec<Piece>) -> Vec<Piece>,
    ) -> Plan {
        let weights = Weights::new(self.model.bounds.len());
        let mut search = Search::new(self, Experience { weights, ledger: Default::default() });
        let pieces = search.root().map_or_else(Vec::new, |mut root| {
            let folds = self.sink.is_none() && self.tactics.symmetry != Some(false);
            let pieces =
                if folds { search.fold_symmetries(&mut *root) } else { vec![Piece::default()] };
            refine(&mut search, &mut *root, pieces)
        });
        Plan { pieces, experience: search.experience }
    }

    /// `gauge` is told the share of the current piece that is done, as the bits of an `f32`.
    pub fn worker(&'a self, plan: &'a Plan, gauge: &'a AtomicU32) -> Searcher<'a> {
        let mut search = Search::new(self, plan.experience.clone());
        search.gauge = Some(gauge);
        Searcher { root: search.root(), search, plan }
    }
}

impl Plan {
    /// Each piece starts from the root's store, and does without what its neighbours shared.
    pub const PIECES_PER_THREAD: usize = 64;

    pub fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    pub fn digest(&self) -> u64 {
        let mut hasher = Xxh64::new(0);
        for Piece { included, excluded, weight } in &self.pieces {
            for list in [included, excluded, &weight.to_u32_digits()] {
                list.iter().chain([&u32::MAX]).for_each(|word| hasher.update(&word.to_le_bytes()));
            }
        }
        hasher.digest()
    }
}

/// One thread's search. What it learns in one piece serves in the next.
pub struct Searcher<'a> {
    search: Search<'a>,
    root: Option<Box<dyn Store>>,
    plan: &'a Plan,
}

impl Searcher<'_> {
    /// With false if a halt left some solutions uncounted.
    pub fn count(&mut self, piece: usize) -> (Counted, bool) {
        let (search, piece) = (&mut self.search, &self.plan.pieces[piece]);
        let count = self
            .root
            .as_mut()
            .map_or(Ok(BigUint::ZERO), |root| search.count_piece(&mut **root, piece));
        let (solutions, stop) = match count {
            Ok(count) => (count, None),
            // Unless it was halted, it found as many as the limit asks for.
            Err(_) => (search.found.clone(), search.engine.halt.check().err()),
        };
        let (solutions, nodes) =
            (Solutions(solutions * &piece.weight), std::mem::take(&mut search.nodes));
        (Counted { solutions, nodes }, stop.is_none())
    }
}

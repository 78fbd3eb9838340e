//! Proves what the method of refutation finds: an argument by weights, or modulo some number.

use super::Prover;
use super::rows::Rows;
use super::statement::View;
use super::writer::Proof;
use crate::fast::methods::refutation::Refutation;
use crate::fast::race::{Method, Outcome, Reason, Turn};
use crate::fast::relaxation::congruence::witness;
use crate::problem::Side;
use crate::run::Halt;
use crate::run::memory::Budget;

pub struct Counting<'a> {
    view: &'a View<'a>,
    refutation: Refutation<'a>,
}

impl<'a> Counting<'a> {
    /// The view must have no colours.
    pub fn new(view: &'a View, budget: &Budget) -> Self {
        Self { view, refutation: Refutation::new(&view.model, budget) }
    }

    fn write(&self, reason: Reason, proof: &mut Proof, halt: &Halt) -> Option<()> {
        let system = &self.view.system;
        // The checker makes the forced moves by itself.
        let Some(root) = system.root() else { return Some(()) };
        let mut rows = Rows::new(self.view);
        rows.settle(&root);
        let (weights, modulus) = match reason {
            Reason::Weights { rows: weights, .. } => {
                let parts = rows.weighted_rows(&root, &weights, proof);
                proof.add(parts, 1);
                return Some(());
            }
            Reason::Divisor(divisor) => (vec![1; system.rows.len()], divisor),
            Reason::Congruence(modulus) => {
                witness(system, &root, modulus, halt).map(|it| (it.0, it.1.into()))?
            }
            Reason::Exhaustion | Reason::ForcedMoves => return None,
        };
        // The sum of the equations is divided twice, and rounded up once and down once.
        let is_used = |&row: &usize| {
            weights[row] > 0 && root.demands[row].is_exact() && root.demands[row].need > 0
        };
        let halves = Side::BOTH.map(|side| {
            let parts = (0..weights.len())
                .filter(is_used)
                .filter_map(|row| Some((rows.row(row, side, proof)?, weights[row].into())));
            let parts = Vec::from_iter(parts);
            (proof.add(parts, modulus), 1)
        });
        proof.add(halves, 1);
        Some(())
    }
}

impl Prover for Counting<'_> {
    fn advance(&mut self, work: u64, proof: &mut Proof, halt: &Halt) -> Option<bool> {
        match self.refutation.advance(work, halt).0 {
            Turn::Ended(Outcome::Refuted(reason)) => {
                Some(!proof.is_written() || self.write(reason, proof, halt).is_some())
            }
            Turn::Ended(_) | Turn::GaveUp => Some(false),
            Turn::Paused | Turn::UsedUp => None,
        }
    }
}

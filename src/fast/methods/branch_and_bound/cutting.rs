//! When a node gets a round of cuts, and not yet a split.
//!
//! A split raises the bound by some *step*, and doubles the nodes. So cuts that gain a step halve the
//! tree below them, but they also make each of its relaxations slower. A round's *profit* is the
//! base-2 logarithm of what it saves in all. The node keeps the cuts of its most profitable rounds.

use std::sync::Arc;

use super::parent::Parent;
use crate::fast::relaxation::NO_LIMIT;
use crate::fast::tuning::Switch;

/// One side's rise counts for at most this many times the other's.
const MAX_LOPSIDEDNESS: f64 = 4.0;
/// The time of a node grows as this power of its relaxation's size.
const SIZE_EXPONENT: f64 = 2.0;
/// A round must make this much profit, at the root and below it, and pay for its own work too.
const LEAST_ROOT_PROFIT: f64 = 0.02;
const LEAST_PROFIT: f64 = 0.3;
/// A tree that matters is at least this deep, however large its first step seems.
const LEAST_DEPTH: f64 = 8.0;
/// A step counts as at least this, on the scale of bounds, since profits are divided by it.
const LEAST_STEP: f64 = 1e4;
/// The root's rounds end after this many in a row that make no profit. Those of other nodes, after one.
const VAIN_ROOT_ROUNDS: u32 = 3;
/// While rounds below the root make no profit, one node in this many has one all the same.
const NODES_PER_PROBE: u32 = 100;

/// A node's relaxation, as far as cuts change it.
#[derive(Clone, Copy)]
pub struct Standing {
    pub bound: i128,
    pub size: usize,
    pub cut_size: usize,
}

/// The rounds that one node has had.
#[derive(Clone, Default)]
pub enum Rounds {
    #[default]
    None,
    /// The node as it was after the best round so far, and how many have been made since.
    Going(Arc<Parent>, Standing, u32),
    Over,
}

pub enum Advice {
    /// Make another round, and these are then the node's rounds.
    Cut(Rounds),
    /// Go back to this node's cuts.
    Revert(Arc<Parent>),
    Split,
}

pub struct Cutting {
    switch: Switch,
    /// Running means: of the step, and of the profit of a node's first round.
    step: Option<f64>,
    usual_profit: f64,
    nodes: u32,
}

impl Cutting {
    pub fn new(switch: Switch) -> Self {
        Self { switch, step: None, usual_profit: 1.0, nodes: 0 }
    }

    pub fn knows_step(&self) -> bool {
        self.step.is_some()
    }

    /// Takes the rises of the bound on the two sides of a split.
    pub fn note_split(&mut self, rises: [i128; 2]) {
        let (low, high) = (rises[0].min(rises[1]) as f64, rises[0].max(rises[1]) as f64);
        let step = if low < (NO_LIMIT / 2) as f64 {
            (low * high.min(MAX_LOPSIDEDNESS * low)).sqrt()
        } else {
            0.0
        };
        self.step = Some(self.step.map_or(step, |usual| usual + (step - usual) / 16.0));
    }

    pub fn note_profit(&mut self, profit: f64) {
        self.usual_profit += (profit.clamp(-2.0, 2.0) - self.usual_profit) / 8.0;
    }

    /// `gap` is what the node's bound is still short by. A round is the work of `round_nodes` nodes.
    pub fn advise(
        &mut self,
        (node, rounds): (&Arc<Parent>, &Rounds),
        now: Standing,
        is_root: bool,
        (gap, round_nodes): (i128, f64),
    ) -> Advice {
        let most = if is_root { gap as f64 / LEAST_DEPTH } else { f64::MAX };
        let step = self.step.unwrap_or(0.0).min(most).max(LEAST_STEP);
        let price = if is_root { LEAST_ROOT_PROFIT } else { LEAST_PROFIT }
            + round_nodes / (gap as f64 / step).exp2();
        let Rounds::Going(best, before, vain) = rounds else {
            self.nodes += 1;
            let pays =
                is_root || self.usual_profit > price || self.nodes.is_multiple_of(NODES_PER_PROBE);
            let is_due = matches!(rounds, Rounds::None) && self.switch.decide(|| pays);
            return if is_due {
                Advice::Cut(Rounds::Going(node.clone(), now, 0))
            } else {
                Advice::Split
            };
        };
        let growth = ((now.size + now.cut_size) as f64 / (now.size + before.cut_size) as f64)
            .log2()
            .max(0.0);
        let profit = (now.bound - before.bound) as f64 / step - SIZE_EXPONENT * growth;
        if !is_root {
            self.note_profit(profit);
        }
        if profit > price {
            Advice::Cut(Rounds::Going(node.clone(), now, 0))
        } else if is_root && vain + 1 < VAIN_ROOT_ROUNDS {
            Advice::Cut(Rounds::Going(best.clone(), *before, vain + 1))
        } else if profit < 0.0 && self.switch == Switch::Auto {
            Advice::Revert(best.clone())
        } else {
            Advice::Split
        }
    }
}

//! The basic variables, and which of them should leave the basis.
//!
//! A variable's *merit* is how far it is out of bounds, for its norm. The best merit of each block
//! of positions is remembered, so a choice need look only into the blocks that have changed.

use super::ratio::PRIMAL_TOLERANCE;

const BLOCK: usize = 64;
const STALE: i32 = -1;

#[derive(Clone, Copy)]
pub struct Basic {
    pub variable: u32,
    /// The squared length of its row of the basis's inverse.
    pub norm: f64,
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
}

impl Basic {
    /// How far it is beyond the nearer bound: positive above the upper, and negative below the lower.
    pub fn excess(&self) -> f64 {
        self.value - if self.value > self.upper { self.upper } else { self.lower }
    }
}

#[derive(Clone)]
pub struct Basis {
    members: Vec<Basic>,
    /// The bits of `f32`s, which are in the same order and quicker to compare.
    merits: Vec<i32>,
    best_merits: Vec<i32>,
}

impl Basis {
    /// No variable can be chosen before it has been changed.
    pub fn new(members: Vec<Basic>) -> Self {
        let (merits, best_merits) =
            (vec![0; members.len()], vec![0; members.len().div_ceil(BLOCK)]);
        Self { members, merits, best_merits }
    }

    pub fn members(&self) -> &[Basic] {
        &self.members
    }

    #[inline(always)]
    pub fn change(&mut self, position: usize, change: impl FnOnce(&mut Basic)) {
        let basic = &mut self.members[position];
        change(basic);
        let (below, above) = (basic.lower - basic.value, basic.value - basic.upper);
        let excess = if below > above { below } else { above };
        let merit = ((excess * excess) as f32 / basic.norm as f32).to_bits() as i32;
        self.merits[position] = (merit & i32::MAX) * i32::from(excess > PRIMAL_TOLERANCE);
        self.best_merits[position / BLOCK] = STALE;
    }

    /// For the first half of an update, which `change` must complete.
    #[inline(always)]
    pub fn add_to_norm(&mut self, position: usize, term: f64) {
        self.members[position].norm += term;
    }

    /// The position with the best merit, unless all are within bounds.
    pub fn leaving(&mut self) -> Option<usize> {
        let (mut block, mut most) = (0, 0);
        for (at, best) in self.best_merits.iter_mut().enumerate() {
            if *best == STALE {
                let merits = &self.merits[BLOCK * at..self.merits.len().min(BLOCK * (at + 1))];
                *best = merits.iter().fold(0, |best, &merit| best.max(merit));
            }
            if *best > most {
                (block, most) = (at, *best);
            }
        }
        let within = self.merits[BLOCK * block..].iter().position(|&merit| merit == most)?;
        (most > 0).then_some(BLOCK * block + within)
    }
}

//! The rows that a relaxation may have: those of items, and cuts.

use std::sync::Arc;

/// What a row of the simplex method says.
#[derive(Clone)]
pub enum Constraint {
    /// The demand of one of the system's plain rows.
    Item(u32),
    Cut(Arc<Cut>),
}

/// In every cover that the cut is meant for, the coefficients of the options taken add up to `most`,
/// or to less if it is not an equation. A cut that is made at a node is meant only for that node.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    /// Options in increasing order, with their coefficients.
    pub terms: Vec<(u32, i32)>,
    pub most: i64,
    pub is_equation: bool,
    /// Whether a choice of whole options could break it, and keep all the items' rows.
    pub is_required: bool,
}

impl Cut {
    pub fn new(terms: impl Iterator<Item = (u32, i32)>, most: i64) -> Self {
        let mut terms = Vec::from_iter(terms.filter(|term| term.1 != 0));
        terms.sort_unstable();
        Self { terms, most, is_equation: false, is_required: false }
    }

    /// The least and the most that its live options can add up to, given `Residual::values`.
    pub fn range(&self, values: &[Option<bool>]) -> [i64; 2] {
        let (mut least, mut most) = (0, self.most);
        for &(option, times) in &self.terms {
            least += i64::from(times.min(0)) * i64::from(values[option as usize].is_none());
            most -= i64::from(times) * i64::from(values[option as usize] == Some(true));
        }
        // Inequalities get a lower limit that is out of reach, so that it takes no weight.
        [if self.is_equation { most } else { least.min(most) - 1 }, most]
    }

    /// Whether it holds whichever of the live options are taken.
    pub fn is_sure(&self, values: &[Option<bool>]) -> bool {
        let greatest = self.terms.iter().map(|&(option, times)| match values[option as usize] {
            None => i64::from(times.max(0)),
            Some(is_taken) => i64::from(times) * i64::from(is_taken),
        });
        let is_open = || self.terms.iter().any(|term| values[term.0 as usize].is_none());
        greatest.sum::<i64>() <= self.most && !(self.is_equation && is_open())
    }

    /// No number in the cut or in its range is above this.
    pub fn total_weight(&self) -> u64 {
        let terms = self.terms.iter().map(|term| u64::from(term.1.unsigned_abs()));
        1 + self.most.unsigned_abs() + terms.sum::<u64>()
    }
}

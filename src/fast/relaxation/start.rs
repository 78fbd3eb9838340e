//! Where the simplex method begins: its rows, its columns and its basis.

use std::sync::Arc;

use super::constraint::{Constraint, Cut};

#[derive(Clone)]
pub struct Row {
    pub constraint: Constraint,
    /// The norm of its slack, if that is in the basis. The row then has no effect on the solution.
    pub slack_norm: Option<f32>,
    /// For how many nodes it has had no effect.
    pub idleness: u8,
}

impl Row {
    pub fn new(constraint: Constraint) -> Self {
        Self { constraint, slack_norm: Some(1.0), idleness: 0 }
    }
}

/// The default is to begin from nothing.
#[derive(Clone, Default)]
pub struct Start {
    pub(super) rows: Vec<Row>,
    /// The options in the basis, with their norms.
    pub(super) basis: Vec<(u32, f32)>,
    /// The other options that it sees. Some may be dead.
    pub(super) columns: Vec<u32>,
}

impl Start {
    pub fn is_from_nothing(&self) -> bool {
        self.rows.is_empty() && self.columns.is_empty()
    }

    /// The same rows and columns, for a residual that is too different for the basis to help.
    pub fn without_basis(&self) -> Self {
        let rows = self.rows.iter().map(|row| Row::new(row.constraint.clone())).collect();
        let columns = self.basis.iter().map(|basic| basic.0).chain(self.columns.iter().copied());
        Self { rows, basis: Vec::new(), columns: columns.collect() }
    }

    pub fn with(&self, cuts: Vec<Cut>) -> Self {
        let mut start = self.clone();
        start.rows.extend(cuts.into_iter().map(|cut| Row::new(Constraint::Cut(Arc::new(cut)))));
        start
    }

    /// A cut's bytes are divided among those that share it at present.
    pub fn bytes(&self) -> usize {
        let cuts = self.rows.iter().map(|row| match &row.constraint {
            Constraint::Item(_) => 0,
            Constraint::Cut(cut) => {
                (size_of::<Cut>() + size_of_val(&cut.terms[..])) / Arc::strong_count(cut)
            }
        });
        let own = size_of_val(&self.rows[..])
            + size_of_val(&self.basis[..])
            + size_of_val(&self.columns[..]);
        own + cuts.sum::<usize>()
    }
}

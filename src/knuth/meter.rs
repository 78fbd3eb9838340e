//! What a search has counted. Meters of disjoint parts of a tree add up to the meter of the whole.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Meter {
    pub solutions: u64,
    pub mems: u64,
    /// The part of `mems` that went into choosing items: Knuth's `ccost`.
    pub choice_mems: u64,
    /// The part of `mems` that went into the lengths of secondary items.
    pub length_mems: u64,
    pub updates: u64,
    pub cleansings: u64,
    pub max_degree: u32,
    pub max_level: usize,
    /// The most entries that SSMCC's save stack has held.
    pub max_saved: usize,
    /// Nodes, by the number of choices above them.
    pub profile: Vec<u64>,
    /// Solutions that the free rows of the 2017 DLX3 stand for, as the bits of an `f64`.
    pub total_bits: u64,
    pub has_free_rows: bool,
}

impl Meter {
    #[inline]
    pub fn charge(&mut self, mems: u64) {
        self.mems += mems;
    }

    #[inline]
    pub fn charge_choice(&mut self, mems: u64) {
        self.mems += mems;
        self.choice_mems += mems;
    }

    #[inline]
    pub fn count_nodes(&mut self, depth: usize, nodes: u64) {
        if depth >= self.profile.len() {
            self.profile.resize(depth + 1, 0);
        }
        self.profile[depth] += nodes;
    }

    /// Counts a node of a search whose levels are the depths of its profile.
    #[inline]
    pub fn visit(&mut self, level: usize) {
        self.count_nodes(level, 1);
        self.max_level = self.max_level.max(level);
    }

    pub fn nodes(&self) -> u64 {
        self.profile.iter().sum()
    }

    pub fn total_with_free_rows(&self) -> f64 {
        f64::from_bits(self.total_bits)
    }

    /// Counts every subset of a core solution's free rows.
    pub fn count_free_rows(&mut self, rows: u32) {
        self.has_free_rows |= rows > 0;
        self.total_bits = (self.total_with_free_rows() + f64::from(rows).exp2()).to_bits();
    }
}

impl AddAssign<&Meter> for Meter {
    fn add_assign(&mut self, part: &Meter) {
        self.solutions += part.solutions;
        self.mems += part.mems;
        self.choice_mems += part.choice_mems;
        self.length_mems += part.length_mems;
        self.updates += part.updates;
        self.cleansings += part.cleansings;
        self.max_degree = self.max_degree.max(part.max_degree);
        self.max_level = self.max_level.max(part.max_level);
        self.max_saved = self.max_saved.max(part.max_saved);
        for (depth, &nodes) in part.profile.iter().enumerate() {
            self.count_nodes(depth, nodes);
        }
        self.total_bits = (self.total_with_free_rows() + part.total_with_free_rows()).to_bits();
        self.has_free_rows |= part.has_free_rows;
    }
}

//! What a snapshot holds: see `docs/records.md`.
//!
//! Users keep these, so every name and meaning here is fixed. Items and options are numbered from 0,
//! as in the problem, and a float is stored as its bits.

use serde::{Deserialize, Serialize};

use super::meter::Meter;

/// A run between two steps: it has counted a node, and has not yet reported or chosen there.
#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    pub meter: Meter,
    pub reported: Reported,
    pub search: Search,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Reported {
    /// The mems at which the next report of progress is due.
    pub next_report: u64,
    pub shape_bytes: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Search {
    /// The links follow from the path. Each step is an item, and the rank of its branch from 1.
    Links {
        path: Vec<(u32, u32)>,
        dice: Option<Rolls>,
    },
    Cells(Box<Cells>),
}

/// How far a generator has come.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rolls {
    Graphbase { batch: Vec<u32>, unread: usize },
    Chacha { words: u64 },
}

/// What is in each sparse set follows from the path, but its order depends on the whole history.
#[derive(Serialize, Deserialize)]
pub struct Cells {
    pub path: Vec<Decision>,
    /// All the items, in their present order. Likewise all the options of each item.
    pub items: Vec<u32>,
    pub sets: Vec<Vec<u32>>,
    pub learnt: Learnt,
    pub supports: Option<Supports>,
}

#[derive(Serialize, Deserialize)]
pub struct Decision {
    pub item: u32,
    pub option: u32,
    pub degree: u32,
    pub is_included: bool,
}

/// Each list has an entry for each primary item.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Learnt {
    Nothing,
    Weights {
        weights: Vec<u32>,
        untouched: u32,
        record: u32,
        step: u32,
    },
    FailureRates {
        rates: Vec<u32>,
        trials: Vec<u32>,
    },
    Wipeouts(Vec<u64>),
    /// Failures, and inclusions.
    Failures(Vec<(u64, u64)>),
}

/// What only XCCDC has.
#[derive(Default, Serialize, Deserialize)]
pub struct Supports {
    /// For each option, its age and its triggers. A trigger is an option and an item. A hint is
    /// -1 less its age, and a stamp.
    pub options: Vec<(i32, Vec<(i32, u32)>)>,
    pub pool_size: u64,
    pub pool_free: u64,
    pub stage_stamps: Vec<u32>,
    pub last_stamp: u32,
    pub mark_stamp: u32,
    pub failure_mems: [u64; 2],
    pub parts_written: usize,
}

/// Whether a counter from a file has room to go on counting.
pub fn has_room(count: u64) -> bool {
    count < 1 << 62
}

impl Meter {
    pub fn has_room(&self) -> bool {
        let Self { solutions, mems, choice_mems, length_mems, updates, cleansings, .. } = *self;
        let nodes = self.profile.iter().fold(0u64, |sum, &nodes| sum.saturating_add(nodes));
        [solutions, mems, choice_mems, length_mems, updates, cleansings, nodes]
            .into_iter()
            .all(has_room)
            && (self.max_level.max(self.max_saved) as u64) < 1 << 48
    }
}

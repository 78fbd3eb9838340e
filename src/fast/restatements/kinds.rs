//! A problem's options, with those that are written alike taken as copies of one *kind*.

use hashbrown::HashMap;

use crate::problem::{Bounds, Entry, Lists, Problem};

pub struct Kinds<'a> {
    pub problem: &'a Problem,
    /// The problem's indices for each kind's options.
    pub copies: Lists<u32>,
    /// The kind of each option.
    pub of: Vec<u32>,
}

impl<'a> Kinds<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut numbers = HashMap::new();
        let kinds = Vec::from_iter((0..problem.options.len()).map(|option| {
            let (mut entries, fresh) =
                (Vec::from_iter(problem.terms(option)), numbers.len() as u32);
            entries.sort_unstable();
            *numbers.entry(entries).or_insert(fresh)
        }));
        let pairs = kinds.iter().map(|&kind| kind as usize).zip(0..);
        Self { problem, copies: Lists::grouped(numbers.len(), pairs), of: kinds }
    }

    pub fn len(&self) -> usize {
        self.copies.len()
    }

    pub fn terms(&self, kind: usize) -> impl Iterator<Item = (Entry, u32)> + use<'a> {
        self.problem.terms(self.copies[kind][0] as usize)
    }

    pub fn bounds(&self, item: usize) -> Option<Bounds> {
        self.problem.bounds.get(item).copied()
    }
}

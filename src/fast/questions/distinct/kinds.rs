//! A problem's options, with those that are written alike taken as copies of one *kind*.

use hashbrown::HashMap;

use crate::problem::{Bounds, Color, Entry, Lists, Problem};

pub struct Kinds<'a> {
    pub problem: &'a Problem,
    /// The problem's indices for each kind's options.
    pub copies: Lists<u32>,
}

/// An item's bounds if it is primary, the kinds that have it with no colour, and those that give it
/// each of its colours. Two items with the same signature can be renamed into each other.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Signature(Option<(u32, u32)>, Vec<u32>, Vec<Vec<u32>>);

impl<'a> Kinds<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut numbers = HashMap::new();
        let kinds = Vec::from_iter(problem.options.iter().map(|entries| {
            let (mut entries, fresh) = (entries.to_vec(), numbers.len());
            entries.sort_unstable();
            *numbers.entry(entries).or_insert(fresh)
        }));
        Self { problem, copies: Lists::grouped(numbers.len(), kinds.into_iter().zip(0..)) }
    }

    pub fn len(&self) -> usize {
        self.copies.len()
    }

    pub fn entries(&self, kind: usize) -> &'a [Entry] {
        &self.problem.options[self.copies[kind][0] as usize]
    }

    pub fn bounds(&self, item: usize) -> Option<Bounds> {
        self.problem.bounds.get(item).copied()
    }

    /// Every item's signature once the kinds are permuted, in sorted order. The permutation comes
    /// from a renaming of items and colours just when these are what they were.
    pub fn signatures(&self, image: impl Fn(usize) -> u32) -> Vec<Signature> {
        let mut uses = vec![Vec::new(); self.problem.item_count()];
        for kind in 0..self.len() {
            for entry in self.entries(kind) {
                uses[entry.item.index()].push((entry.color, image(kind)));
            }
        }
        let mut signatures =
            Vec::from_iter(uses.into_iter().enumerate().map(|(item, mut uses)| {
                uses.sort_unstable();
                let kinds =
                    |uses: &[(Color, u32)]| Vec::from_iter(uses.iter().map(|&(_, kind)| kind));
                let (plain, colored) =
                    uses.split_at(uses.partition_point(|it| it.0 == Color::NONE));
                let mut colors =
                    Vec::from_iter(colored.chunk_by(|one, next| one.0 == next.0).map(kinds));
                colors.sort_unstable();
                Signature(self.bounds(item).map(|it| (it.lower, it.upper)), kinds(plain), colors)
            }));
        signatures.sort_unstable();
        signatures
    }

    /// The problem's indices for a solution that is given as its kinds, in increasing order.
    pub fn options(&self, solution: &[u32]) -> impl Iterator<Item = usize> {
        let runs = solution.chunk_by(|one, next| one == next);
        runs.flat_map(|run| &self.copies[run[0] as usize][..run.len()]).map(|&it| it as usize)
    }
}

//! The whole group of a graph's automorphisms, as permutations of its options.
//!
//! Singling out options, one after another, gives a *base*: only the identity fixes them all.
//! Working back from its end, each base point's orbit under the automorphisms that fix the points
//! before it is found in full, by a search that backtracks over every choice that the cells allow.
//! The group's order is the product of the orbits' sizes.

use super::graph::Graph;
use super::partition::{Partition, Summary};
use crate::fast::union_find::UnionFind;
use crate::run::Halt;

pub const MAX_ORDER: usize = 1_000_000;
/// A base this long all but surely belongs to a larger group.
const MAX_BASE_POINTS: usize = 40;
/// How many vertices and edges the search may visit: some ten seconds' worth.
const MAX_GROUP_VISITS: u64 = 1 << 31;

pub type Permutation = Vec<u32>;

pub struct Group {
    pub generators: Vec<Permutation>,
    pub base: Vec<u32>,
    pub order: usize,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("it has more than {MAX_ORDER} symmetries")]
    TooLarge,
    #[error("its symmetries could not all be established")]
    Unknown,
}

struct GroupFinder<'a> {
    partition: Partition<'a>,
    /// The states with none of the base singled out, with its first point, and so on.
    states: Vec<Summary>,
    /// The vertices in their order below the whole base.
    first_leaf: Vec<u32>,
}

impl Group {
    /// The number of options that its permutations have, or 0 if it has only the identity.
    pub fn degree(&self) -> usize {
        self.generators.first().map_or(0, Vec::len)
    }

    pub fn of(graph: &Graph, halt: &Halt) -> Result<Self, Refusal> {
        let mut partition = Partition::new(graph, MAX_GROUP_VISITS, halt);
        let (mut base, mut states) = (Vec::new(), vec![partition.summary()]);
        // Each point is the least of its cell, and so of its orbit.
        while let Some(&point) = partition.ambiguous_options().iter().min() {
            if base.len() == MAX_BASE_POINTS || partition.is_spent() {
                return Err(Refusal::Unknown);
            }
            partition.single_out([point]);
            base.push(point);
            states.push(partition.summary());
        }
        let mut finder = GroupFinder { first_leaf: partition.leaf([]).1, partition, states };
        let (mut generators, mut order) = (Vec::new(), 1usize);
        let mut orbits = UnionFind::new(graph.option_count);
        for (level, &point) in base.iter().enumerate().rev() {
            finder.partition.undo(finder.states[level]);
            let mut candidates = finder.partition.ambiguous_options().to_vec();
            candidates.sort_unstable();
            // An option in the orbit of one that was tried needs no try of its own.
            for &candidate in &candidates[1..] {
                if orbits.find(candidate as usize) == candidate as usize
                    && let Some(images) = finder.extend(level, candidate)?
                {
                    images
                        .iter()
                        .zip(0..)
                        .for_each(|(&image, at)| _ = orbits.unite(at, image as usize));
                    generators.push(images);
                }
            }
            order *=
                candidates.iter().filter(|&&it| orbits.find(it as usize) == point as usize).count();
            if order > MAX_ORDER {
                return Err(Refusal::TooLarge);
            }
        }
        Ok(Self { generators, base, order })
    }
}

impl GroupFinder<'_> {
    /// An automorphism that takes the base up to this level to the points that are singled out now,
    /// and its next point to `image`.
    fn extend(&mut self, level: usize, image: u32) -> Result<Option<Permutation>, Refusal> {
        let (before, level) = (self.partition.summary(), level + 1);
        self.partition.single_out([image]);
        let found = if self.partition.summary().trace != self.states[level].trace {
            None
        } else if level + 1 == self.states.len() {
            // With every option fixed, any choices among the items and colours will do.
            self.partition.graph.automorphism(&self.first_leaf, &self.partition.leaf([]).1)
        } else {
            let candidates = self.partition.ambiguous_options().to_vec();
            let mut tries = candidates.into_iter().map(|candidate| self.extend(level, candidate));
            tries.find_map(Result::transpose).transpose()?
        };
        self.partition.undo(before);
        if self.partition.is_spent() { Err(Refusal::Unknown) } else { Ok(found) }
    }
}

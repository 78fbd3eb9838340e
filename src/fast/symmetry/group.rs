//! The whole group of a graph's automorphisms, as permutations of its options.
//!
//! Singling out options, one after another, gives a *base*: only the identity fixes them all.
//! Working back from its end, each base point's orbit under the automorphisms that fix the points
//! before it is found in full, by a search that backtracks over every choice that the cells allow.
//! The group's order is the product of the orbits' sizes.

use num_bigint::BigUint;

use super::partition::{Partition, Summary};
use crate::fast::recurse;
use crate::fast::union_find::UnionFind;
use crate::run::memory::{Budget, Reservation};

pub type Permutation = Vec<u32>;

pub struct Group {
    /// Those that fix more of the base come first.
    pub generators: Vec<Permutation>,
    pub base: Vec<u32>,
    pub order: BigUint,
    _memory: Reservation,
}

struct GroupFinder<'a, 'b> {
    partition: &'b mut Partition<'a>,
    /// The states with none of the base singled out, with its first point, and so on.
    states: Vec<Summary>,
    /// The vertices in their order below the whole base.
    first_leaf: Vec<u32>,
}

impl Group {
    /// The automorphisms that keep a partition's cells. It leaves those as they were. `None` if the
    /// partition is spent first, or the generators do not fit in memory.
    pub fn of(partition: &mut Partition, budget: &Budget) -> Option<Self> {
        let (mut base, mut states) = (Vec::new(), vec![partition.summary()]);
        // Each point is the least of its cell, and so of its orbit.
        while let Some(&point) = partition.ambiguous_options().iter().min()
            && !partition.is_spent()
        {
            partition.single_out([point]);
            base.push(point);
            states.push(partition.summary());
        }
        let mut orbits = UnionFind::new(partition.graph.option_count);
        let mut finder = GroupFinder { first_leaf: partition.leaf([]).1, partition, states };
        let (mut generators, mut order, mut memory) =
            (Vec::new(), BigUint::from(1u8), budget.reservation());
        for (level, &point) in base.iter().enumerate().rev() {
            finder.partition.undo(finder.states[level]);
            let mut candidates = finder.partition.ambiguous_options().to_vec();
            candidates.sort_unstable();
            // An option in the orbit of one that was tried needs no try of its own.
            for &candidate in &candidates[1..] {
                if orbits.find(candidate as usize) == candidate as usize
                    && let Some(images) = finder.extend(level, candidate)
                {
                    memory.grow(size_of_val(&images[..])).ok()?;
                    orbits.unite_images(&images);
                    generators.push(images);
                }
            }
            (!finder.partition.is_spent()).then_some(())?;
            order *=
                candidates.iter().filter(|&&it| orbits.find(it as usize) == point as usize).count();
        }
        (!finder.partition.is_spent()).then_some(Self { generators, base, order, _memory: memory })
    }

    /// The number of options that its permutations have, or 0 if it has only the identity.
    pub fn degree(&self) -> usize {
        self.generators.first().map_or(0, Vec::len)
    }
}

impl GroupFinder<'_, '_> {
    /// An automorphism that takes the base up to this level to the points that are singled out now,
    /// and its next point to `image`.
    fn extend(&mut self, level: usize, image: u32) -> Option<Permutation> {
        (!self.partition.is_spent()).then_some(())?;
        let (before, level) = (self.partition.summary(), level + 1);
        self.partition.single_out([image]);
        let found =
            if self.states.get(level).is_none_or(|it| it.trace != self.partition.summary().trace) {
                None
            } else if let Some(&first) = self.partition.ambiguous_options().first() {
                // The first try nearly always succeeds, and then a long cell need not be copied.
                recurse(|| self.extend(level, first)).or_else(|| {
                    let others = self.partition.ambiguous_options().to_vec().into_iter();
                    others
                        .filter(|&other| other != first)
                        .find_map(|it| recurse(|| self.extend(level, it)))
                })
            } else {
                // With every option fixed, any choices among the items and colours will do.
                self.partition.graph.automorphism(&self.first_leaf, &self.partition.leaf([]).1)
            };
        self.partition.undo(before);
        found
    }
}

//! The classes of solutions that have been met, where a class may have too many members to list.
//!
//! Single out a solution, and then options one after another until all the items are told apart.
//! Each way to do so is a *leaf*, and its *certificate* is the graph, the solution and those options,
//! written in terms of the items' positions. Solutions are in one class exactly if they have a
//! certificate in common, and then they have all in common. So the registry keeps every certificate
//! of a new class, and a later solution needs only one leaf to be recognised.
//!
//! A certificate is kept as a hash of 128 bits.

use hashbrown::HashSet;

use super::graph::Mark;
use super::group::Group;
use super::partition::{Partition, scramble};
use crate::fast::recurse;
use crate::fast::union_find::UnionFind;
use crate::run::memory::{Budget, Reservation};
use crate::run::{Flow, Halt, Stop};

/// What a certificate takes in a table that is growing.
const CERTIFICATE_BYTES: usize = 60;

pub struct Registry<'a> {
    partition: Partition<'a>,
    certificates: HashSet<u128>,
    /// The solution in hand, and the options that have been singled out after it.
    solution: Vec<u32>,
    path: Vec<u32>,
    /// A random number for each position.
    codes: Vec<u128>,
    budget: &'a Budget,
    memory: Reservation,
    halt: &'a Halt,
}

impl<'a> Registry<'a> {
    pub fn new(partition: Partition<'a>, budget: &'a Budget, halt: &'a Halt) -> Self {
        let codes = (0..partition.graph.marks.len() as u128).map(hash).collect();
        let (certificates, memory) = (HashSet::new(), budget.reservation());
        Self {
            partition,
            certificates,
            solution: Vec::new(),
            path: Vec::new(),
            codes,
            budget,
            memory,
            halt,
        }
    }

    /// Returns whether the solution is the first of its class.
    pub fn admits(&mut self, solution: impl Iterator<Item = u32>) -> Flow<bool> {
        self.solution = solution.collect();
        let root = self.partition.summary();
        self.partition.single_out_for_leaf(self.solution.iter().copied());
        let certificate = self.first_certificate()?;
        let is_new = !self.certificates.contains(&certificate);
        if is_new {
            self.add_every_leaf()?;
        }
        self.partition.undo(root);
        Ok(is_new)
    }

    /// It follows the base of the solution's own symmetries, so that it can pass over the options
    /// that those map onto earlier ones.
    fn add_every_leaf(&mut self) -> Flow {
        if !self.has_choice() {
            return self.add_leaves();
        }
        let group = Group::of(&mut self.partition, self.budget);
        self.halt.check()?;
        let (group, mut states) = (group.ok_or(Stop::OutOfMemory)?, Vec::new());
        for &point in &group.base {
            if self.has_choice() {
                states.push(self.partition.summary());
                self.enter(point);
            }
        }
        self.add_leaves()?;
        let mut orbits = UnionFind::new(self.partition.graph.option_count);
        let mut generators = group.generators.iter().peekable();
        while let Some(state) = states.pop() {
            self.partition.undo(state);
            self.path.pop();
            let fixes_path =
                |images: &&Vec<u32>| self.path.iter().all(|&it| images[it as usize] == it);
            while let Some(images) = generators.next_if(fixes_path) {
                orbits.unite_images(images);
            }
            let mut options = self.partition.ambiguous_options().to_vec();
            options.retain(|&it| orbits.find(it as usize) == it as usize);
            self.add_leaves_of(&options)?;
        }
        Ok(())
    }

    /// If one leaf below the present state is known, an automorphism maps the state onto one whose
    /// leaves have all been added.
    fn add_leaves(&mut self) -> Flow {
        let certificate = self.first_certificate()?;
        if self.certificates.contains(&certificate) {
            Ok(())
        } else if self.has_choice() {
            let options = self.partition.ambiguous_options().to_vec();
            self.add_leaves_of(&options)
        } else {
            self.certificates.insert(certificate);
            Ok(self.memory.grow(CERTIFICATE_BYTES)?)
        }
    }

    fn add_leaves_of(&mut self, options: &[u32]) -> Flow {
        let before = self.partition.summary();
        for &option in options {
            self.enter(option);
            recurse(|| self.add_leaves())?;
            self.partition.undo(before);
            self.path.pop();
        }
        Ok(())
    }

    /// Once every option is fixed, all choices among the items lead to the same certificate.
    fn has_choice(&self) -> bool {
        let next = self.partition.next_to_single_out();
        next.is_some_and(|vertex| (vertex as usize) < self.partition.graph.option_count)
    }

    fn enter(&mut self, vertex: u32) {
        if self.has_choice() {
            self.path.push(vertex);
        }
        self.partition.single_out_for_leaf([vertex]);
    }

    /// The certificate of some leaf below the present state.
    fn first_certificate(&mut self) -> Flow<u128> {
        let (before, depth, graph) =
            (self.partition.summary(), self.path.len(), self.partition.graph);
        while let Some(vertex) = self.partition.next_to_single_out() {
            self.enter(vertex);
        }
        self.halt.check()?;
        let code = |vertex: u32| self.codes[self.partition.position(vertex) as usize];
        let sum = |sum: u128, term| sum.wrapping_add(term);
        let option = |option: u32| {
            hash(graph.neighbors[option as usize].iter().map(|&it| code(it)).fold(0, sum))
        };
        // A colour's first neighbour is its item.
        let colors = graph.marks.iter().zip(0..).filter(|(mark, _)| matches!(mark, Mark::Color(_)));
        let colors = colors
            .map(|(_, color)| hash(code(color) ^ hash(code(graph.neighbors[color as usize][0]))));
        let parts = [
            (0..graph.option_count as u32).map(option).fold(0, sum),
            colors.fold(0, sum),
            self.solution.iter().copied().map(option).fold(0, sum),
        ];
        let path = self.path.iter().copied().map(option);
        let certificate = parts.into_iter().chain(path).fold(0, |all, part| hash(all ^ part));
        self.partition.undo(before);
        self.path.truncate(depth);
        Ok(certificate)
    }
}

/// Three rounds of a Feistel network, so that no two numbers have the same hash.
fn hash(number: u128) -> u128 {
    let (mut high, mut low) = ((number >> 64) as u64, number as u64);
    for _ in 0..3 {
        (high, low) = (low, high ^ scramble(low));
    }
    u128::from(high) << 64 | u128::from(low)
}

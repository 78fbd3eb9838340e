//! The whole group of a problem's symmetries, as permutations of its kinds of options.
//!
//! Singling out kinds, one after another, gives a *base*: only the identity fixes them all. Working
//! back from its end, each base point's orbit under the symmetries that fix the points before it is
//! found in full, by a search that backtracks over every choice that the labels allow. Labels are
//! kept by every symmetry, so none is missed, and each that is found is checked against the items.
//! The group's order is the product of the orbits' sizes.

use hashbrown::HashMap;

use super::kinds::{Kinds, Signature};
use crate::fast::symmetry::automorphism::{Labels, Structure};
use crate::fast::union_find::UnionFind;
use crate::problem::{Color, Entry, Lists};
use crate::run::Halt;

pub const MAX_ORDER: usize = 1_000_000;
/// A base this long all but surely belongs to a larger group.
const MAX_BASE: usize = 40;
/// How many entries the search may visit: some ten seconds.
const MAX_WORK: u64 = 1 << 32;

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

struct Finder<'a> {
    kinds: &'a Kinds<'a>,
    signatures: Vec<Signature>,
    structure: Structure,
    base: Vec<u32>,
    /// The labels with none of the base singled out, with its first point, and so on.
    labels: Vec<Labels>,
}

impl Group {
    pub fn of(kinds: &Kinds, halt: &Halt) -> Result<Self, Refusal> {
        let mut finder = Finder::new(kinds, halt)?;
        let (mut generators, mut order) = (Vec::new(), 1usize);
        let mut orbits = UnionFind::new(kinds.len());
        for (level, point) in finder.base.clone().into_iter().enumerate().rev() {
            let (labels, point) = (finder.labels[level].clone(), point as usize);
            let candidates = finder.candidates(level, &labels);
            // A kind in the orbit of one that was tried needs no try of its own.
            for &candidate in &candidates {
                if orbits.find(candidate) == candidate
                    && candidate != point
                    && let Some(symmetry) = finder.extend(level, &labels, candidate)?
                {
                    symmetry
                        .iter()
                        .zip(0..)
                        .for_each(|(&image, kind)| _ = orbits.unite(kind, image as usize));
                    generators.push(symmetry);
                }
            }
            order *= candidates.into_iter().filter(|&kind| orbits.find(kind) == point).count();
            if order > MAX_ORDER {
                return Err(Refusal::TooLarge);
            }
        }
        Ok(Self { generators, base: finder.base, order })
    }
}

impl<'a> Finder<'a> {
    fn new(kinds: &'a Kinds, halt: &Halt) -> Result<Self, Refusal> {
        let mut structure = structure(kinds);
        structure.halt = halt.clone();
        let (mut base, mut labels) = (Vec::new(), vec![structure.labels()]);
        // Each point is the first of its label, and so the least of its orbit.
        while let Some(point) = labels[base.len()].ambiguous() {
            if base.len() == MAX_BASE || structure.is_spent() {
                return Err(Refusal::Unknown);
            }
            labels.push(structure.single_out(&labels[base.len()], &[point]));
            base.push(point as u32);
        }
        let signatures = kinds.signatures(|kind| kind as u32);
        Ok(Self { kinds, signatures, structure, base, labels })
    }

    /// The kinds that could stand where the base has its point of this level.
    fn candidates(&self, level: usize, labels: &Labels) -> Vec<usize> {
        let wanted = self.labels[level].options[self.base[level] as usize];
        (0..self.kinds.len()).filter(|&kind| labels.options[kind] == wanted).collect()
    }

    /// A symmetry that takes the base up to this level to the points that `labels` has singled out,
    /// and its next point to `image`.
    fn extend(
        &mut self,
        level: usize,
        labels: &Labels,
        image: usize,
    ) -> Result<Option<Permutation>, Refusal> {
        let (labels, level) = (self.structure.single_out(labels, &[image]), level + 1);
        if self.structure.is_spent() {
            return Err(Refusal::Unknown);
        } else if labels.digest() != self.labels[level].digest() {
            return Ok(None);
        } else if level == self.base.len() {
            let images = self.labels[level].images_in(&labels).into_iter();
            let symmetry = Vec::from_iter(images.map(|image| image as u32));
            return Ok(self.is_symmetry(&symmetry).then_some(symmetry));
        }
        for candidate in self.candidates(level, &labels) {
            if let symmetry @ Some(_) = self.extend(level, &labels, candidate)? {
                return Ok(symmetry);
            }
        }
        Ok(None)
    }

    fn is_symmetry(&mut self, permutation: &[u32]) -> bool {
        self.structure.work += 20 * self.structure.symbols.values().len() as u64;
        let copies = |kind: usize| self.kinds.copies[kind].len();
        permutation.iter().zip(0..).all(|(&image, kind)| copies(kind) == copies(image as usize))
            && self.kinds.signatures(|kind| permutation[kind]) == self.signatures
    }
}

/// A kind's symbols are its items, their colours, and its number of copies.
fn structure(kinds: &Kinds) -> Structure {
    let bounds = |item| kinds.bounds(item).map_or((1, 0), |bounds| (bounds.lower, bounds.upper));
    let mut marks = Vec::from_iter((0..kinds.problem.item_count()).map(bounds));
    let (mut symbols, mut numbers) =
        (Lists::default(), HashMap::<Result<Entry, usize>, u32>::new());
    for kind in 0..kinds.len() {
        let (entries, copies) = (kinds.entries(kind).iter(), kinds.copies[kind].len());
        let colors = entries.clone().filter(|entry| entry.color != Color::NONE);
        let more = colors.map(|&entry| Ok(entry)).chain((copies > 1).then_some(Err(copies)));
        let more = more.map(|key| {
            *numbers.entry(key).or_insert_with(|| {
                marks.push((key.err().unwrap_or(0) as u32, 0));
                marks.len() as u32 - 1
            })
        });
        symbols.push(entries.map(|entry| entry.item.0).chain(more));
    }
    Structure::of(symbols, marks, MAX_WORK)
}

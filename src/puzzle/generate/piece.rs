//! A piece, and the ways in which it can lie.

use std::collections::{BTreeMap, BTreeSet};

use crate::puzzle::lattice::{Cell, Lattice, Motion};

/// BurrTools can colour cells, to say which may lie on which. 0 is no colour.
pub type Paint = u8;

/// A set of cells, in the normal place and order of its lattice.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    lattice: Lattice,
    cells: Vec<(Cell, Paint)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freedom {
    Fixed,
    /// Turns, and stays face up.
    OneSided,
    /// Turns any way in space, which on a flat board includes flipping over.
    Free,
    /// Is free, and may be its mirror image.
    Mirrored,
}

/// A piece with the nth [`Freedom`] may make any product of the first n of these motions.
const MOTIONS: [Motion; 3] = [Motion::Turn, Motion::Tumble, Motion::Mirror];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Copies {
    Between(u32, u32),
    Any,
}

#[derive(Debug)]
pub struct Piece {
    pub name: String,
    pub shape: Shape,
    pub copies: Copies,
    pub freedom: Freedom,
}

impl Shape {
    pub fn new(lattice: Lattice, mut cells: Vec<(Cell, Paint)>) -> Self {
        lattice.normalize(&mut cells);
        Self { lattice, cells }
    }

    pub fn painted(&self) -> &[(Cell, Paint)] {
        &self.cells
    }

    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> + Clone {
        self.cells.iter().map(|&(cell, _)| cell)
    }

    pub fn orientations(&self, freedom: Freedom) -> BTreeSet<Self> {
        // Balls in a plane of triangles can be turned into their mirror image, though the lattice cannot.
        let is_own_mirror =
            freedom == Freedom::Free && self.lattice == Lattice::Balls && self.is_plane();
        self.images(&MOTIONS[..freedom as usize + usize::from(is_own_mirror)])
    }

    fn images(&self, motions: &[Motion]) -> BTreeSet<Self> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![self.clone()]);
        while let Some(shape) = pending.pop() {
            if found.insert(shape.clone()) {
                pending.extend(motions.iter().map(|&motion| {
                    let cells = shape
                        .cells
                        .iter()
                        .map(|&(cell, paint)| (self.lattice.moved(motion, cell), paint));
                    Self::new(self.lattice, cells.collect())
                }));
            }
        }
        found
    }

    fn is_plane(&self) -> bool {
        let first = self.cells().next().unwrap_or_default();
        let mut arms =
            self.cells().map(|cell| [0, 1, 2].map(|axis| i128::from(cell[axis] - first[axis])));
        let Some(one) = arms.nth(1) else { return true };
        let across = |other: [i128; 3]| {
            [(1, 2), (2, 0), (0, 1)].map(|(a, b)| one[a] * other[b] - one[b] * other[a])
        };
        let normal = arms.clone().map(across).find(|normal| *normal != [0; 3]).unwrap_or_default();
        arms.all(|arm| (0..3).map(|axis| arm[axis] * normal[axis]).sum::<i128>() == 0)
    }
}

/// One of each connected shape with so many cells, unless there are more than `most`. Two are the same if
/// the freedom turns one into the other.
pub fn polyforms(
    lattice: Lattice,
    cells: usize,
    is_flat: bool,
    freedom: Freedom,
    most: usize,
) -> Option<Vec<Shape>> {
    let mut grown = Vec::from_iter((0..lattice.period()).map(|column| vec![([0, 0, column], 0)]));
    loop {
        let mut kinds = BTreeMap::new();
        for shape in grown.drain(..).map(|cells| Shape::new(lattice, cells)) {
            // A plane shape and its mirror image may be one piece, and yet grow into different ones.
            let mut images = if shape.cells.len() < cells {
                shape.images(&MOTIONS[..freedom as usize])
            } else {
                shape.orientations(freedom)
            };
            kinds.entry(images.pop_first()).or_insert(shape);
            (kinds.len() <= most).then_some(())?;
        }
        if kinds.values().all(|shape| shape.cells.len() >= cells) {
            return Some(kinds.into_values().collect());
        }
        for shape in kinds.values() {
            let around = shape.cells().flat_map(|cell| lattice.neighbours(cell));
            let fresh = around
                .filter(|cell| (cell[0] == 0 || !is_flat) && !shape.cells.contains(&(*cell, 0)));
            grown.extend(fresh.map(|cell| [&shape.cells[..], &[(cell, 0)]].concat()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_piece_without_symmetry_has_an_orientation_for_each_motion() {
        let cells = [[0, 0, 0], [0, 0, 1], [0, 0, 2], [0, 0, 3], [0, 1, 0], [1, 0, 1]]
            .map(|cell| (cell, 0));
        for (lattice, turns, all) in [
            (Lattice::Squares, 4, 48),
            (Lattice::Hexagons, 6, 24),
            (Lattice::Triangles, 6, 24),
            (Lattice::Balls, 4, 48),
        ] {
            let freedoms = [Freedom::Fixed, Freedom::OneSided, Freedom::Free, Freedom::Mirrored];
            let counts = freedoms
                .map(|freedom| Shape::new(lattice, cells.into()).orientations(freedom).len());
            assert_eq!(counts, [1, turns, all / 2, all]);
        }
    }

    /// The OEIS has these as A000105, A000988, A000162, A000228, A000577, A001420 and A038174.
    #[test]
    fn polyforms_are_as_many_as_published() {
        for (lattice, cells, is_flat, freedom, count) in [
            (Lattice::Squares, 6, true, Freedom::Free, 35),
            (Lattice::Squares, 5, true, Freedom::OneSided, 18),
            (Lattice::Squares, 5, false, Freedom::Free, 29),
            (Lattice::Hexagons, 5, true, Freedom::Free, 22),
            (Lattice::Triangles, 7, true, Freedom::Free, 24),
            (Lattice::Triangles, 5, true, Freedom::Fixed, 36),
            (Lattice::Balls, 4, false, Freedom::Free, 25),
            (Lattice::Balls, 5, false, Freedom::Free, 210),
        ] {
            assert_eq!(
                polyforms(lattice, cells, is_flat, freedom, 1000).unwrap().len(),
                count,
                "{lattice:?}"
            );
        }
        assert_eq!(polyforms(Lattice::Squares, 99, true, Freedom::Free, 1000), None);
    }
}

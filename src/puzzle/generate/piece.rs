//! A piece, and the ways in which it can lie.

use std::collections::BTreeSet;

use crate::puzzle::cell::Cell;

/// A set of cells, sorted and moved so that the least coordinate on each axis is 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polycube(Vec<Cell>);

impl Polycube {
    pub fn new(mut cells: Vec<Cell>) -> Self {
        for axis in 0..3 {
            let least = cells.iter().map(|cell| cell[axis]).min().unwrap_or(0);
            cells.iter_mut().for_each(|cell| cell[axis] -= least);
        }
        cells.sort_unstable();
        Self(cells)
    }

    pub fn cells(&self) -> &[Cell] {
        &self.0
    }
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
const MOTIONS: [fn(Cell) -> Cell; 3] = [
    |[layer, row, column]| [layer, column, -row],
    |[layer, row, column]| [row, -layer, column],
    |[layer, row, column]| [layer, row, -column],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Copies {
    Between(u32, u32),
    Any,
}

#[derive(Debug)]
pub struct Piece {
    pub name: String,
    pub shape: Polycube,
    pub copies: Copies,
    pub freedom: Freedom,
}

impl Piece {
    pub fn orientations(&self) -> BTreeSet<Polycube> {
        let mut found = BTreeSet::new();
        let mut pending = vec![self.shape.clone()];
        while let Some(shape) = pending.pop() {
            if found.insert(shape.clone()) {
                let moved = |motion| Polycube::new(shape.0.iter().copied().map(motion).collect());
                pending.extend(MOTIONS[..self.freedom as usize].iter().map(moved));
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_piece_without_symmetry_has_an_orientation_for_each_motion() {
        let shape = Polycube::new(vec![[0, 0, 0], [0, 0, 1], [0, 0, 2], [0, 1, 0], [1, 0, 1]]);
        let counts =
            [Freedom::Fixed, Freedom::OneSided, Freedom::Free, Freedom::Mirrored].map(|freedom| {
                let (name, shape) = (String::new(), shape.clone());
                Piece { name, shape, copies: Copies::Any, freedom }.orientations().len()
            });
        assert_eq!(counts, [1, 4, 24, 48]);
    }
}

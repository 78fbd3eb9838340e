//! The grids on which pieces lie: their cells, which of those touch, their motions, and their pictures.
//!
//! Coordinates are chosen so that moving a piece adds the same to each of its cells.
//!
//! - A row of hexagons or triangles lies half a cell to the left of the one before. Triangles in even
//!   columns point up, so they move by two columns at a time. Their layers are prisms.
//! - A ball rests on the four of the layer below that have its row or the next, and its column or the next.

use std::f64::consts::FRAC_PI_3;

use super::svg::Point;

/// Layer, row and column.
pub type Cell = [i32; 3];

/// The height of an equilateral triangle with sides of 1.
const HEIGHT: f64 = 0.866_025_403_784_438_6;
/// In a picture, a triangle's side is this many times a square's.
const TRIANGLE_SIDE: f64 = 1.4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lattice {
    /// In layers, these are cubes.
    #[default]
    Squares,
    Hexagons,
    Triangles,
    /// The face-centred cubic packing.
    Balls,
}

/// Together these make all the motions of a lattice that keep some point in its place.
#[derive(Clone, Copy)]
pub enum Motion {
    /// Keeps each cell in its layer.
    Turn,
    /// A rotation that does not.
    Tumble,
    Mirror,
}

impl Lattice {
    pub const ALL: [Self; 4] = [Self::Squares, Self::Hexagons, Self::Triangles, Self::Balls];

    pub fn name(self) -> &'static str {
        ["squares", "hexagons", "triangles", "balls"][self as usize]
    }

    /// What follows the coordinates in the name of a cell.
    pub fn suffix(self) -> &'static str {
        ["", "%", "^", "@"][self as usize]
    }

    /// A piece moves by a multiple of this many columns.
    pub fn period(self) -> i32 {
        if self == Self::Triangles { 2 } else { 1 }
    }

    /// Moves cells so that their coordinates are as small as they can be, and not negative. Then sorts them.
    pub fn normalize<T>(self, cells: &mut [(Cell, T)]) {
        for (axis, step) in [1, 1, self.period()].into_iter().enumerate() {
            let least = cells.iter().map(|(cell, _)| cell[axis]).min().unwrap_or(0);
            cells.iter_mut().for_each(|(cell, _)| cell[axis] -= least.div_euclid(step) * step);
        }
        cells.sort_unstable_by_key(|(cell, _)| *cell);
    }

    pub fn neighbours(self, cell: Cell) -> impl Iterator<Item = Cell> {
        let others: &[Cell] = match self {
            Self::Squares => &[[0, 1, 0], [0, -1, 0]],
            Self::Hexagons => &[[0, 1, 0], [0, -1, 0], [0, 1, 1], [0, -1, -1]],
            Self::Triangles if cell[2] % 2 == 0 => &[[0, 1, 1]],
            Self::Triangles => &[[0, -1, -1]],
            Self::Balls => &[
                [0, 1, 0],
                [0, -1, 0],
                [1, -1, 0],
                [1, 0, -1],
                [1, -1, -1],
                [-1, 1, 0],
                [-1, 0, 1],
                [-1, 1, 1],
            ],
        };
        let steps = [[0, 0, 1], [0, 0, -1], [1, 0, 0], [-1, 0, 0]].iter().chain(others);
        steps.map(move |step| [0, 1, 2].map(|axis| cell[axis] + step[axis]))
    }

    pub fn moved(self, motion: Motion, [layer, row, column]: Cell) -> Cell {
        match (self, motion) {
            (Self::Squares, Motion::Turn) => [layer, column, -row],
            (Self::Squares, Motion::Tumble) => [row, -layer, column],
            (Self::Squares, Motion::Mirror) => [layer, row, -column],
            (Self::Hexagons, Motion::Turn) => [layer, column, column - row],
            (Self::Hexagons, Motion::Tumble) => [-layer, column, row],
            (Self::Hexagons, Motion::Mirror) => [-layer, row, column],
            // The triangles' centres are points of a lattice like the hexagons', but three times as fine.
            (Self::Triangles, _) => {
                let down = column.rem_euclid(2);
                let centre = [layer, 3 * row + 2 - down, 3 * column.div_euclid(2) + 1 + down];
                let [layer, row, column] = Self::Hexagons.moved(motion, centre);
                [layer, row.div_euclid(3), 2 * column.div_euclid(3) + column.rem_euclid(3) - 1]
            }
            (Self::Balls, _) => Self::ball_in(
                Self::Squares.moved(motion, [layer, layer + row + column, column - row]),
            ),
        }
    }

    /// The balls are also every other cube: those whose coordinates have an even sum.
    pub fn ball_in([layer, row, column]: Cell) -> Cell {
        [layer, (row - layer - column) / 2, (row - layer + column) / 2]
    }

    /// Where a cell stands in its row of a drawing.
    pub fn text_column(self, [_, row, column]: Cell) -> i32 {
        match self {
            Self::Squares | Self::Balls => column,
            Self::Hexagons => 2 * column - row,
            Self::Triangles => column - row,
        }
    }

    /// The cell at a place in a drawing, unless that is between two.
    pub fn cell_at(self, [layer, row, text_column]: Cell) -> Option<Cell> {
        match self {
            Self::Squares | Self::Balls => Some([layer, row, text_column]),
            Self::Hexagons => {
                ((text_column + row) % 2 == 0).then_some([layer, row, (text_column + row) / 2])
            }
            Self::Triangles => Some([layer, row, text_column + row]),
        }
    }

    /// A cell as it is seen from above. For a ball it is the square around it.
    pub fn corners(self, cell: Cell) -> Vec<Point> {
        let [layer, row, column] = cell.map(f64::from);
        let slanted = |row: f64, column: f64| (column - row / 2.0, row * HEIGHT);
        let square = |x: f64, y: f64| vec![(x, y), (x + 1.0, y), (x + 1.0, y + 1.0), (x, y + 1.0)];
        match self {
            Self::Squares => square(column, row),
            Self::Balls => square(column + layer / 2.0, row + layer / 2.0),
            Self::Hexagons => {
                let ((x, y), radius) = (slanted(row, column), 0.5 / HEIGHT);
                let angles = (0..6).map(|corner| f64::from(corner) * FRAC_PI_3);
                angles.map(|angle| (x + radius * angle.sin(), y + radius * angle.cos())).collect()
            }
            Self::Triangles => {
                let (pair, down) = ((column / 2.0).floor(), column.rem_euclid(2.0));
                let corners =
                    [(row, pair), (row + 1.0 - down, pair + down), (row + 1.0, pair + 1.0)];
                corners
                    .map(|(row, column)| slanted(TRIANGLE_SIDE * row, TRIANGLE_SIDE * column))
                    .into()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn motions_keep_neighbours_together_and_drawings_lead_back_to_their_cells() {
        for (lattice, count) in Lattice::ALL.into_iter().zip([6, 8, 5, 12]) {
            for cell in (0..125).map(|at| [at / 25 - 2, at / 5 % 5 - 2, at % 5 - 2]) {
                assert_eq!(
                    lattice.cell_at([cell[0], cell[1], lattice.text_column(cell)]),
                    Some(cell)
                );
                assert_eq!(lattice.neighbours(cell).count(), count);
                for motion in [Motion::Turn, Motion::Tumble, Motion::Mirror] {
                    let around = Vec::from_iter(lattice.neighbours(lattice.moved(motion, cell)));
                    assert!(
                        lattice
                            .neighbours(cell)
                            .all(|it| around.contains(&lattice.moved(motion, it))),
                        "{lattice:?}"
                    );
                }
            }
        }
    }
}

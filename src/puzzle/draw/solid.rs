//! Cubes in isometric view, with layer 0 at the bottom.

use std::collections::BTreeMap;

use super::UNIT;
use crate::puzzle::cell::{Cell, Size};
use crate::puzzle::svg::{Rgb, Svg, polygon};

/// How far an edge of a cube goes up, and how far one on the ground goes across and down.
const UP: f64 = 0.8 * UNIT;
const ACROSS: f64 = 0.866 * UP;
const DOWN: f64 = UP / 2.0;
/// For the face towards each axis, how much shadow it is in, in percent.
const SHADOWS: [u32; 3] = [0, 14, 30];

pub fn svg(size: Size, cubes: &BTreeMap<Cell, Rgb>) -> Svg {
    let [layers, rows, columns] = size.sides().map(f64::from);
    let project = |corner: Cell| {
        let [layer, row, column] = corner.map(f64::from);
        ((rows + column - row) * ACROSS, (layers - layer) * UP + (row + column) * DOWN)
    };
    let mut svg = Svg::new((rows + columns) * ACROSS, layers * UP + (rows + columns) * DOWN);
    // In the order of cells, a cube comes after all that it hides.
    for (&cube, &color) in cubes {
        for (axis, shadow) in SHADOWS.into_iter().enumerate() {
            let first = step(cube, axis);
            if !cubes.contains_key(&first) {
                let (along, aside) = ((axis + 1) % 3, (axis + 2) % 3);
                let opposite = step(step(first, along), aside);
                let face = [first, step(first, along), opposite, step(first, aside)];
                let (fill, edge) = (color.blend(Rgb::INK, shadow), color.blend(Rgb::INK, 50));
                svg.outlined(&polygon(&face.map(project)), fill, edge, 0.8);
            }
        }
    }
    svg
}

fn step(mut cell: Cell, axis: usize) -> Cell {
    cell[axis] += 1;
    cell
}

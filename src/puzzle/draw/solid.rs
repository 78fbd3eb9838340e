//! Cubes or balls in isometric view, with layer 0 at the bottom.

use std::collections::BTreeMap;

use super::UNIT;
use super::layer::extent;
use crate::puzzle::cell::{Cell, Size};
use crate::puzzle::svg::{Rgb, Svg, disc, polygon};

/// How far an edge of a cube goes up, and how far one on the ground goes across and down.
const UP: f64 = 0.8 * UNIT;
const ACROSS: f64 = 0.866 * UP;
const DOWN: f64 = UP / 2.0;
/// For the face towards each axis, how much shadow it is in, in percent.
const SHADOWS: [u32; 3] = [0, 14, 30];

pub fn cubes(size: Size, cubes: &BTreeMap<Cell, Rgb>) -> Svg {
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

pub fn balls(balls: impl Iterator<Item = (Cell, Rgb)>) -> Svg {
    // The view is from a little aside, lest rows of balls hide each other.
    let ((turn_sin, turn_cos), (tilt_sin, tilt_cos), radius) =
        (0.45f64.sin_cos(), 0.5f64.sin_cos(), UP / 2.0);
    let mut balls = Vec::from_iter(balls.map(|(cell, color)| {
        let [layer, row, column] = cell.map(|it| f64::from(it) * UP);
        let (x, y, z) = (column + layer / 2.0, row + layer / 2.0, layer / 2f64.sqrt());
        let near = x * turn_sin + y * turn_cos;
        (
            near * tilt_cos + z * tilt_sin,
            (x * turn_cos - y * turn_sin, near * tilt_sin - z * tilt_cos),
            color,
        )
    }));
    balls.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (least, most) =
        extent(balls.iter().map(|ball| ball.1).chain(balls.is_empty().then_some((0.0, 0.0))));
    let mut svg = Svg::new(most.0 - least.0 + UP, most.1 - least.1 + UP);
    for (_, (x, y), color) in balls {
        svg.outlined(
            &disc((x - least.0 + radius, y - least.1 + radius), radius),
            color,
            color.blend(Rgb::INK, 50),
            0.8,
        );
    }
    svg
}

fn step(mut cell: Cell, axis: usize) -> Cell {
    cell[axis] += 1;
    cell
}

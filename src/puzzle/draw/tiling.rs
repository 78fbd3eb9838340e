//! Pieces on a board, layer by layer.

use std::collections::{BTreeMap, BTreeSet};

use super::screen::{Screen, Style};
use super::{OptionWords, Picture, UNIT, coloring, palette, solid};
use crate::input::escaped;
use crate::puzzle::cell::{self, Cell, Size};
use crate::puzzle::generate::packing::is_vacancy;
use crate::puzzle::svg::{Font, Rgb, Svg, rectangle};

/// Half of the space between two pieces.
const GAP: f64 = 1.5;
const CORNER_RADIUS: f64 = 5.0;

struct Tile {
    /// Empty for a piece with no item of its own.
    name: String,
    cells: Vec<Cell>,
    color: usize,
    letter: char,
}

pub struct Tiling {
    size: Size,
    pieces: Vec<Tile>,
    owners: BTreeMap<Cell, usize>,
    /// The cells of a loose board that no piece covers.
    vacant: Vec<Cell>,
}

impl Tiling {
    pub fn of(options: &[OptionWords]) -> Option<Self> {
        let mut placed: Vec<_> = options.iter().map(placement).collect::<Option<_>>()?;
        // The picture must not depend on the order in which a solver chose the options.
        placed.sort_unstable();
        let size = Size::around(placed.iter().flat_map(|(_, cells)| cells).copied()).ok()?;
        let vacant = placed.extract_if(.., |(name, _)| is_vacancy(name));
        let vacant = vacant.flat_map(|(_, cells)| cells).collect();
        let mut owners = BTreeMap::new();
        let mut touching = Vec::new();
        for (piece, (_, cells)) in placed.iter().enumerate() {
            let around = cells.iter().flat_map(|&cell| neighbours(cell));
            touching.push(around.filter_map(|cell| owners.get(&cell).copied()).collect());
            if cells.iter().any(|&cell| owners.insert(cell, piece).is_some()) {
                return None;
            }
        }
        let names: Vec<_> = placed.iter().map(|(name, _)| name.as_str()).collect();
        let looks =
            coloring::colors(&touching).into_iter().zip(coloring::letters(&names, &touching));
        let pieces = placed.into_iter().zip(looks);
        let pieces =
            pieces.map(|((name, cells), (color, letter))| Tile { name, cells, color, letter });
        Some(Self { size, pieces: pieces.collect(), owners, vacant })
    }

    /// Says what the letters mean, unless each is a name.
    fn print_legend(&self, screen: &mut Screen) {
        let mut letters: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
        for piece in self.pieces.iter().filter(|piece| !piece.name.is_empty()) {
            letters.entry(&piece.name).or_default().insert(piece.letter.into());
        }
        let entries =
            letters.into_iter().map(|(name, letters)| (Vec::from_iter(letters).join(","), name));
        let entries: Vec<_> = entries
            .filter(|(letters, name)| letters != name)
            .map(|(letters, name)| format!("{letters}={name}"))
            .collect();
        if !entries.is_empty() {
            screen.paint(Style::Faint, entries.join("  "));
            screen.end_line();
        }
    }

    fn layers(&self) -> Vec<Svg> {
        let [layers, rows, columns] = self.size.sides();
        let blank = |_| Svg::new(f64::from(columns) * UNIT, f64::from(rows) * UNIT);
        let mut layers: Vec<_> = (0..layers).map(blank).collect();
        for &[layer, row, column] in &self.vacant {
            let (inset, side) = (2.0 * GAP, UNIT - 4.0 * GAP);
            let corner = (f64::from(column) * UNIT + inset, f64::from(row) * UNIT + inset);
            layers[layer as usize].stroke(&rectangle(corner, side, side), Rgb::RULE, 1.5);
        }
        let longest = self.pieces.iter().map(|piece| piece.name.chars().count()).max();
        let label_size = (1.4 * UNIT / longest.unwrap_or(0) as f64).floor().clamp(4.0, 17.0);
        for piece in &self.pieces {
            for slice in piece.cells.chunk_by(|left, right| left[0] == right[0]) {
                draw_slice(piece, slice, label_size, &mut layers[slice[0][0] as usize]);
            }
        }
        layers
    }
}

/// A piece's name and its cells, in order.
fn placement(names: &OptionWords) -> Option<(String, Vec<Cell>)> {
    let mut cells: Vec<_> = names.iter().filter_map(|name| cell::named(name)).collect();
    cells.sort_unstable();
    let name = names.iter().find(|name| cell::named(name).is_none());
    let is_piece = !cells.is_empty() && names.len() <= cells.len() + 1;
    is_piece.then(|| (name.map(|name| escaped(name)).unwrap_or_default(), cells))
}

fn neighbours([layer, row, column]: Cell) -> impl Iterator<Item = Cell> {
    [-1, 1].into_iter().flat_map(move |step| {
        [[layer + step, row, column], [layer, row + step, column], [layer, row, column + step]]
    })
}

/// Draws the cells that a piece has in one layer.
fn draw_slice(piece: &Tile, slice: &[Cell], label_size: f64, svg: &mut Svg) {
    let inset = GAP + CORNER_RADIUS;
    let length = |cells: i32| f64::from(cells) * UNIT - 2.0 * inset;
    let mut path = String::new();
    for &[layer, row, column] in slice {
        let has = |down, right| slice.binary_search(&[layer, row + down, column + right]).is_ok();
        let corner = (f64::from(column) * UNIT + inset, f64::from(row) * UNIT + inset);
        // Blocks that overlap leave no seams between cells.
        let (down, right) = (i32::from(has(1, 0)), i32::from(has(0, 1)));
        if down == right && has(down, right) {
            path += &rectangle(corner, length(1 + right), length(1 + down));
        } else {
            path += &rectangle(corner, length(1 + right), length(1));
            path += &rectangle(corner, length(1), length(1 + down));
        }
    }
    svg.swell(&path, palette::rgb(piece.color), CORNER_RADIUS);

    if let Some([_, row, column]) = most_central(slice).filter(|_| !piece.name.is_empty()) {
        let centre = ((f64::from(column) + 0.5) * UNIT, (f64::from(row) + 0.5) * UNIT);
        let ink = palette::rgb(piece.color).blend(Rgb::INK, 75);
        svg.text(centre, Font::new(label_size, ink).bold(), &piece.name);
    }
}

fn most_central(cells: &[Cell]) -> Option<Cell> {
    let mean = |axis: usize| {
        cells.iter().map(|cell| f64::from(cell[axis])).sum::<f64>() / cells.len() as f64
    };
    let (row, column) = (mean(1), mean(2));
    let distance = |cell: &Cell| (f64::from(cell[1]) - row).hypot(f64::from(cell[2]) - column);
    cells.iter().copied().min_by(|left, right| distance(left).total_cmp(&distance(right)))
}

impl Picture for Tiling {
    fn print(&self, screen: &mut Screen) {
        let [layers, rows, columns] = self.size.sides();
        for row in 0..rows {
            for layer in 0..layers {
                for column in 0..columns {
                    match self.owners.get(&[layer, row, column]).map(|&piece| &self.pieces[piece]) {
                        Some(Tile { color, letter, .. }) => {
                            screen.paint(
                                Style::Ground(palette::terminal(*color)),
                                format!("{letter} "),
                            );
                        }
                        None => screen.paint(Style::Faint, ". "),
                    }
                }
                screen.text += "  ";
            }
            screen.end_line();
        }
        self.print_legend(screen);
    }

    fn svg(&self) -> Svg {
        let mut layers = self.layers();
        if layers.len() == 1 {
            return layers.remove(0);
        }
        let label = |(number, layer): (usize, Svg)| layer.captioned(format!("layer {number}"));
        let layers = Svg::sheet(&Vec::from_iter((1..).zip(layers).map(label)), 0.6 * UNIT, 0.0);
        let cubes = self
            .owners
            .iter()
            .map(|(&cell, &piece)| (cell, palette::rgb(self.pieces[piece].color)));
        Svg::grid(&[solid::svg(self.size, &cubes.collect()), layers], 2, UNIT, 0.0)
    }
}

//! Pieces on a board, layer by layer.

use std::collections::{BTreeMap, BTreeSet};

use super::layer::Layer;
use super::screen::{Screen, Style};
use super::{OptionWords, Picture, UNIT, coloring, palette, solid};
use crate::input::escaped;
use crate::puzzle::cell::{self, Cell, Size};
use crate::puzzle::generate::packing::is_vacancy;
use crate::puzzle::lattice::Lattice;
use crate::puzzle::svg::Svg;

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
    /// The cells of the board that no piece covers.
    vacant: Vec<Cell>,
}

impl Tiling {
    pub fn of(options: &[OptionWords]) -> Option<Self> {
        let (lattice, _) = options.first()?.iter().find_map(|name| cell::named(name))?;
        let mut placed: Vec<_> =
            options.iter().map(|it| placement(it, lattice)).collect::<Option<_>>()?;
        // The picture must not depend on the order in which a solver chose the options.
        placed.sort_unstable();
        let size =
            Size::around(lattice, placed.iter().flat_map(|(_, cells)| cells).copied()).ok()?;
        let vacant = placed.extract_if(.., |(name, _)| is_vacancy(name));
        let vacant = vacant.flat_map(|(_, cells)| cells).collect();
        let mut owners = BTreeMap::new();
        let mut touching = Vec::new();
        for (piece, (_, cells)) in placed.iter().enumerate() {
            let around = cells.iter().flat_map(|&cell| lattice.neighbours(cell));
            touching.push(around.filter_map(|cell| owners.get(&cell).copied()).collect());
            if cells.iter().any(|&cell| owners.insert(cell, piece).is_some()) {
                return None;
            }
        }
        let names: Vec<_> = placed.iter().map(|(name, _)| name.as_str()).collect();
        // These mean something else in a drawing, as which the picture can be read again.
        let reserved = if lattice == Lattice::Triangles { ".#*+=|/`^v" } else { ".#*+=|/`" };
        let looks = coloring::colors(&touching)
            .into_iter()
            .zip(coloring::letters(&names, &touching, reserved));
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

    fn cells(&self) -> impl Iterator<Item = Cell> {
        self.owners.keys().chain(&self.vacant).copied()
    }

    fn layers(&self) -> Vec<Svg> {
        let blank = Layer::new(self.size.lattice, self.cells());
        let mut layers = Vec::from_iter((0..self.size.sides()[0]).map(|_| blank.blank_copy()));
        self.vacant.iter().for_each(|&cell| layers[cell[0] as usize].draw_vacancy(cell));
        let longest = self.pieces.iter().map(|piece| piece.name.chars().count()).max();
        let label_size = (1.4 * UNIT / longest.unwrap_or(0) as f64).floor().clamp(4.0, 17.0);
        for Tile { name, cells, color, .. } in &self.pieces {
            for slice in cells.chunk_by(|left, right| left[0] == right[0]) {
                layers[slice[0][0] as usize].draw_piece(
                    slice,
                    palette::rgb(*color),
                    name,
                    label_size,
                );
            }
        }
        layers.into_iter().map(|layer| layer.svg).collect()
    }

    /// The columns of a drawing that the picture shows. With an even first one, they keep their meaning.
    fn text_columns(&self) -> std::ops::RangeInclusive<i32> {
        let columns = || self.cells().map(|cell| self.size.lattice.text_column(cell));
        let first = columns().min().unwrap_or(0);
        let first = match self.size.lattice {
            Lattice::Squares | Lattice::Balls => 0,
            Lattice::Hexagons => first,
            Lattice::Triangles => first - first.rem_euclid(2),
        };
        first..=columns().max().unwrap_or(0)
    }
}

/// A piece's name and its cells, in order.
fn placement(names: &OptionWords, lattice: Lattice) -> Option<(String, Vec<Cell>)> {
    let cell = |name: &[u8]| cell::named(name).filter(|it| it.0 == lattice).map(|it| it.1);
    let mut cells: Vec<_> = names.iter().filter_map(|name| cell(name)).collect();
    cells.sort_unstable();
    let name = names.iter().find(|name| cell(name).is_none());
    let is_piece = !cells.is_empty() && names.len() <= cells.len() + 1;
    is_piece.then(|| (name.map(|name| escaped(name)).unwrap_or_default(), cells))
}

impl Picture for Tiling {
    fn print(&self, screen: &mut Screen) {
        let (lattice, [layers, rows, _], columns) =
            (self.size.lattice, self.size.sides(), self.text_columns());
        // A triangle takes one column of text, and any other cell two.
        let space = if lattice == Lattice::Triangles { "" } else { " " };
        for row in 0..rows {
            for layer in 0..layers {
                let cells = columns.clone().map(|column| lattice.cell_at([layer, row, column]));
                screen.text += if matches!(cells.clone().next(), Some(None)) { " " } else { "" };
                for cell in cells.clone().flatten() {
                    match self.owners.get(&cell).map(|&piece| &self.pieces[piece]) {
                        Some(Tile { color, letter, .. }) => screen.paint(
                            Style::Ground(palette::terminal(*color)),
                            format!("{letter}{space}"),
                        ),
                        None => screen.paint(Style::Faint, format!(".{space}")),
                    }
                }
                screen.text += &"   "[space.len()..];
                screen.text +=
                    if matches!(cells.clone().next_back(), Some(None)) { " " } else { "" };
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
        let colors = self
            .owners
            .iter()
            .map(|(&cell, &piece)| (cell, palette::rgb(self.pieces[piece].color)));
        let solid = match self.size.lattice {
            Lattice::Squares => solid::cubes(self.size, &colors.collect()),
            Lattice::Balls => solid::balls(colors),
            Lattice::Hexagons | Lattice::Triangles => return layers,
        };
        Svg::grid(&[solid, layers], 2, UNIT, 0.0)
    }
}

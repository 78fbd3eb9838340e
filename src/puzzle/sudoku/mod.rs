//! Sudoku: each cell has a value, and each house has each value once. The houses are the rows, the
//! columns and the boxes or other regions, and in a diagonal sudoku the two diagonals as well.

mod grid;
mod line;
mod pencil;
mod reader;
mod regions;
mod surroundings;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use super::cell::digit;
use super::generate::write_items;
use crate::input::Mistake;
use crate::problem::{Bounds, Color, Entry, Item, Lists, Problem};
use grid::Alphabet;
use grid::Grid;
pub use reader::GridReader;
pub use regions::{BoxSize, Regions};

/// The initial of each kind's items, and what it is called.
const HOUSES: [(char, &str); 4] = [('r', "row"), ('c', "column"), ('b', "box"), ('d', "diagonal")];

/// What the user says of every puzzle.
#[derive(Default)]
pub struct Rules {
    pub is_diagonal: bool,
    /// They take the place of any that a puzzle's text shows.
    pub regions: Option<Regions>,
}

impl Rules {
    pub fn side(&self) -> Option<usize> {
        self.regions.as_ref().map(Regions::side)
    }
}

pub struct Sudoku {
    grid: Grid,
    regions: Regions,
    is_diagonal: bool,
    /// For each house, a bit for each value that its clues have. The houses of a kind are numbered
    /// from that kind's place in [`HOUSES`] times the side.
    given: Vec<u32>,
    /// The first cell whose clue is also that of an earlier cell, and the house that they share.
    clash: Option<(usize, usize)>,
}

/// The problem of filling a sudoku's blank cells, and what its options mean.
pub struct Blanks {
    /// Its items have no names.
    pub problem: Problem,
    /// The cell and the value of each option.
    choices: Vec<(usize, usize)>,
}

impl Sudoku {
    pub fn new(
        mut grid: Grid,
        &Rules { is_diagonal, ref regions }: &Rules,
    ) -> Result<Self, Mistake> {
        let regions = regions.clone().or(grid.regions.take()).filter(|it| it.side() == grid.side);
        let regions = regions.ok_or_else(|| {
            Mistake::on(
                grid.line,
                format!(
                    "this grid is {0}x{0}, and the boxes or regions are for another size",
                    grid.side
                ),
            )
        })?;
        let mut given = vec![0; 3 * grid.side + if is_diagonal { 2 } else { 0 }];
        let mut sudoku = Self { grid, regions, is_diagonal, given: Vec::new(), clash: None };
        for (cell, clue) in sudoku.grid.clues.iter().enumerate() {
            let Some(clue) = clue else { continue };
            for house in sudoku.houses(cell) {
                if given[house] >> clue.value & 1 == 1 {
                    sudoku.clash.get_or_insert((cell, house));
                }
                given[house] |= 1 << clue.value;
            }
        }
        Ok(Self { given, ..sudoku })
    }

    fn houses(&self, cell: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let side = self.grid.side;
        let (row, column, block) = (cell / side, cell % side, usize::from(self.regions.0[cell]));
        let mut houses = [row, side + column, 2 * side + block, 0, 0];
        let mut count = 3;
        for (diagonal, is_on) in [row == column, row + column + 1 == side].into_iter().enumerate() {
            houses[count] = 3 * side + diagonal;
            count += usize::from(self.is_diagonal && is_on);
        }
        houses.into_iter().take(count)
    }

    /// The values that no clue in these houses has.
    fn free_values(&self, houses: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
        let all = (1u32 << self.grid.side) - 1;
        let mut free = houses.fold(all, |free, house| free & !self.given[house]);
        std::iter::from_fn(move || {
            let value = (free != 0).then(|| free.trailing_zeros() as usize)?;
            free &= free - 1;
            Some(value)
        })
    }

    /// The values that a cell with no clue may have.
    fn candidates(&self, cell: usize) -> impl Iterator<Item = usize> {
        let marks = self.grid.candidates.get(cell).copied().unwrap_or(u32::MAX);
        self.free_values(self.houses(cell)).filter(move |value| marks >> value & 1 == 1)
    }

    /// Refuses clues that clash, and names both.
    pub fn check_clues(&self) -> Result<(), Mistake> {
        let Grid { side, alphabet, ref clues, .. } = self.grid;
        let Some((cell, house, clue)) =
            self.clash.and_then(|(cell, house)| Some((cell, house, clues[cell]?)))
        else {
            return Ok(());
        };
        let is_rival = |&other: &usize| {
            clues[other].is_some_and(|it| it.value == clue.value)
                && self.houses(other).any(|it| it == house)
        };
        let place = |cell: usize| format!("row {}, column {}", cell / side + 1, cell % side + 1);
        let (here, there) = (place(cell), place((0..cell).find(is_rival).unwrap_or(cell)));
        let (symbol, house) = (alphabet.symbol(clue.value), HOUSES[house / side].1);
        Err(Mistake::on(
            clue.line,
            format!(
                "the {symbol} at {here} clashes with the {symbol} at {there}, in the same {house}"
            ),
        ))
    }

    /// An item for each blank cell, and for each value that a house lacks. `None` if clues clash.
    pub fn blanks(&self) -> Option<Blanks> {
        if self.clash.is_some() {
            return None;
        }
        let Grid { side, ref clues, .. } = self.grid;
        let cells = (0..clues.len()).filter(|&cell| clues[cell].is_none());
        let mut item_count = cells.clone().count();
        let mut house_items = vec![0; self.given.len() * side];
        for house in 0..self.given.len() {
            for value in self.free_values([house].into_iter()) {
                house_items[house * side + value] = item_count;
                item_count += 1;
            }
        }
        let mut problem = Problem {
            names: Lists::grouped(item_count, [].into_iter()),
            bounds: vec![Bounds::ONCE; item_count],
            options: Lists::with_capacity(item_count, 4 * item_count),
            ..Problem::default()
        };
        let mut choices = Vec::with_capacity(item_count);
        let entry = |item: usize| Entry { item: Item(item as u32), color: Color::NONE };
        for (cell_item, cell) in cells.enumerate() {
            let houses = self.houses(cell);
            for value in self.candidates(cell) {
                let items = houses.clone().map(|house| house_items[house * side + value]);
                problem.options.push([cell_item].into_iter().chain(items).map(entry));
                choices.push((cell, value));
            }
        }
        Some(Blanks { problem, choices })
    }

    /// The filled grid in one line, in its own symbols. `options` solve the problem of `blanks`.
    pub fn spell(&self, blanks: &Blanks, options: &[usize]) -> String {
        let Grid { alphabet, ref clues, .. } = self.grid;
        let mut values: Vec<_> = clues.iter().map(|clue| clue.map_or(0, |it| it.value)).collect();
        options.iter().map(|&it| blanks.choices[it]).for_each(|(cell, value)| values[cell] = value);
        let mut text = String::with_capacity(values.len() + 1);
        for (cell, value) in values.into_iter().enumerate() {
            text.extend((cell > 0 && alphabet == Alphabet::Decimal).then_some(' '));
            alphabet.spell(value, &mut text);
        }
        text
    }

    /// Writes the problem in Knuth's format. A cell's item starts with `p`, or with `g` if its value
    /// is given. A clue stays as the one option of its cell, so that a solution is the whole grid.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Grid { side, alphabet, ref clues, .. } = self.grid;
        let cell_item = |cell: usize| {
            let kind = if clues[cell].is_some() { 'g' } else { 'p' };
            format!("{kind}{}{}", digit(cell / side), digit(cell % side))
        };
        let house_item = |house: usize, value| {
            format!("{}{}{}", HOUSES[house / side].0, digit(house % side), alphabet.symbol(value))
        };
        let mut items: Vec<_> = (0..clues.len()).map(cell_item).collect();
        items.extend((0..self.given.len() * side).map(|at| house_item(at / side, at % side)));

        let diagonals = if self.is_diagonal { ", diagonals d" } else { "" };
        writeln!(
            out,
            "| Sudoku: cells p, given cells g, and values in rows r, columns c, boxes b{diagonals}"
        )?;
        write_items(out, &items, &[])?;
        for (cell, clue) in clues.iter().enumerate() {
            // A clue is among the given values of its own houses, so it is never free.
            let free = self.candidates(cell).filter(|_| clue.is_none());
            for value in free.chain(clue.map(|clue| clue.value)) {
                let houses: Vec<_> = self.houses(cell).map(|it| house_item(it, value)).collect();
                writeln!(out, "{} {}", cell_item(cell), houses.join(" "))?;
            }
        }
        Ok(())
    }
}

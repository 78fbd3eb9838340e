//! Sudoku: each cell has a value, and each row `r`, column `c` and box `b` has each value once.
//!
//! A cell's item starts with `p`, or with `g` if its value is given. A clue stays in the problem,
//! as the one option of its cell, so that a solution is the whole grid.

use std::io::{self, Write};

use super::grid::{self, Grid};
use super::write_items;
use crate::error::Result;
use crate::input::{Mistake, Text};
use crate::puzzle::cell::digit;

const HOUSES: [(char, &str); 3] = [('r', "row"), ('c', "column"), ('b', "box")];

pub struct Sudoku(Grid);

impl Sudoku {
    pub fn parse(text: &Text) -> Result<Self> {
        let sudoku = grid::parse(&String::from_utf8_lossy(&text.bytes)).map(Self);
        sudoku.and_then(Self::without_clashes).map_err(|mistake| mistake.in_file(&text.name))
    }

    /// A cell's row, column and box.
    fn houses(&self, cell: usize) -> [usize; 3] {
        let Grid { side, box_rows, .. } = self.0;
        let (row, column) = (cell / side, cell % side);
        [row, column, row - row % box_rows + column / (side / box_rows)]
    }

    /// The first other cell that is given `value` in a house of `cell`, and the kind of house.
    fn clashing_clue(&self, cell: usize, value: usize) -> Option<(usize, &str)> {
        let holds_value =
            |other: usize| self.0.clues[other].is_some_and(|clue| clue.value == value);
        let mut others =
            (0..self.0.clues.len()).filter(|&other| other != cell && holds_value(other));
        others.find_map(|other| {
            let shared =
                (0..3).find(|&kind| self.houses(cell)[kind] == self.houses(other)[kind])?;
            Some((other, HOUSES[shared].1))
        })
    }

    fn without_clashes(self) -> Result<Self, Mistake> {
        let place = |cell| {
            let [row, column, _] = self.houses(cell);
            format!("row {}, column {}", row + 1, column + 1)
        };
        for (cell, clue) in self.0.clues.iter().enumerate() {
            if let Some(clue) = clue
                && let Some((earlier, house)) = self.clashing_clue(cell, clue.value)
                && earlier < cell
            {
                let (symbol, here, there) =
                    (&self.0.symbols[clue.value], place(cell), place(earlier));
                let reason = format!(
                    "the {symbol} at {here} clashes with the {symbol} at {there}, in the same {house}"
                );
                return Err(Mistake::on(clue.line, reason));
            }
        }
        Ok(self)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Grid { side, ref symbols, ref clues, .. } = self.0;
        let cell_item = |cell: usize| {
            let kind = if clues[cell].is_some() { 'g' } else { 'p' };
            format!("{kind}{}{}", digit(cell / side), digit(cell % side))
        };
        let house_item = |kind: usize, house, value: usize| {
            format!("{}{}{}", HOUSES[kind].0, digit(house), symbols[value])
        };
        let mut items: Vec<_> = (0..clues.len()).map(cell_item).collect();
        for kind in 0..3 {
            items.extend((0..side * side).map(|at| house_item(kind, at / side, at % side)));
        }

        writeln!(
            out,
            "| Sudoku: cells p, given cells g, and values in rows r, columns c, boxes b"
        )?;
        write_items(out, &items, &[])?;
        for (cell, clue) in clues.iter().enumerate() {
            let values = clue.map_or(0..side, |clue| clue.value..clue.value + 1);
            for value in values.filter(|&value| self.clashing_clue(cell, value).is_none()) {
                let houses = [0, 1, 2].map(|kind| house_item(kind, self.houses(cell)[kind], value));
                writeln!(out, "{} {}", cell_item(cell), houses.join(" "))?;
            }
        }
        Ok(())
    }
}

//! The cells of a board, and the item names that carry them from `gen` to `draw`.
//!
//! A name is a cell's coordinates, either as one base-62 digit each (`2j`, `012`) or in decimal
//! with commas (`11,70`). Both kinds start with a decimal digit, which tells `012` from `ell`. On a
//! lattice other than squares a suffix tells that instead, and names the lattice.

use std::fmt;
use std::str::FromStr;

pub use super::lattice::Cell;
use super::lattice::Lattice;
use crate::input::number;

const DIGITS: &[u8; 62] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
/// The most that Knuth's programs take in a name.
pub const NAME_BYTES: usize = 8;
/// They take about this many items.
pub const MAX_CELLS: usize = 99_000;

/// The base-62 digit for a `value` below 62.
pub fn digit(value: usize) -> char {
    DIGITS[value].into()
}

pub fn digit_value(digit: u8) -> Option<usize> {
    DIGITS.iter().position(|&known| known == digit)
}

pub fn named(name: &[u8]) -> Option<(Lattice, Cell)> {
    let without_suffix =
        |lattice: Lattice| Some((lattice, name.strip_suffix(lattice.suffix().as_bytes())?));
    let (lattice, name) = Lattice::ALL.into_iter().rev().find_map(without_suffix)?;
    name.first().filter(|first| first.is_ascii_digit() || lattice != Lattice::Squares)?;
    let coordinates: Option<Vec<i32>> = if name.contains(&b',') {
        name.split(|&byte| byte == b',').map(number).collect()
    } else {
        name.iter().map(|&digit| Some(digit_value(digit)? as i32)).collect()
    };
    Some((lattice, in_space(&coordinates?, 0)?))
}

/// Two or three coordinates as three.
fn in_space(coordinates: &[i32], layer: i32) -> Option<Cell> {
    match *coordinates {
        [row, column] => Some([layer, row, column]),
        [layer, row, column] => Some([layer, row, column]),
        _ => None,
    }
}

/// A box of at most `MAX_CELLS` cells, with a corner at the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub lattice: Lattice,
    sides: [i32; 3],
}

impl Size {
    pub fn new(sides: [i32; 3]) -> Result<Self, String> {
        Self::on(Lattice::Squares, sides)
    }

    pub fn on(lattice: Lattice, sides: [i32; 3]) -> Result<Self, String> {
        let volume: i128 = sides.iter().map(|&side| i128::from(side)).product();
        if sides.iter().any(|&side| side < 1) || volume > MAX_CELLS as i128 {
            return Err(format!("a board spans from 1 to {MAX_CELLS} cells"));
        }
        let size = Self { lattice, sides };
        if size.name(sides.map(|side| side - 1)).len() > NAME_BYTES {
            return Err(format!("the cells of {size} need names of over {NAME_BYTES} bytes"));
        }
        Ok(size)
    }

    /// The least box that holds `cells`.
    pub fn around(lattice: Lattice, cells: impl IntoIterator<Item = Cell>) -> Result<Self, String> {
        let widen = |sides: Cell, cell: Cell| {
            [0, 1, 2].map(|axis| sides[axis].max(cell[axis].saturating_add(1)))
        };
        Self::on(lattice, cells.into_iter().fold([0; 3], widen))
    }

    pub fn sides(self) -> [i32; 3] {
        self.sides
    }

    pub fn cells(self) -> impl Iterator<Item = Cell> {
        let [layers, rows, columns] = self.sides;
        (0..layers * rows * columns)
            .map(move |index| [index / (rows * columns), index / columns % rows, index % columns])
    }

    pub fn name(self, cell: Cell) -> String {
        let (sides, cell) = (self.spoken(&self.sides), self.spoken(&cell));
        let is_told_apart = sides[0] <= 10 || self.lattice != Lattice::Squares;
        let name = if is_told_apart && sides.iter().all(|&side| side as usize <= DIGITS.len()) {
            cell.iter().map(|&coordinate| digit(coordinate as usize)).collect()
        } else {
            joined(cell, ",")
        };
        name + self.lattice.suffix()
    }

    /// A flat board leaves out the layer.
    fn spoken(self, coordinates: &[i32; 3]) -> &[i32] {
        &coordinates[usize::from(self.sides[0] == 1)..]
    }
}

fn joined(numbers: &[i32], separator: &str) -> String {
    numbers.iter().map(i32::to_string).collect::<Vec<_>>().join(separator)
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&joined(self.spoken(&self.sides), "x"))
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let sides: Option<Vec<i32>> =
            text.split(['x', 'X', '×', '*']).map(|side| number(side.trim().as_bytes())).collect();
        let sides = sides.and_then(|sides| in_space(&sides, 1));
        Self::new(sides.ok_or("a size is written like 6x10 or 3x4x5")?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_short_and_lead_back_to_their_cells() {
        for (size, last) in [("3x20", "2j"), ("3x3x3", "222"), ("20x3", "19,2"), ("2x63", "1,62")] {
            let size: Size = size.parse().unwrap();
            assert_eq!(size.name(size.cells().last().unwrap()), last);
            assert!(size.cells().all(|cell| named(size.name(cell).as_bytes()) == Some((Lattice::Squares, cell))));
        }
        assert_eq!(named(b"ell"), None);
    }

    #[test]
    fn refuses_sizes_that_are_malformed_empty_or_huge() {
        for size in ["6", "6x", "-1x-1", "1x2x3x4", "0x5", "2000000000x2000000000", "11x11x800"] {
            assert!(size.parse::<Size>().is_err(), "{size}");
        }
    }
}

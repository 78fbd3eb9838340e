//! Pieces that fill a board: an item for each cell, then one for each piece, and an option for
//! each place where a piece fits.

use std::collections::BTreeSet;
use std::io::{self, Write};

use foldhash::{HashMap, HashSet};

use super::piece::{Copies, Piece, Polycube};
use super::{bounded, write_items};
use crate::input::Mistake;
use crate::puzzle::cell::{self, Cell, NAME_BYTES, Size};

/// Bounds the cells tried over all placements, and so the time and the size of the output.
const MAX_TRIALS: usize = 50_000_000;

#[derive(Debug)]
pub struct Packing {
    board: Polycube,
    size: Size,
    pieces: Vec<(Piece, BTreeSet<Polycube>)>,
}

impl Packing {
    pub(super) fn new(board: Polycube, pieces: Vec<Piece>) -> Result<Self, Mistake> {
        let size = Size::around(board.cells().iter().copied()).map_err(Mistake::overall)?;
        let mut packing = Self { board, size, pieces: Vec::new() };
        let mut trials = 0;
        for piece in pieces {
            let mut orientations = piece.orientations();
            orientations.retain(|shape| {
                shape.cells().iter().all(|cell| (0..3).all(|axis| cell[axis] < size.sides()[axis]))
            });
            trials += orientations.len() as u64
                * piece.shape.cells().len() as u64
                * packing.board.cells().len() as u64;
            if trials > MAX_TRIALS as u64 {
                return Err(Mistake::overall(format!(
                    "too large: the placements would have over {MAX_TRIALS} cells in all"
                )));
            }
            packing.pieces.push((piece, orientations));
        }
        Ok(packing)
    }

    /// Says so if the pieces have too many or too few cells for the board.
    pub fn misfit(&self) -> Option<String> {
        let (mut least, mut most) = (0, 0);
        let board = self.board.cells().len() as u64;
        for (piece, _) in &self.pieces {
            let (lower, upper) = match piece.copies {
                Copies::Between(lower, upper) => (lower.into(), upper.into()),
                Copies::Any => (0, board),
            };
            least += lower * piece.shape.cells().len() as u64;
            most += upper * piece.shape.cells().len() as u64;
        }
        let (comparison, area) = match board {
            _ if board < least => ("need", least),
            _ if board > most => ("cover only", most),
            _ => return None,
        };
        Some(format!("the board has {board} cells and the pieces {comparison} {area}"))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let cells = self.board.cells();
        let mut primary: Vec<_> = cells.iter().map(|&cell| self.size.name(cell)).collect();
        let names: HashMap<Cell, String> = cells.iter().copied().zip(primary.clone()).collect();
        let mut secondary = Vec::new();
        let items = item_names(self.pieces.iter().map(|(piece, _)| piece.name.as_str()));

        writeln!(out, "| A packing of {}: an option is a piece and its cells", self.size)?;
        for ((piece, _), item) in self.pieces.iter().zip(&items) {
            // A secondary item stands for 0:1, since more of Knuth's programs take that than bounds.
            match piece.copies {
                Copies::Any => continue,
                Copies::Between(0, 1) => secondary.push(item.clone()),
                Copies::Between(lower, upper) => primary.push(bounded(item, lower, upper)),
            }
            if *item != piece.name {
                writeln!(out, "| {item} stands for {}", piece.name)?;
            }
        }
        write_items(out, &primary, &secondary)?;

        for ((piece, orientations), item) in self.pieces.iter().zip(&items) {
            let item = if piece.copies == Copies::Any { String::new() } else { format!("{item} ") };
            for shape in orientations {
                for covered in cells.iter().filter_map(|&cell| placed(shape, cell, &names)) {
                    writeln!(out, "{item}{}", covered.join(" "))?;
                }
            }
        }
        Ok(())
    }
}

/// The names of the cells that `shape` covers with its first cell on `anchor`, if it fits there.
fn placed<'a>(
    shape: &Polycube,
    anchor: Cell,
    names: &'a HashMap<Cell, String>,
) -> Option<Vec<&'a str>> {
    let first = shape.cells().first()?;
    let moved = |cell: &Cell| [0, 1, 2].map(|axis| cell[axis] - first[axis] + anchor[axis]);
    shape.cells().iter().map(|cell| names.get(&moved(cell)).map(String::as_str)).collect()
}

/// Distinct names that are short enough for Knuth's programs, and that no cell could have.
fn item_names<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    let is_usable = |name: &str| name.len() <= NAME_BYTES && cell::named(name.as_bytes()).is_none();
    let mut taken: HashSet<String> = names.clone().map(str::to_owned).collect();
    let item_name = |name: &str| {
        if is_usable(name) {
            return name.to_owned();
        }
        let prefix = if name.starts_with(|first: char| first.is_ascii_digit()) { "p" } else { "" };
        let mut item = cut(&format!("{prefix}{name}"), NAME_BYTES);
        let mut attempt = 1;
        while !taken.insert(item.clone()) {
            attempt += 1;
            let suffix = format!("~{attempt}");
            item = cut(&format!("{prefix}{name}"), NAME_BYTES - suffix.len()) + &suffix;
        }
        item
    };
    names.map(item_name).collect()
}

fn cut(name: &str, bytes: usize) -> String {
    let fitting = name.char_indices().take_while(|(at, next)| at + next.len_utf8() <= bytes);
    fitting.map(|(_, character)| character).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_cut_between_characters_and_kept_apart() {
        let names = ["staircase", "staircas", "staircases", "12", "7", "Straßenecke", "ééééé"];
        let items = ["stairc~2", "staircas", "stairc~3", "p12", "7", "Straßen", "éééé"];
        assert_eq!(item_names(names.into_iter()), items);
    }
}

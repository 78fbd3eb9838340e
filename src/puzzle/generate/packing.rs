//! Pieces that fill a board: an item for each cell, then one for each piece, and an option for
//! each place where a piece fits.
//!
//! On a loose board, each cell also has an option that leaves it vacant. A solution therefore names
//! every cell, and can be drawn without its problem.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use foldhash::{HashMap, HashSet};

use super::piece::{Copies, Piece, Polycube};
use super::{bounded, write_items};
use crate::input::{Mistake, escaped, number};
use crate::puzzle::cell::{self, Cell, NAME_BYTES, Size};

/// Bounds the cells tried over all placements, and so the time and the size of the output.
const MAX_TRIALS: usize = 50_000_000;

#[derive(Debug)]
pub struct Board {
    /// For each cell, the number of the piece that is drawn on it, if any. The least coordinate on
    /// each axis is 0.
    pub cells: BTreeMap<Cell, Option<usize>>,
    pub is_loose: bool,
    /// The line of its heading.
    pub line: usize,
}

#[derive(Debug)]
pub struct Packing {
    board: Board,
    size: Size,
    pieces: Vec<Piece>,
    /// The orientations of each piece that are no larger than the board.
    orientations: Vec<BTreeSet<Polycube>>,
    /// [`Board::cells`] again, for speed.
    holders: HashMap<Cell, Option<usize>>,
}

impl Packing {
    pub(super) fn new(board: Board, pieces: Vec<Piece>) -> Result<Self, Mistake> {
        let size = Size::around(board.cells.keys().copied()).map_err(Mistake::overall)?;
        let (mut orientations, mut trials) = (Vec::new(), 0);
        for piece in &pieces {
            let mut shapes = piece.orientations();
            shapes.retain(|shape| {
                shape.cells().iter().all(|cell| (0..3).all(|axis| cell[axis] < size.sides()[axis]))
            });
            trials += (shapes.len() * piece.shape.cells().len()) as u64 * board.cells.len() as u64;
            if trials > MAX_TRIALS as u64 {
                return Err(Mistake::overall(format!(
                    "too large: the placements would have over {MAX_TRIALS} cells in all"
                )));
            }
            orientations.push(shapes);
        }
        let holders = board.cells.iter().map(|(&cell, &holder)| (cell, holder)).collect();
        let packing = Self { board, size, pieces, orientations, holders };
        packing.check_drawn_pieces().map_err(Mistake::at(packing.board.line))?;
        Ok(packing)
    }

    /// The cells of each place where a piece fits. A piece that is drawn on the board has those
    /// cells to itself, and a copy of it lies either wholly on them or wholly off them.
    fn placements(&self, piece: usize) -> impl Iterator<Item = Vec<Cell>> {
        self.orientations[piece].iter().flat_map(move |shape| {
            let anchors = self.board.cells.iter();
            let anchors = anchors.filter(move |(_, holder)| holder.is_none_or(|it| it == piece));
            anchors.filter_map(|(anchor, holder)| {
                let first = shape.cells().first()?;
                let moved =
                    |cell: &Cell| [0, 1, 2].map(|axis| cell[axis] - first[axis] + anchor[axis]);
                let cells = shape.cells().iter().map(moved);
                cells
                    .map(|cell| (self.holders.get(&cell) == Some(holder)).then_some(cell))
                    .collect()
            })
        })
    }

    fn check_drawn_pieces(&self) -> Result<(), String> {
        let mut drawn: BTreeMap<usize, HashSet<Cell>> = BTreeMap::new();
        for (&cell, holder) in &self.board.cells {
            holder.map(|piece| drawn.entry(piece).or_default().insert(cell));
        }
        for (index, mut cells) in drawn {
            let piece = &self.pieces[index];
            let (name, area) = (escaped(piece.name.as_bytes()), piece.shape.cells().len());
            let (copies, spare) = (cells.len() / area, cells.len() % area);
            self.placements(index).flatten().for_each(|cell| _ = cells.remove(&cell));
            if spare > 0 || !cells.is_empty() {
                return Err(format!("what is drawn as `{name}` is no way for that piece to lie"));
            }
            if matches!(piece.copies, Copies::Between(_, most) if copies > most as usize) {
                return Err(format!(
                    "`{name}` is drawn on the board more often than it has copies"
                ));
            }
        }
        Ok(())
    }

    /// The pieces that have copies, with their numbers.
    fn used_pieces(&self) -> impl Iterator<Item = (usize, &Piece)> {
        self.pieces.iter().enumerate().filter(|(_, piece)| piece.copies != Copies::Between(0, 0))
    }

    /// What is probably not meant, although the problem can be written.
    pub fn warnings(&self) -> Vec<String> {
        let hint = "; a space in a drawing is a gap";
        let is_board_spaced = is_spaced_out(self.board.cells.keys());
        let mut warnings = Vec::new();
        for (number, piece) in self.used_pieces() {
            let name = escaped(piece.name.as_bytes());
            if self.placements(number).next().is_none() {
                let hint = if is_board_spaced { hint } else { "" };
                warnings.push(format!("the piece `{name}` fits nowhere on the board{hint}"));
            }
            if is_spaced_out(piece.shape.cells().iter()) {
                warnings.push(format!("the piece `{name}` is in several parts{hint}"));
            }
        }
        if is_board_spaced && warnings.is_empty() {
            warnings.push(format!("the board is in several parts{hint}"));
        }
        warnings.extend(self.misfit());
        warnings
    }

    /// Says so if the pieces have too many or too few cells for the board.
    fn misfit(&self) -> Option<String> {
        let (mut least, mut most) = (0, 0);
        let board = self.board.cells.len() as u64;
        for piece in &self.pieces {
            let (lower, upper) = match piece.copies {
                Copies::Between(lower, upper) => (lower.into(), upper.into()),
                Copies::Any => (0, board),
            };
            least += lower * piece.shape.cells().len() as u64;
            most += upper * piece.shape.cells().len() as u64;
        }
        let pieces = match board {
            _ if board < least => format!("need {least}"),
            _ if board > most && !self.board.is_loose => {
                format!("cover only {most}; `loose` after `board` lets cells stay empty")
            }
            _ => return None,
        };
        Some(format!(
            "there is no solution, since the board has {board} cells and the pieces {pieces}"
        ))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let cells = self.board.cells.keys().copied();
        let mut primary: Vec<_> = cells.clone().map(|cell| self.size.name(cell)).collect();
        let names: HashMap<Cell, String> = cells.zip(primary.clone()).collect();
        let mut secondary = Vec::new();
        let items = item_names(self.pieces.iter().map(|piece| piece.name.as_str()));

        writeln!(out, "| A packing of {}: an option is a piece and its cells", self.size)?;
        for (index, piece) in self.used_pieces() {
            let item = &items[index];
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
        let free =
            self.board.cells.iter().filter(|(_, holder)| self.board.is_loose && holder.is_none());
        let vacancies =
            free.enumerate().map(|(index, (cell, _))| (format!(".{index}"), &names[cell]));
        if self.board.is_loose {
            writeln!(out, "| An option with an item such as .0 leaves its cell empty")?;
        }
        secondary.extend(vacancies.clone().map(|(item, _)| item));
        write_items(out, &primary, &secondary)?;

        for (index, piece) in self.used_pieces() {
            let item = (piece.copies != Copies::Any).then_some(items[index].as_str());
            for cells in self.placements(index) {
                let words = item.into_iter().chain(cells.iter().map(|cell| names[cell].as_str()));
                writeln!(out, "{}", Vec::from_iter(words).join(" "))?;
            }
        }
        vacancies.into_iter().try_for_each(|(item, cell)| writeln!(out, "{item} {cell}"))
    }
}

/// Whether an item marks the option that leaves a cell of a loose board vacant.
pub fn is_vacancy(item: &str) -> bool {
    item.strip_prefix('.').is_some_and(|index| number::<u32>(index.as_bytes()).is_some())
}

/// Distinct names that are short enough for Knuth's programs, and that no cell or vacancy could have.
fn item_names<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    let is_usable = |name: &str| {
        name.len() <= NAME_BYTES && cell::named(name.as_bytes()).is_none() && !is_vacancy(name)
    };
    let mut taken: HashSet<String> = names.clone().map(str::to_owned).collect();
    let item_name = |name: &str| {
        if is_usable(name) {
            return name.to_owned();
        }
        let prefix = if name.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            "p"
        } else {
            ""
        };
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

/// Whether every other column of a drawing is empty.
fn is_spaced_out<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> bool {
    let mut columns = cells.map(|&[.., column]| column);
    columns.clone().all(|column| column % 2 == 0) && columns.any(|column| column > 0)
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

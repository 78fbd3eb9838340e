//! Pieces that fill a board: an item for each cell, then one for each piece, and an option for
//! each place where a piece fits.
//!
//! A cell that may stay empty also has an option that leaves it vacant. A solution therefore names
//! every cell, and can be drawn without its problem.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use foldhash::{HashMap, HashSet};

use super::piece::{Copies, Paint, Piece, Shape};
use super::{bounded, write_items};
use crate::input::{Mistake, escaped, number};
use crate::puzzle::cell::{self, Cell, NAME_BYTES, Size};
use crate::puzzle::lattice::Lattice;

/// Bounds the cells tried over all placements, and so the time and the size of the output.
const MAX_TRIALS: usize = 50_000_000;

pub const MAX_PIECES: usize = 1000;

#[derive(Debug, Default)]
pub struct Board {
    pub lattice: Lattice,
    /// In the normal place of the lattice.
    pub cells: BTreeMap<Cell, Spot>,
    /// The letters that are drawn on it, each with the pieces that it may stand for.
    pub letters: Vec<(String, Vec<usize>)>,
    /// The colours of a piece that may lie on those of the board. No colour goes with any.
    pub matching_paints: BTreeSet<[Paint; 2]>,
    pub max_vacancies: Option<u32>,
    /// The line of its heading.
    pub line: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Spot {
    pub letter: Option<usize>,
    pub may_be_vacant: bool,
    pub paint: Paint,
}

#[derive(Debug)]
pub struct Packing {
    board: Board,
    size: Size,
    pieces: Vec<Piece>,
    /// The orientations of each piece that are no larger than the board.
    orientations: Vec<BTreeSet<Shape>>,
    /// [`Board::cells`] again, for speed.
    spots: HashMap<Cell, Spot>,
    /// What its reader has to say.
    pub(super) remark: Option<String>,
}

impl Packing {
    pub(super) fn new(board: Board, pieces: Vec<Piece>) -> Result<Self, Mistake> {
        let size =
            Size::around(board.lattice, board.cells.keys().copied()).map_err(Mistake::overall)?;
        let (mut orientations, mut trials) = (Vec::new(), 0);
        for piece in &pieces {
            let mut shapes = piece.shape.orientations(piece.freedom);
            shapes.retain(|shape| {
                shape.cells().all(|cell| (0..3).all(|axis| cell[axis] < size.sides()[axis]))
            });
            trials += (shapes.len() * piece.shape.cells().len()) as u64 * board.cells.len() as u64;
            if trials > MAX_TRIALS as u64 {
                return Err(Mistake::overall(format!(
                    "too large: the placements would have over {MAX_TRIALS} cells in all"
                )));
            }
            orientations.push(shapes);
        }
        let spots = board.cells.iter().map(|(&cell, &spot)| (cell, spot)).collect();
        let packing = Self { board, size, pieces, orientations, spots, remark: None };
        packing.check_drawn_pieces().map_err(Mistake::at(packing.board.line))?;
        Ok(packing)
    }

    /// The cells of each place where a piece fits. A piece that is drawn on the board has those
    /// cells to itself, and a copy of it lies either wholly on them or wholly off them.
    fn placements(&self, piece: usize) -> impl Iterator<Item = Vec<Cell>> {
        let Board { lattice, cells, letters, matching_paints, .. } = &self.board;
        self.orientations[piece].iter().flat_map(move |shape| {
            let anchors = cells.iter().filter(move |(_, spot)| {
                spot.letter.is_none_or(|it| letters[it].1.contains(&piece))
            });
            anchors.filter_map(|(anchor, &Spot { letter, .. })| {
                let first = shape
                    .cells()
                    .next()
                    .filter(|first| (anchor[2] - first[2]) % lattice.period() == 0)?;
                let place = |&(cell, paint): &(Cell, Paint)| {
                    let cell = [0, 1, 2].map(|axis| cell[axis] - first[axis] + anchor[axis]);
                    let spot = self.spots.get(&cell).filter(|spot| spot.letter == letter)?;
                    let paints = [paint, spot.paint];
                    (paints.contains(&0) || matching_paints.contains(&paints)).then_some(cell)
                };
                shape.painted().iter().map(place).collect()
            })
        })
    }

    fn check_drawn_pieces(&self) -> Result<(), String> {
        let mut areas = vec![0; self.board.letters.len()];
        self.spots.values().filter_map(|spot| spot.letter).for_each(|letter| areas[letter] += 1);
        let drawn =
            BTreeSet::from_iter(self.board.letters.iter().flat_map(|(_, pieces)| pieces).copied());
        let covered = HashSet::from_iter(
            drawn.into_iter().flat_map(|piece| self.placements(piece)).flatten(),
        );
        let mut wrong = self
            .board
            .cells
            .iter()
            .filter(|(cell, _)| !covered.contains(*cell))
            .find_map(|it| it.1.letter);
        for (letter, ((name, pieces), area)) in self.board.letters.iter().zip(areas).enumerate() {
            let &[piece] = &pieces[..] else { continue };
            let Piece { shape, copies, .. } = &self.pieces[piece];
            if area % shape.cells().len() > 0 {
                wrong.get_or_insert(letter);
            } else if matches!(*copies, Copies::Between(_, most) if area / shape.cells().len() > most as usize)
                && wrong.is_none()
            {
                let name = escaped(name.as_bytes());
                return Err(format!(
                    "`{name}` is drawn on the board more often than it has copies"
                ));
            }
        }
        wrong.map_or(Ok(()), |letter| {
            let name = escaped(self.board.letters[letter].0.as_bytes());
            Err(format!("what is drawn as `{name}` is no way for that piece to lie"))
        })
    }

    /// The pieces that have copies, with their numbers.
    fn used_pieces(&self) -> impl Iterator<Item = (usize, &Piece)> {
        self.pieces.iter().enumerate().filter(|(_, piece)| piece.copies != Copies::Between(0, 0))
    }

    /// What is probably not meant, although the problem can be written.
    pub fn warnings(&self) -> Vec<String> {
        let hint = "; a space in a drawing is a gap";
        let is_board_spaced = self.is_spaced_out(self.board.cells.keys().copied());
        let mut warnings = Vec::new();
        for (number, piece) in self.used_pieces() {
            let name = escaped(piece.name.as_bytes());
            if self.placements(number).next().is_none() {
                let hint = if is_board_spaced { hint } else { "" };
                warnings.push(format!("the piece `{name}` fits nowhere on the board{hint}"));
            }
            if self.is_spaced_out(piece.shape.cells()) {
                warnings.push(format!("the piece `{name}` is in several parts{hint}"));
            }
        }
        if is_board_spaced && warnings.is_empty() {
            warnings.push(format!("the board is in several parts{hint}"));
        }
        warnings.extend(self.misfit().into_iter().chain(self.remark.clone()));
        warnings
    }

    /// Whether every other column of a drawing of squares is empty.
    fn is_spaced_out(&self, cells: impl Iterator<Item = Cell> + Clone) -> bool {
        let mut columns = cells.map(|[.., column]| column);
        self.board.lattice == Lattice::Squares
            && columns.clone().all(|column| column % 2 == 0)
            && columns.any(|column| column > 0)
    }

    fn vacancies(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.board.cells.iter().filter(|(_, spot)| spot.may_be_vacant).map(|(cell, _)| cell)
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
            _ if board - self.vacancies().count() as u64 > most => {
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

        let board = match self.board.lattice {
            Lattice::Squares => self.size.to_string(),
            lattice => format!("{} {}", names.len(), lattice.name()),
        };
        writeln!(out, "| A packing of {board}: an option is a piece and its cells")?;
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
        // Where their number is limited, the vacancies share one item.
        let limit = self.board.max_vacancies;
        let vacancies = self.vacancies().filter(|_| limit != Some(0)).enumerate();
        let vacancies = vacancies
            .map(|(index, cell)| (format!(".{}", limit.map_or(index, |_| 0)), &names[cell]));
        if vacancies.clone().next().is_some() {
            writeln!(out, "| An option with an item such as .0 leaves its cell empty")?;
            match limit {
                Some(limit) => primary.push(bounded(".0", 0, limit)),
                None => secondary.extend(vacancies.clone().map(|(item, _)| item)),
            }
        }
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

/// Whether an item marks the option that leaves a cell vacant.
pub fn is_vacancy(item: &str) -> bool {
    item.strip_prefix('.').is_some_and(|index| number::<u32>(index.as_bytes()).is_some())
}

/// Distinct names that are short enough for Knuth's programs, and that no cell or vacancy could have.
pub(super) fn item_names<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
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

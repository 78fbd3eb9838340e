//! A board, from its heading or its drawing.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::packing::{Board, Spot, item_names};
use super::picture::Picture;
use super::piece::{Copies, Piece};
use super::section::{Glyph, OPTIONAL, Section, glyphs, is_initial, is_plain};
use crate::input::{Mistake, escaped, number};
use crate::puzzle::cell::{Cell, Size};
use crate::puzzle::lattice::Lattice;

/// A board whose letters have yet to be matched with pieces.
pub struct Sketch<'a> {
    lattice: Lattice,
    line: usize,
    is_loose: bool,
    glyphs: Vec<Glyph>,
    /// Only a picture has one, though it may be empty.
    legend: Option<HashMap<char, &'a str>>,
}

impl<'a> Sketch<'a> {
    pub fn new(section: &Section<'a>, lattice: Lattice) -> Result<Self, Mistake> {
        let (loose, size): (Vec<&str>, Vec<_>) =
            section.words.iter().partition(|word| word.eq_ignore_ascii_case("loose"));
        let (mut glyphs, legend) = match Picture::read(&section.rows, lattice) {
            Some(Picture { rows, legend }) => (glyphs(&rows, lattice)?, Some(legend)),
            None => (glyphs(&section.rows, lattice)?, None),
        };
        let line = section.line;
        let mut sketch =
            Self { lattice, line, is_loose: !loose.is_empty(), glyphs: Vec::new(), legend };
        if let Some(stray) =
            glyphs.iter().find(|it| !size.is_empty() && !is_plain(it.character, lattice))
        {
            return Err(stray.refusal(lattice, "the name of one piece"));
        } else if size.is_empty() == glyphs.is_empty() {
            return Err(Mistake::on(
                line,
                "a board has either a size, as in `board 6x10`, or a drawing below it",
            ));
        } else if !size.is_empty() {
            let cells = full(&size, lattice).map_err(Mistake::at(line))?;
            glyphs = cells.into_iter().map(|cell| Glyph { cell, character: '#', line }).collect();
        } else if sketch.legend.is_none() {
            check_pointing(&glyphs, lattice, line)?;
        }
        sketch.glyphs = glyphs;
        Ok(sketch)
    }

    /// Squares may stand in any of three planes.
    pub fn is_flat(&self) -> bool {
        let axes = if self.lattice == Lattice::Squares { 0..3 } else { 0..1 };
        axes.into_iter()
            .any(|axis| self.glyphs.iter().all(|it| it.cell[axis] == self.glyphs[0].cell[axis]))
    }

    pub fn board(&self, pieces: &[Piece]) -> Result<Board, Mistake> {
        let items = item_names(pieces.iter().map(|piece| piece.name.as_str()));
        let has_hashes = self.glyphs.iter().any(|glyph| glyph.character == '#');
        let (mut letters, mut numbers, mut cells) = (Vec::new(), HashMap::default(), Vec::new());
        for glyph @ &Glyph { cell, character, .. } in &self.glyphs {
            if let Entry::Vacant(number) = numbers.entry(character) {
                let letter = self.letter(glyph, pieces, &items, has_hashes)?;
                letters.extend(letter.clone().filter(|letter| !letters.contains(letter)));
                number.insert(letters.iter().position(|known| Some(known) == letter.as_ref()));
            }
            let letter = numbers[&character];
            let may_be_vacant = letter.is_none() && (self.is_loose || character == OPTIONAL);
            cells.push((cell, Spot { letter, may_be_vacant, paint: 0 }));
        }
        self.lattice.normalize(&mut cells);
        Ok(Board {
            lattice: self.lattice,
            cells: cells.into_iter().collect(),
            letters,
            line: self.line,
            ..Board::default()
        })
    }

    /// What to call the cells that have this glyph, and the pieces that may lie there. `None` if any may.
    fn letter(
        &self,
        glyph: &Glyph,
        pieces: &[Piece],
        items: &[String],
        has_hashes: bool,
    ) -> Result<Option<(String, Vec<usize>)>, Mistake> {
        let (letter, all) = (glyph.character, 0..pieces.len());
        let named = all.clone().find(|&it| pieces[it].name.chars().eq([letter]));
        // An `X` is an ordinary cell, unless it names a piece and the board has something else for those.
        let is_x = ['x', 'X'].contains(&letter)
            && (self.legend.is_some() || has_hashes && named.is_some());
        if is_plain(letter, self.lattice) && !is_x || letter == OPTIONAL && named.is_none() {
            return Ok(None);
        }
        let mut alike = all.clone().filter(|&it| is_initial(letter, &pieces[it].name));
        let piece = named.or(alike.next().filter(|_| alike.next().is_none()));
        let refusal = || glyph.refusal(self.lattice, "the name of one piece");
        let Some(legend) = &self.legend else {
            return piece
                .map(|piece| Some((pieces[piece].name.clone(), vec![piece])))
                .ok_or_else(refusal);
        };
        let meant = match legend.get(&letter) {
            Some(name) => Vec::from_iter(all.filter(|&it| escaped(items[it].as_bytes()) == *name)),
            None if named
                .is_some_and(|it| matches!(pieces[it].copies, Copies::Between(1.., _))) =>
            {
                Vec::from_iter(named)
            }
            // A solution does not name the pieces of which there may be any number.
            None => {
                all.filter(|&it| pieces[it].copies == Copies::Any || Some(it) == piece).collect()
            }
        };
        match meant[..] {
            [] if is_x => Ok(None),
            [] => Err(refusal()),
            _ => Ok(Some((letter.into(), meant))),
        }
    }
}

/// Without a `^` or a `v`, a drawing of triangles could be read in two ways.
pub fn check_pointing(glyphs: &[Glyph], lattice: Lattice, line: usize) -> Result<(), Mistake> {
    let is_clear =
        lattice != Lattice::Triangles || glyphs.iter().any(|glyph| glyph.pointing().is_some());
    is_clear
        .then_some(())
        .ok_or(Mistake::on(line, "draw triangles as `^` and `v`, to show which way they point"))
}

/// The cells of a board that its heading describes.
fn full(words: &[&str], lattice: Lattice) -> Result<Vec<Cell>, String> {
    let is_pyramid = words[0].eq_ignore_ascii_case("pyramid");
    if !is_pyramid && !words[0].eq_ignore_ascii_case("tetrahedron") {
        let [layers, rows, columns] = words.join(" ").parse::<Size>()?.sides();
        return Ok(Size::on(lattice, [layers, rows, columns * lattice.period()])?
            .cells()
            .collect());
    }
    let side = number(words[1..].concat().as_bytes())
        .filter(|_| lattice == Lattice::Balls && words.len() == 2);
    let side = side.ok_or("a pile needs `grid balls`, and its side, as in `board pyramid 4`")?;
    // A tetrahedron stands on an edge, and each layer has a row less and a column more.
    let is_inside = |&[layer, row, column]: &Cell| {
        row + layer < side
            && if is_pyramid { column + layer < side } else { column + layer >= side - 1 }
    };
    Ok(Size::on(lattice, [side; 3])?.cells().filter(is_inside).collect())
}

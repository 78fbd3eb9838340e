//! Cuts the text of a packing into headings, and the drawings below them.

use super::packing::MAX_PIECES;
use crate::input::{Mistake, escaped};
use crate::puzzle::cell::{Cell, MAX_CELLS};
use crate::puzzle::lattice::Lattice;

pub const CELLS: [char; 6] = ['#', '*', 'x', 'X', '█', '■'];
/// A cell that may stay empty.
pub const OPTIONAL: char = '+';
/// Triangles that point up, and down.
const TRIANGLES: [[char; 3]; 2] = [['^', '▲', '△'], ['v', '▼', '▽']];
const GAPS: [char; 3] = ['.', ' ', '·'];
const TAB_WIDTH: i32 = 8;
/// All drawings together may have this many cells, and take this many bytes.
const MAX_DRAWN_CELLS: usize = 2 * MAX_CELLS;
const MAX_DRAWN_BYTES: usize = 50_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Grid,
    Board,
    Piece,
    Pieces,
}

pub struct Section<'a> {
    pub line: usize,
    pub kind: Kind,
    /// The heading's words, after the first.
    pub words: Vec<&'a str>,
    /// With their lines, and without comments.
    pub rows: Vec<(usize, &'a str)>,
}

/// Anything in a drawing that is not a gap.
pub struct Glyph {
    pub cell: Cell,
    pub character: char,
    pub line: usize,
}

pub fn sections(text: &str) -> Result<Vec<Section<'_>>, Mistake> {
    // Nothing is drawn before the first heading, so there a `#` is no cell.
    let is_preamble = |line: &str| {
        line.trim().is_empty() || line.trim().starts_with('#') && line.contains(char::is_alphabetic)
    };
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !is_comment(line));
    let (mut sections, mut cells, mut bytes) = (Vec::<Section>::new(), 0, 0);
    for (line, content) in lines.skip_while(|(_, line)| is_preamble(line)) {
        let refuse = |reason: String| Err(Mistake::on(line, reason));
        bytes += content.len() + size_of::<(usize, &str)>();
        if bytes > MAX_DRAWN_BYTES {
            return refuse(format!("the drawings take over {MAX_DRAWN_BYTES} bytes"));
        } else if let Some((kind, words)) = heading(content) {
            sections.push(Section { line, kind, words, rows: Vec::new() });
        } else if let Some(section) = sections.last_mut() {
            let row = uncommented(content).trim_end();
            cells += row.chars().filter(|&character| !is_gap(character)).count();
            section.rows.push((line, row));
        } else {
            return refuse("expected `board` or `piece`; comments start with `|`".into());
        }
        if sections.len() > MAX_PIECES + 2 {
            return refuse(format!("there are over {MAX_PIECES} pieces"));
        } else if cells > MAX_DRAWN_CELLS {
            return refuse(format!("the drawings have over {MAX_DRAWN_CELLS} cells"));
        }
    }
    Ok(sections)
}

fn is_gap(character: char) -> bool {
    character == '\t' || GAPS.contains(&character)
}

fn uncommented(line: &str) -> &str {
    let before_bar = line.split_once('|').map_or(line, |(before, _)| before);
    before_bar.split_once("//").map_or(before_bar, |(before, _)| before)
}

/// A `#` is also a cell, so it begins a comment only before a space and a word in lower case.
fn is_comment(line: &str) -> bool {
    let has_word = |text: &str| {
        let mut words = text.split(|mark: char| !mark.is_lowercase() || mark == 'x');
        words.any(|word| word.chars().skip(1).any(|mark| !word.starts_with(mark)))
    };
    let line = line.trim_start();
    ["|", "//", "```"].iter().any(|mark| line.starts_with(mark))
        || line.strip_prefix("# ").is_some_and(|rest| has_word(uncommented(rest)))
}

/// What the line heads, and its other words up to any comment.
fn heading(line: &str) -> Option<(Kind, Vec<&str>)> {
    let (first, rest) = first_word(line)?;
    let kinds = [
        ("grid", Kind::Grid),
        ("board", Kind::Board),
        ("piece", Kind::Piece),
        ("pieces", Kind::Pieces),
    ];
    let (_, kind) = kinds.into_iter().find(|(word, _)| first.eq_ignore_ascii_case(word))?;
    // A piece's name may begin like a comment.
    let (name, rest) = first_word(rest).filter(|_| kind == Kind::Piece).unwrap_or(("", rest));
    let rest = rest.split(['|', '#', '/', ';', '%']).next().unwrap_or(rest);
    let words = rest.split_whitespace().take_while(|word| *word != "--");
    let words = [name].into_iter().chain(words.map(|word| word.trim_end_matches([':', ','])));
    Some((kind, words.filter(|word| !word.is_empty()).collect()))
}

/// The first word without a colon after it, and the text that follows.
fn first_word(text: &str) -> Option<(&str, &str)> {
    let word = text.split_whitespace().next()?;
    Some((word.trim_end_matches(':'), &text.trim_start()[word.len()..]))
}

/// The glyphs of a drawing, on their cells of the lattice. A blank row starts the next layer.
pub fn glyphs(rows: &[(usize, impl AsRef<str>)], lattice: Lattice) -> Result<Vec<Glyph>, Mistake> {
    let mut glyphs = written_glyphs(rows)?;
    let parity = |glyph: &Glyph| (glyph.cell[1] + glyph.cell[2]) % 2;
    let shift = match lattice {
        Lattice::Hexagons => glyphs.first().map(parity),
        Lattice::Triangles => {
            glyphs.iter().find_map(|glyph| Some(parity(glyph) ^ glyph.pointing()?))
        }
        Lattice::Squares | Lattice::Balls => None,
    };
    for glyph in &mut glyphs {
        let [layer, row, column] = glyph.cell;
        let between =
            "this is between two hexagons: put a space between marks, and shift each row by one";
        glyph.cell = lattice
            .cell_at([layer, row, column + shift.unwrap_or(0)])
            .ok_or(Mistake::on(glyph.line, between))?;
        if lattice == Lattice::Triangles
            && glyph.pointing().is_some_and(|it| it != glyph.cell[2] % 2)
        {
            return Err(Mistake::on(
                glyph.line,
                "`^` and `v` must take turns, along each row and down each column",
            ));
        }
    }
    Ok(glyphs)
}

/// Each has its place in the text for a cell.
fn written_glyphs(rows: &[(usize, impl AsRef<str>)]) -> Result<Vec<Glyph>, Mistake> {
    // Tabs between glyphs come from a spreadsheet, and separate its cells. Others only indent.
    let is_table = rows.iter().any(|(_, row)| row.as_ref().trim_start().contains('\t'));
    let (mut glyphs, mut layer, mut row) = (Vec::new(), 0, 0);
    for (line, content) in rows.iter().map(|(line, content)| (*line, content.as_ref())) {
        let mut column = 0;
        for character in content.chars() {
            if !is_gap(character) {
                glyphs.push(Glyph { cell: [layer, row, column], character, line });
            }
            column += match (character, is_table) {
                ('\t', true) => 1,
                ('\t', false) => TAB_WIDTH - column % TAB_WIDTH,
                _ => i32::from(!is_table),
            };
            if column > MAX_DRAWN_CELLS as i32 {
                return Err(Mistake::on(
                    line,
                    format!("this row is over {MAX_DRAWN_CELLS} cells long"),
                ));
            }
        }
        (layer, row) =
            if content.is_empty() { (layer + i32::from(row > 0), 0) } else { (layer, row + 1) };
    }
    if let Some(pair) = glyphs.windows(2).find(|pair| pair[0].cell == pair[1].cell) {
        return Err(Mistake::on(pair[0].line, "tabs separate these cells, and one has two marks"));
    }
    Ok(glyphs)
}

/// Whether it is just a cell, and names no piece.
pub fn is_plain(character: char, lattice: Lattice) -> bool {
    CELLS.contains(&character)
        || lattice == Lattice::Triangles && TRIANGLES.as_flattened().contains(&character)
}

impl Glyph {
    /// 0 for a triangle that points up, and 1 for one that points down.
    pub fn pointing(&self) -> Option<i32> {
        TRIANGLES.iter().position(|marks| marks.contains(&self.character)).map(|it| it as i32)
    }

    pub fn refusal(&self, lattice: Lattice, other_cells: &str) -> Mistake {
        let glyph = quoted(&self.character.to_string());
        let cell = if lattice == Lattice::Triangles { "`^`, `v`" } else { "`#`" };
        let reason = format!(
            "{glyph} in a drawing: a cell is {cell} or {other_cells}, a gap is `.`, and a heading \
             starts with `grid`, `board` or `piece`"
        );
        Mistake::on(self.line, reason)
    }
}

pub fn is_initial(letter: char, name: &str) -> bool {
    name.chars().next().is_some_and(|initial| initial.to_lowercase().eq(letter.to_lowercase()))
}

pub fn quoted(text: &str) -> String {
    format!("`{}`", escaped(text.as_bytes()))
}

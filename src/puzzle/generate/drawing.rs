//! The text of a packing: perhaps a `grid`, and then a `board` and its pieces.

use std::fmt::Display;

use foldhash::HashSet;

use super::board::{Sketch, check_pointing};
use super::burrtools;
use super::packing::{MAX_PIECES, Packing};
use super::piece::{Copies, Freedom, Piece, Shape, polyforms};
use super::presets::PENTOMINOES;
use super::section::{Glyph, Kind, Section, glyphs, is_initial, is_plain, quoted, sections};
use crate::error::{Error, Result};
use crate::input::{Mistake, Text, made_plain, number};
use crate::puzzle::cell::MAX_CELLS;
use crate::puzzle::lattice::Lattice;

const MAX_NAME_BYTES: usize = 100;

impl Packing {
    /// Reads drawings, or a file of BurrTools. `problem` picks one of that file's, from 1.
    pub fn parse(text: &Text, problem: Option<usize>) -> Result<Self> {
        let packing = if text.bytes.trim_ascii_start().starts_with(b"<") {
            burrtools::parse(&String::from_utf8_lossy(&text.bytes), problem)
        } else if problem.is_some_and(|number| number > 1) {
            return Err(Error::Usage(
                "--problem is for files of BurrTools; drawings hold one problem".into(),
            ));
        } else {
            let plain = made_plain(&text.bytes);
            let written = String::from_utf8_lossy(plain.as_ref().unwrap_or(&text.bytes));
            // An editor may have made one character of three gaps.
            if written.contains('…') {
                parse(&written.replace('…', "..."))
            } else {
                parse(&written)
            }
        };
        packing.map_err(|mistake| mistake.in_file(&text.name))
    }

    /// One of the presets on a full board, whose size is written as in `6x10`.
    pub fn preset(pieces: &str, board: impl Display) -> Result<Self> {
        parse(&format!("board {board}/{pieces}").replace('/', "\n"))
            .map_err(|mistake| Error::Usage(mistake.reason))
    }
}

fn parse(text: &str) -> Result<Packing, Mistake> {
    let sections = sections(text)?;
    let only = |kind: Kind, noun: &str| {
        let mut found = sections.iter().filter(|section| section.kind == kind);
        let first = found.next();
        found.next().map_or(Ok(first), |second| {
            Err(Mistake::on(second.line, format!("there is a {noun} already")))
        })
    };
    let lattice = only(Kind::Grid, "grid")?.map_or(Ok(Lattice::Squares), lattice)?;
    let board = only(Kind::Board, "board")?
        .ok_or(Mistake::overall("there is no line that starts with `board`"))?;
    let sketch = Sketch::new(board, lattice)?;

    let own_names =
        sections.iter().filter(|it| it.kind == Kind::Piece).filter_map(|it| it.words.first());
    let (mut pieces, mut taken) =
        (Vec::<Piece>::new(), HashSet::from_iter(own_names.map(|&name| name.to_owned())));
    for section in &sections {
        let mistake = |reason: String| Err(Mistake::on(section.line, reason));
        if section.kind == Kind::Pieces {
            pieces.extend(whole_set(section, lattice, sketch.is_flat(), &mut taken)?);
        } else if section.kind == Kind::Piece {
            let piece = piece(section, lattice)?;
            if pieces.iter().any(|earlier| earlier.name == piece.name) {
                return mistake(format!("there is a piece {} already", quoted(&piece.name)));
            }
            pieces.push(piece);
        }
        if pieces.len() > MAX_PIECES {
            return mistake(format!("there are over {MAX_PIECES} pieces"));
        }
    }
    let board = sketch.board(&pieces)?;
    if pieces.is_empty() {
        return Err(Mistake::overall("there is no line that starts with `piece`"));
    }
    Packing::new(board, pieces)
}

fn lattice(section: &Section) -> Result<Lattice, Mistake> {
    has_no_drawing(section)?;
    let word = section
        .words
        .join(" ")
        .to_lowercase()
        .replace("cubes", "squares")
        .replace("spheres", "balls");
    let lattice = Lattice::ALL.into_iter().find(|lattice| lattice.name() == word);
    lattice.ok_or(Mistake::on(
        section.line,
        "a grid is of `squares`, `hexagons`, `triangles` or `balls`",
    ))
}

fn has_no_drawing(section: &Section) -> Result<(), Mistake> {
    let row = section.rows.iter().find(|(_, row)| !row.is_empty());
    row.map_or(Ok(()), |&(line, _)| {
        Err(Mistake::on(line, "expected `board` or `piece`; comments start with `|`"))
    })
}

fn piece(section: &Section, lattice: Lattice) -> Result<Piece, Mistake> {
    let mistake = |reason| Err(Mistake::on(section.line, reason));
    let [name, ref words @ ..] = section.words[..] else {
        return mistake("the piece needs a name, as in `piece L`".into());
    };
    if name.len() > MAX_NAME_BYTES || name.contains(|c: char| c.is_control() || ":|".contains(c)) {
        return mistake(format!(
            "{} cannot be a name: it must be of at most {MAX_NAME_BYTES} printable bytes, \
             without `:` or `|`",
            quoted(name)
        ));
    }
    let glyphs = glyphs(&section.rows, lattice)?;
    if glyphs.is_empty() {
        return mistake(format!("the piece {} has no drawing below it", quoted(name)));
    }
    let is_cell =
        |glyph: &&Glyph| is_plain(glyph.character, lattice) || is_initial(glyph.character, name);
    if let Some(glyph) = glyphs.iter().find(|glyph| !is_cell(glyph)) {
        return Err(glyph.refusal(lattice, "the piece's initial"));
    }
    check_pointing(&glyphs, lattice, section.line)?;
    let (copies, freedom) = attributes(words).map_err(Mistake::at(section.line))?;
    let shape = Shape::new(lattice, glyphs.iter().map(|glyph| (glyph.cell, 0)).collect());
    Ok(Piece { name: name.into(), shape, copies, freedom })
}

/// Every piece of some size. Each is named by a letter while they last, and the pentominoes by Conway's.
fn whole_set(
    section: &Section,
    lattice: Lattice,
    is_flat: bool,
    taken: &mut HashSet<String>,
) -> Result<Vec<Piece>, Mistake> {
    has_no_drawing(section)?;
    let mistake = Mistake::at(section.line);
    let cells =
        section.words.first().and_then(|word| number(word.as_bytes())).filter(|&cells| cells > 0);
    let cells = cells.ok_or_else(|| {
        mistake("expected the number of cells in each piece, as in `pieces 5`".into())
    })?;
    let (copies, freedom) = attributes(&section.words[1..]).map_err(&mistake)?;
    let shapes = if (lattice, cells, is_flat, freedom) == (Lattice::Squares, 5, true, Freedom::Free)
    {
        let drawings = PENTOMINOES.replace('/', "\n");
        let pieces = sections(&drawings)?
            .into_iter()
            .map(|it| piece(&it, lattice).map(|it| (Some(it.name), it.shape)));
        pieces.collect::<Result<_, _>>()?
    } else {
        let shapes = polyforms(lattice, cells, is_flat, freedom, MAX_PIECES);
        let shapes = shapes.ok_or_else(|| {
            mistake(format!("there are over {MAX_PIECES} pieces of {cells} cells"))
        })?;
        Vec::from_iter(shapes.into_iter().map(|shape| (None, shape)))
    };
    let letters = ('A'..='Z').chain('a'..='z').filter(|&letter| !is_plain(letter, lattice));
    let mut spare = letters.map(String::from).chain((1..).map(|number| format!("P{number}")));
    let pieces = shapes.into_iter().map(|(name, shape)| {
        let name = name.into_iter().chain(&mut spare).find(|name| taken.insert(name.clone()));
        Piece { name: name.unwrap_or_default(), shape, copies, freedom }
    });
    Ok(pieces.collect())
}

fn attributes(words: &[&str]) -> Result<(Copies, Freedom), String> {
    let (mut copies, mut freedom) = (None, None);
    for word in words {
        let is_repeated = match word.to_ascii_lowercase().as_str() {
            "fixed" => freedom.replace(Freedom::Fixed).is_some(),
            "one-sided" => freedom.replace(Freedom::OneSided).is_some(),
            "mirrored" => freedom.replace(Freedom::Mirrored).is_some(),
            "any" => copies.replace(Copies::Any).is_some(),
            _ => copies.replace(range(word)?).is_some(),
        };
        if is_repeated {
            return Err(format!("{} contradicts or repeats an earlier word", quoted(word)));
        }
    }
    Ok((copies.unwrap_or(Copies::Between(1, 1)), freedom.unwrap_or(Freedom::Free)))
}

fn range(word: &str) -> Result<Copies, String> {
    let count = word.trim_matches(['x', '×']);
    let (lower, upper) = count.split_once(':').unwrap_or((count, count));
    match (number(lower.as_bytes()), number(upper.as_bytes())) {
        (Some(lower), Some(upper)) if lower <= upper && upper <= MAX_CELLS as u32 => {
            Ok(Copies::Between(lower, upper))
        }
        _ => Err(format!(
            "{} is not a number of copies (`3`, `0:2` or `any`; {MAX_CELLS} at the most), nor \
             `fixed`, `one-sided` or `mirrored`",
            quoted(word)
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn problem(text: &str) -> Vec<String> {
        let mut written = Vec::new();
        parse(text).unwrap().write(&mut written).unwrap();
        String::from_utf8(written).unwrap().lines().skip(1).map(str::to_owned).collect()
    }

    #[test]
    fn places_pieces_around_holes_and_within_their_freedom() {
        let text = "| a notch\nboard\n\n .##\n ###\n\npiece I 1:2 fixed\n##\npiece o 0:1\n###\n";
        let expected = ["01 02 10 11 12 1:2|I | o", "I 01 02", "I 10 11", "I 11 12", "o 10 11 12"];
        assert_eq!(problem(text), expected);
    }

    #[test]
    fn comments_change_nothing() {
        for text in [
            "#PUZZLE 1\n\n# A tray\nboard 2x3|tray\npiece L 2|bent\n## // top\n#",
            "board 2 x 3, -- the tray\npiece L 2 -- bent\n##\n#",
        ] {
            assert_eq!(problem(text), problem("board 2x3\npiece L 2\n##\n#"), "{text}");
        }
    }

    #[test]
    fn blank_lines_part_the_layers() {
        assert_eq!(
            problem("board\n##\n\n\n#\npiece d any\n##"),
            ["000 001 100", "000 001", "000 100"]
        );
    }

    #[test]
    fn mistakes_have_their_lines() {
        for (text, line, reason) in [
            ("title\nboard 2x2", 1, "expected `board`"),
            ("board 2x2\npice L\n#", 2, "`p` in a drawing"),
            ("board 2x2\n##\npiece L\n#", 1, "either a size"),
            ("board 2x2\npiece L\npiece M\n#", 2, "no drawing"),
            ("board 2x2\npiece L 3:2\n#", 2, "`3:2` is not"),
            ("board 2x2\npiece L 2 any\n#", 2, "`any` contradicts"),
            ("board 2x2\npiece a|b\n#", 2, "cannot be a name"),
            ("board 2x2\npiece L\n#\npiece L\n#", 4, "a piece `L` already"),
            ("board 2x2\nboard 3x3", 2, "a board already"),
            ("grid kites\nboard 2x2", 1, "a grid is of"),
            ("grid hexagons\nboard 2x2\npiece D\n##", 4, "between two hexagons"),
            ("grid triangles\nboard\n^v\n^v", 4, "must take turns"),
            ("grid triangles\nboard 2x2\npiece D\n##", 3, "which way they point"),
            ("board pyramid 3", 1, "needs `grid balls`"),
            ("board 9x9\npieces 9", 2, "over 1000 pieces of 9 cells"),
        ] {
            let mistake = parse(text).unwrap_err();
            assert!(mistake.line == Some(line) && mistake.reason.contains(reason), "{mistake:?}");
        }
    }
}

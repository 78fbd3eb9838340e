//! The text of a packing: a `board` and some `piece`s, each a heading and then a drawing.

use super::packing::Packing;
use super::piece::{Copies, Freedom, Piece, Polycube};
use crate::error::Result;
use crate::input::{Mistake, Text, escaped};
use crate::puzzle::cell::{Cell, MAX_CELLS, Size, number};

const MAX_PIECES: usize = 1000;
const MAX_NAME_BYTES: usize = 100;

impl Packing {
    pub fn parse(text: &Text) -> Result<Self> {
        parse(&String::from_utf8_lossy(&text.bytes)).map_err(|mistake| mistake.in_file(&text.name))
    }
}

pub(super) fn parse(text: &str) -> Result<Packing, Mistake> {
    let mut board = None;
    let mut pieces: Vec<Piece> = Vec::new();
    for section in sections(text)? {
        let mistake = &Mistake::at(section.line);
        let mut words = section.heading.split_whitespace();
        if words.next() == Some("piece") {
            let piece = piece(words, section.cells).map_err(mistake)?;
            if pieces.iter().any(|earlier| earlier.name == piece.name) {
                return Err(mistake(format!("there is a piece {} already", quoted(&piece.name))));
            }
            pieces.push(piece);
        } else if board.replace(board_shape(words, section.cells).map_err(mistake)?).is_some() {
            return Err(mistake("there is a board already".into()));
        }
    }
    let board = board.ok_or(Mistake::overall("there is no line that starts with `board`"))?;
    if pieces.is_empty() {
        return Err(Mistake::overall("there is no line that starts with `piece`"));
    }
    Packing::new(board, pieces)
}

struct Section<'a> {
    line: usize,
    heading: &'a str,
    cells: Vec<Cell>,
}

fn sections(text: &str) -> Result<Vec<Section<'_>>, Mistake> {
    let mut sections: Vec<Section> = Vec::new();
    let (mut layer, mut row, mut room) = (0, 0, 2 * MAX_CELLS);
    for (line, content) in (1..).zip(text.lines()) {
        match (content.split_whitespace().next(), sections.last_mut()) {
            (Some(word), _) if word.starts_with('|') => {}
            (Some("board" | "piece"), _) => {
                sections.push(Section { line, heading: content, cells: Vec::new() });
                (layer, row) = (0, 0);
            }
            (None, _) => (layer, row) = (layer + i32::from(row > 0), 0),
            (Some(_), None) => {
                return Err(Mistake::on(
                    line,
                    "expected `board` or `piece`; comments start with `|`",
                ));
            }
            (Some(_), Some(section)) => {
                for (column, mark) in (0..).zip(content.trim_end().chars()) {
                    if is_cell(mark).map_err(Mistake::at(line))? {
                        let excess = || format!("the drawings have over {} cells", 2 * MAX_CELLS);
                        room = room.checked_sub(1).ok_or_else(|| Mistake::on(line, excess()))?;
                        section.cells.push([layer, row, column]);
                    }
                }
                row += 1;
            }
        }
        if sections.len() > MAX_PIECES + 1 {
            return Err(Mistake::on(line, format!("there are over {MAX_PIECES} pieces")));
        }
    }
    Ok(sections)
}

fn is_cell(mark: char) -> Result<bool, String> {
    match mark {
        '#' | '*' | 'x' | 'X' => Ok(true),
        '.' | ' ' => Ok(false),
        _ => Err(format!(
            "{} in a drawing: a cell is `#` and a gap is `.`, and a heading starts with `board` \
             or `piece`",
            quoted(&mark.to_string())
        )),
    }
}

fn board_shape<'a>(
    mut words: impl Iterator<Item = &'a str>,
    cells: Vec<Cell>,
) -> Result<Polycube, String> {
    match (words.next(), words.next(), cells.is_empty()) {
        (None, _, false) => Ok(Polycube::new(cells)),
        (Some(size), None, true) => Ok(Polycube::new(size.parse::<Size>()?.cells().collect())),
        _ => Err("a board has either a size, as in `board 6x10`, or a drawing below it".into()),
    }
}

fn piece<'a>(mut words: impl Iterator<Item = &'a str>, cells: Vec<Cell>) -> Result<Piece, String> {
    let name = words.next().ok_or("the piece needs a name, as in `piece L`")?;
    if name.len() > MAX_NAME_BYTES || name.contains(|c: char| c.is_control() || ":|".contains(c)) {
        return Err(format!(
            "{} cannot be a name: it must be of at most {MAX_NAME_BYTES} printable bytes, without \
             `:` or `|`",
            quoted(name)
        ));
    }
    if cells.is_empty() {
        return Err(format!("the piece {} has no drawing below it", quoted(name)));
    }
    let (mut copies, mut freedom) = (None, None);
    for word in words {
        let is_repeated = match word {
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
    Ok(Piece {
        name: name.into(),
        shape: Polycube::new(cells),
        copies: copies.unwrap_or(Copies::Between(1, 1)),
        freedom: freedom.unwrap_or(Freedom::Free),
    })
}

fn range(word: &str) -> Result<Copies, String> {
    let (lower, upper) = word.split_once(':').unwrap_or((word, word));
    match (number(lower.as_bytes()), number(upper.as_bytes())) {
        (Some(lower), Some(upper)) if lower <= upper && (1..=MAX_CELLS as u32).contains(&upper) => {
            Ok(Copies::Between(lower, upper))
        }
        _ => Err(format!(
            "{} is not a number of copies (`3`, `0:2` or `any`; from 1 to {MAX_CELLS} at the \
             most), nor `fixed`, `one-sided` or `mirrored`",
            quoted(word)
        )),
    }
}

fn quoted(text: &str) -> String {
    format!("`{}`", escaped(text.as_bytes()))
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
        ] {
            let mistake = parse(text).unwrap_err();
            assert!(mistake.line == Some(line) && mistake.reason.contains(reason), "{mistake:?}");
        }
    }
}

//! The text of a packing: a `board` and some `piece`s, each a heading and then a drawing.

use foldhash::HashMap;

use super::packing::{Board, Packing};
use super::piece::{Copies, Freedom, Piece, Polycube};
use crate::error::Result;
use crate::input::{Mistake, Text, escaped, made_plain, number};
use crate::puzzle::cell::{Cell, MAX_CELLS, Size};

const MAX_PIECES: usize = 1000;
const MAX_NAME_BYTES: usize = 100;
const CELLS: [char; 6] = ['#', '*', 'x', 'X', '█', '■'];
const GAPS: [char; 3] = ['.', ' ', '·'];
const TAB_WIDTH: i32 = 8;

impl Packing {
    pub fn parse(text: &Text) -> Result<Self> {
        let plain = made_plain(&text.bytes);
        let written = String::from_utf8_lossy(plain.as_ref().unwrap_or(&text.bytes));
        // An editor may have made one character of three gaps.
        parse(&written.replace('…', "...")).map_err(|mistake| mistake.in_file(&text.name))
    }
}

pub(super) fn parse(text: &str) -> Result<Packing, Mistake> {
    let (mut board, mut pieces) = (None, Vec::<Piece>::new());
    for section in sections(text)? {
        let mistake = |reason: String| Err(Mistake::on(section.line, reason));
        if section.is_board {
            if board.is_some() {
                return mistake("there is a board already".into());
            }
            board = Some(section);
        } else {
            let piece = section.piece()?;
            if pieces.iter().any(|earlier| earlier.name == piece.name) {
                return mistake(format!("there is a piece {} already", quoted(&piece.name)));
            }
            pieces.push(piece);
        }
    }
    let board = board.ok_or(Mistake::overall("there is no line that starts with `board`"))?;
    let board = board.board(&pieces)?;
    if pieces.is_empty() {
        return Err(Mistake::overall("there is no line that starts with `piece`"));
    }
    Packing::new(board, pieces)
}

/// A heading, and the drawing below it.
struct Section<'a> {
    line: usize,
    is_board: bool,
    /// The heading's words, after the first.
    words: Vec<&'a str>,
    glyphs: Vec<Glyph>,
}

/// Anything in a drawing that is not a gap.
struct Glyph {
    cell: Cell,
    character: char,
    line: usize,
}

fn sections(text: &str) -> Result<Vec<Section<'_>>, Mistake> {
    let is_heading = |line: &str| heading(line).is_some();
    // Nothing is drawn before the first heading, so there a `#` is no cell.
    let is_preamble =
        |line: &str| line.is_empty() || line.starts_with('#') && line.contains(char::is_alphabetic);
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !is_comment(line));
    let mut lines = lines.skip_while(|(_, line)| is_preamble(line.trim())).peekable();
    let (mut sections, mut room) = (Vec::new(), 2 * MAX_CELLS);
    while let Some((line, content)) = lines.find(|(_, line)| !line.trim().is_empty()) {
        let (is_board, words) = heading(content)
            .ok_or(Mistake::on(line, "expected `board` or `piece`; comments start with `|`"))?;
        if sections.len() > MAX_PIECES {
            return Err(Mistake::on(line, format!("there are over {MAX_PIECES} pieces")));
        }
        let rows = lines.clone().take_while(|(_, row)| !is_heading(row));
        let glyphs = glyphs(rows.map(|(line, row)| (line, uncommented(row).trim_end())), room)?;
        while lines.next_if(|(_, row)| !is_heading(row)).is_some() {}
        room -= glyphs.len();
        sections.push(Section { line, is_board, words, glyphs });
    }
    Ok(sections)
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

/// Whether the line heads a board or a piece, and its other words up to any comment.
fn heading(line: &str) -> Option<(bool, Vec<&str>)> {
    let (first, rest) = first_word(line)?;
    let is_board = first.eq_ignore_ascii_case("board");
    if !is_board && !first.eq_ignore_ascii_case("piece") {
        return None;
    }
    // A piece's name may begin like a comment.
    let (name, rest) = first_word(rest).filter(|_| !is_board).unwrap_or(("", rest));
    let rest = rest.split(['|', '#', '/', ';', '%']).next().unwrap_or(rest);
    let words = rest.split_whitespace().take_while(|word| *word != "--");
    let words = [name].into_iter().chain(words.map(|word| word.trim_end_matches([':', ','])));
    Some((is_board, words.filter(|word| !word.is_empty()).collect()))
}

/// The first word without a colon after it, and the text that follows.
fn first_word(text: &str) -> Option<(&str, &str)> {
    let word = text.split_whitespace().next()?;
    Some((word.trim_end_matches(':'), &text.trim_start()[word.len()..]))
}

/// The glyphs of a drawing, of which there may be `most`. A blank row starts the next layer.
fn glyphs<'a>(
    rows: impl Iterator<Item = (usize, &'a str)> + Clone,
    most: usize,
) -> Result<Vec<Glyph>, Mistake> {
    // Tabs between glyphs come from a spreadsheet, and separate its cells. Others only indent.
    let is_table = rows.clone().any(|(_, row)| row.trim_start().contains('\t'));
    let (mut glyphs, mut layer, mut row) = (Vec::new(), 0, 0);
    for (line, content) in rows {
        let mut column = 0i32;
        for character in content.chars() {
            if character != '\t' && !GAPS.contains(&character) {
                if glyphs.len() == most {
                    let reason = format!("the drawings have over {} cells", 2 * MAX_CELLS);
                    return Err(Mistake::on(line, reason));
                }
                glyphs.push(Glyph { cell: [layer, row, column], character, line });
            }
            column = column.saturating_add(match (character, is_table) {
                ('\t', true) => 1,
                ('\t', false) => TAB_WIDTH - column % TAB_WIDTH,
                _ => i32::from(!is_table),
            });
        }
        (layer, row) =
            if content.is_empty() { (layer + i32::from(row > 0), 0) } else { (layer, row + 1) };
    }
    if let Some(pair) = glyphs.windows(2).find(|pair| pair[0].cell == pair[1].cell) {
        return Err(Mistake::on(pair[0].line, "tabs separate these cells, and one has two marks"));
    }
    Ok(glyphs)
}

impl Section<'_> {
    fn board(&self, pieces: &[Piece]) -> Result<Board, Mistake> {
        let (loose, size): (Vec<&str>, Vec<_>) =
            self.words.iter().partition(|word| word.eq_ignore_ascii_case("loose"));
        let letters = self.letters(pieces)?;
        let cells = match (&size[..], &self.glyphs[..]) {
            ([], [_, ..]) => {
                let holders =
                    self.glyphs.iter().map(|glyph| letters.get(&glyph.character).copied());
                // The glyphs are in the order of their cells, as those of a polycube are.
                self.shape().cells().iter().copied().zip(holders).collect()
            }
            ([_, ..], []) => {
                let size: Size = size.join(" ").parse().map_err(Mistake::at(self.line))?;
                size.cells().map(|cell| (cell, None)).collect()
            }
            _ => {
                let reason = "a board has either a size, as in `board 6x10`, or a drawing below it";
                return Err(Mistake::on(self.line, reason));
            }
        };
        Ok(Board { cells, is_loose: !loose.is_empty(), line: self.line })
    }

    /// The piece that each letter on the board places there: the one with that name, or else the
    /// only one with that initial.
    fn letters(&self, pieces: &[Piece]) -> Result<HashMap<char, usize>, Mistake> {
        let mut letters = HashMap::default();
        for glyph in &self.glyphs {
            let letter = glyph.character;
            if letters.contains_key(&letter) || CELLS.contains(&letter) {
                continue;
            }
            let named = pieces.iter().position(|piece| piece.name.chars().eq([letter]));
            let mut alike = (0..pieces.len()).filter(|&it| is_initial(letter, &pieces[it].name));
            let piece = named.or(alike.next().filter(|_| alike.next().is_none()));
            letters.insert(letter, piece.ok_or_else(|| glyph.refusal("the name of one piece"))?);
        }
        // An `X` is an ordinary cell, unless the board has `#` for those and there is such a piece.
        for letter in ['x', 'X'] {
            let named = pieces.iter().position(|piece| piece.name.chars().eq([letter]));
            let has_hashes = self.glyphs.iter().any(|glyph| glyph.character == '#');
            letters.extend(named.filter(|_| has_hashes).map(|piece| (letter, piece)));
        }
        Ok(letters)
    }

    fn piece(&self) -> Result<Piece, Mistake> {
        let mistake = |reason| Err(Mistake::on(self.line, reason));
        let [name, ref words @ ..] = self.words[..] else {
            return mistake("the piece needs a name, as in `piece L`".into());
        };
        if name.len() > MAX_NAME_BYTES
            || name.contains(|c: char| c.is_control() || ":|".contains(c))
        {
            return mistake(format!(
                "{} cannot be a name: it must be of at most {MAX_NAME_BYTES} printable bytes, \
                 without `:` or `|`",
                quoted(name)
            ));
        }
        if self.glyphs.is_empty() {
            return mistake(format!("the piece {} has no drawing below it", quoted(name)));
        }
        let is_cell =
            |glyph: &&Glyph| CELLS.contains(&glyph.character) || is_initial(glyph.character, name);
        if let Some(glyph) = self.glyphs.iter().find(|glyph| !is_cell(glyph)) {
            return Err(glyph.refusal("the piece's initial"));
        }
        let (copies, freedom) = attributes(words).map_err(Mistake::at(self.line))?;
        Ok(Piece { name: name.into(), shape: self.shape(), copies, freedom })
    }

    fn shape(&self) -> Polycube {
        Polycube::new(self.glyphs.iter().map(|glyph| glyph.cell).collect())
    }
}

impl Glyph {
    fn refusal(&self, other_cells: &str) -> Mistake {
        let glyph = quoted(&self.character.to_string());
        let reason = format!(
            "{glyph} in a drawing: a cell is `#` or {other_cells}, a gap is `.`, and a heading \
             starts with `board` or `piece`"
        );
        Mistake::on(self.line, reason)
    }
}

fn is_initial(letter: char, name: &str) -> bool {
    name.chars().next().is_some_and(|initial| initial.to_lowercase().eq(letter.to_lowercase()))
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
        ] {
            let mistake = parse(text).unwrap_err();
            assert!(mistake.line == Some(line) && mistake.reason.contains(reason), "{mistake:?}");
        }
    }
}

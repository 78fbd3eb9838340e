//! A sudoku grid as people write it.

use crate::input::{Mistake, escaped};

const MAX_SIDE: usize = 25;
const BLANKS: &str = ".0_*?·";
const RULING: &str = "|-+=:;,!'\"/\\[]()";

#[derive(Debug)]
pub(super) struct Grid {
    pub side: usize,
    pub box_rows: usize,
    /// How the grid spells its values.
    pub symbols: Vec<String>,
    /// Row by row.
    pub clues: Vec<Option<Clue>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Clue {
    /// An index into the symbols.
    pub value: usize,
    pub line: usize,
}

/// A run of marks with no space or ruling in it: one cell, or several written together.
struct Word {
    text: String,
    line: usize,
}

impl Word {
    fn is_blank(&self) -> bool {
        self.text.chars().all(|mark| BLANKS.contains(mark))
    }
}

pub(super) fn parse(text: &str) -> Result<Grid, Mistake> {
    let words = words(text)?;
    // Numbers from 10 up have to be set apart, and no smaller grid has this many words.
    let in_decimal = words.len() > 81
        && words.iter().any(|word| word.text.chars().count() == 2)
        && words.iter().all(|word| word.text.chars().count() <= 2);
    let cells = if in_decimal { words } else { words.iter().flat_map(characters).collect() };
    let side = side(&cells)?;
    let box_rows = box_rows(side).ok_or_else(|| wrong_count(cells.len()))?;
    let symbols = if in_decimal {
        (1..=side).map(|value| value.to_string()).collect()
    } else {
        alphabet(side, &cells)
    };

    let clue = |cell: &Word| {
        let spelling = if in_decimal { cell.text.trim_start_matches('0') } else { &cell.text };
        match symbols.iter().position(|symbol| symbol == spelling) {
            Some(value) => Ok(Some(Clue { value, line: cell.line })),
            None if cell.is_blank() => Ok(None),
            None => Err(Mistake::on(
                cell.line,
                format!(
                    "`{}` does not belong in a {side}x{side} grid, whose values run from {} to {}",
                    escaped(cell.text.as_bytes()),
                    symbols[0],
                    symbols[side - 1]
                ),
            )),
        }
    };
    let clues = cells.iter().map(clue).collect::<Result<_, _>>()?;
    Ok(Grid { side, box_rows, symbols, clues })
}

fn words(text: &str) -> Result<Vec<Word>, Mistake> {
    let mut words = Vec::new();
    let mut length = 0;
    for (line, content) in (1..).zip(text.lines()) {
        if content.trim_start().starts_with('#') || is_rule(content) {
            continue;
        }
        for word in content.split(is_ruling).filter(|word| !word.is_empty()) {
            length += word.len();
            if length > 4 * MAX_SIDE * MAX_SIDE {
                return Err(Mistake::on(line, format!("a grid is at most {MAX_SIDE}x{MAX_SIDE}")));
            }
            words.push(Word { text: word.to_ascii_uppercase(), line });
        }
    }
    Ok(words)
}

fn is_ruling(mark: char) -> bool {
    mark.is_whitespace() || RULING.contains(mark) || ('─'..='╿').contains(&mark)
}

/// Rules are often drawn with `.` or `*` for corners, and those are not blanks.
fn is_rule(line: &str) -> bool {
    (line.contains("--") || line.contains("==")) && !line.contains(char::is_alphanumeric)
}

fn characters(word: &Word) -> impl Iterator<Item = Word> {
    word.text.chars().map(|mark| Word { text: mark.into(), line: word.line })
}

fn side(cells: &[Word]) -> Result<usize, Mistake> {
    let side = cells.len().isqrt();
    let rows: Vec<_> = cells.chunk_by(|left, right| left.line == right.line).collect();
    let mut lengths: Vec<_> = rows.iter().map(|row| row.len()).collect();
    lengths.sort_unstable();
    // When the lines are the grid's rows, the one that is wrong can be named.
    if let Some(&usual) = lengths.get(rows.len() / 2)
        && box_rows(usual).is_some()
        && let Some(row) = rows.iter().find(|row| row.len() != usual)
        && (rows.len() == usual || side * side != cells.len())
    {
        let reason = format!(
            "this line has {} cells, and others have {usual}; a comment starts with `#`",
            row.len()
        );
        return Err(Mistake::on(row[0].line, reason));
    }
    if side * side == cells.len() { Ok(side) } else { Err(wrong_count(cells.len())) }
}

/// The height of a box: it is as near to square as can be, and no taller than wide.
fn box_rows(side: usize) -> Option<usize> {
    (2..=side.isqrt()).rfind(|&rows| side <= MAX_SIDE && side.is_multiple_of(rows))
}

fn wrong_count(count: usize) -> Mistake {
    Mistake::overall(format!(
        "found {count} cells, but a grid has 81, or the square of another side from 4 to \
         {MAX_SIDE} that is not prime; write `.` for a blank"
    ))
}

fn alphabet(side: usize, cells: &[Word]) -> Vec<String> {
    let written = || cells.iter().map(|cell| cell.text.as_str());
    let clues = || cells.iter().filter(|cell| !cell.is_blank());
    // Zero is a value where a large grid has another mark for its blanks.
    let from_zero = side > 9
        && written().any(|text| text == "0")
        && cells.iter().any(|cell| cell.is_blank() && cell.text != "0");
    let in_letters = clues().next().is_some()
        && clues().all(|clue| clue.text.starts_with(|mark: char| mark.is_ascii_alphabetic()));
    let digits = if from_zero {
        0
    } else if in_letters {
        10
    } else {
        1
    };
    ('0'..='9').chain('A'..='Z').skip(digits).take(side).map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled(text: &str) -> String {
        let grid = parse(text).unwrap();
        let spell = |clue: &Option<Clue>| clue.map_or(".", |clue| &grid.symbols[clue.value]);
        grid.clues.iter().map(spell).collect()
    }

    #[test]
    fn any_ruling_gives_the_same_grid() {
        for text in [
            "1000003004000002",
            "# easy\n1 . | . .\n. . | 3 .\n----+----\n. 4 | . .\n. . | . 2\n",
            ".--.--.\n|1.|..|\n|..|3.|\n:--+--:\n|.4|..|\n|..|.2|\n'--'--'",
            "┌──┬──┐\n│1_│__│\n│__│3_│\n├──┼──┤\n│_4│__│\n│__│_2│\n└──┴──┘",
            "[[1,0,0,0],[0,0,3,0],\n[0,4,0,0],[0,0,0,2]]",
        ] {
            assert_eq!(spelled(text), "1.....3..4.....2");
        }
    }

    #[test]
    fn large_grids_keep_their_own_symbols() {
        for (start, blank, first, last) in [
            ("1g", "0", "1", "G"),
            ("0f", ".", "0", "F"),
            ("ap", ".", "A", "P"),
            ("01 16", " ..", "1", "16"),
        ] {
            let text = start.to_owned() + &blank.repeat(254);
            assert_eq!(spelled(&text), format!("{first}{last}{}", ".".repeat(254)));
            assert_eq!(parse(&text).unwrap().symbols[15], last);
        }
    }

    #[test]
    fn mistakes_have_their_lines() {
        for (text, line, reason) in [
            ("1...\n...\n....\n....", Some(2), "has 3 cells"),
            ("Grid 01\n1...\n....\n....\n....", Some(1), "has 6 cells"),
            ("1...\n....\n..5.\n....", Some(3), "`5` does not belong in a 4x4"),
            (&".".repeat(25), None, "found 25 cells"),
            ("", None, "found 0 cells"),
        ] {
            let mistake = parse(text).unwrap_err();
            assert!(mistake.line == line && mistake.reason.contains(reason), "{mistake:?}");
        }
    }
}

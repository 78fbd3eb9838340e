//! The values of a grid's cells, and the symbols in which it writes them.

use super::line::{MAX_SIDE, Written, box_rows, side_of};
use crate::input::{Mistake, escaped};

const SYMBOLS: &[u8; 36] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// The cells on one line, which is a row in most grids.
pub struct Row {
    pub line: usize,
    pub cells: Vec<Written>,
}

impl Row {
    pub fn is_dashes(&self) -> bool {
        self.cells.iter().all(|&cell| cell == Written::Dash)
    }

    /// Whether it has a value that no 4x4 grid has.
    pub fn has_large_value(&self) -> bool {
        self.clues().any(|cell| !matches!(cell, Written::Symbol('1'..='4' | 'A'..='D')))
    }

    pub fn repeats_value(&self) -> bool {
        self.clues().enumerate().any(|(at, cell)| self.clues().take(at).any(|it| it == cell))
    }

    /// Whether it is the likes of `12` or `12.`.
    pub fn is_number(&self) -> bool {
        let digits = self.cells.strip_suffix(&[Written::Blank]).unwrap_or(&self.cells);
        digits.len() <= 8 && digits.iter().all(|cell| matches!(cell, Written::Symbol('0'..='9')))
    }

    /// How many columns it would name, if it is the likes of `0 1 2 3` or `A B C D`.
    pub fn named_columns(&self) -> Option<usize> {
        let names = self.cells.strip_prefix(&[Written::Dash]).unwrap_or(&self.cells);
        let counts_from =
            |first| (first..).zip(names).all(|(it, &name)| name == Written::Symbol(it));
        box_rows(names.len())?;
        ['0', '1', 'A'].into_iter().any(counts_from).then_some(names.len())
    }

    fn clues(&self) -> impl Iterator<Item = Written> {
        self.cells.iter().copied().filter(|cell| !cell.is_blank())
    }
}

#[derive(Debug)]
pub struct Grid {
    /// The line on which it begins.
    pub line: usize,
    pub side: usize,
    pub box_rows: usize,
    pub alphabet: Alphabet,
    /// Row by row.
    pub clues: Vec<Option<Clue>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Clue {
    /// From 0.
    pub value: usize,
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    /// 1, 2, …, 10, 11, …
    Decimal,
    /// The digits and then the letters, without this many of the first.
    Skipping(usize),
}

impl Grid {
    pub fn new(rows: &[Row]) -> Result<Self, Mistake> {
        let (side, box_rows) = shape(rows)?;
        let cells = rows.iter().flat_map(|row| row.cells.iter().map(|&cell| (cell, row.line)));
        let alphabet = Alphabet::of(side, cells.clone().map(|(cell, _)| cell));
        let clue = |(cell, line): (Written, usize)| match alphabet.value(cell) {
            Some(value) if value < side => Ok(Some(Clue { value, line })),
            _ if cell.is_blank() || cell == Written::Symbol('O') => Ok(None),
            _ => {
                let text = match cell {
                    Written::Number(number) => number.to_string(),
                    Written::Symbol(mark) => escaped(mark.to_string().as_bytes()),
                    Written::Blank | Written::Dash => String::new(),
                };
                let (first, last) = (alphabet.symbol(0), alphabet.symbol(side - 1));
                let grid = format!("a {side}x{side} grid, whose values run from {first} to {last}");
                Err(Mistake::on(line, format!("`{text}` does not belong in {grid}")))
            }
        };
        let clues = cells.map(clue).collect::<Result<_, _>>()?;
        Ok(Self { line: rows[0].line, side, box_rows, alphabet, clues })
    }
}

/// The side of the grid, and the height of its boxes.
fn shape(rows: &[Row]) -> Result<(usize, usize), Mistake> {
    let mut lengths: Vec<_> = rows.iter().map(|row| row.cells.len()).collect();
    lengths.sort_unstable();
    let (count, usual) = (lengths.iter().sum(), lengths[rows.len() / 2]);
    let odd = rows.iter().find(|row| row.cells.len() != usual);
    // A line holds whole rows, or else each holds the same part of one.
    let is_whole = |&side: &usize| {
        lengths.iter().all(|length| length % side == 0)
            && (odd.is_none() || box_rows(usual).is_none())
            || odd.is_none() && box_rows(usual).is_none()
    };
    if let Some(shape) = side_of(count).filter(is_whole).and_then(|it| Some((it, box_rows(it)?))) {
        return Ok(shape);
    }
    let advice = "write `.` for a blank, and `#` before a comment";
    Err(match odd {
        Some(Row { line, cells }) => {
            let length = cells.len();
            Mistake::on(
                *line,
                format!("this line has {length} cells, and others have {usual}; {advice}"),
            )
        }
        None if rows.len() > 1 && box_rows(usual).is_some() => Mistake::on(
            rows[0].line,
            format!("this grid has rows of {usual} cells, but only {} of them", rows.len()),
        ),
        None => Mistake::on(
            rows[0].line,
            format!(
                "found {count} cells, but a grid has 81, or the square of another side from 4 to \
                 {MAX_SIDE} that is not prime; {advice}"
            ),
        ),
    })
}

impl Alphabet {
    fn of(side: usize, cells: impl Iterator<Item = Written> + Clone) -> Self {
        let has = |test: fn(Written) -> bool| cells.clone().any(test);
        let zero = |cell| cell == Written::Symbol('0');
        if has(|cell| matches!(cell, Written::Number(_))) {
            Self::Decimal
        } else if side > 9 && has(zero) && has(|it| it.is_blank() && it != Written::Symbol('0')) {
            // Zero is a value where a large grid has another mark for its blanks.
            Self::Skipping(0)
        } else if has(Written::is_letter) && !has(|cell| !cell.is_blank() && !cell.is_letter()) {
            Self::Skipping(10)
        } else {
            Self::Skipping(1)
        }
    }

    fn value(self, cell: Written) -> Option<usize> {
        match (self, cell) {
            (Self::Decimal, Written::Number(number)) => usize::from(number).checked_sub(1),
            (Self::Decimal, Written::Symbol(mark)) => (mark.to_digit(10)? as usize).checked_sub(1),
            (Self::Skipping(first), Written::Symbol(mark)) => {
                (mark.to_digit(36)? as usize).checked_sub(first)
            }
            _ => None,
        }
    }

    pub fn symbol(self, value: usize) -> String {
        let mut text = String::new();
        self.spell(value, &mut text);
        text
    }

    pub fn spell(self, value: usize, text: &mut String) {
        match self {
            Self::Decimal => *text += itoa::Buffer::new().format(value + 1),
            Self::Skipping(first) => text.push(SYMBOLS[first + value].into()),
        }
    }
}

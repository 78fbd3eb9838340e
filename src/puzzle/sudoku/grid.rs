//! The values of a grid's cells, and the symbols in which it writes them.

use super::line::{MAX_SIDE, Written, box_rows, side_of};
use super::regions::{BoxSize, Regions};
use crate::input::{Mistake, escaped};

const SYMBOLS: &[u8; 36] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// The cells on one line, which is a row in most grids.
pub struct Row {
    pub line: usize,
    pub cells: Vec<Written>,
    /// As its ruling shows it.
    pub box_width: Option<usize>,
    /// Those of a map on the same line.
    pub regions: Option<Regions>,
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
        self.cells
            .iter()
            .copied()
            .filter(|cell| !cell.is_blank() && !matches!(cell, Written::Candidates(_)))
    }
}

#[derive(Debug)]
pub struct Grid {
    /// The line on which it begins.
    pub line: usize,
    pub side: usize,
    /// As its text shows them, or else the usual ones. A prime side has no boxes.
    pub regions: Option<Regions>,
    pub alphabet: Alphabet,
    /// Row by row.
    pub clues: Vec<Option<Clue>>,
    /// For each cell, a bit for each value that its pencil marks allow. Empty if it has none.
    pub candidates: Vec<u32>,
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
    /// `known_side` is given where regions call for a side that the text alone would not be taken to have.
    pub fn new(rows: &[Row], known_side: Option<usize>) -> Result<Self, Mistake> {
        let count: usize = rows.iter().map(|row| row.cells.len()).sum();
        let side = match known_side {
            Some(side) if count == side * side => side,
            Some(side) => {
                return Err(Mistake::on(
                    rows[0].line,
                    format!("found {count} cells, and the regions have {}", side * side),
                ));
            }
            None => side(rows)?,
        };
        let cells = rows.iter().flat_map(|row| row.cells.iter().map(|&cell| (cell, row.line)));
        let alphabet = Alphabet::of(side, cells.clone().map(|(cell, _)| cell));
        let clue = |(cell, line): (Written, usize)| match alphabet.value(cell) {
            Some(value) if value < side => Ok(Some(Clue { value, line })),
            _ if cell.is_blank()
                || matches!(cell, Written::Symbol('O') | Written::Candidates(_)) =>
            {
                Ok(None)
            }
            _ => {
                let text = match cell {
                    Written::Number(number) => number.to_string(),
                    Written::Symbol(mark) => escaped(mark.to_string().as_bytes()),
                    _ => String::new(),
                };
                let (first, last) = (alphabet.symbol(0), alphabet.symbol(side - 1));
                let grid = format!("a {side}x{side} grid, whose values run from {first} to {last}");
                Err(Mistake::on(line, format!("`{text}` does not belong in {grid}")))
            }
        };
        let clues = cells.clone().map(clue).collect::<Result<_, _>>()?;
        let marks =
            cells.map(
                |(cell, _)| {
                    if let Written::Candidates(marks) = cell { marks.into() } else { u32::MAX }
                },
            );
        let candidates =
            if marks.clone().any(|it| it < u32::MAX) { marks.collect() } else { Vec::new() };
        let regions = rows[0].regions.clone().or_else(|| boxes(rows, side).map(Regions::of_boxes));
        Ok(Self { line: rows[0].line, side, regions, alphabet, clues, candidates })
    }
}

/// Ruling in one direction can turn the usual boxes on end. For any others it takes both.
fn boxes(rows: &[Row], side: usize) -> Option<BoxSize> {
    let usual = box_rows(side).map(|height| [height, side / height])?;
    if rows.len() != side {
        return Some(BoxSize(usual));
    }
    let width =
        rows[0].box_width.filter(|&width| rows.iter().all(|row| row.box_width == Some(width)));
    // A rule takes a line.
    let gaps = Vec::from_iter(rows.windows(2).map(|pair| pair[1].line - pair[0].line));
    let is_ruled = |row: usize| Some(&gaps[row - 1]) > gaps.iter().min();
    let height =
        (2..side).find(|&height| (1..side).all(|row| is_ruled(row) == (row % height == 0)));
    Some(BoxSize(match (height, width) {
        (Some(height), Some(width)) if height * width == side => [height, width],
        (Some(ruled), None) if ruled == usual[1] => [usual[1], usual[0]],
        (None, Some(ruled)) if ruled == usual[0] => [usual[1], usual[0]],
        _ => usual,
    }))
}

fn side(rows: &[Row]) -> Result<usize, Mistake> {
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
    if let Some(side) = side_of(count).filter(is_whole) {
        return Ok(side);
    }
    let advice = "write `.` for a blank, and `#` before a comment";
    Err(match odd {
        Some(Row { line, cells, .. }) => {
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

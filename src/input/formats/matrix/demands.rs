//! The bounds of a matrix's items: in a heading such as `2|Mon`, or in a row such as `Needed,2,1`.

use super::notation::{Notation, is_one_of};
use super::row::Row;
use crate::input::builder::{looks_like_bounds, parse_bounds};
use crate::input::scan::{lines, number, split_once};
use crate::input::{Mistake, escaped};
use crate::problem::Bounds;

const EXACT: [&str; 3] = ["needed", "demand", "required"];
const LOWER: [&str; 2] = ["min", "minimum"];
const UPPER: [&str; 3] = ["max", "maximum", "capacity"];
/// A header with bounds is looked for in this many lines.
const HEADER_LINES: usize = 100;

/// Which bounds a row gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Exact,
    Lower,
    Upper,
}

/// What is known of each column's lower and upper bound, with the line that gives it.
#[derive(Default)]
pub struct Demands {
    columns: Vec<[Option<(u32, usize)>; 2]>,
    /// The lines of the rows of bounds.
    rows: Vec<(usize, Side)>,
    /// The line and the column of each remark in those.
    remarks: Vec<(usize, usize)>,
    are_in_header: bool,
}

impl Side {
    pub fn named(cell: &[u8]) -> Option<Self> {
        let word = cell.strip_suffix(b":").or(cell.strip_suffix(b".")).unwrap_or(cell);
        let sides = [(Self::Exact, &EXACT[..]), (Self::Lower, &LOWER), (Self::Upper, &UPPER)];
        sides.into_iter().find(|(_, words)| is_one_of(word, words)).map(|(side, _)| side)
    }

    /// A row of bounds has its label, then numbers, and perhaps remarks. But Max is also a name: such
    /// a row of 0s and 1s would forbid the items with a 0, and so is more likely an option.
    pub fn of<'a>(cells: impl Iterator<Item = &'a [u8]>, notation: Notation) -> Option<Self> {
        let (mut label, mut range) = (None, None);
        for cell in cells.filter(|cell| !is_blank(cell)) {
            if is_numeric(cell) {
                let value = whole_number(cell).unwrap_or(u32::MAX);
                range =
                    Some(range.map_or((value, value), |(least, most)| {
                        (value.min(least), value.max(most))
                    }));
            } else if label.is_none() {
                label = Some((Self::named(cell)?, cell));
            } else if range.is_none() || notation.is_bit(cell) {
                return None;
            }
        }
        let ((side, word), (least, most)) = (label?, range?);
        (!(word.eq_ignore_ascii_case(b"max") && least == 0 && most <= 1)).then_some(side)
    }
}

/// Whether a text may have bounds, under any separator.
pub fn may_have_bounds(text: &[u8], notation: Notation) -> bool {
    let is_row =
        |line: &[u8]| Side::of(line.split(|byte| b",;\t| \"".contains(byte)), notation).is_some();
    let is_header = |line: &[u8]| {
        let mut cells = line.split(|byte| b",;\t\"".contains(byte));
        line.iter().any(|byte| b",;\t".contains(byte))
            && cells.any(|cell| split_heading(cell.trim_ascii()).is_some())
    };
    lines(text).any(|(number, line)| is_row(line) || number <= HEADER_LINES && is_header(line))
}

/// The bounds and the name in a heading such as `1:3|Mon`.
pub fn split_heading(heading: &[u8]) -> Option<(&[u8], &[u8])> {
    let (bounds, name) =
        split_once(heading, b'|').map(|(bounds, name)| (bounds.trim_ascii(), name.trim_ascii()))?;
    (looks_like_bounds(bounds) && bounds.iter().any(u8::is_ascii_digit) && !name.is_empty())
        .then_some((bounds, name))
}

/// Reads the likes of `3`, `3.0` and `3,00`. It refuses `1,000`, which could be 1 or a thousand.
pub fn whole_number(cell: &[u8]) -> Option<u32> {
    let (digits, fraction) =
        split_once(cell, b'.').or(split_once(cell, b',')).unwrap_or((cell, b""));
    let is_whole = fraction.len() != 3 && fraction.iter().all(|&digit| digit == b'0');
    number(digits).filter(|&value| is_whole && value <= Bounds::MAX)
}

fn is_numeric(cell: &[u8]) -> bool {
    cell.iter().any(u8::is_ascii_digit) && cell.iter().all(|byte| b"0123456789.,- ".contains(byte))
}

fn is_blank(cell: &[u8]) -> bool {
    matches!(cell, b"" | b"-" | b"NaN" | b"NA")
}

impl Demands {
    pub fn add_heading(
        &mut self,
        column: usize,
        heading: &[u8],
        line: usize,
    ) -> Result<(), Mistake> {
        let Some((bounds, name)) = split_heading(heading) else { return Ok(()) };
        let refusal = |reason| Mistake::on(line, format!("item `{}` {reason}", escaped(name)));
        let Bounds { lower, upper } = parse_bounds(bounds).map_err(refusal)?;
        self.are_in_header = true;
        self.set(column, [Some(lower), Some(upper)], line)
    }

    /// `is_index` tells the columns whose numbers are no bounds.
    pub fn add_row(
        &mut self,
        row: &Row,
        side: Side,
        is_index: impl Fn(usize) -> bool,
    ) -> Result<(), Mistake> {
        self.rows.push((row.line, side));
        let is_remark = |cell| !is_blank(cell) && !is_numeric(cell) && Side::named(cell).is_none();
        let remarks = (0..row.cells.len()).filter(|&column| is_remark(row.cell(column)));
        self.remarks.extend(remarks.map(|column| (row.line, column)));
        for (column, cell) in
            row.cells.iter().enumerate().filter(|&(at, it)| is_numeric(it) && !is_index(at))
        {
            let bound = whole_number(cell).ok_or_else(|| {
                let (column, cell) = (column + 1, escaped(cell));
                Mistake::on(row.line, format!("column {column} has `{cell}` for a bound, which must be a whole number with no mark between its thousands"))
            })?;
            let sides = [side != Side::Upper, side != Side::Lower]
                .map(|is_given| is_given.then_some(bound));
            self.set(column, sides, row.line)?;
        }
        Ok(())
    }

    /// What seemed a remark is a slip if it stands in an item's column.
    pub fn check_remarks(&self, is_item: impl Fn(usize) -> bool) -> Result<(), Mistake> {
        self.remarks.iter().find(|&&(_, column)| is_item(column)).map_or(
            Ok(()),
            |&(line, column)| {
                Err(Mistake::on(
                    line,
                    format!("column {} has a bound that is not a number", column + 1),
                ))
            },
        )
    }

    fn set(&mut self, column: usize, sides: [Option<u32>; 2], line: usize) -> Result<(), Mistake> {
        self.columns.resize(self.columns.len().max(column + 1), [None; 2]);
        let refuse =
            |reason: String| Err(Mistake::on(line, format!("column {} {reason}", column + 1)));
        for (own, bound) in self.columns[column].iter_mut().zip(sides) {
            match (*own, bound) {
                (Some((known, earlier)), Some(bound)) if known != bound => {
                    return refuse(format!(
                        "has a bound of {bound} here, and one of {known} on line {earlier}; remove one"
                    ));
                }
                _ => *own = own.or(bound.map(|bound| (bound, line))),
            }
        }
        match self.of(column) {
            Some(Bounds { lower, upper }) if lower > upper => {
                refuse(format!("has its lower bound, {lower}, above its upper bound, {upper}"))
            }
            _ => Ok(()),
        }
    }

    /// A side that is not given is open.
    pub fn of(&self, column: usize) -> Option<Bounds> {
        let [lower, upper] = self.columns.get(column)?.map(|side| side.map(|(bound, _)| bound));
        lower
            .or(upper)
            .map(|_| Bounds { lower: lower.unwrap_or(0), upper: upper.unwrap_or(Bounds::MAX) })
    }

    /// The line of a bound above 0 on a column.
    pub fn line_of(&self, column: usize) -> Option<usize> {
        self.columns.get(column)?.iter().flatten().find(|side| side.0 > 0).map(|side| side.1)
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// Where the bounds were found, for the note.
    pub fn explanation(&self) -> impl Iterator<Item = String> {
        let rows = self.rows.iter().take(10).map(|&(line, side)| {
            format!("{} bounds on line {line}", ["exact", "lower", "upper"][side as usize])
        });
        self.are_in_header.then(|| "bounds in the header".into()).into_iter().chain(rows)
    }
}

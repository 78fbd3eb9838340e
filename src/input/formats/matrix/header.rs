//! Finds where the rows of a matrix begin, and the header that names its columns.
//!
//! Above the options there may be titles and one header. No row with a bit in it is ever passed
//! over as a title, so a slip in the first option is an error and not a lost row.

use foldhash::HashSet;

use super::notation::{Notation, is_one_of};
use super::row::Row;
use super::table::{Separator, Table};
use crate::input::scan::number;

/// Headings of a column of labels.
pub const LABELS: [&str; 10] =
    ["", "#", "id", "index", "label", "name", "no", "option", "row", "unnamed: 0"];

#[derive(Default)]
pub struct Header {
    /// How many rows come before the first option.
    pub rows: usize,
    /// `None` if no row names the columns.
    pub line: Option<usize>,
    names: Vec<Vec<u8>>,
}

impl Header {
    /// `sample` is the first rows of the table.
    pub fn find(sample: &[Row], Table { separator, notation, .. }: Table) -> Self {
        let Some(last) = sample.last() else { return Self::default() };
        let finder =
            Finder { sample, last, notation, is_ragged: matches!(separator, Separator::Mark(_)) };
        let Some(first) = sample.iter().position(|row| finder.has_bits(row)) else {
            return Self::default();
        };
        let bit_columns = finder.columns_with(first, |cell| notation.is_bit(cell));
        let candidates = (0..first).map(|row| (finder.names_in(row, &bit_columns), row));
        let above = candidates.filter(|&(names, _)| names > 0).max().map(|(_, row)| row);
        let is_rivalled = above
            .is_some_and(|row| sample[row].filled().count() + 1 >= sample[first].filled().count());
        let header = if !is_rivalled && finder.is_header(first) { Some(first) } else { above };
        match header {
            None => Self { rows: first, ..Self::default() },
            Some(row) => Self {
                rows: row + 1 + usize::from(finder.has_index_name(row)),
                line: Some(sample[row].line),
                names: finder.aligned(row).into_iter().map(<[u8]>::to_vec).collect(),
            },
        }
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, column: usize) -> &[u8] {
        self.names.get(column).map_or(b"", |name| name)
    }
}

struct Finder<'a> {
    sample: &'a [Row<'a>],
    /// A row that shows what the options are like.
    last: &'a Row<'a>,
    notation: Notation,
    /// Whether cells may be blank, so that the length of a row tells little.
    is_ragged: bool,
}

impl<'a> Finder<'a> {
    /// A row has bits also if they are set apart by the wrong separator. But where spaces separate
    /// the cells, a title such as `Week 1` has one only by chance.
    fn has_bits(&self, row: &Row) -> bool {
        if self.notation.is_mostly_bits(row.written) {
            return true;
        }
        let words = row.cells.iter().filter(|cell| self.notation.is_text(cell)).count();
        let is_title = !self.is_ragged
            && row.cells.len() != self.last.cells.len()
            && row.cells.iter().any(|cell| cell.first().is_some_and(u8::is_ascii_alphabetic))
            && 2 * words >= row.cells.len()
            && words > self.last.cells.iter().filter(|cell| self.notation.is_text(cell)).count();
        !is_title && row.cells.iter().any(|cell| self.notation.is_bit(cell))
    }

    /// For each column, whether it has such a cell in the rows from `first` on.
    fn columns_with(&self, first: usize, test: impl Fn(&[u8]) -> bool) -> Vec<bool> {
        let mut columns = Vec::new();
        for row in &self.sample[first..] {
            columns.resize(columns.len().max(row.cells.len()), false);
            columns.iter_mut().zip(row.cells.iter()).for_each(|(has, cell)| *has |= test(cell));
        }
        columns
    }

    /// A row's cells over their columns. R and pandas print no cell above the labels.
    fn aligned(&self, row: usize) -> Vec<&'a [u8]> {
        let cells = &self.sample[row].cells;
        let is_short = |below: &Row| below.cells.len() == cells.len() + 1;
        let is_numbered = |below: &Row| number::<u64>(below.cell(0)).is_some();
        let has_index = self.sample[row].written.starts_with(b" ")
            && self.sample.get(row + 1).is_some_and(is_numbered);
        let ends_in_bit = |below: &Row| self.notation.is_bit(below.cell(cells.len()));
        let below = || self.sample[row + 1..].iter();
        let lacks_corner = is_short(self.last)
            && (self.notation.is_text(self.last.cell(0)) || has_index)
            && (!self.is_ragged || below().all(is_short) && below().any(ends_in_bit));
        lacks_corner.then_some(&b""[..]).into_iter().chain(cells.iter()).collect()
    }

    /// Whether the line below a header only names the labels, as pandas prints it.
    fn has_index_name(&self, header: usize) -> bool {
        let is_name = |row: &Row| row.cells.len() == 1 && self.notation.is_text(row.cell(0));
        !self.is_ragged
            && self.aligned(header).len() == self.last.cells.len()
            && self.sample.get(header + 1).is_some_and(is_name)
    }

    /// How many different names a row has for the columns of bits, or 0 if it is only a title.
    fn names_in(&self, row: usize, bit_columns: &[bool]) -> usize {
        let cells = self.aligned(row);
        let names = cells.iter().zip(bit_columns).filter(|&(cell, &is)| is && !cell.is_empty());
        let (named, all) = (names.clone().count(), bit_columns.iter().filter(|&&is| is).count());
        let is_header = (self.is_ragged || cells.len() == self.last.cells.len())
            && 2 * named >= all
            && !cells.iter().any(|&cell| matches!(cell, b"0" | b"1"))
            && self.sample[row].filled().count() >= all.min(2);
        if is_header { names.map(|(name, _)| name).collect::<HashSet<_>>().len() } else { 0 }
    }

    /// Whether a row is a header although it has bits, as `x y z` and `1 2 3` have.
    fn is_header(&self, row: usize) -> bool {
        let cells = self.aligned(row);
        let has_bits = self.columns_with(row + 1, |cell| self.notation.is_bit(cell));
        let has_text = self.columns_with(row + 1, |cell| self.notation.is_text(cell));
        let is_of_bits = |&column: &usize| has_bits.get(column) > has_text.get(column);
        let names = (0..cells.len())
            .filter(is_of_bits)
            .filter(|&column| self.notation.is_text(cells[column]));
        let written = || cells.iter().filter(|cell| !cell.is_empty());
        let is_words =
            written().all(|cell| self.notation.is_text(cell) || cell[0].is_ascii_alphabetic());
        let is_header = match names.take(2).collect::<Vec<_>>()[..] {
            // A data frame of two columns, with its index below the blank corner.
            [] if matches!(cells[..], [b"", b"0", b"1"]) => {
                self.sample.get(row + 1).is_some_and(|below| below.cell(0) == b"0")
            }
            [] => is_words && self.notation.is_text(cells[0]) && is_one_of(cells[0], &LABELS),
            // One name among bits is more often a slip.
            [column] => {
                let could_be_name = |cell: &&[u8]| cell.len() <= 2 || self.notation.is_text(cell);
                cells[..=column].ends_with(&[b"1", b"2"])
                    || is_words && written().all(could_be_name)
            }
            _ => true,
        };
        is_header
            && written().any(|cell| self.notation.is_bit(cell))
            && written().collect::<HashSet<_>>().len() == written().count()
    }
}

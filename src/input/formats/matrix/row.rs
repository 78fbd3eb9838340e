//! A row of cells, and the lines that are no rows.

use crate::input::scan::lines;
use crate::input::{Mistake, limits};
use crate::problem::Lists;

/// Comments, Markdown's fences, and the line in which a spreadsheet names its separator.
/// A `#` needs its space, or a row that begins with the cell `#N/A` would vanish.
const NOT_ROWS: [&[u8]; 6] = [b"|", b"# ", b"//", b"```", b"sep=", b"\"sep="];

pub struct Row<'a> {
    pub line: usize,
    pub written: &'a [u8],
    /// Without their quotes, or the spaces around them.
    pub cells: Lists<u8>,
}

impl<'a> Row<'a> {
    pub fn new<'c>(
        line: usize,
        written: &'a [u8],
        cells: impl Iterator<Item = &'c [u8]>,
    ) -> Result<Self, Mistake> {
        let mut row = Self { line, written, cells: Lists::default() };
        for cell in cells {
            row.cells.push(cell.iter().copied());
            limits::NAMES.check(row.cells.len()).map_err(Mistake::at(line))?;
        }
        Ok(row)
    }

    pub fn filled(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    /// A cell past the end of the row is blank.
    pub fn cell(&self, column: usize) -> &[u8] {
        if column < self.cells.len() { &self.cells[column] } else { b"" }
    }
}

pub fn is_comment(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    let is_pandas_footer = line.starts_with(b"[") && line.ends_with(b" columns]");
    line == b"#" || is_pandas_footer || NOT_ROWS.iter().any(|start| line.starts_with(start))
}

/// The lines that are neither blank nor comments.
pub fn content(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    lines(text).filter(|(_, line)| !line.trim_ascii().is_empty() && !is_comment(line))
}

pub fn is_bit_string(word: &[u8]) -> bool {
    word.len() > 1 && word.iter().all(|digit| b"01".contains(digit))
}

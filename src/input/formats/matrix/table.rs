//! Cuts a text into rows of cells. One way of cutting holds for the whole text.
//!
//! Comments are left out, and so are rows whose cells are all blank. Rows of bounds are kept apart.

use std::{iter, mem};

use super::demands::{Side, may_have_bounds, whole_number};
use super::list::{bracketed_rows, list_start};
use super::notation::Notation;
use super::row::{Row, content, is_bit_string, is_comment};
use crate::input::scan::{is_space, lines, quoted_words, words};
use crate::input::{Mistake, limits};

/// How much of the start of a text decides how all of it is read.
const SAMPLE_ROWS: usize = 100;
const SAMPLE_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    /// As in CSV: a cell may be blank, or in quotes.
    Mark(u8),
    /// Any run of spaces, so that no cell is blank.
    Spaces,
    /// Likewise two or more, as between the columns of a data frame, whose names may have one.
    WideGaps,
    /// Each row is in brackets, as Python, NumPy and JSON print it.
    Brackets,
}

#[derive(Clone, Copy)]
pub struct Table<'a> {
    text: &'a [u8],
    pub separator: Separator,
    pub notation: Notation,
    /// Whether it may have bounds, and so weights.
    has_bounds: bool,
}

type Rows<'a> = Box<dyn Iterator<Item = Result<Row<'a>, Mistake>> + 'a>;

impl<'a> Table<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let notation = Notation::of(text);
        let has_bounds = may_have_bounds(text, notation);
        let table = Self { text, separator: Separator::Spaces, notation, has_bounds };
        Self { separator: separator(table), ..table }
    }

    pub fn rows(self) -> impl Iterator<Item = Result<Row<'a>, Mistake>> {
        self.all_rows()
            .filter(move |row| !row.as_ref().is_ok_and(|row| self.side_of(row).is_some()))
    }

    pub fn rows_of_bounds(self) -> impl Iterator<Item = (Row<'a>, Side)> {
        let rows = self.all_rows().map_while(Result::ok).take_while(move |_| self.has_bounds);
        rows.filter_map(move |row| self.side_of(&row).map(|side| (row, side)))
    }

    /// The comments that would pass for rows, since a label may begin as a comment does.
    pub fn rows_like_comments(self) -> Vec<usize> {
        let is_row = |line: &[u8]| match self.separator {
            Separator::Mark(b'|') | Separator::Brackets => false,
            Separator::Mark(mark) => {
                let cells = line
                    .split(|&byte| byte == mark)
                    .skip(1)
                    .map(|cell| unquoted(cell.trim_ascii()));
                cells.clone().any(|cell| self.notation.is_bit(cell) || whole_number(cell).is_some())
            }
            Separator::Spaces | Separator::WideGaps => {
                let mut last = words(line).rev().take(2);
                self.notation.is_mostly_bits(line)
                    || last.all(|word| self.notation.is_bit(word) || is_bit_string(word))
            }
        };
        lines(self.text)
            .filter(|&(_, line)| is_comment(line) && is_row(line))
            .map(|it| it.0)
            .collect()
    }

    fn side_of(self, row: &Row) -> Option<Side> {
        self.has_bounds.then(|| Side::of(row.cells.iter(), self.notation)).flatten()
    }

    fn all_rows(self) -> impl Iterator<Item = Result<Row<'a>, Mistake>> {
        let rows: Rows = match self.separator {
            Separator::Mark(mark) => Box::new(csv_rows(self.text, mark)),
            Separator::Spaces => Box::new(content(self.text).map(spaced_row)),
            Separator::WideGaps => Box::new(content(self.text).map(aligned_row)),
            Separator::Brackets => Box::new(bracketed_rows(self.text)),
        };
        rows.filter(|row| !row.as_ref().is_ok_and(|row| row.cells.values().is_empty()))
    }

    /// The first rows, as far as they can be read. What may be a weight is shown as a 1, so that it
    /// passes for a bit; but not in the first row of several cells, which may be the header.
    pub fn sample(self) -> Vec<Row<'a>> {
        let mut bytes = 0;
        let rows = self.rows().map_while(Result::ok).take(SAMPLE_ROWS).enumerate();
        let rows = rows.take_while(|(index, row)| {
            bytes += row.written.len();
            *index < 5 || bytes < SAMPLE_BYTES
        });
        let mut sample = Vec::from_iter(rows.map(|(_, row)| row));
        let rows = sample.iter_mut().skip_while(|row| row.filled().count() < 2).skip(1);
        for row in rows.take_while(|_| self.has_bounds) {
            for cell in mem::take(&mut row.cells).iter() {
                let shown = if whole_number(cell) > Some(1) { b"1" } else { cell };
                row.cells.push(shown.iter().copied());
            }
        }
        sample
    }
}

/// The separator that the text names, or else the one that sets the most bits apart. A tie goes
/// to the semicolon or the tab, since a comma may then be a decimal one.
fn separator(table: Table) -> Separator {
    let Table { text, notation, .. } = table;
    let first_line = lines(text).next().map_or(&b""[..], |(_, line)| line);
    if let [b's', b'e', b'p', b'=', mark, ..] = *unquoted(first_line) {
        return if mark == b' ' { Separator::Spaces } else { Separator::Mark(mark) };
    }
    if list_start(text).is_some() {
        return Separator::Brackets;
    }
    let score = |separator| {
        let sample = Table { separator, ..table }.sample();
        let cells = || sample.iter().flat_map(|row| row.cells.iter());
        let is_several_bits =
            |cell| words(cell).nth(1).is_some() && words(cell).all(|word| notation.is_bit(word));
        let divides = sample.iter().any(|row| row.cells.len() > 1);
        let bits = cells().filter(|cell| notation.is_bit(cell)).count();
        if divides && !cells().any(is_several_bits) { bits } else { 0 }
    };
    let bar = lines(text).take(SAMPLE_ROWS).any(|(_, line)| is_rule(line)).then_some(b'|');
    let marks = bar.into_iter().chain(*b",\t;").map(Separator::Mark);
    match marks.map(|mark| (score(mark), mark)).max_by_key(|&(bits, _)| bits) {
        Some((1.., mark)) => mark,
        _ if score(Separator::WideGaps) > 0 && is_aligned(table) => Separator::WideGaps,
        _ => Separator::Spaces,
    }
}

/// Whether wide gaps divide the text into even rows, below a header that lacks the first cell.
fn is_aligned(table: Table) -> bool {
    let (sample, notation) =
        (Table { separator: Separator::WideGaps, ..table }.sample(), table.notation);
    let has_bits = |row: &Row| row.cells.iter().skip(1).any(|cell| notation.is_bit(cell));
    let Some(header) = sample.iter().position(|row| row.written.starts_with(b"  ")) else {
        return false;
    };
    let (width, rows) = (sample[header].cells.len() + 1, &sample[header + 1..]);
    // The first may only name the labels.
    let rows = &rows[usize::from(rows.first().is_some_and(|row| row.cells.len() == 1))..];
    !sample[..header].iter().any(has_bits) && rows.iter().all(|row| row.cells.len() == width)
}

/// A line such as `|---|:-:|`, which Markdown and databases put below a table's header.
fn is_rule(line: &[u8]) -> bool {
    let dashed = line.split(|byte| b"|+".contains(byte)).filter(|cell| cell.contains(&b'-'));
    line.iter().all(|byte| b"|+-: ".contains(byte))
        && line.windows(2).any(|pair| matches!(pair, b"--" | b":-" | b"-:"))
        && dashed.count() > 1
}

fn unquoted(cell: &[u8]) -> &[u8] {
    match cell {
        [b'"', bare @ .., b'"'] => bare,
        _ => cell,
    }
}

fn csv_rows(text: &[u8], mark: u8) -> impl Iterator<Item = Result<Row<'_>, Mistake>> {
    let mut reader = csv::ReaderBuilder::new();
    let mut reader = reader.delimiter(mark).has_headers(false).flexible(true).from_reader(text);
    let mut record = csv::ByteRecord::new();
    iter::from_fn(move || {
        loop {
            // The reader passes over empty lines, but reports the position before them.
            let (line, start) = (reader.position().line(), reader.position().byte());
            let empty = text[start as usize..].iter().take_while(|&&byte| byte == b'\n').count();
            let (line, start) = (line as usize + empty, start as usize + empty);
            // The reader would keep an offset for each cell of a line, however many there are.
            let (_, first_line) = lines(&text[start..]).next()?;
            let marks = first_line.iter().filter(|&&byte| byte == mark).count();
            if let Err(reason) = limits::NAMES.check(marks) {
                return Some(Err(Mistake::on(line, reason)));
            }
            reader.read_byte_record(&mut record).ok().filter(|&found| found)?;
            let written = &text[start..reader.position().byte() as usize];
            let written = written.strip_suffix(b"\n").unwrap_or(written);
            let quotes = || written.iter().filter(|&&byte| byte == b'"').count();
            if record.as_slice().ends_with(b"\n") && quotes() % 2 == 1 {
                return Some(Err(Mistake::on(
                    line,
                    "a `\"` opens a cell here, and none closes it",
                )));
            }
            let is_header = start == 0 && is_commented_header(written, mark);
            if is_header || !(if mark == b'|' { is_rule(written) } else { is_comment(written) }) {
                let cells = record.iter().map(|cell| match cell {
                    [b'#', b' ', name @ ..] if is_header => name,
                    // To the reader, a quote after a space is part of the cell.
                    [b' ', ..] => unquoted(cell.trim_ascii()),
                    _ => cell.trim_ascii(),
                });
                return Some(Row::new(line, written, cells));
            }
        }
    })
}

/// Whether a comment is a header as `numpy.savetxt` writes it, such as `# a,b,c`.
fn is_commented_header(line: &[u8], mark: u8) -> bool {
    let Some(names) = line.strip_prefix(b"# ") else { return false };
    let is_name = |name: &[u8]| !name.contains(&b' ') && Notation::default().is_text(name);
    names.contains(&mark) && names.split(|&byte| byte == mark).all(is_name)
}

fn aligned_row((line, written): (usize, &[u8])) -> Result<Row<'_>, Mistake> {
    let mut previous = 0;
    let cells = written.split(|&byte| mem::replace(&mut previous, byte) == b' ' && byte == b' ');
    let cells = cells.map(<[u8]>::trim_ascii).filter(|cell| !cell.is_empty());
    Row::new(line, written, cells.map(unquoted))
}

fn spaced_row((line, written): (usize, &[u8])) -> Result<Row<'_>, Mistake> {
    let is_filler = |&byte: &u8| is_space(byte) || byte == b',' || byte == b';';
    let end = written.iter().rposition(|byte| !is_filler(byte)).map_or(0, |last| last + 1);
    let cells = quoted_words(&written[..end]).map(unquoted);
    match cells.clone().take(3).collect::<Vec<_>>()[..] {
        // A row such as `0110`, perhaps after a label.
        [ref label @ .., bits] if label.len() < 2 && is_bit_string(bits) => {
            Row::new(line, written, label.iter().copied().chain(bits.chunks(1)))
        }
        _ => Row::new(line, written, cells),
    }
}

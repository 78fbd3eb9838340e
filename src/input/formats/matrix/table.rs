//! Cuts a text into rows of cells. One way of cutting holds for the whole text.
//!
//! Comments are left out, and so are rows whose cells are all blank.

use std::iter;

use super::value::bit;
use crate::input::scan::{is_space, lines, quoted_words, split_once, words};
use crate::input::{Mistake, limits};
use crate::problem::Lists;

/// Comments, Markdown's fences, and the line in which a spreadsheet names its separator.
/// A `#` needs its space, or a row that begins with the cell `#N/A` would vanish.
const NOT_ROWS: [&[u8]; 6] = [b"|", b"# ", b"//", b"```", b"sep=", b"\"sep="];

/// How much of the start of a text decides how all of it is read.
const SAMPLE_ROWS: usize = 100;
const SAMPLE_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    /// As in CSV: a cell may be blank, or in quotes.
    Mark(u8),
    /// Any run of spaces, so that no cell is blank.
    Spaces,
    /// Each row is in brackets, as Python, NumPy and JSON print it.
    Brackets,
}

#[derive(Clone, Copy)]
pub struct Table<'a> {
    text: &'a [u8],
    pub separator: Separator,
}

pub struct Row<'a> {
    pub line: usize,
    pub written: &'a [u8],
    /// Without their quotes, or the spaces around them.
    pub cells: Lists<u8>,
}

impl Row<'_> {
    /// A cell past the end of the row is blank.
    pub fn cell(&self, column: usize) -> &[u8] {
        if column < self.cells.len() { &self.cells[column] } else { b"" }
    }
}

type Rows<'a> = Box<dyn Iterator<Item = Result<Row<'a>, Mistake>> + 'a>;

impl<'a> Table<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, separator: separator(text) }
    }

    pub fn rows(self) -> impl Iterator<Item = Result<Row<'a>, Mistake>> {
        let rows: Rows = match self.separator {
            Separator::Mark(mark) => Box::new(csv_rows(self.text, mark)),
            Separator::Spaces => Box::new(content(self.text).map(spaced_row)),
            Separator::Brackets => Box::new(bracketed_rows(self.text)),
        };
        rows.filter(|row| !row.as_ref().is_ok_and(|row| row.cells.values().is_empty()))
    }

    /// The first rows, as far as they can be read.
    pub fn sample(self) -> Vec<Row<'a>> {
        let mut bytes = 0;
        let rows = self.rows().map_while(Result::ok).take(SAMPLE_ROWS).enumerate();
        let rows = rows.take_while(|(index, row)| {
            bytes += row.written.len();
            *index < 5 || bytes < SAMPLE_BYTES
        });
        rows.map(|(_, row)| row).collect()
    }
}

fn is_comment(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    let is_pandas_footer = line.starts_with(b"[") && line.ends_with(b" columns]");
    line == b"#" || is_pandas_footer || NOT_ROWS.iter().any(|start| line.starts_with(start))
}

fn content(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    lines(text).filter(|(_, line)| !line.trim_ascii().is_empty() && !is_comment(line))
}

/// The separator that the text names, or else the one that sets the most bits apart. A tie goes
/// to the semicolon or the tab, since a comma may then be a decimal one.
fn separator(text: &[u8]) -> Separator {
    let first_line = lines(text).next().map_or(&b""[..], |(_, line)| line);
    if let [b's', b'e', b'p', b'=', mark, ..] = *unquoted(first_line) {
        return if mark == b' ' { Separator::Spaces } else { Separator::Mark(mark) };
    }
    if list_start(text).is_some() {
        return Separator::Brackets;
    }
    let score = |mark| {
        let sample = Table { text, separator: Separator::Mark(mark) }.sample();
        let cells = || sample.iter().flat_map(|row| row.cells.iter());
        let is_several_bits =
            |cell| words(cell).nth(1).is_some() && words(cell).all(|word| bit(word).is_some());
        let divides = sample.iter().any(|row| row.cells.len() > 1);
        let bits = cells().filter(|cell| bit(cell).is_some()).count();
        if divides && !cells().any(is_several_bits) { bits } else { 0 }
    };
    let scores = [b',', b'\t', b';'].map(|mark| (score(mark), mark));
    match scores.into_iter().max_by_key(|&(bits, _)| bits) {
        Some((1.., mark)) => Separator::Mark(mark),
        _ => Separator::Spaces,
    }
}

fn unquoted(cell: &[u8]) -> &[u8] {
    match cell {
        [b'"', bare @ .., b'"'] => bare,
        _ => cell,
    }
}

fn row<'a, 'c>(
    line: usize,
    written: &'a [u8],
    cells: impl Iterator<Item = &'c [u8]>,
) -> Result<Row<'a>, Mistake> {
    let mut row = Row { line, written, cells: Lists::default() };
    for cell in cells {
        row.cells.push(cell.iter().copied());
        limits::NAMES.check(row.cells.len()).map_err(Mistake::at(line))?;
    }
    Ok(row)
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
            if !is_comment(written) {
                let cells = record.iter().map(|cell| match cell {
                    // To the reader, a quote after a space is part of the cell.
                    [b' ', ..] => unquoted(cell.trim_ascii()),
                    _ => cell.trim_ascii(),
                });
                return Some(row(line, written, cells));
            }
        }
    })
}

fn spaced_row((line, written): (usize, &[u8])) -> Result<Row<'_>, Mistake> {
    let is_filler = |&byte: &u8| is_space(byte) || byte == b',' || byte == b';';
    let end = written.iter().rposition(|byte| !is_filler(byte)).map_or(0, |last| last + 1);
    let cells = quoted_words(&written[..end]).map(unquoted);
    match cells.clone().take(3).collect::<Vec<_>>()[..] {
        // A row such as `0110`, perhaps after a label.
        [ref label @ .., bits] if label.len() < 2 && is_bit_string(bits) => {
            row(line, written, label.iter().copied().chain(bits.chunks(1)))
        }
        _ => row(line, written, cells),
    }
}

fn is_bit_string(word: &[u8]) -> bool {
    word.len() > 1 && word.iter().all(|digit| b"01".contains(digit))
}

/// The line on which a list begins, and the text from there. It may come after a few lines that
/// are no rows, such as a title or a prompt.
fn list_start(text: &[u8]) -> Option<(usize, &[u8])> {
    for (index, (number, line)) in content(text).take(5).enumerate() {
        // IPython prints `Out[3]: ` before a value.
        let prompt = split_once(line, b':').filter(|_| line.starts_with(b"Out["));
        let line = prompt.map_or(line, |(_, value)| value);
        let is_nested = line.windows(2).any(|pair| pair == b"[[") || line.ends_with(b"[");
        if (index == 0 || is_nested) && opens_list(line) {
            return Some((number, &text[line.as_ptr().addr() - text.as_ptr().addr()..]));
        }
        if line.split(is_list_mark).filter_map(bit).count() > 1 {
            break;
        }
    }
    None
}

/// Whether the line begins a list, perhaps after the likes of `a = np.array(`.
fn opens_list(line: &[u8]) -> bool {
    let Some(start) = line.iter().position(|byte| b"[({".contains(byte)) else { return false };
    let call = line[..start].rsplit(|&byte| byte == b'=').next().unwrap_or_default().trim_ascii();
    let first = line[start..].split(is_list_mark).find(|cell| !cell.is_empty());
    call.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'.')
        && (call.is_empty() || matches!(line[start..], [b'(', b'[' | b'(', ..]))
        && first.is_none_or(|it| bit(it).is_some() || b"#'\"".contains(&it[0]) || it == b"array")
}

fn is_list_mark(&byte: &u8) -> bool {
    is_space(byte) || b"[](){},;".contains(&byte)
}

/// A row ends at a closing bracket or a semicolon. It also ends with its line if it is within only
/// one pair of brackets, as in MATLAB; NumPy's long rows, which go on, are within two.
fn bracketed_rows(text: &[u8]) -> impl Iterator<Item = Result<Row<'_>, Mistake>> {
    let (mut line, text) = list_start(text).unwrap_or((1, text));
    let (mut at, mut depth) = (0, 0usize);
    iter::from_fn(move || {
        let (mut cells, mut start, mut first_line) = (Vec::new(), at, line);
        while let Some(&byte) = text.get(at) {
            let rest = &text[at..];
            let until = |is_end: &dyn Fn(&u8) -> bool| {
                1 + rest[1..].iter().position(is_end).unwrap_or(rest.len() - 1)
            };
            let length = match byte {
                b'#' | b'`' => until(&|&next| next == b'\n'),
                b'\'' | b'"' => until(&|&next| next == byte || next == b'\n'),
                _ if is_list_mark(&byte) => 1,
                _ => until(&is_list_mark),
            };
            let is_quoted = matches!(byte, b'\'' | b'"');
            let token = &rest[usize::from(is_quoted)..length];
            at += length + usize::from(is_quoted && rest.get(length) == Some(&byte));
            match byte {
                b'[' | b'(' | b'{' => depth += 1,
                b']' | b')' | b'}' => depth = depth.saturating_sub(1),
                b'\n' => line += 1,
                _ if is_list_mark(&byte) || b"#`".contains(&byte) => {}
                // What stands outside the brackets is the likes of `x = np.array`.
                _ if depth == 0 && !byte.is_ascii_digit() || token == b"array" && !is_quoted => {}
                // In a flat list, `'0110'` is a whole row.
                _ if is_quoted && depth == 1 && cells.is_empty() && is_bit_string(token) => {
                    return Some(row(line, token, token.chunks(1)));
                }
                // NumPy's `dtype=int8` and `shape=(2, 3)` come after the rows.
                _ if token.contains(&b'=') && !is_quoted => (at, depth) = (text.len(), 0),
                _ if cells.len() <= limits::NAMES.most => {
                    if cells.is_empty() {
                        (start, first_line) = (text.len() - rest.len(), line);
                    }
                    cells.push(token);
                }
                _ => {}
            }
            if !cells.is_empty() && (b"])};".contains(&byte) || byte == b'\n' && depth < 2) {
                return Some(row(first_line, &text[start..at - 1], cells.into_iter()));
            }
        }
        let is_open = std::mem::take(&mut depth) > 0;
        is_open.then(|| Err(Mistake::on(line - 1, "the list ends before its last bracket")))
    })
}

//! A 0/1 matrix: each row is an option, and each column a primary item, named from 1.

use super::Format;
use crate::input::builder::Builder;
use crate::input::scan::{indent, is_space, lines, words};
use crate::input::{Mistake, escaped};
use crate::problem::{Color, Entry, Item};

pub const FORMAT: Format = Format {
    name: "matrix",
    help: "Rows of 0s and 1s, with a column for each item",
    manner: "as a 0/1 matrix, its columns named from 1",
    resembles,
    read,
};

/// Comments, and the line in which a spreadsheet names its separator.
/// A `#` needs its space, or a row that begins with the cell `#N/A` would vanish.
const NOT_ROWS: [&[u8]; 4] = [b"|", b"# ", b"//", b"sep="];

/// The second row is tried too, since the first may be a header.
fn resembles(text: &[u8]) -> bool {
    rows(text).take(2).any(|(_, row)| {
        let bits = cells(row).filter(|cell| bit(cell).is_some());
        2 * bits.count() > cells(row).count()
    })
}

fn read(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    let (first, first_row) = rows(text).next().ok_or_else(Mistake::no_items)?;
    let width = cells(first_row).count();
    for column in 1..=width {
        builder.item(column.to_string().as_bytes(), None, first).map_err(Mistake::at(first))?;
    }
    rows(text).try_for_each(|(line, row)| read_row(builder, row, width).map_err(Mistake::at(line)))
}

fn read_row(builder: &mut Builder, row: &[u8], width: usize) -> Result<(), String> {
    let (mut columns, mut ones) = (0, 0);
    for cell in cells(row) {
        columns += 1;
        if bit(cell).ok_or_else(|| not_a_bit(cell, columns))? && columns <= width {
            builder.entry(Entry { item: Item(columns as u32 - 1), color: Color::NONE })?;
            ones += 1;
        }
    }
    // A run of tabs may only align the cells; but in a row with no 0 it stands for blank ones.
    if ones == columns && row.windows(2).any(|pair| pair == b"\t\t") {
        return Err("a cell between two tabs is empty; write a 0 in it".into());
    }
    if columns != width {
        return Err(format!("this row has length {columns}, but the first has length {width}"));
    }
    builder.end_option(|| row.to_vec())
}

/// Each row with its line number, and without the separators that may trail it.
fn rows(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    lines(text).filter_map(|(number, line)| {
        let last = line.iter().rposition(|&byte| !is_space(byte) && !is_separator(byte))?;
        let is_row =
            line != b"#" && !NOT_ROWS.iter().any(|start| line[indent(line)..].starts_with(start));
        is_row.then_some((number, &line[..=last]))
    })
}

/// Nothing before a comma or a semicolon is an empty cell.
fn cells(row: &[u8]) -> impl Iterator<Item = &[u8]> {
    row.split(|&byte| is_separator(byte)).flat_map(|field| {
        let empty = (indent(field) == field.len()).then_some(&field[..0]);
        words(field).chain(empty)
    })
}

fn is_separator(byte: u8) -> bool {
    matches!(byte, b',' | b';')
}

/// Takes a cell in quotes too, and the likes of `1.0` and `0.00e+00`.
fn bit(cell: &[u8]) -> Option<bool> {
    match cell {
        b"0" => Some(false),
        b"1" => Some(true),
        [b'"', bare @ .., b'"'] if !bare.starts_with(b"\"") => bit(bare),
        [b'0' | b'1', b'.' | b'e' | b'E', ..] => {
            let value: f64 = str::from_utf8(cell).ok()?.parse().ok()?;
            (value == 0.0 || value == 1.0).then_some(value == 1.0)
        }
        _ => None,
    }
}

fn not_a_bit(cell: &[u8], column: usize) -> String {
    if cell.is_empty() {
        return format!("column {column} is empty; write a 0 in it");
    }
    format!("column {column} has `{}`; write only 0s and 1s, with no labels", escaped(cell))
}

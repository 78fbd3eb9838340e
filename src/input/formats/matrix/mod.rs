//! A 0/1 matrix, as a spreadsheet saves it or a program prints it: each row is an option, and each
//! column of bits an item.
//!
//! `table` cuts the text into cells, `header` finds the names of the columns, and `columns` tells
//! the items from the labels and the costs. `notation` reads a bit, and `costs` the costs.
//! `demands` finds the items' bounds.

mod amount;
mod columns;
mod costs;
mod demands;
mod header;
mod list;
mod notation;
mod row;
mod table;

use foldhash::{HashMap, HashSet};

use super::{Format, dimacs};
use crate::input::builder::Builder;
use crate::input::scan::{number, words};
use crate::input::{Mistake, doubts, escaped, spaces};
use crate::problem::{Bounds, Color, Entry, Item};
use amount::Amount;
use columns::{Columns, Role};
use costs::CostReader;
use demands::{Demands, Side, split_heading, whole_number};
use header::{Header, LABELS};
use notation::{Notation, is_one_of};
use row::Row;
use table::{Separator, Table};

pub const FORMAT: Format = Format {
    name: "matrix",
    help: "Rows of 0s and 1s, with a column for each item",
    manner: "as a 0/1 matrix",
    resembles,
    read,
};

/// This is strict, lest a file in another format pass for a matrix because of a slip in it.
fn resembles(text: &[u8]) -> bool {
    let table = Table::new(text);
    let sample = table.sample();
    let bits = |row: &Row| row.cells.iter().filter(|cell| table.notation.is_bit(cell)).count();
    let has_text =
        |row: &Row| row.cells.iter().any(|cell| table.notation.is_text(cell) && !is_ellipsis(cell));
    let has_bits = match table.separator {
        Separator::Spaces | Separator::WideGaps if sample.iter().any(has_text) => {
            let is_of_bits = |row: &&Row| bits(row) >= 2 && bits(row) + 2 >= row.cells.len();
            2 * sample.iter().filter(is_of_bits).count() >= sample.len().min(4)
        }
        _ => sample.iter().map(bits).sum::<usize>() > usize::from(sample.iter().any(has_text)),
    };
    // In Knuth's format, the second line repeats names of the first.
    let repeats_names = matches!(&sample[..], [first, second, ..] if has_text(second) && {
        let names: HashSet<_> = words(first.written).collect();
        second.cells.len() <= first.cells.len()
            && words(second.written).all(|word| names.contains(word))
    });
    let is_list = table.separator == Separator::Brackets;
    has_bits && (is_list || !repeats_names) && dimacs::kind(text).is_none()
}

fn read(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    // In a legacy code page, what looks like a non-breaking space may be a letter of a label.
    let plain = str::from_utf8(text).ok().and_then(|_| spaces::made_plain(text));
    let table = Table::new(plain.as_deref().unwrap_or(text));
    let is_csv = matches!(table.separator, Separator::Mark(mark) if mark != b'|');
    read_table(table, builder).map_err(|it| if is_csv { it } else { it.adding(doubts::TABLE) })
}

fn read_table(table: Table, builder: &mut Builder) -> Result<(), Mistake> {
    let sample = table.sample();
    let header = Header::find(&sample, table);
    let first_line = header.line.or(sample.get(header.rows).map(|row| row.line)).unwrap_or(1);
    drop(sample);

    let demands = demands(table, &header)?;
    let columns = Columns::of(table, &header, &demands)?;
    demands.check_remarks(|column| columns.roles.get(column) == Some(&Role::Item))?;
    if columns.has_profits {
        builder.call_them_profits();
    }
    let labels = columns.with(Role::Label).next();
    let Table { separator, notation, .. } = table;
    let mut matrix = MatrixReader {
        separator,
        notation,
        header,
        costs: CostReader::new(separator, &columns),
        columns,
        demands,
        has_weights: false,
        doubtful_line: None,
        labels,
        items: Vec::new(),
    };
    matrix.declare_items(builder, first_line).map_err(Mistake::at(first_line))?;
    for row in table.rows().skip(matrix.header.rows).take(matrix.columns.options) {
        let row = row?;
        matrix.read_row(builder, &row).map_err(Mistake::at(row.line))?;
    }
    matrix.costs.warn(builder);
    let doubt = "this was skipped as a comment; if it is a row, put its label in double quotes";
    builder.warn(&table.rows_like_comments(), doubt);
    builder.explain(matrix.explanation());
    Ok(())
}

fn demands(table: Table, header: &Header) -> Result<Demands, Mistake> {
    let mut demands = Demands::default();
    for column in 0..header.width() {
        demands.add_heading(column, header.name(column), header.line.unwrap_or(1))?;
    }
    let is_index =
        |column| column == 0 && header.line.is_some() && is_one_of(header.name(column), &LABELS);
    table.rows_of_bounds().try_for_each(|(row, side)| demands.add_row(&row, side, is_index))?;
    Ok(demands)
}

struct MatrixReader {
    separator: Separator,
    notation: Notation,
    header: Header,
    columns: Columns,
    demands: Demands,
    has_weights: bool,
    /// That of the first option whose label could have been meant for bounds.
    doubtful_line: Option<usize>,
    labels: Option<usize>,
    /// The item of each column that is one, as far as the last of those.
    items: Vec<Option<Item>>,
    costs: CostReader,
}

impl MatrixReader {
    /// Declares the primary items and then the secondary ones, each kind from left to right.
    fn declare_items(&mut self, builder: &mut Builder, line: usize) -> Result<(), String> {
        let columns: Vec<_> = self.columns.with(Role::Item).collect();
        let name = |(place, &column): (usize, &usize)| match self.header.name(column) {
            b"" => (place + 1).to_string().into_bytes(),
            name => split_heading(name).map_or(name, |(_, name)| name).to_vec(),
        };
        let names: Vec<_> = columns.iter().enumerate().map(name).collect();
        let secondary = secondary_places(builder.secondary(), &names)?;
        let mut places: Vec<_> = (0..columns.len()).collect();
        places.sort_by_key(|place| secondary.contains(place));

        self.items = vec![None; columns.last().map_or(0, |last| last + 1)];
        for (item, place) in places.into_iter().enumerate() {
            if item == columns.len() - secondary.len() {
                builder.bar()?;
            }
            builder.any_item(&names[place], self.demands.of(columns[place]), line)?;
            self.items[columns[place]] = Some(Item(item as u32));
        }
        if columns.is_empty() && self.columns.options > 0 {
            return Err("no column holds only 0s and 1s".into());
        }
        Ok(())
    }

    fn read_row(&mut self, builder: &mut Builder, row: &Row) -> Result<(), String> {
        for (column, cell) in row.cells.iter().enumerate() {
            match (self.columns.roles[column], self.notation.bit(cell)) {
                _ if cell.is_empty() => {}
                (Role::Item, None) => {
                    let weight = whole_number(cell).filter(|_| self.demands.of(column).is_some());
                    let (item, weight) = self.items[column]
                        .zip(weight)
                        .ok_or_else(|| self.not_a_bit(column, cell))?;
                    if weight > 0 {
                        builder.weighted_entry(item, weight, row.line)?;
                        self.has_weights = true;
                    }
                }
                (Role::Item, _) if self.header.line.is_some() && self.is_unnamed(column) => {
                    return Err(format!("column {} has no heading, and others do", column + 1));
                }
                (Role::Item, Some(true)) if self.may_be_a_thousand(column, cell) => {
                    return Err(self.not_a_bit(column, cell));
                }
                (Role::Item, Some(true)) => {
                    let mut items = self.items[column].into_iter();
                    items.try_for_each(|item| builder.entry(Entry { item, color: Color::NONE }))?;
                }
                _ => {}
            }
        }
        if let Some(column) = self.columns.cost {
            self.costs.read(row.cell(column), row.line, builder)?;
        }
        let least = match self.separator {
            Separator::Mark(_) if !self.columns.has_zeros => 0,
            Separator::Mark(_) => self.items.len(),
            _ => self.columns.roles.len(),
        };
        let length = row.cells.len();
        if length < least {
            return Err(format!("this row has length {length}, but another has length {least}"));
        }
        if let Some(column) = self.labels {
            builder.label(row.cell(column));
            if Side::named(row.cell(column)).is_some() {
                self.doubtful_line.get_or_insert(row.line);
            }
        }
        builder.end_option(|| row.written.to_vec())
    }

    /// `1.000` is a bit, unless its column's bounds are in the thousands.
    fn may_be_a_thousand(&self, column: usize, cell: &[u8]) -> bool {
        let is_large = |bound: u32| (1000..Bounds::MAX).contains(&bound);
        matches!(cell, b"1.000" | b"1,000")
            && self.demands.of(column).is_some_and(|it| is_large(it.lower) || is_large(it.upper))
    }

    fn is_unnamed(&self, column: usize) -> bool {
        self.header.name(column).is_empty()
    }

    fn not_a_bit(&self, column: usize, cell: &[u8]) -> String {
        let advice = match cell {
            _ if is_ellipsis(cell) => {
                "this printout leaves out part of the matrix, so save that with `numpy.savetxt` or `to_csv`"
            }
            b"x" | b"X" => "beside ticks it could mean yes or no, so write 1 or 0",
            _ if self.demands.of(column).is_some() => {
                "a weight is a whole number, with no mark between its thousands"
            }
            _ if Amount::new(cell).is_number() => {
                "an item's cells are 0, 1, x or blank, and costs are headed `cost`; for weights, give the column a bound, as a row labelled `Max` does"
            }
            _ => "an item's cells are 0, 1, x or blank, and a comment begins with `# `",
        };
        format!("column {} has `{}`; {advice}", self.column_name(column), escaped(cell))
    }

    fn column_name(&self, column: usize) -> String {
        match self.header.name(column) {
            b"" => (column + 1).to_string(),
            name => format!("{} (`{}`)", column + 1, escaped(name)),
        }
    }

    /// What was taken for what, so that the user can see a wrong guess.
    fn explanation(&self) -> String {
        let mut parts = vec![match self.header.line {
            Some(line) => format!("its columns named on line {line}"),
            None => "its columns named from 1".into(),
        }];
        let costs = if self.columns.has_profits { "profits in" } else { "costs in" };
        for (role, what) in
            [(Role::Label, "labels in"), (Role::Cost, costs), (Role::Ignored, "ignoring")]
        {
            let columns = self.columns.with(role).take(10);
            parts.extend(columns.map(|it| format!("{what} column {}", self.column_name(it))));
        }
        parts.extend(self.demands.explanation());
        parts.extend(self.has_weights.then(|| "cells above 1 as weights".into()));
        let is_once = |&column: &usize| self.demands.of(column).is_none();
        if let Some(column) =
            self.columns.with(Role::Item).find(is_once).filter(|_| self.demands.width() > 0)
        {
            parts.push(format!(
                "no bounds given for the likes of column {}",
                self.column_name(column)
            ));
        }
        parts.extend(
            self.doubtful_line.map(|line| format!("line {line} as an option and not as bounds")),
        );
        parts.join(", ")
    }
}

fn is_ellipsis(cell: &[u8]) -> bool {
    matches!(cell, b".." | b"...")
}

/// The places among the items of the columns that `--secondary` gives. A name that is also a
/// number counts as a name.
fn secondary_places(wanted: &[String], names: &[Vec<u8>]) -> Result<HashSet<usize>, String> {
    if wanted.is_empty() {
        return Ok(HashSet::default());
    }
    let by_name: HashMap<&[u8], usize> = names.iter().map(Vec::as_slice).zip(0..).collect();
    let place = |column: &str| {
        let column = column.trim().as_bytes();
        let by_number = || number::<usize>(column)?.checked_sub(1).filter(|&it| it < names.len());
        let in_any_case = || names.iter().position(|name| name.eq_ignore_ascii_case(column));
        by_name.get(column).copied().or_else(by_number).or_else(in_any_case)
    };
    let mut places = HashSet::default();
    for list in wanted {
        // A name may have a comma in it.
        let columns =
            if place(list).is_some() { vec![&list[..]] } else { list.split(',').collect() };
        for column in columns {
            places.insert(place(column).ok_or_else(|| {
                let (column, most) = (escaped(column.as_bytes()), names.len());
                format!("--secondary has `{column}`, which is no item's name, nor from 1 to {most}")
            })?);
        }
    }
    if places.len() == names.len() {
        return Err("--secondary leaves no primary item; a problem needs one".into());
    }
    Ok(places)
}

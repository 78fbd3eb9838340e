//! Decides what each column of a matrix is for, from its heading and from all that it holds.
//!
//! A column that has bits is an item unless it is clearly something else. So a slip among the bits
//! is an error, and never turns an item into labels or remarks.

use super::header::Header;
use super::table::{Row, Separator, Table};
use super::value::{bit, decimal_mark, is_one_of};
use crate::input::Mistake;
use crate::input::scan::number;

const COSTS: [&str; 6] = ["cost", "price", "weight", "costs", "prices", "weights"];
const LABELS: [&str; 10] =
    ["", "#", "id", "index", "label", "name", "no", "option", "row", "unnamed: 0"];
const REMARKS: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];
const TOTALS: [&str; 5] = ["total", "totals", "total:", "sum", "grand total"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Item,
    Label,
    Cost,
    /// Remarks, totals, or an index beside better labels.
    Ignored,
    Empty,
}

/// What one column holds, below the header.
#[derive(Clone, Copy, Default)]
struct Contents {
    zeros: usize,
    ones: usize,
    /// Cells that are neither blank nor bits.
    others: usize,
    /// Whether one of those is a word, and not a number or a mark such as `y` or `?`.
    has_words: bool,
    /// How many cells hold their row's number, counted from 0 and counted from 1.
    row_numbers: [usize; 2],
}

pub struct Columns {
    pub roles: Vec<Role>,
    /// How many rows are options. A last row of totals is none.
    pub options: usize,
    /// Whether zeros are written out. Where they are not, a row may leave out its last cells.
    pub has_zeros: bool,
    /// The decimal mark of the costs, if one of them tells it.
    pub decimal_mark: Option<char>,
}

impl Columns {
    pub fn of(table: Table, header: &Header) -> Result<Self, Mistake> {
        let mut cost_columns = (0..header.width()).filter(|&it| is_cost(header.name(it)));
        let cost = cost_columns.next();
        if let Some((first, second)) = cost.zip(cost_columns.next()) {
            let reason = format!(
                "columns {} and {} are both headed as costs; remove one",
                first + 1,
                second + 1
            );
            return Err(Mistake::on(header.line.unwrap_or(1), reason));
        }

        let mut contents = vec![Contents::default(); header.width()];
        let (mut options, mut mark) = (0, None);
        let mut rows = table.rows().skip(header.rows).peekable();
        while let Some(row) = rows.next().transpose()? {
            contents.resize(contents.len().max(row.cells.len()), Contents::default());
            if rows.peek().is_none() && is_totals(&row, &contents, cost) {
                break;
            }
            contents.iter_mut().zip(row.cells.iter()).for_each(|(it, cell)| it.add(cell, options));
            mark = mark.or_else(|| decimal_mark(row.cell(cost?)));
            options += 1;
        }

        let has_zeros = (0..contents.len()).any(|column| {
            Some(column) != cost && contents[column].zeros > 0 && contents[column].others == 0
        });
        let mut columns = Self { roles: Vec::new(), options, has_zeros, decimal_mark: mark };
        columns.assign_roles(&contents, header, table.separator);
        Ok(columns)
    }

    pub fn with(&self, role: Role) -> impl Iterator<Item = usize> + Clone {
        (0..self.roles.len()).filter(move |&column| self.roles[column] == role)
    }

    fn assign_roles(&mut self, contents: &[Contents], header: &Header, separator: Separator) {
        let width = contents.iter().rposition(|it| it.filled() > 0).map_or(0, |last| last + 1);
        let mut is_leading = true;
        for (column, contents) in contents.iter().enumerate() {
            let heading = header.line.map(|_| header.name(column));
            let is_blank = contents.filled() == 0;
            let role = match heading {
                Some(name) if is_cost(name) => Role::Cost,
                Some(name)
                    if is_blank && (is_one_of(name, &LABELS) || is_one_of(name, &REMARKS)) =>
                {
                    Role::Empty
                }
                None if is_blank && (self.has_zeros || column >= width) => Role::Empty,
                _ if is_leading && contents.are_labels(heading, self.options) => Role::Label,
                Some(name) if is_one_of(name, &TOTALS) && contents.others > 0 => Role::Ignored,
                _ if separator != Separator::Spaces && contents.are_remarks() => Role::Label,
                _ => Role::Item,
            };
            is_leading &= role != Role::Item;
            self.roles.push(role);
        }
        // Of several columns that could label the options, the first that is no index does.
        let is_full = |column: usize| 2 * contents[column].filled() > self.options;
        let candidates = self.with(Role::Label).filter(|&column| column == 0 || is_full(column));
        let is_index = |column: usize| contents[column].is_index(self.options);
        let labels = candidates.min_by_key(|&column| is_index(column));
        for (column, role) in self.roles.iter_mut().enumerate() {
            if *role == Role::Label && Some(column) != labels {
                *role = Role::Ignored;
            }
        }
    }
}

impl Contents {
    fn add(&mut self, cell: &[u8], row: usize) {
        match bit(cell) {
            Some(false) => self.zeros += 1,
            Some(true) => self.ones += 1,
            None if cell.is_empty() => {}
            None => {
                self.others += 1;
                let letters = cell.iter().filter(|it| it.is_ascii_alphabetic() || !it.is_ascii());
                self.has_words |= cell[0] != b'#' && letters.count() > 2;
            }
        }
        for (first, count) in self.row_numbers.iter_mut().enumerate() {
            if *count == row && number(cell) == Some(first + row) {
                *count += 1;
            }
        }
    }

    fn filled(&self) -> usize {
        self.zeros + self.ones + self.others
    }

    fn is_index(&self, rows: usize) -> bool {
        rows > 0 && self.row_numbers.contains(&rows)
    }

    /// A label may look like a bit, as `x` and `1` do, but then most others do not.
    fn are_labels(&self, heading: Option<&[u8]>, rows: usize) -> bool {
        let bits = self.zeros + self.ones;
        if heading.is_some_and(|name| is_one_of(name, &LABELS)) {
            return self.is_index(rows) || self.others > 0 && self.others + 1 >= bits;
        }
        self.is_index(rows) && rows > 2 || 2 * self.others > rows && bits <= 2
    }

    fn are_remarks(&self) -> bool {
        self.has_words && self.zeros + self.ones == 0
    }
}

/// A unit may follow, as in `Cost (EUR)` and `Price €`, but `Weight room` is an item.
fn is_cost(heading: &[u8]) -> bool {
    let letters = heading.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let (word, unit) = heading.split_at(letters);
    let unit = String::from_utf8_lossy(unit.trim_ascii());
    is_one_of(word, &COSTS)
        && (unit.starts_with(['(', '[']) || !unit.contains(char::is_alphanumeric))
}

/// Whether a row is labelled as totals, and does hold the sum of each column of bits.
fn is_totals(row: &Row, above: &[Contents], cost: Option<usize>) -> bool {
    let is_sum = |(column, contents): (usize, &Contents)| {
        let cell = row.cell(column);
        contents.others > 0
            || cell.is_empty()
            || Some(column) == cost
            || is_one_of(cell, &TOTALS)
            || number(cell.split(|mark| b".,".contains(mark)).next().unwrap_or(cell))
                == Some(contents.ones)
    };
    row.cells.iter().any(|cell| is_one_of(cell, &TOTALS)) && above.iter().enumerate().all(is_sum)
}

//! Decides what each column of a matrix is for, from its heading and from all that it holds.
//!
//! A column that has bits is an item unless it is clearly something else. So a slip among the bits
//! is an error, and never turns an item into labels or remarks.

use super::amount::Amount;
use super::demands::{Demands, whole_number};
use super::header::{Header, LABELS};
use super::notation::{Notation, is_one_of};
use super::row::Row;
use super::table::{Separator, Table};
use crate::input::Mistake;
use crate::input::scan::number;

const COSTS: [&str; 6] = ["cost", "price", "weight", "costs", "prices", "weights"];
const PROFITS: [&str; 6] = ["profit", "value", "score", "profits", "values", "scores"];
const REMARKS: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];
const TOTALS: [&str; 5] = ["total", "totals", "total:", "sum", "grand total"];
/// What pandas calls its totals. It is also a likely name, so it is taken for one unless some total is above 1.
const MARGIN: &[u8] = b"All";
const MAX_FOOTERS: usize = 20;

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
    /// The sum of the ones, where a weight counts as one of those.
    sum: usize,
    has_bounds: bool,
    /// Cells that are neither blank nor bits.
    others: usize,
    /// How many of those are words, and not numbers or marks such as `y` or `?`.
    words: usize,
    /// How many of those are numbers, and whether one is in a currency.
    numbers: usize,
    has_money: bool,
    has_hundreds: bool,
    /// That of the first number that tells it.
    decimal_mark: Option<char>,
    /// How many cells hold their row's number, counted from 0 and counted from 1.
    row_numbers: [usize; 2],
    /// How many cells are whole numbers, and how many of those are 0 or one more than the last.
    whole_numbers: usize,
    counting: usize,
    last_number: usize,
}

#[derive(Default)]
pub struct Columns {
    pub roles: Vec<Role>,
    /// How many rows are options. Totals and footers after the last are none.
    pub options: usize,
    /// Whether zeros are written out. Where they are not, a row may leave out its last cells.
    pub has_zeros: bool,
    pub cost: Option<usize>,
    /// Whether some cost is whole, and 100 or more.
    pub has_hundreds: bool,
    /// The decimal mark of the costs, if one of them tells it.
    pub decimal_mark: Option<char>,
    pub has_profits: bool,
}

impl Columns {
    pub fn of(table: Table, header: &Header, demands: &Demands) -> Result<Self, Mistake> {
        let mut cost_columns = (0..header.width())
            .filter(|&it| is_cost(header.name(it)) && demands.line_of(it).is_none());
        // A column with a bound is an item, even if it is headed Weight, or Cost.
        let cost = cost_columns.next();
        if let Some((first, second)) = cost.zip(cost_columns.next()) {
            return Err(two_costs(first, second, header));
        }

        let contents = (0..header.width().max(demands.width())).map(|column| {
            let has_bounds = demands.of(column).is_some()
                && Some(column) != cost
                && (!is_profit(header.name(column)) || demands.line_of(column).is_some());
            Contents { has_bounds, ..Contents::default() }
        });
        let mut contents = Vec::from_iter(contents);
        // The rows that are no options if no option follows them.
        let (mut options, mut tail) = (0, Vec::new());
        for row in table.rows().skip(header.rows) {
            let row = row?;
            contents.resize(contents.len().max(row.cells.len()), Contents::default());
            let is_footer = options > 0 && contents.len() > 1 && is_footer(&row, table);
            if tail.len() < MAX_FOOTERS && (is_footer || is_totals(&row, &contents, cost)) {
                tail.push(row);
                continue;
            }
            for row in tail.drain(..).chain([row]) {
                let cells = contents.iter_mut().zip(row.cells.iter());
                cells.for_each(|(contents, cell)| contents.add(cell, options, table.notation));
                options += 1;
            }
        }

        let has_zeros = (0..contents.len()).any(|column| {
            Some(column) != cost && contents[column].zeros > 0 && contents[column].others == 0
        });
        let mut columns = Self { options, has_zeros, ..Self::default() };
        columns.assign_roles(&contents, header, table.separator);
        let has_margin = tail.iter().any(|row| row.cells.iter().any(|cell| cell == MARGIN));
        columns.ignore_sums_of_one(&contents, header, has_margin);
        columns.find_profits(&contents, header)?;
        columns.guess_costs(&contents, header);
        columns.choose_labels(&contents);
        let cost = columns.with(Role::Cost).next();
        (columns.cost, columns.has_hundreds) =
            (cost, cost.is_some_and(|it| contents[it].has_hundreds));
        columns.decimal_mark = cost.and_then(|column| contents[column].decimal_mark);
        Ok(columns)
    }

    pub fn with(&self, role: Role) -> impl Iterator<Item = usize> + Clone {
        (0..self.roles.len()).filter(move |&column| self.roles[column] == role)
    }

    fn assign_roles(&mut self, contents: &[Contents], header: &Header, separator: Separator) {
        let width = contents.iter().rposition(|it| it.filled() > 0).map_or(0, |last| last + 1);
        let first = contents.iter().position(|it| it.filled() > 0);
        let mut is_leading = true;
        for (column, contents) in contents.iter().enumerate() {
            let heading = header.line.map(|_| header.name(column));
            let is_blank = contents.filled() == 0;
            let is_first = Some(column) == first;
            let role = match heading {
                Some(name) if is_one_of(name, &TOTALS) && contents.has_bounds => Role::Ignored,
                _ if contents.has_bounds => Role::Item,
                Some(name) if is_cost(name) => Role::Cost,
                Some(name)
                    if is_blank && (is_one_of(name, &LABELS) || is_one_of(name, &REMARKS)) =>
                {
                    Role::Empty
                }
                None if is_blank && (self.has_zeros || column >= width) => Role::Empty,
                _ if is_leading && contents.are_labels(heading, self.options) => Role::Label,
                Some(b"") if is_first && contents.is_any_index(self.options, separator) => {
                    Role::Label
                }
                Some(name) if is_one_of(name, &TOTALS) && contents.others > 0 => Role::Ignored,
                Some(MARGIN) if contents.others > 0 && contents.whole_numbers == self.options => {
                    Role::Ignored
                }
                _ if separator != Separator::Spaces && contents.are_remarks() => Role::Label,
                _ => Role::Item,
            };
            is_leading &= role != Role::Item;
            self.roles.push(role);
        }
    }

    /// Where each option has one item, a column of totals holds only bits.
    fn ignore_sums_of_one(&mut self, contents: &[Contents], header: &Header, has_margin: bool) {
        let ones: usize = self.with(Role::Item).map(|column| contents[column].ones).sum();
        let is_headed = |name: &[u8]| is_one_of(name, &TOTALS) || has_margin && name == MARGIN;
        let is_sum = |&it: &usize| is_headed(header.name(it)) && 2 * contents[it].ones == ones;
        let sum = self.with(Role::Item).find(is_sum);
        sum.into_iter().for_each(|column| self.roles[column] = Role::Ignored);
    }

    /// A column that is headed as profits is an item all the same if it has only bits, and remarks if
    /// it has mostly words. A few words among the numbers are mistakes, which their rows will report.
    fn find_profits(&mut self, contents: &[Contents], header: &Header) -> Result<(), Mistake> {
        for (column, contents) in contents.iter().enumerate() {
            let is_numeric = contents.numbers > 0 && 2 * contents.words <= contents.filled();
            if is_profit(header.name(column)) && is_numeric {
                if let Some(other) = self.with(Role::Cost).next() {
                    return Err(two_costs(other.min(column), other.max(column), header));
                }
                (self.roles[column], self.has_profits) = (Role::Cost, true);
            }
        }
        Ok(())
    }

    /// Without the usual heading, the costs are in the only column of numbers that is in a currency,
    /// or is headed with the likes of `Unit price`.
    fn guess_costs(&mut self, contents: &[Contents], header: &Header) {
        let has_costs = |&column: &usize| {
            let (Contents { numbers, others, zeros, ones, has_money, .. }, name) =
                (contents[column], header.name(column));
            let mut words = name.split(|byte| !byte.is_ascii_alphabetic());
            numbers >= (zeros + ones).max(1)
                && numbers == others
                && (has_money || words.any(|it| is_one_of(it, &COSTS)))
        };
        if !self.roles.contains(&Role::Cost)
            && let [column] = Vec::from_iter((0..contents.len()).filter(has_costs))[..]
        {
            self.roles[column] = Role::Cost;
        }
    }

    /// Of several columns that could label the options, the first that is no index does.
    fn choose_labels(&mut self, contents: &[Contents]) {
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
    fn add(&mut self, cell: &[u8], row: usize, notation: Notation) {
        let weight = || whole_number(cell).filter(|_| self.has_bounds);
        match notation.bit(cell).map(u32::from).or_else(weight) {
            Some(0) => self.zeros += 1,
            Some(weight) => (self.ones, self.sum) = (self.ones + 1, self.sum + weight as usize),
            None if cell.is_empty() => {}
            None => {
                self.others += 1;
                let letters = cell.iter().filter(|it| it.is_ascii_alphabetic() || !it.is_ascii());
                let amount = Some(Amount::new(cell)).filter(Amount::is_number);
                let is_word = amount.as_ref().is_none_or(Amount::has_code)
                    && cell[0] != b'#'
                    && letters.count() > 2;
                self.words += usize::from(is_word);
                if let Some(amount) = amount {
                    self.numbers += 1;
                    self.has_money |= amount.is_money() && !amount.has_code();
                    self.has_hundreds |= amount.is_hundreds();
                    self.decimal_mark = self.decimal_mark.or(amount.decimal_mark());
                }
            }
        }
        if self.whole_numbers == row
            && let Some(value) = number::<usize>(cell)
        {
            self.whole_numbers += 1;
            self.counting += usize::from(value == 0 || row > 0 && value - 1 == self.last_number);
            self.last_number = value;
            for (first, count) in self.row_numbers.iter_mut().enumerate() {
                *count += usize::from(value == first + row);
            }
        }
    }

    /// Whether it could be the index of a data frame that was joined from several, or reordered. If it
    /// has only bits, it is more likely an item that lacks its heading, unless it counts or is in Markdown.
    fn is_any_index(&self, rows: usize, separator: Separator) -> bool {
        let counts = self.counting == rows && self.ones > 0;
        rows > 0
            && self.whole_numbers == rows
            && (self.others > 0 || counts || separator == Separator::Mark(b'|'))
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
        self.words > 0 && self.zeros + self.ones == 0
    }
}

fn is_cost(heading: &[u8]) -> bool {
    is_headed(heading, &COSTS)
}

fn is_profit(heading: &[u8]) -> bool {
    is_headed(heading, &PROFITS)
}

fn two_costs(first: usize, second: usize, header: &Header) -> Mistake {
    let [first, second] = [first + 1, second + 1];
    let reason =
        format!("columns {first} and {second} are both headed as costs or profits; remove one");
    Mistake::on(header.line.unwrap_or(1), reason)
}

/// A unit may follow, as in `Cost (EUR)` and `Price €`, but `Weight room` is an item.
fn is_headed(heading: &[u8], words: &[&str]) -> bool {
    let letters = heading.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let (word, unit) = heading.split_at(letters);
    let unit = String::from_utf8_lossy(unit.trim_ascii());
    is_one_of(word, words)
        && (unit.starts_with(['(', '[']) || !unit.contains(char::is_alphanumeric))
}

/// Whether a row of CSV is only a remark, and not an option with the wrong separator.
fn is_footer(row: &Row, Table { separator, notation, .. }: Table) -> bool {
    let mut parts = row.cell(0).split(|byte| b",;\t".contains(byte));
    matches!(separator, Separator::Mark(_))
        && row.filled().eq([row.cell(0)])
        && row.cell(0).contains(&b' ')
        && !parts.any(|part| notation.is_bit(part.trim_ascii()))
        && !notation.is_mostly_bits(row.written)
}

/// Whether a row is labelled as totals, and does hold the sum of each column of bits.
fn is_totals(row: &Row, above: &[Contents], cost: Option<usize>) -> bool {
    // A cost or a weight may be above 1 in any row.
    let is_of_bits = |it: &Contents| it.others == 0 && !it.has_bounds;
    let is_margin = || {
        (0..above.len()).any(|at| {
            Some(at) != cost && is_of_bits(&above[at]) && whole_number(row.cell(at)) > Some(1)
        })
    };
    let is_label = |cell: &[u8]| is_one_of(cell, &TOTALS) || cell == MARGIN && is_margin();
    let is_sum = |(column, contents): (usize, &Contents)| {
        let cell = row.cell(column);
        contents.others > 0
            || cell.is_empty()
            || Some(column) == cost
            || is_label(cell)
            || number(cell.split(|mark| b".,".contains(mark)).next().unwrap_or(cell))
                == Some(contents.sum)
    };
    row.cells.iter().any(is_label) && above.iter().enumerate().all(is_sum)
}

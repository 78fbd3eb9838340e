//! A 0/1 linear program as a problem: a row is an item, and a column an option.

use foldhash::HashSet;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::input::builder::Builder;
use crate::input::{Decimal, Mistake, escaped, limits};
use crate::problem::{Bounds, Color, Entry, Item, Lists};

/// A right-hand side beyond this is as good as infinite, and sums cannot overflow with it.
pub const HUGE: i64 = 1 << 60;

#[derive(Default)]
pub struct Program {
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    terms: Vec<Term>,
    pub has_costs: bool,
    pub is_maximum: bool,
    /// What the objective adds to every solution.
    pub constant: Decimal,
}

pub struct Row {
    pub name: Vec<u8>,
    pub line: usize,
    /// The least and the most that its terms may add up to.
    pub range: [i64; 2],
}

#[derive(Default)]
pub struct Column {
    /// Empty if the format has no names.
    pub name: Vec<u8>,
    pub line: usize,
    pub cost: Decimal,
    pub fixed: Option<bool>,
}

#[derive(Clone, Copy, Default)]
struct Term {
    row: u32,
    column: u32,
    value: i32,
    line: u32,
}

/// A number that may have a plus sign, or Fortran's `D` before its exponent.
pub fn decimal(text: &[u8]) -> Result<Decimal, String> {
    let digits = text.strip_prefix(b"+").unwrap_or(text).iter();
    let plain = Vec::from_iter(
        digits.map(|&byte| if byte.eq_ignore_ascii_case(&b'd') { b'e' } else { byte }),
    );
    Decimal::parse(&plain).map_err(|_| format!("`{}` is not a number", escaped(text)))
}

/// The nearest whole numbers above it and below it, within `HUGE`.
pub fn rounded(number: &Decimal) -> [i64; 2] {
    let unit = BigInt::from(10u8).pow(number.decimals);
    [number.units.div_ceil(&unit), number.units.div_floor(&unit)].map(|whole| {
        let beyond = if whole.is_negative() { -HUGE } else { HUGE };
        whole.try_into().unwrap_or(beyond).clamp(-HUGE, HUGE)
    })
}

/// An error completes "row … has".
pub fn coefficient(text: &[u8]) -> Result<i32, String> {
    let short = str::from_utf8(text).ok().and_then(|text| text.parse().ok());
    let range = short.map_or_else(|| decimal(text).ok().map(|it| rounded(&it)), |it| Some([it; 2]));
    let whole =
        range.filter(|[above, below]| above == below).and_then(|[it, _]| i32::try_from(it).ok());
    whole.filter(|&it| it > i32::MIN).ok_or_else(|| {
        format!("`{}` for a coefficient, which must be a whole number below 2^31", escaped(text))
    })
}

impl Program {
    pub fn add_row(&mut self, row: Row) -> Result<usize, String> {
        self.rows.push(row);
        limits::NAMES.check(self.rows.len()).map(|()| self.rows.len() - 1)
    }

    pub fn add_column(&mut self, name: &[u8], line: usize) -> Result<usize, String> {
        self.columns.push(Column { name: name.into(), line, ..Column::default() });
        limits::COLUMNS.check(self.columns.len()).map(|()| self.columns.len() - 1)
    }

    pub fn add_term(
        &mut self,
        row: usize,
        column: usize,
        value: i32,
        line: usize,
    ) -> Result<(), String> {
        let term = Term { row: row as u32, column: column as u32, value, line: line as u32 };
        self.terms.extend((value != 0).then_some(term));
        limits::ENTRIES.check(self.terms.len())
    }

    /// Puts the columns in another order. `places` has the new place of each.
    pub fn reorder(&mut self, places: &[usize]) {
        self.terms.iter_mut().for_each(|term| term.column = places[term.column as usize] as u32);
        let mut columns = Vec::from_iter(places.iter().zip(self.columns.drain(..)));
        columns.sort_by_key(|column| column.0);
        self.columns = columns.into_iter().map(|column| column.1).collect();
    }

    pub fn build(mut self, builder: &mut Builder) -> Result<(), Mistake> {
        if !self.constant.units.is_zero() {
            builder.explain("with one more option for the objective's constant".into());
            let cost = std::mem::take(&mut self.constant);
            self.columns.push(Column { name: "constant".into(), line: 1, cost, fixed: Some(true) });
        }
        self.add_column_rows().map_err(Mistake::overall)?;
        let bounds = self.bounds()?;
        let terms = Lists::grouped(
            self.columns.len(),
            self.terms.iter().map(|&it| (it.column as usize, it)),
        );
        self.terms = Vec::new();
        let items = self.declare_items(&bounds, &terms, builder)?;
        if self.is_maximum {
            builder.call_them_profits();
        }
        for (column, terms) in self.columns.iter().zip(terms.iter()) {
            for term in terms {
                let (item, line) = (items[term.row as usize], term.line as usize);
                match term.value.unsigned_abs() {
                    1 => builder.entry(Entry { item, color: Color::NONE }),
                    weight => builder.weighted_entry(item, weight, line),
                }
                .map_err(Mistake::at(line))?;
            }
            if self.has_costs {
                builder
                    .cost(column.cost.to_string().as_bytes(), column.line)
                    .map_err(Mistake::at(column.line))?;
            }
            if !self.columns[0].name.is_empty() {
                builder.label(&column.name);
            }
            builder.end_option(|| column.name.clone()).map_err(Mistake::at(column.line))?;
        }
        Ok(())
    }

    /// A column that is fixed, or is in no row, gets a row of its own.
    fn add_column_rows(&mut self) -> Result<(), String> {
        let mut is_used = vec![false; self.columns.len()];
        self.terms.iter().for_each(|term| is_used[term.column as usize] = true);
        let mut names = HashSet::from_iter(self.rows.iter().map(|row| row.name.clone()));
        for (column, is_used) in is_used.into_iter().enumerate() {
            let Column { ref name, line, fixed, .. } = self.columns[column];
            if is_used && fixed.is_none() {
                continue;
            }
            let mut name =
                if name.is_empty() { format!("x{}", column + 1).into() } else { name.clone() };
            while !names.insert(name.clone()) {
                name.push(b'\'');
            }
            let row =
                self.add_row(Row { name, line, range: fixed.map_or([0, 1], |it| [it.into(); 2]) })?;
            self.add_term(row, column, 1, line)?;
        }
        Ok(())
    }

    /// `None` for a row that has no terms and asks for none.
    fn bounds(&self) -> Result<Vec<Option<Bounds>>, Mistake> {
        let mut sums = vec![0i64; self.rows.len()];
        for &Term { row, column, value, line } in &self.terms {
            if sums[row as usize].signum() == -i64::from(value.signum()) {
                let (row, column) =
                    (escaped(&self.rows[row as usize].name), &self.columns[column as usize].name);
                let place = if column.is_empty() {
                    String::new()
                } else {
                    format!(", from `{}` on", escaped(column))
                };
                let reason = format!(
                    "row `{row}` has coefficients of mixed signs{place}; in a cover problem each row's are of one sign"
                );
                return Err(Mistake::on(line as usize, reason));
            }
            sums[row as usize] += i64::from(value);
        }
        let bounds = self.rows.iter().zip(sums).map(|(&Row { range: [least, most], .. }, sum)| {
            let (lower, upper) = if sum < 0 { (-most, -least) } else { (least, most) };
            let within = |bound: i64| bound.clamp(0, Bounds::MAX.into()) as u32;
            // A row that nothing can meet asks for more than all its columns give.
            let lower = if lower.max(0) > upper { sum.abs() + 1 } else { lower };
            Some(Bounds { lower: within(lower), upper: within(upper.max(lower)) })
                .filter(|_| sum != 0 || lower > 0)
        });
        Ok(bounds.collect())
    }

    /// A row that takes at most one column is a secondary item, if each of its columns has a primary one.
    fn declare_items(
        &self,
        bounds: &[Option<Bounds>],
        terms: &Lists<Term>,
        builder: &mut Builder,
    ) -> Result<Vec<Item>, Mistake> {
        let mut is_secondary =
            Vec::from_iter(bounds.iter().map(|&it| it == Some(Bounds::AT_MOST_ONCE)));
        terms
            .values()
            .iter()
            .for_each(|term| is_secondary[term.row as usize] &= term.value.abs() == 1);
        for terms in terms.iter() {
            is_secondary[terms[0].row as usize] &=
                terms.iter().any(|term| !is_secondary[term.row as usize]);
        }
        let mut rows = Vec::from_iter((0..bounds.len()).filter(|&row| bounds[row].is_some()));
        rows.sort_by_key(|&row| is_secondary[row]);
        let (primary, mut items) =
            (rows.partition_point(|&row| !is_secondary[row]), vec![Item(0); bounds.len()]);
        for (item, row) in rows.into_iter().enumerate() {
            let Row { name, line, .. } = &self.rows[row];
            if item == primary {
                builder.bar().map_err(Mistake::at(*line))?;
            }
            let bounds = bounds[row].filter(|&it| item < primary && it != Bounds::ONCE);
            builder.any_item(name, bounds, *line).map_err(Mistake::at(*line))?;
            items[row] = Item(item as u32);
        }
        Ok(items)
    }
}

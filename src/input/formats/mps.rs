//! MPS, in its free form or with fields in fixed columns. Only in the fixed form may names have spaces.

use foldhash::HashMap;
use num_traits::Signed;

use super::Format;
use super::linear::{HUGE, Program, Row, coefficient, decimal, rounded};
use crate::input::builder::Builder;
use crate::input::scan::{is_space, lines, words};
use crate::input::{Decimal, Mistake, escaped};

pub const FORMAT: Format = Format {
    name: "mps",
    help: "MPS, fixed or free, with 0/1 variables and rows of one sign",
    manner: "as MPS",
    resembles: |text| {
        let mut headings = statements(text).take(8).map(|(_, line)| line.trim_ascii_end());
        headings.any(|line| line.eq_ignore_ascii_case(b"ROWS")) && headings.any(is_row)
    },
    read,
};

fn is_row(line: &[u8]) -> bool {
    let mut words = words(line);
    matches!(words.next(), Some([kind]) if b"NELGnelg".contains(kind)) && words.next().is_some()
}

/// Where the fields of the fixed form begin and end.
const FIXED_FIELDS: [[usize; 2]; 6] = [[1, 3], [4, 12], [14, 22], [24, 36], [39, 47], [49, 61]];

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Name,
    Sense,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
}

#[derive(Clone, Copy)]
enum RowRole {
    Objective,
    /// A further row of type N, which asks nothing.
    Free,
    Constraint(usize),
}

struct Side {
    kind: u8,
    value: Decimal,
    range: Option<Decimal>,
}

#[derive(Clone, Copy)]
struct Domain {
    is_whole: bool,
    /// In whole numbers, and whether they were written as one and the same.
    range: [i64; 2],
    is_fixed: bool,
    /// The line of its last bound, if it has one.
    line: Option<usize>,
}

#[derive(Default)]
struct Reader<'a> {
    program: Program,
    section: Section,
    rows: HashMap<&'a [u8], RowRole>,
    columns: HashMap<&'a [u8], usize>,
    has_objective: bool,
    /// One for each constraint, and one for each column.
    sides: Vec<Side>,
    domains: Vec<Domain>,
    is_in_markers: bool,
    /// The name of the section's set of values.
    set: Option<&'a [u8]>,
    /// The first that is not whole. It is reported only if every column is 0 or 1, which matters more.
    bad_coefficient: Option<Mistake>,
}

fn statements(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    lines(text).filter(|(_, line)| !line.starts_with(b"*") && !line.trim_ascii().is_empty())
}

fn read(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    let reader = Reader::read(text, free_fields).or_else(|free| {
        let fixed = Reader::read(text, fixed_fields);
        fixed.map_err(|fixed| if fixed.reach() > free.reach() { fixed } else { free })
    })?;
    reader.finish()?.build(builder)
}

/// A `$` after the first two begins a comment.
fn free_fields(line: &[u8]) -> Vec<&[u8]> {
    let fields = words(line).take(7).enumerate();
    fields.take_while(|&(at, word)| at < 3 || word[0] != b'$').map(|(_, word)| word).collect()
}

fn fixed_fields(line: &[u8]) -> Vec<&[u8]> {
    // What strays from its field would be cut short.
    let is_in_field =
        |at: usize| at > 71 || FIXED_FIELDS.iter().any(|&[start, end]| (start..end).contains(&at));
    if line.iter().enumerate().any(|(at, &byte)| !is_space(byte) && !is_in_field(at)) {
        return free_fields(line);
    }
    let fields =
        FIXED_FIELDS.iter().filter_map(|&[start, end]| line.get(start..end.min(line.len())));
    fields.map(<[u8]>::trim_ascii).filter(|field| !field.is_empty()).collect()
}

impl<'a> Reader<'a> {
    fn read(text: &'a [u8], fields: fn(&[u8]) -> Vec<&[u8]>) -> Result<Self, Mistake> {
        let mut reader = Self::default();
        for (line, statement) in statements(text) {
            let words = free_fields(statement);
            let first = words.first().map(|word| word.to_ascii_uppercase()).unwrap_or_default();
            // The free form need not indent its data.
            let is_heading =
                !is_space(statement[0]) && (words.len() == 1 || reader.section == Section::Name);
            match &first[..] {
                b"ENDATA" if is_heading => return Ok(reader),
                b"MAX" | b"MAXIMIZE" | b"MIN" | b"MINIMIZE" if reader.section == Section::Sense => {
                    reader.sense(&first)
                }
                _ if is_heading => reader.begin(&first, words.get(1).copied()),
                _ => reader.data(&fields(statement), line),
            }
            .map_err(Mistake::at(line))?;
        }
        Err(Mistake::overall("the file ends before its `ENDATA`"))
    }

    fn begin(&mut self, heading: &[u8], word: Option<&[u8]>) -> Result<(), String> {
        self.set = None;
        self.section = match (heading, word) {
            (b"NAME", _) => Section::Name,
            (b"OBJSENSE", Some(sense)) => return self.sense(&sense.to_ascii_uppercase()),
            (b"OBJSENSE", None) => Section::Sense,
            (b"ROWS", _) => Section::Rows,
            (b"COLUMNS", _) => Section::Columns,
            (b"RHS", _) => Section::Rhs,
            (b"RANGES", _) => Section::Ranges,
            (b"BOUNDS", _) => Section::Bounds,
            _ => {
                return Err(format!(
                    "`{}` is not a section that a cover problem can have",
                    escaped(heading)
                ));
            }
        };
        Ok(())
    }

    fn sense(&mut self, word: &[u8]) -> Result<(), String> {
        self.program.is_maximum = word.starts_with(b"MAX");
        let is_known = self.program.is_maximum || word.starts_with(b"MIN");
        is_known.then_some(()).ok_or_else(|| "`OBJSENSE` is `MIN` or `MAX`".into())
    }

    fn data(&mut self, fields: &[&'a [u8]], line: usize) -> Result<(), String> {
        match (self.section, fields) {
            (Section::Rows, &[&[kind], name]) => self.row(kind.to_ascii_uppercase(), name, line),
            (Section::Columns, &[_, b"'MARKER'", marker]) => {
                self.is_in_markers = marker == b"'INTORG'";
                let is_known = self.is_in_markers || marker == b"'INTEND'";
                is_known
                    .then_some(())
                    .ok_or_else(|| format!("the marker {} is not for integers", escaped(marker)))
            }
            (Section::Columns, &[column, ref pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                let column = self.column(column, line)?;
                pairs.chunks(2).try_for_each(|pair| self.entry(column, pair[0], pair[1], line))
            }
            (Section::Rhs | Section::Ranges, _) if (2..=5).contains(&fields.len()) => {
                let (set, pairs) = fields.split_at(fields.len() % 2);
                self.check_set(set)?;
                pairs.chunks(2).try_for_each(|pair| self.side(pair[0], decimal(pair[1])?))
            }
            (Section::Bounds, &[kind, ref rest @ ..]) if (1..=3).contains(&rest.len()) => {
                self.bound(&kind.to_ascii_uppercase(), rest, line)
            }
            _ => Err("this line does not have the fields that its section calls for".into()),
        }
    }

    fn row(&mut self, kind: u8, name: &'a [u8], line: usize) -> Result<(), String> {
        let role = match kind {
            b'N' if std::mem::replace(&mut self.has_objective, true) => RowRole::Free,
            b'N' => RowRole::Objective,
            b'E' | b'L' | b'G' => {
                self.sides.push(Side { kind, value: Decimal::default(), range: None });
                RowRole::Constraint(self.program.add_row(Row {
                    name: name.into(),
                    line,
                    range: [0; 2],
                })?)
            }
            _ => return Err("a row's type is N, E, L or G".into()),
        };
        let is_new = self.rows.insert(name, role).is_none();
        is_new.then_some(()).ok_or_else(|| format!("row `{}` is declared twice", escaped(name)))
    }

    fn role(&self, row: &[u8]) -> Result<RowRole, String> {
        self.rows
            .get(row)
            .copied()
            .ok_or_else(|| format!("`{}` is not among the `ROWS`", escaped(row)))
    }

    fn column(&mut self, name: &'a [u8], line: usize) -> Result<usize, String> {
        if let Some(&column) = self.columns.get(name) {
            return Ok(column);
        }
        self.columns.insert(name, self.domains.len());
        self.domains.push(Domain {
            is_whole: self.is_in_markers,
            range: [0, HUGE],
            is_fixed: false,
            line: None,
        });
        self.program.add_column(name, line)
    }

    fn entry(
        &mut self,
        column: usize,
        row: &[u8],
        value: &[u8],
        line: usize,
    ) -> Result<(), String> {
        match self.role(row)? {
            RowRole::Objective => {
                self.program.has_costs = true;
                self.program.columns[column].cost += decimal(value)?;
            }
            RowRole::Constraint(number) => match coefficient(value) {
                Ok(value) => self.program.add_term(number, column, value, line)?,
                Err(what) => {
                    decimal(value)?;
                    let reason = || format!("row `{}` has {what}", escaped(row));
                    self.bad_coefficient.get_or_insert_with(|| Mistake::on(line, reason()));
                }
            },
            RowRole::Free => {}
        }
        Ok(())
    }

    fn check_set(&mut self, name: &[&'a [u8]]) -> Result<(), String> {
        match name {
            &[name] if *self.set.get_or_insert(name) != name => {
                Err(format!("`{}` is a second set of values; keep one", escaped(name)))
            }
            _ => Ok(()),
        }
    }

    fn side(&mut self, row: &[u8], value: Decimal) -> Result<(), String> {
        match (self.role(row)?, self.section) {
            (RowRole::Objective, Section::Rhs) => self.program.constant = -value,
            (RowRole::Constraint(row), Section::Rhs) => self.sides[row].value = value,
            (RowRole::Constraint(row), _) => self.sides[row].range = Some(value),
            _ => {}
        }
        Ok(())
    }

    /// The set's name may be missing, and so may a value that means nothing.
    fn bound(&mut self, kind: &[u8], fields: &[&'a [u8]], line: usize) -> Result<(), String> {
        let needs_value = !matches!(kind, b"BV" | b"FR" | b"MI" | b"PL");
        let has_value = needs_value
            || fields.len() == 3
            || fields.len() == 2 && !self.columns.contains_key(fields[1]);
        let (names, value) = fields.split_at(fields.len() - usize::from(has_value));
        let (column, set) = names.split_last().ok_or("this bound lacks its column or its value")?;
        self.check_set(set)?;
        let [above, below] =
            value.first().map_or(Ok([0; 2]), |text| decimal(text).map(|it| rounded(&it)))?;
        let column = self
            .columns
            .get(column)
            .ok_or_else(|| format!("`{}` is not among the `COLUMNS`", escaped(column)))?;
        let domain = &mut self.domains[*column];
        let [lower, upper] = domain.range;
        domain.range = match kind {
            b"UP" | b"UI" => [lower, below],
            b"LO" | b"LI" => [above, upper],
            b"FX" => [above, below],
            b"BV" => [0, 1],
            b"FR" => [-HUGE, HUGE],
            b"MI" => [-HUGE, upper],
            b"PL" => [lower, HUGE],
            _ => {
                return Err(format!(
                    "a bound of type `{}` does not leave a variable 0 or 1",
                    escaped(kind)
                ));
            }
        };
        domain.is_whole |= matches!(kind, b"UI" | b"LI" | b"BV");
        domain.is_fixed =
            above == below && (kind == b"FX" || domain.range == [0; 2] && kind == b"UP");
        domain.line = Some(line);
        Ok(())
    }

    fn finish(mut self) -> Result<Program, Mistake> {
        for (column, domain) in self.program.columns.iter_mut().zip(self.domains) {
            let refusal = |why| {
                Mistake::on(
                    domain.line.unwrap_or(column.line),
                    format!("column `{}` is not 0 or 1: {why}", escaped(&column.name)),
                )
            };
            column.fixed = match domain.range {
                _ if !domain.is_whole && !domain.is_fixed => {
                    return Err(refusal("it is not marked as an integer"));
                }
                [0, 1] => None,
                // As in the solvers that defined the format.
                _ if domain.line.is_none() => None,
                [0, 0] | [1, 1] => Some(domain.range[0] == 1),
                _ => return Err(refusal("its bounds allow other values")),
            };
        }
        self.bad_coefficient.map_or(Ok(()), Err)?;
        for (row, Side { kind, value, range }) in self.program.rows.iter_mut().zip(self.sides) {
            let is_below = kind == b'L'
                || kind == b'E' && range.as_ref().is_some_and(|it| it.units.is_negative());
            let [above, below] = rounded(&value);
            let other = range.map(|range| {
                let mut other = if range.units.is_negative() == is_below { range } else { -range };
                other += value;
                rounded(&other)
            });
            row.range = match other {
                None if kind == b'E' => [above, below],
                _ if is_below => [other.map_or(-HUGE, |it| it[0]), below],
                _ => [above, other.map_or(HUGE, |it| it[1])],
            };
        }
        Ok(self.program)
    }
}

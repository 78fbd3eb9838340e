//! The format of the pseudo-Boolean competitions: perhaps an objective, and then rows, each up to a `;`.

use foldhash::HashMap;

use super::Format;
use super::linear::{HUGE, Program, Row, coefficient, decimal, rounded};
use crate::input::builder::Builder;
use crate::input::scan::{lines, number, words};
use crate::input::{Mistake, escaped, limits};

pub const FORMAT: Format = Format {
    name: "opb",
    help: "That of pseudo-Boolean solvers, with linear rows of one sign",
    manner: "as OPB",
    resembles: |text| {
        let start = Vec::from_iter(tokens(text).take(3).map(|(_, token)| token));
        let has_term = |it: &[&[u8]]| matches!(it, [value, name, ..] if decimal(value).is_ok() && is_literal(name));
        matches!(start[..], [b"min:" | b"max:", ..])
            || declared_variables(text).is_some()
            || (has_term(&start) || start.first().is_some_and(|it| it[0] == b'@'))
                && tokens(text).map(|it| it.1).take_while(|&it| it != b";").any(is_relation)
    },
    read,
};

/// A coefficient, its column, and whether that is negated.
type Term<'a> = (&'a [u8], usize, bool);

#[derive(Default)]
struct Reader<'a> {
    program: Program,
    columns: HashMap<&'a [u8], usize>,
    /// The columns and coefficients of the last row.
    last_terms: Vec<(usize, i32)>,
    statements: usize,
}

/// Words, with their lines. Relations and the likes of `;` need no space around them.
fn tokens(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let lines = lines(text).filter(|(_, line)| !line.trim_ascii_start().starts_with(b"*"));
    lines.flat_map(|(number, line)| {
        let is_sign = |byte: &u8| b"<>=".contains(byte);
        let is_joined = move |one: &u8, next: &u8| {
            is_sign(one) == is_sign(next) && !b";:".contains(one) && *next != b';'
        };
        words(line).flat_map(move |word| word.chunk_by(is_joined)).map(move |token| (number, token))
    })
}

fn is_relation(token: &[u8]) -> bool {
    matches!(token, b">=" | b"=" | b"<=")
}

fn is_literal(token: &[u8]) -> bool {
    token
        .strip_prefix(b"~")
        .unwrap_or(token)
        .first()
        .is_some_and(|&it| it.is_ascii_alphabetic() || it == b'_')
}

/// The number in a first line such as `* #variable= 5 #constraint= 4`.
fn declared_variables(text: &[u8]) -> Option<usize> {
    let header = lines(text).next()?.1.strip_prefix(b"*")?.trim_ascii_start();
    number(words(header.strip_prefix(b"#variable=")?).next()?)
}

fn read(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    let (mut reader, mut statement, mut first_line) = (Reader::default(), Vec::new(), 1);
    for (line, token) in tokens(text) {
        first_line = if statement.is_empty() { line } else { first_line };
        match token {
            b";" => reader.statement(&std::mem::take(&mut statement), first_line),
            _ => limits::COLUMNS.check(statement.len() / 2).map(|()| statement.push(token)),
        }
        .map_err(Mistake::at(first_line))?;
    }
    if !statement.is_empty() {
        return Err(Mistake::on(first_line, "this statement lacks its final `;`"));
    }
    reader.number_columns(declared_variables(text).unwrap_or(0)).map_err(Mistake::at(1))?;
    reader.program.build(builder)
}

impl<'a> Reader<'a> {
    fn statement(&mut self, tokens: &[&'a [u8]], line: usize) -> Result<(), String> {
        match *tokens {
            [aim @ (b"min:" | b"max:"), ref terms @ ..] if !self.program.has_costs => {
                (self.program.has_costs, self.program.is_maximum) = (true, aim == b"max:");
                for (value, column, is_negated) in self.terms(terms, line)? {
                    let cost = decimal(value)?;
                    if is_negated {
                        self.program.constant += cost.clone();
                    }
                    self.program.columns[column].cost += if is_negated { -cost } else { cost };
                }
                Ok(())
            }
            [[b'@', label @ ..], ref terms @ .., relation, side] if is_relation(relation) && !label.is_empty() => {
                self.row(Some(label), terms, relation, side, line)
            }
            [ref terms @ .., relation, side] if is_relation(relation) => self.row(None, terms, relation, side, line),
            _ => Err("expected a row such as `+1 x1 +2 x2 >= 1 ;`, or one objective such as `min: +3 x1 ;`".into()),
        }
    }

    fn terms(&mut self, tokens: &[&'a [u8]], line: usize) -> Result<Vec<Term<'a>>, String> {
        let terms = tokens.chunks(2).map(|term| match *term {
            [value, literal] if is_literal(literal) && !is_literal(value) => {
                let name = literal.strip_prefix(b"~").unwrap_or(literal);
                let column = self
                    .columns
                    .get(name)
                    .map_or_else(|| self.program.add_column(name, line), |&it| Ok(it))?;
                self.columns.insert(name, column);
                Ok((value, column, name.len() < literal.len()))
            }
            _ => Err(format!(
                "at `{}`: a term is a number and one variable, and a statement ends in `;`",
                escaped(term[0])
            )),
        });
        terms.collect()
    }

    fn row(
        &mut self,
        label: Option<&[u8]>,
        tokens: &[&'a [u8]],
        relation: &[u8],
        side: &[u8],
        line: usize,
    ) -> Result<(), String> {
        self.statements += 1;
        let name = label.map_or_else(|| self.statements.to_string().into(), <[u8]>::to_vec);
        let about = |what: String| format!("row `{}` has {what}", escaped(&name));
        let (mut all, mut constant) = (Vec::new(), 0);
        for (value, column, is_negated) in self.terms(tokens, line)? {
            let value = i64::from(coefficient(value).map_err(about)?);
            constant += if is_negated { value } else { 0 };
            all.push((column, if is_negated { -value } else { value }));
        }
        all.sort_unstable();
        let sums = all.chunk_by(|one, next| one.0 == next.0).map(|same| {
            let sum = same.iter().map(|term| term.1).sum::<i64>().to_string();
            Ok((same[0].0, coefficient(sum.as_bytes()).map_err(about)?))
        });
        let terms: Vec<(usize, i32)> = sums.collect::<Result<_, String>>()?;
        let [above, below] = rounded(&decimal(side)?).map(|side| side - constant);
        let range = [
            if relation == b"<=" { -HUGE } else { above },
            if relation == b">=" { HUGE } else { below },
        ];

        // A range has to be written as two rows, which make one item.
        let has_sign = |sign: &i32| {
            self.last_terms.iter().map(|term| (term.0, sign * term.1)).eq(terms.iter().copied())
        };
        if let Some((sign, last)) =
            [1, -1].into_iter().find(has_sign).zip(self.program.rows.last_mut())
        {
            let [least, most] = if sign == 1 { range } else { [-range[1], -range[0]] };
            last.range = [last.range[0].max(least), last.range[1].min(most)];
            return Ok(());
        }
        let row = self.program.add_row(Row { name, line, range })?;
        self.last_terms = terms;
        self.last_terms
            .iter()
            .try_for_each(|&(column, value)| self.program.add_term(row, column, value, line))
    }

    /// If the variables are `x1`, `x2` and so on, they go in that order, with any that are only declared.
    fn number_columns(&mut self, declared: usize) -> Result<(), String> {
        let index = |name: &[u8]| number::<usize>(name.strip_prefix(b"x")?);
        if !self.program.columns.iter().all(|column| index(&column.name).is_some()) {
            return Ok(());
        }
        limits::COLUMNS.check(declared)?;
        let names = (1..=declared).map(|index| format!("x{index}"));
        let missing = names.filter(|name| !self.columns.contains_key(name.as_bytes()));
        for name in missing.take(declared.saturating_sub(self.columns.len())) {
            self.program.add_column(name.as_bytes(), 1)?;
        }
        let mut order = Vec::from_iter(0..self.program.columns.len());
        order.sort_by_cached_key(|&column| index(&self.program.columns[column].name));
        let mut places = order.clone();
        order.into_iter().enumerate().for_each(|(place, column)| places[column] = place);
        self.program.reorder(&places);
        Ok(())
    }
}

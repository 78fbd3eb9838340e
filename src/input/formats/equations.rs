//! The format of solvediophant: `%` comments, the numbers of equations and of unknowns, and then each
//! equation's coefficients and right-hand side. Of what may follow, only `BOUNDS` changes the solutions.

use super::Format;
use super::linear::{Program, Row, coefficient};
use crate::input::builder::Builder;
use crate::input::scan::{lines, number, words};
use crate::input::{Mistake, escaped, limits};

pub const FORMAT: Format = Format {
    name: "equations",
    help: "solvediophant's: `M N 1`, then M equations in N unknowns that are 0 or 1",
    manner: "as solvediophant's equations",
    resembles: |text| {
        let mut lines = statements(text).map(|(_, line)| words(line));
        let header =
            Vec::from_iter(lines.next().into_iter().flatten().take(4).map(number::<usize>));
        let first =
            lines.next().filter(|words| words.clone().all(|word| coefficient(word).is_ok()));
        matches!(header[..], [Some(1..), Some(unknowns @ 3..), Some(1)] if first.is_some_and(|it| it.count() - 1 == unknowns))
    },
    read,
};

fn statements(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    lines(text).filter(|(_, line)| words(line).next().is_some_and(|word| word[0] != b'%'))
}

fn read(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    let mut lines = statements(text);
    let (line, header) = lines.next().ok_or_else(Mistake::no_items)?;
    let ([Some(equations), Some(unknowns)] | [Some(equations), Some(unknowns), Some(1)]) =
        Vec::from_iter(words(header).take(4).map(number::<usize>))[..]
    else {
        return Err(Mistake::on(
            line,
            "expected the numbers of equations and of unknowns, and a 1",
        ));
    };
    let mut program = Program::default();
    limits::COLUMNS.check(unknowns).map_err(Mistake::at(line))?;
    (0..unknowns)
        .try_for_each(|_| program.add_column(b"", line).map(drop))
        .map_err(Mistake::at(line))?;

    let words = &mut lines.flat_map(|(number, line)| words(line).map(move |word| (number, word)));
    let mut next = |place: &str| {
        let (line, word) = words
            .next()
            .ok_or_else(|| Mistake::overall(format!("the file ends within {place}")))?;
        Ok((
            line,
            coefficient(word).map_err(|what| Mistake::on(line, format!("{place} has {what}")))?,
        ))
    };
    for row in 0..equations {
        let place = &format!("equation {}", row + 1);
        for column in 0..unknowns {
            let (line, value) = next(place)?;
            program.add_term(row, column, value, line).map_err(Mistake::at(line))?;
        }
        let (line, side) = next(place)?;
        let row = Row { name: (row + 1).to_string().into(), line, range: [side.into(); 2] };
        program.add_row(row).map_err(Mistake::at(line))?;
    }
    let mut rest = words.peekable();
    if let Some((line, _)) = rest.next_if(|(_, word)| !word[0].is_ascii_alphabetic()) {
        return Err(Mistake::on(
            line,
            format!("this comes after the last of the {equations} equations"),
        ));
    }
    if let Some((line, _)) = rest.find(|(_, word)| word == b"BOUNDS") {
        if rest.next().and_then(|(_, count)| number(count)) != Some(unknowns) {
            return Err(Mistake::on(line, format!("expected `BOUNDS {unknowns}`")));
        }
        for (column, unknown) in program.columns.iter_mut().zip(1..) {
            column.fixed = match rest.next().unwrap_or((line, b"")) {
                (_, b"0") => Some(false),
                (_, b"1") => None,
                (line, bound) => {
                    return Err(Mistake::on(
                        line,
                        format!(
                            "unknown {unknown} has `{}` for its bound, and must be 0 or 1",
                            escaped(bound)
                        ),
                    ));
                }
            };
        }
    }
    program.build(builder)
}

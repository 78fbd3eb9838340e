//! MPS, laid out so that readers of the fixed form and of the free form both take it.

use std::fmt::Display;
use std::io::{self, Write};

use super::names::ShortNames;
use super::{Aim, Objective, legend, remark};
use crate::problem::formula::Formula;
use crate::problem::{Bounds, Lists, Problem};

const OBJECTIVE: &str = "COST";
/// Some readers take these for the start of a comment, or of a marker.
const BARRED: &str = "*$'\"";
/// Readers that look for a section's name anywhere on a line would trip over rows with these names.
const KEYWORDS: [&str; 7] = ["NAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"];

pub fn write(
    problem: &Problem,
    objective: Option<&Objective>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (formula, mut namer) = (Formula::of(problem), ShortNames::default());
    KEYWORDS.iter().chain([&OBJECTIVE]).for_each(|name| _ = namer.take(name));
    let mut rows = namer.fit(problem.names.iter(), BARRED);
    legend(problem, &formula, "* x", out)?;
    for (row, name) in rows.iter().zip(problem.names.iter()).filter(|it| it.0.as_bytes() != it.1) {
        writeln!(out, "* row {row} is {}", remark(name))?;
    }
    writeln!(out, "NAME          COVER")?;
    if objective.is_some_and(|objective| objective.aim == Aim::Most) {
        writeln!(out, "OBJSENSE\n    MAX")?;
    }

    // An option less its colour is at most 0.
    let mut bounds = formula.bounds.clone();
    rows.extend(formula.implications.iter().map(|_| namer.fresh('c')));
    bounds.resize(rows.len(), Bounds::NEVER);
    writeln!(out, "ROWS\n N  {OBJECTIVE}")?;
    rows.iter()
        .zip(&bounds)
        .try_for_each(|(row, &bounds)| writeln!(out, " {}  {row}", sense(bounds).0))?;

    writeln!(out, "COLUMNS\n    MARKER    'MARKER'                 'INTORG'")?;
    for (column, terms) in columns(&formula).iter().enumerate() {
        let name = format!("x{}", column + 1);
        if let Some(Objective { costs, .. }) = objective.filter(|_| column < formula.option_count) {
            field(&name, OBJECTIVE, costs.spell(&costs.units[column]), out)?;
        }
        // A column exists only if it has a line.
        if terms.is_empty() {
            field(&name, OBJECTIVE, 0, out)?;
        }
        terms.iter().try_for_each(|&(row, value)| field(&name, &rows[row], value, out))?;
    }
    writeln!(out, "    MARKER    'MARKER'                 'INTEND'\nRHS")?;
    for (row, &bounds) in rows.iter().zip(&bounds).filter(|it| sense(*it.1).1 > 0) {
        field("B", row, sense(bounds).1, out)?;
    }
    let is_range = |it: &Bounds| 0 < it.lower && it.lower < it.upper && it.upper < Bounds::MAX;
    if bounds.iter().any(is_range) {
        writeln!(out, "RANGES")?;
    }
    for (row, bounds) in rows.iter().zip(&bounds).filter(|it| is_range(it.1)) {
        field("R", row, bounds.upper - bounds.lower, out)?;
    }
    writeln!(out, "BOUNDS")?;
    (1..=formula.variable_count())
        .try_for_each(|column| writeln!(out, " BV BND       x{column}"))?;
    writeln!(out, "ENDATA")
}

/// A row's type and its right-hand side.
fn sense(bounds: Bounds) -> (char, u32) {
    match bounds {
        Bounds { lower, upper: Bounds::MAX } => ('G', lower),
        Bounds { lower: 0, upper } => ('L', upper),
        Bounds { lower, upper } => (if lower == upper { 'E' } else { 'G' }, lower),
    }
}

/// Each variable's rows and coefficients. The implications' rows follow those of the items.
fn columns(formula: &Formula) -> Lists<(usize, i64)> {
    let items = formula.rows.iter().enumerate().flat_map(|(row, terms)| {
        terms.iter().map(move |&(weight, variable)| (variable, (row, i64::from(weight))))
    });
    let implications = formula.implications.iter().zip(formula.rows.len()..);
    let implications =
        implications.flat_map(|(&[option, color], row)| [(option, (row, 1)), (color, (row, -1))]);
    let entries = items.chain(implications).map(|(variable, term)| (variable as usize - 1, term));
    Lists::grouped(formula.variable_count(), entries)
}

fn field(owner: &str, row: &str, value: impl Display, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "    {owner:8}  {row:8}  {value:>12}")
}

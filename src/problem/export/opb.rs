//! The format of the pseudo-Boolean competitions. Proofs rely on the order of its rows.

use std::io::{self, Write};

use super::{Objective, legend, remark};
use crate::problem::formula::{Formula, Term};
use crate::problem::{Bounds, Condition, Problem, Side};

pub fn write(
    problem: &Problem,
    objective: Option<&Objective>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let formula = Formula::of(problem);
    // An equation states both of its item's conditions.
    let is_repeat = |it: &Condition| {
        let Bounds { lower, upper } = formula.bounds[it.item.index()];
        it.side == Side::Limit && lower == upper && lower > 0
    };
    let rows = Vec::from_iter(formula.conditions().filter(|it| !is_repeat(it)));
    let (variables, constraints) =
        (formula.variable_count(), rows.len() + formula.implications.len());
    writeln!(out, "* #variable= {variables} #constraint= {constraints}")?;
    legend(problem, &formula, "* x", out)?;
    if let Some(objective) = objective {
        objective.scale().iter().try_for_each(|scale| writeln!(out, "* {scale}"))?;
        write!(out, "min:")?;
        for (cost, variable) in objective.to_minimize().units.iter().zip(1..) {
            write!(out, " {cost:+} x{variable}")?;
        }
        writeln!(out, " ;")?;
    }
    for Condition { item, side } in rows {
        let (terms, Bounds { lower, upper }) =
            (&formula.rows[item.index()], formula.bounds[item.index()]);
        writeln!(out, "* item {}", remark(problem.name(item)))?;
        write_terms(terms, if side == Side::Need { '+' } else { '-' }, out)?;
        match side {
            Side::Need if lower == upper && upper < Bounds::MAX => writeln!(out, "= {lower} ;"),
            Side::Need => writeln!(out, ">= {lower} ;"),
            Side::Limit => writeln!(out, ">= {} ;", -i64::from(upper)),
        }?;
    }
    for [option, color] in formula.implications {
        writeln!(out, "-1 x{option} +1 x{color} >= 0 ;")?;
    }
    Ok(())
}

/// The format has no empty sum.
fn write_terms(terms: &[Term], sign: char, out: &mut dyn Write) -> io::Result<()> {
    if terms.is_empty() {
        return write!(out, "+0 x1 ");
    }
    terms.iter().try_for_each(|(weight, variable)| write!(out, "{sign}{weight} x{variable} "))
}

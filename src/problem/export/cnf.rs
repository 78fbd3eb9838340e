//! The DIMACS format of SAT solvers.

use std::io::Write;

use super::legend;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::problem::formula::clauses::encode;
use crate::problem::formula::{Formula, Literal};

/// Some gigabytes of text.
const MAX_CLAUSES: u64 = 200_000_000;

pub fn write(problem: &Problem, out: &mut dyn Write) -> Result<()> {
    let (formula, mut clauses) = (Formula::of(problem), 0);
    let variables = encode(&formula, &mut |_: &[Literal], _| {
        clauses += 1;
        (clauses <= MAX_CLAUSES).then_some(())
    });
    let variables = variables.ok_or_else(|| {
        let reason =
            "its bounds or weights would take too many clauses; try `--to opb` or `--to mps`";
        Error::Input(format!("this problem cannot be written as CNF: {reason}"))
    })?;
    legend(problem, &formula, "c variable ", out)?;
    let mut written = writeln!(out, "p cnf {variables} {clauses}");
    encode(&formula, &mut |clause: &[Literal], _| {
        written.as_ref().ok()?;
        let literals = clause.iter().try_for_each(|literal| write!(out, "{literal} "));
        written = literals.and_then(|()| writeln!(out, "0"));
        Some(())
    });
    Ok(written?)
}

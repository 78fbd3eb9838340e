//! A problem in the formats of other solvers.

mod cnf;
mod knuth;
mod mps;
mod names;
mod opb;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use crate::error::{Result, printable};
use crate::problem::formula::{Formula, variable_of};
use crate::problem::{Costs, Problem};

/// A comment quotes at most this many characters, since some readers have a limit on lines.
const COMMENT_CHARS: usize = 200;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Target {
    /// For Knuth's own programs: short names, one-letter colours, and no weights
    Knuth,
    /// For pseudo-Boolean solvers, and the proof checker VeriPB
    Opb,
    /// For integer-programming solvers
    Mps,
    /// For SAT solvers, without the costs
    Cnf,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    Least,
    Most,
}

impl Aim {
    pub fn asked(cheapest: bool, maximize: bool) -> Option<Self> {
        cheapest.then_some(Self::Least).or(maximize.then_some(Self::Most))
    }
}

/// What the best solution has least or most of.
pub struct Objective {
    pub aim: Aim,
    pub costs: Costs,
}

impl Objective {
    /// With no costs given, each option costs 1.
    pub fn new(problem: &Problem, aim: Aim) -> Self {
        Self {
            aim,
            costs: problem.costs.clone().unwrap_or_else(|| Costs::ones(problem.options.len())),
        }
    }

    /// The one that is asked for, or else the one that the problem's costs or profits suggest.
    pub fn stated(problem: &Problem, aim: Option<Aim>) -> Option<Self> {
        let usual = |costs: &Costs| if costs.are_profits { Aim::Most } else { Aim::Least };
        aim.or(problem.costs.as_ref().map(usual)).map(|aim| Self::new(problem, aim))
    }

    /// Costs under which the best solution is the cheapest.
    pub fn to_minimize(&self) -> Costs {
        if self.aim == Aim::Most { self.costs.opposite() } else { self.costs.clone() }
    }

    /// How [`Self::to_minimize`], in its own units, relates to the user's costs.
    fn scale(&self) -> Option<String> {
        let sign = if self.aim == Aim::Most { "-" } else { "" };
        let zeros = "0".repeat(self.costs.decimals as usize);
        let factor = format!("{sign}1{zeros}");
        (factor != "1").then(|| format!("the costs are multiplied by {factor}"))
    }
}

/// Returns what the user should know has been left out or changed. A problem that the format
/// cannot hold is refused before anything is written.
pub fn write(
    target: Target,
    problem: &Problem,
    objective: Option<&Objective>,
    out: &mut dyn Write,
) -> Result<Vec<String>> {
    match target {
        Target::Knuth => return knuth::write(problem, objective, out),
        Target::Opb => opb::write(problem, objective, out)?,
        Target::Mps => mps::write(problem, objective, out)?,
        Target::Cnf => cnf::write(problem, out)?,
    }
    let loses_costs = matches!(target, Target::Cnf) && objective.is_some();
    Ok(Vec::from_iter(loses_costs.then(|| "the costs are left out, since CNF has none".into())))
}

/// The user's text, fit for one line of a comment.
fn remark(text: &[u8]) -> String {
    printable(text).take(COMMENT_CHARS).collect()
}

/// Comments that begin with `mark`, and say what the variables stand for.
fn legend(problem: &Problem, formula: &Formula, mark: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{mark}k is option k, up to k = {}", formula.option_count)?;
    for (option, label) in problem.labels.iter().enumerate().filter(|it| !it.1.is_empty()) {
        writeln!(out, "{mark}{} is {}", variable_of(option), remark(label))?;
    }
    for (&entry, variable) in formula.colors.iter().zip(variable_of(formula.option_count)..) {
        let mut text = Vec::new();
        problem.spell(entry, &mut text);
        writeln!(out, "{mark}{variable} is {}", remark(&text))?;
    }
    Ok(())
}

//! The text of a proof, in version 3.0 of VeriPB's format.
//!
//! Each step adds a constraint, which says that some weighted literals add up to at least a number.

use std::fmt::{Arguments, Display};
use std::io::{self, Write};

use num_bigint::BigInt;
use num_traits::Signed;

use crate::problem::Costs;
use crate::problem::formula::{Formula, Literal, Term};

/// Constraints are numbered from 1, those of the formula first.
pub type Id = u64;

pub struct Proof<'a> {
    /// `None` in a rehearsal, and after a failure.
    out: Option<&'a mut dyn Write>,
    failure: Option<io::Error>,
    last_id: Id,
    last_variable: Literal,
}

/// A new variable that means "the terms weigh enough", and the constraints that hold when it is true
/// and when it is false.
pub struct Definition {
    pub variable: Literal,
    pub if_true: Id,
    pub if_false: Id,
}

impl<'a> Proof<'a> {
    pub fn begin(formula: &Formula, out: &'a mut dyn Write) -> Self {
        let last_id = (formula.conditions().count() + formula.implications.len()) as Id;
        let last_variable = formula.variable_count() as Literal;
        let mut proof = Self { out: Some(out), failure: None, last_id, last_variable };
        proof.put(format_args!("pseudo-Boolean proof version 3.0\nf {last_id};\n"));
        proof
    }

    /// One that goes on from here, and writes nothing.
    pub fn rehearsal(&self) -> Proof<'static> {
        Proof { out: None, failure: None, last_id: self.last_id, last_variable: self.last_variable }
    }

    pub fn is_written(&self) -> bool {
        self.out.is_some()
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn check(self) -> io::Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    /// A constraint whose denial unit propagation refutes: on the `hints` in their order, or if there
    /// are none, on all constraints.
    pub fn propagate<W: Display>(
        &mut self,
        terms: impl IntoIterator<Item = (W, Literal)>,
        least: impl Display,
        hints: &[Id],
    ) -> Id {
        self.constraint("rup", terms, least);
        if !hints.is_empty() {
            self.put(format_args!(" : ~"));
            hints.iter().for_each(|hint| self.put(format_args!(" {hint}")));
        }
        self.end_step()
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Literal>, hints: &[Id]) -> Id {
        self.propagate(literals.into_iter().map(|literal| (1, literal)), 1, hints)
    }

    /// A constraint that says less than an earlier one.
    pub fn weaken(&mut self, from: Id, terms: impl IntoIterator<Item = Term>, least: usize) -> Id {
        self.constraint("ia", terms, least);
        self.put(format_args!(" : {from}"));
        self.end_step()
    }

    /// A sum of multiples of constraints, divided and rounded. There must be at least one.
    pub fn add(
        &mut self,
        parts: impl IntoIterator<Item = (Id, u128)>,
        divisor: impl Display,
    ) -> Id {
        self.put(format_args!("pol"));
        let mut count = 0u64;
        for (id, times) in parts {
            match times {
                1 => self.put(format_args!(" {id}")),
                _ => self.put(format_args!(" {id} {times} *")),
            }
            // Adding in a balanced tree spares the checker quadratic work.
            count += 1;
            (0..count.trailing_zeros()).for_each(|_| self.put(format_args!(" +")));
        }
        (1..count.count_ones()).for_each(|_| self.put(format_args!(" +")));
        self.put(format_args!(" {divisor} d"));
        self.end_step()
    }

    pub fn define(&mut self, terms: &[Term], least: u32) -> Definition {
        self.last_variable += 1;
        let variable = self.last_variable;
        self.constraint("red", [(least, -variable)].iter().chain(terms).copied(), least);
        self.put(format_args!(" : x{variable} -> 0"));
        let if_true = self.end_step();
        let spare = terms.iter().map(|term| term.0).sum::<u32>() - least + 1;
        let negated = terms.iter().map(|&(weight, literal)| (weight, -literal));
        self.constraint("red", [(spare, variable)].into_iter().chain(negated), spare);
        self.put(format_args!(" : x{variable} -> 1"));
        Definition { variable, if_true, if_false: self.end_step() }
    }

    /// Shows a solution, and adds the constraint that the cost is less.
    pub fn improve_on(&mut self, assignment: &[Literal]) -> Id {
        self.put(format_args!("soli"));
        self.literals(assignment);
        self.end_step()
    }

    /// Fewer constraints make the checker quicker.
    pub fn delete(&mut self, ids: &[Id]) {
        if !ids.is_empty() {
            self.put(format_args!("del id"));
            ids.iter().for_each(|id| self.put(format_args!(" {id}")));
            self.put(format_args!(";\n"));
        }
    }

    /// For when unit propagation reaches a contradiction.
    pub fn conclude_none_better(
        mut self,
        costs: Option<&Costs>,
        best: Option<&[usize]>,
    ) -> io::Result<()> {
        let id = self.clause([], &[]);
        let bound = costs.map(|costs| {
            best.map_or("INF".into(), |best| costs.sum(best.iter().copied()).to_string())
        });
        match bound {
            Some(bound) => self.end(format_args!("BOUNDS {bound} : {id} {bound}"), &[]),
            None => self.end(format_args!("UNSAT : {id}"), &[]),
        }
    }

    /// With an objective, a solution can only be claimed as an upper bound, beside some lower one.
    pub fn conclude_some(
        mut self,
        formula: &Formula,
        costs: Option<&Costs>,
        options: &[usize],
    ) -> io::Result<()> {
        let assignment = &formula.assignment(options);
        let Some(costs) = costs else { return self.end(format_args!("SAT :"), assignment) };
        let least: BigInt = costs.units.iter().filter(|cost| cost.is_negative()).sum();
        let id = self.propagate(costs.units.iter().zip(1..), &least, &[]);
        self.end(
            format_args!("BOUNDS {least} : {id} {} :", costs.sum(options.iter().copied())),
            assignment,
        )
    }

    fn end(mut self, conclusion: Arguments, assignment: &[Literal]) -> io::Result<()> {
        self.put(format_args!("output NONE;\nconclusion {conclusion}"));
        self.literals(assignment);
        self.put(format_args!(";\nend pseudo-Boolean proof;\n"));
        self.check()
    }

    fn constraint<W: Display>(
        &mut self,
        rule: &str,
        terms: impl IntoIterator<Item = (W, Literal)>,
        least: impl Display,
    ) {
        if self.is_written() {
            self.put(format_args!("{rule}"));
            for (weight, literal) in terms {
                self.put(format_args!(" {weight}"));
                self.literals(&[literal]);
            }
            self.put(format_args!(" >= {least}"));
        }
    }

    fn literals(&mut self, literals: &[Literal]) {
        for &literal in literals {
            self.put(format_args!(" {}x{}", if literal < 0 { "~" } else { "" }, literal.abs()));
        }
    }

    fn end_step(&mut self) -> Id {
        self.put(format_args!(";\n"));
        self.last_id += 1;
        self.last_id
    }

    fn put(&mut self, text: Arguments) {
        if let Some(failure) = self.out.as_mut().and_then(|out| out.write_fmt(text).err()) {
            (self.out, self.failure) = (None, Some(failure));
        }
    }
}

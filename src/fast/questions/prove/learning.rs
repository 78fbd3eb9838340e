//! Proves by clause learning. The clauses are first derived from the formula, and then the SAT
//! solver's own inferences are copied.

use std::sync::mpsc::{self, Receiver};

use hashbrown::HashMap;

use super::Prover;
use super::statement::Statement;
use super::writer::{Definition, Id, Proof};
use crate::fast::methods::learning::{self, Inference, LITERAL_BYTES, LITERAL_CYCLES, SatSolver};
use crate::problem::Condition;
use crate::problem::formula::clauses::{Clauses, encode};
use crate::problem::formula::{Literal, Term};
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

pub struct Learning<'a> {
    statement: &'a Statement,
    budget: &'a Budget,
    memory: Reservation,
    /// The work of all its turns.
    granted: u64,
    /// The size of the encoding, once it has been measured.
    literals: Option<u64>,
    solver: Option<TracedSolver>,
}

struct TracedSolver {
    solver: SatSolver,
    inferences: Receiver<Inference>,
    /// The proof's number for each of the solver's clauses.
    ids: HashMap<i64, Id>,
    /// The formula's own constraints, up to this one, are never deleted.
    last_premise: Id,
}

impl<'a> Learning<'a> {
    pub fn new(statement: &'a Statement, budget: &'a Budget) -> Self {
        Self {
            statement,
            budget,
            memory: budget.reservation(),
            granted: 0,
            literals: None,
            solver: None,
        }
    }

    fn load(&self, proof: &mut Proof, halt: &Halt) -> Option<TracedSolver> {
        let Statement { formula, first_implication, .. } = self.statement;
        let (sender, inferences) = mpsc::channel();
        let solver = SatSolver::refuting(
            formula.variable_count() as Literal,
            proof.is_written().then_some(sender),
        );
        let implications = *first_implication..first_implication + formula.implications.len() as Id;
        let mut solver = TracedSolver {
            solver,
            inferences,
            ids: HashMap::new(),
            last_premise: implications.end - 1,
        };
        let (statement, counters) = (self.statement, Vec::new());
        encode(
            formula,
            &mut Loader { statement, solver: &mut solver, proof, halt, implications, counters },
        )?;
        Some(solver)
    }

    /// `None` if it gives up, and otherwise whether it has finished.
    fn take_turn(&mut self, proof: &mut Proof, halt: &Halt) -> Option<bool> {
        let formula = &self.statement.formula;
        if self.granted < learning::start(formula.rows.values().len() as u64) {
            return Some(false);
        }
        let most = self.budget.left() / LITERAL_BYTES;
        let literals = self.literals.or_else(|| Some(learning::measure(formula, most, halt)?.0))?;
        self.literals = Some(literals);
        if self.granted < learning::start(literals) {
            return Some(false);
        }
        self.memory
            .resize(learning::bytes(literals, self.solver.as_ref().map(|it| &it.solver)))
            .ok()?;
        let traced = match &mut self.solver {
            Some(traced) => traced,
            None => self.solver.insert(self.load(proof, halt)?),
        };
        let verdict = traced.solver.solve(self.granted - LITERAL_CYCLES * literals, literals, halt);
        traced.copy_inferences(0, proof);
        (verdict != Some(true)).then_some(verdict.is_some())
    }
}

impl Prover for Learning<'_> {
    fn advance(&mut self, work: u64, proof: &mut Proof, halt: &Halt) -> Option<bool> {
        self.granted += work;
        self.take_turn(proof, halt).map_or(Some(false), |has_finished| has_finished.then_some(true))
    }
}

impl TracedSolver {
    /// `given` is the proof's number for the clause that the solver was given last.
    fn copy_inferences(&mut self, given: Id, proof: &mut Proof) {
        let mut deleted = Vec::new();
        for inference in self.inferences.try_iter() {
            match inference {
                Inference::Given(own) => _ = self.ids.insert(own, given),
                Inference::Derived(own, clause, causes) => {
                    proof.delete(&std::mem::take(&mut deleted));
                    let hints =
                        Vec::from_iter(causes.iter().filter_map(|it| self.ids.get(it)).copied());
                    self.ids.insert(own, proof.clause(clause, &hints));
                }
                Inference::Deleted(own) => {
                    deleted.extend(self.ids.remove(&own).filter(|&id| id > self.last_premise))
                }
            }
        }
        proof.delete(&deleted);
    }
}

struct Loader<'a, 'b> {
    statement: &'a Statement,
    solver: &'a mut TracedSolver,
    proof: &'a mut Proof<'b>,
    halt: &'a Halt,
    /// The first clauses are constraints of the formula. These are the ones still to come.
    implications: std::ops::Range<Id>,
    /// The variables after the formula's. One that means "any of" has those terms of the formula.
    counters: Vec<(Definition, Vec<Term>)>,
}

impl Loader<'_, '_> {
    fn counter(&self, literal: Literal) -> Option<&(Definition, Vec<Term>)> {
        let first = self.statement.formula.variable_count() + 1;
        self.counters.get((literal.unsigned_abs() as usize).checked_sub(first)?)
    }

    /// If the clause were false, what its counters then say would add up, with its condition, to a contradiction.
    fn derive(&mut self, clause: &[Literal], condition: Option<Condition>) -> Id {
        let meanings = clause.iter().filter_map(|&literal| {
            self.counter(literal).map(|(it, _)| if literal > 0 { it.if_false } else { it.if_true })
        });
        let parts = Vec::from_iter(meanings.chain(condition.and_then(|it| self.statement.id(it))));
        if parts.len() < 2 {
            return self.proof.clause(clause.iter().copied(), &parts);
        }
        let sum = self.proof.add(parts.into_iter().map(|id| (id, 1)), 1);
        let id = self.proof.clause(clause.iter().copied(), &[sum]);
        self.proof.delete(&[sum]);
        id
    }
}

impl Clauses for Loader<'_, '_> {
    fn add(&mut self, clause: &[Literal], condition: Option<Condition>) -> Option<()> {
        let id = self.implications.next().unwrap_or_else(|| self.derive(clause, condition));
        self.solver.solver.add_clause(clause);
        self.solver.copy_inferences(id, self.proof);
        self.halt.check().ok()
    }

    fn define(&mut self, terms: &[Term], least: u32) {
        let own = terms
            .iter()
            .flat_map(|term| self.counter(term.1).map_or(std::slice::from_ref(term), |it| &it.1));
        let own = Vec::from_iter(own.copied());
        self.counters
            .push((self.proof.define(&own, least), if least == 1 { own } else { Vec::new() }));
    }
}

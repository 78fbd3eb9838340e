//! The SAT solver CaDiCaL, with its work reckoned and limited as that of every other method is.

// For `Send`, and for changing the environment.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::env;
use std::rc::Rc;
use std::sync::mpsc::Sender;

use cadical_sys::{CaDiCal, Learner, ProofTracer, Status, Terminator};

use crate::problem::formula::Literal;
use crate::run::Halt;

/// The work of a conflict, divided by the square root of the number of literals.
const CONFLICT_CYCLES: u64 = 500;
/// The decisions between two calls of the terminator take about the work of this many conflicts.
const CONFLICTS_PER_CALL: u64 = 2;

/// CaDiCaL takes options and trace files from the environment, which would change the solutions
/// that it finds. This removes those variables.
///
/// # Safety
///
/// The process must have no other thread.
pub unsafe fn ignore_cadical_variables() {
    for (name, _) in env::vars_os() {
        // A name with `=` in it cannot be removed, and is none that CaDiCaL reads.
        let bytes = name.as_encoded_bytes();
        if bytes.to_ascii_uppercase().starts_with(b"CADICAL") && !bytes.contains(&b'=') {
            // SAFETY: nothing else can be reading the environment.
            unsafe { env::remove_var(name) };
        }
    }
}

pub struct SatSolver {
    cadical: CaDiCal,
    effort: Rc<Effort>,
}

// SAFETY: a CaDiCaL instance keeps nothing by thread. The clones of `effort` are all in callbacks
// that `cadical` owns, so they move to another thread together.
unsafe impl Send for SatSolver {}

#[derive(Default)]
struct Effort {
    conflicts: Cell<u64>,
    calls: Cell<u64>,
}

impl Effort {
    fn in_conflicts(&self) -> u64 {
        self.conflicts.get() + CONFLICTS_PER_CALL * self.calls.get()
    }
}

struct ConflictCounter(Rc<Effort>);

impl Learner for ConflictCounter {
    /// The clause itself is not wanted.
    fn learning(&mut self, _size: i32) -> bool {
        self.0.conflicts.update(|conflicts| conflicts + 1);
        false
    }

    fn learn(&mut self, _: Literal) {}
}

struct Deadline {
    effort: Rc<Effort>,
    conflicts: u64,
    halt: Halt,
}

impl Terminator for Deadline {
    fn terminated(&mut self) -> bool {
        self.effort.calls.update(|calls| calls + 1);
        self.effort.in_conflicts() >= self.conflicts || self.halt.check().is_err()
    }
}

/// A step of the solver's own proof. It numbers its clauses itself.
pub enum Inference {
    /// It has taken the next of the clauses that it was given.
    Given(i64),
    /// The clause follows from these earlier ones, by unit propagation in their order.
    Derived(i64, Vec<Literal>, Vec<i64>),
    Deleted(i64),
}

/// A receiver that has gone wants no more, so errors are ignored.
struct Tracer(Sender<Inference>);

impl ProofTracer for Tracer {
    fn add_original_clause(&mut self, id: i64, _: bool, _: &[i32], _: bool) {
        _ = self.0.send(Inference::Given(id));
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], causes: &[i64]) {
        _ = self.0.send(Inference::Derived(id, clause.to_vec(), causes.to_vec()));
    }

    fn delete_clause(&mut self, id: i64, _: bool, _: &[i32]) {
        _ = self.0.send(Inference::Deleted(id));
    }

    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}

fn conflict_cost(literals: u64) -> u64 {
    CONFLICT_CYCLES * literals.isqrt().max(1)
}

impl SatSolver {
    /// For clauses that probably have a solution.
    pub fn new(variables: Literal) -> Self {
        let mut cadical = CaDiCal::new();
        cadical.configure("sat");
        Self::around(cadical, variables)
    }

    /// For clauses that have none. It sends its inferences to any `listener`.
    pub fn refuting(variables: Literal, listener: Option<Sender<Inference>>) -> Self {
        let mut cadical = CaDiCal::new();
        if let Some(listener) = listener {
            cadical.connect_proof_tracer1(Tracer(listener), true, false);
        }
        Self::around(cadical, variables)
    }

    fn around(mut cadical: CaDiCal, variables: Literal) -> Self {
        let effort = Rc::<Effort>::default();
        cadical.resize(variables);
        cadical.connect_learner(ConflictCounter(effort.clone()));
        Self { cadical, effort }
    }

    pub fn add_clause(&mut self, clause: &[Literal]) {
        self.cadical.clause6(clause);
    }

    /// Makes this the value that it tries first, whenever it decides the variable.
    pub fn prefer(&mut self, literal: Literal) {
        self.cadical.phase(literal);
    }

    /// Holds for the next `solve` only.
    pub fn assume(&mut self, literal: Literal) {
        self.cadical.assume(literal);
    }

    /// For after `solve` has failed: whether an assumption had a part in that.
    pub fn is_to_blame(&mut self, assumption: Literal) -> bool {
        self.cadical.failed(assumption)
    }

    pub fn conflicts(&self) -> u64 {
        self.effort.conflicts.get()
    }

    pub fn work(&self, literals: u64) -> u64 {
        self.effort.in_conflicts() * conflict_cost(literals)
    }

    /// Whether the clauses can be satisfied. `None` at a halt, or once all calls together have taken
    /// `work`, which is reckoned from the number of `literals` in the encoding.
    pub fn solve(&mut self, work: u64, literals: u64, halt: &Halt) -> Option<bool> {
        let conflicts = work / conflict_cost(literals);
        let effort = self.effort.clone();
        self.cadical.connect_terminator(Deadline { effort, conflicts, halt: halt.clone() });
        match self.cadical.solve() {
            Status::SATISFIABLE => Some(true),
            Status::UNSATISFIABLE => Some(false),
            Status::UNKNOWN => None,
        }
    }

    /// For after `solve` has satisfied the clauses.
    pub fn is_true(&mut self, variable: Literal) -> bool {
        self.cadical.val(variable) > 0
    }
}

//! Clause learning, by the SAT solver CaDiCaL. It finds the first few solutions, or that there are
//! no more, where the search keeps making the same mistakes.

mod cadical;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

pub use cadical::{Inference, SatSolver, ignore_cadical_variables};

use crate::bits::Model;
use crate::fast::race::{FEW_SOLUTIONS, Method, MethodName, Outcome, Quota, Turn};
use crate::problem::formula::clauses::encode;
use crate::problem::formula::{Formula, Literal, variable_of};
use crate::problem::{Bounds, Color};
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// The ratio of depth to branching at which clause learning gets as much work as the search.
const EVEN_SLENDERNESS: f64 = 8.0;
/// The bounds on its share of the search's work, for a question that a few solutions settle.
const LEAST_LEARNING_SHARE: f64 = 0.25;
const MOST_LEARNING_SHARE: f64 = 12.0;
/// The factor on its share for any other question, where it can win only if there are few solutions.
const MANY_SOLUTIONS_FACTOR: f64 = 1.0 / 16.0;
/// It starts once it is owed this much work, and enough to load its clauses this many times.
const WORK_BEFORE_LEARNING: u64 = 20_000_000;
const LOADINGS_BEFORE_LEARNING: u64 = 4;
/// The work to load a literal of the encoding, and the memory that it takes.
pub const LITERAL_CYCLES: u64 = 200;
pub const LITERAL_BYTES: usize = 100;
/// Roughly the bytes of learned clauses after n conflicts, divided by √n.
const LEARNED_BYTES: usize = 40_000;
/// With a seed, it prefers to take this many options that are drawn at random.
const SEEDED_OPTIONS: usize = 24;

pub struct Learning<'a> {
    model: &'a Model<'a>,
    quota: Quota<'a>,
    budget: &'a Budget,
    reservation: Reservation,
    /// The size of the encoding, once it has been measured.
    literals: Option<u64>,
    /// The work of all its turns, and the part of that which it has used.
    granted: u64,
    used: u64,
    solver: Option<SatSolver>,
    found: usize,
    /// The options of a solution, divided by those of a primary item, both on average.
    slenderness: f64,
}

impl<'a> Learning<'a> {
    pub fn new(model: &'a Model, quota: Quota<'a>, budget: &'a Budget) -> Self {
        let reservation = budget.reservation();
        let entries = model.options.values().iter();
        let primary = entries.filter(|entry| entry.item.index() < model.bounds.len()).count();
        let item_size = (primary + 1) as f64 / (model.bounds.len() + 1) as f64;
        let depth = model.options.len() as f64 / item_size;
        Self {
            model,
            quota,
            budget,
            reservation,
            literals: None,
            granted: 0,
            used: 0,
            solver: None,
            found: 0,
            slenderness: depth / item_size,
        }
    }

    fn formula(&self) -> Formula {
        let Model { options, weights, bounds, item_count, .. } = self.model;
        Formula::new(options, weights, bounds, *item_count)
    }

    /// The encoding's size, unless it cannot fit in memory.
    fn measure(&mut self, halt: &Halt) -> Option<u64> {
        if self.literals.is_none() {
            self.literals =
                Some(measure(&self.formula(), self.budget.left() / LITERAL_BYTES, halt)?.0);
        }
        self.literals
    }

    fn load(&self, halt: &Halt) -> Option<SatSolver> {
        let mut solver = SatSolver::new(self.model.options.len() as Literal);
        encode(&self.formula(), &mut |clause: &[Literal], _| {
            solver.add_clause(clause);
            halt.check().ok()
        })?;
        if let Some(seed) = self.quota.seed() {
            let (rng, options) = (&mut ChaCha8Rng::seed_from_u64(seed), self.model.options.len());
            let favorites = rand::seq::index::sample(rng, options, options.min(SEEDED_OPTIONS));
            favorites.iter().for_each(|option| solver.prefer(variable_of(option)));
        }
        Some(solver)
    }

    /// `None` if it gives up.
    fn take_turn(&mut self, halt: &Halt) -> Option<Turn<'a>> {
        let entries = self.model.options.values().len() as u64;
        if self.granted < start(entries) || self.granted < start(self.measure(halt)?) {
            return Some(Turn::UsedUp);
        }
        let literals = self.literals?;
        self.reservation.resize(bytes(literals, self.solver.as_ref())).ok()?;
        let solver = match &mut self.solver {
            Some(solver) => solver,
            None => self.solver.insert(self.load(halt)?),
        };
        let loading = LITERAL_CYCLES * literals;
        loop {
            let verdict = solver.solve(self.granted - loading, literals, halt);
            self.used = loading + solver.work(literals);
            match verdict {
                None => return Some(Turn::UsedUp),
                Some(false) => return Some(Turn::Ended(Outcome::counted(self.found.into()))),
                Some(true) => {}
            }
            let options = 0..self.model.options.len() as u32;
            let literal = |option: u32| variable_of(option as usize);
            let (solution, rest): (Vec<u32>, Vec<u32>) =
                options.partition(|&option| solver.is_true(literal(option)));
            self.found += 1;
            is_solution(self.model, &solution).then_some(())?;
            if let ending @ Some(_) = self.quota.deliver(&solution, self.found) {
                return ending;
            }
            // Without slack no solution contains another, so its own options rule it out.
            let others =
                rest.iter().filter(|_| self.model.has_slack).map(|&option| literal(option));
            let clause = solution.iter().map(|&option| -literal(option)).chain(others);
            solver.add_clause(&Vec::from_iter(clause));
        }
    }
}

impl<'a> Method<'a> for Learning<'a> {
    fn name(&self) -> MethodName {
        MethodName::Learning
    }

    /// Learning does best where there are many decisions with few alternatives each. Until it is
    /// well under way it gets no more than the search, so that it does not delay quicker methods.
    fn share(&self) -> f64 {
        let share =
            (self.slenderness / EVEN_SLENDERNESS).clamp(LEAST_LEARNING_SHARE, MOST_LEARNING_SHARE);
        let is_under_way = self.literals.is_some_and(|literals| self.granted > 2 * start(literals));
        match self.quota.limit {
            ..=FEW_SOLUTIONS if is_under_way => share,
            ..=FEW_SOLUTIONS => share.min(1.0),
            _ => share.min(1.0) * MANY_SOLUTIONS_FACTOR,
        }
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        self.granted = self.granted.saturating_add(work);
        let before = self.used;
        (self.take_turn(halt).unwrap_or(Turn::GaveUp), self.used - before)
    }
}

/// The literals of a formula's clauses and their last variable, unless the literals are more than `most`.
pub fn measure(formula: &Formula, most: usize, halt: &Halt) -> Option<(u64, Literal)> {
    let mut literals = 0;
    let last = encode(formula, &mut |clause: &[Literal], _| {
        literals += clause.len();
        (literals <= most && halt.check().is_ok()).then_some(())
    })?;
    Some((literals as u64, last))
}

/// The memory that a solver will take by the end of its next turn.
pub fn bytes(literals: u64, solver: Option<&SatSolver>) -> usize {
    let conflicts = solver.map_or(0, SatSolver::conflicts) as usize;
    LITERAL_BYTES * literals as usize + LEARNED_BYTES * (2 * conflicts + 1000).isqrt()
}

/// The work that it must be owed to start on an encoding.
pub fn start(literals: u64) -> u64 {
    WORK_BEFORE_LEARNING + LOADINGS_BEFORE_LEARNING * LITERAL_CYCLES * literals
}

/// Checks options against the items themselves, and not against their encoding.
fn is_solution(model: &Model, options: &[u32]) -> bool {
    let (mut uses, mut colors) = (vec![0; model.item_count], vec![Color::NONE; model.item_count]);
    for (entry, weight) in options.iter().flat_map(|&option| model.terms(option)) {
        let before = std::mem::replace(&mut colors[entry.item.index()], entry.color);
        uses[entry.item.index()] +=
            weight * u32::from(entry.color == Color::NONE || entry.color != before);
    }
    uses.iter().enumerate().all(|(item, uses)| {
        let Bounds { lower, upper } = *model.bounds.get(item).unwrap_or(&Bounds::AT_MOST_ONCE);
        (lower..=upper).contains(uses)
    })
}

//! Clause learning, by the SAT solver CaDiCaL. It finds the first few solutions, or that there are
//! no more, where the search keeps making the same mistakes.

mod encoding;

use cadical::{Callbacks, Solver};

use encoding::{Literal, encode};

use super::listing::Listing;
use super::schedule::{Method, Turn};
use crate::bits::Model;
use crate::problem::{Bounds, Color};
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// It finds no more solutions than this, since each must be ruled out by a clause.
pub const MAX_SOLUTIONS: usize = 64;
/// It starts once it is owed this much work, and enough to load its clauses so many times over.
const LEAST_START: u64 = 20_000_000;
const START_LOADINGS: u64 = 4;
/// Roughly the cycles and the bytes that a literal of the encoding takes.
const LITERAL_WORK: u64 = 200;
const LITERAL_BYTES: usize = 100;
/// Roughly the bytes of learned clauses after n conflicts, divided by √n.
const LEARNED_BYTES: usize = 40_000;

pub struct Learning<'a> {
    model: &'a Model<'a>,
    /// The number of solutions that settles the question.
    limit: usize,
    listing: Option<&'a Listing<'a>>,
    budget: &'a Budget,
    reservation: Reservation,
    /// The size of the encoding, once it has been measured.
    literals: Option<u64>,
    /// The work that it was given before it could start.
    saved: u64,
    solver: Option<Solver<Meter>>,
    found: usize,
}

/// Reckons the solver's work from its calls, and stops it.
struct Meter {
    halt: Halt,
    /// What a few decisions cost, and a conflict.
    step_work: u64,
    work: u64,
    deadline: u64,
    conflicts: usize,
    learned: usize,
}

impl Callbacks for Meter {
    fn terminate(&mut self) -> bool {
        self.work += self.step_work;
        self.work >= self.deadline || self.halt.check().is_err()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, clause: &[Literal]) {
        self.conflicts += 1;
        self.learned += clause.len();
    }
}

impl<'a> Learning<'a> {
    /// Solutions go to the listing as they are found.
    pub fn new(
        model: &'a Model,
        limit: usize,
        listing: Option<&'a Listing>,
        budget: &'a Budget,
    ) -> Self {
        let reservation = budget.reservation();
        Self {
            model,
            limit,
            listing,
            budget,
            reservation,
            literals: None,
            saved: 0,
            solver: None,
            found: 0,
        }
    }

    /// The encoding's size, unless it cannot fit in memory.
    fn measure(&mut self, halt: &Halt) -> Option<u64> {
        if self.literals.is_none() {
            let (mut literals, room) = (0, self.budget.left() / LITERAL_BYTES);
            encode(self.model, |clause| {
                literals += clause.len();
                (literals <= room && halt.check().is_ok()).then_some(())
            })?;
            self.literals = Some(literals as u64);
        }
        self.literals
    }

    fn load(&self, literals: u64, halt: &Halt) -> Option<Solver<Meter>> {
        let config = std::env::var("CFG").unwrap_or("sat".into());
        let mut solver = Solver::with_config(&config).ok()?;
        solver.reserve(self.model.options.len() as Literal);
        encode(self.model, |clause| {
            solver.add_clause(clause.iter().copied());
            halt.check().ok()
        })?;
        let (halt, step_work) = (halt.clone(), 1000 * literals.isqrt());
        solver.set_callbacks(Some(Meter {
            halt,
            step_work,
            work: 0,
            deadline: 0,
            conflicts: 0,
            learned: 0,
        }));
        Some(solver)
    }

    fn take_turn(&mut self, work: u64, halt: &Halt) -> Option<Turn> {
        self.saved += work;
        let entries = self.model.options.values().len() as u64;
        let start = |literals| LEAST_START + START_LOADINGS * LITERAL_WORK * literals;
        if self.saved < start(entries) || self.saved < start(self.measure(halt)?) {
            return Some(Turn::Paused(work));
        }
        let literals = self.literals?;
        let conflicts =
            self.solver.as_mut().and_then(Solver::get_callbacks).map_or(0, |meter| meter.conflicts);
        let learned_bytes = LEARNED_BYTES * (2 * conflicts + 1000).isqrt();
        self.reservation.resize(LITERAL_BYTES * literals as usize + learned_bytes).ok()?;
        let solver = match &mut self.solver {
            Some(solver) => solver,
            None => self.solver.insert(self.load(literals, halt)?),
        };
        solver.get_callbacks()?.deadline = self.saved - LITERAL_WORK * literals;
        let t = std::time::Instant::now();
        let w = solver.get_callbacks()?.work;
        while let Some(is_satisfiable) = solver.solve() {
            if !is_satisfiable {
                return Some(Turn::Counted(self.found.into()));
            }
            let options = 0..self.model.options.len() as u32;
            let literal = |option: u32| option as Literal + 1;
            let (solution, rest): (Vec<u32>, Vec<u32>) =
                options.partition(|&option| solver.value(literal(option)) == Some(true));
            let is_wanted = self.listing.is_none_or(|listing| {
                is_solution(self.model, &solution) && listing.suggest(&solution) == Ok(true)
            });
            self.found += 1;
            if !is_wanted || !is_solution(self.model, &solution) || self.found > MAX_SOLUTIONS {
                return None;
            } else if self.found == self.limit {
                return Some(Turn::Counted(self.found.into()));
            }
            // Without slack no solution contains another, so its own options rule it out.
            let others =
                rest.iter().filter(|_| self.model.has_slack).map(|&option| literal(option));
            solver.add_clause(solution.iter().map(|&option| -literal(option)).chain(others));
        }
        let m = solver.get_callbacks()?;
        if std::env::var("DBG").is_ok() {
            eprintln!(
                "lits {literals} opts {} work {}M t {:.3} calls {} conflicts {} len {}",
                self.model.options.len(),
                (m.work - w) / 1000000,
                t.elapsed().as_secs_f32(),
                m.work / m.step_work,
                m.conflicts,
                m.learned / m.conflicts.max(1)
            );
        }
        Some(Turn::Paused(work))
    }
}

impl Method for Learning<'_> {
    fn share(&self) -> f64 {
        if let Ok(s) = std::env::var("SHARE") {
            return s.parse().unwrap();
        }
        if self.limit <= MAX_SOLUTIONS { 1.0 } else { 1.0 / 32.0 }
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> Turn {
        self.take_turn(work, halt).unwrap_or(Turn::GaveUp)
    }
}

/// Checks options against the items themselves, and not against their encoding.
fn is_solution(model: &Model, options: &[u32]) -> bool {
    let (mut uses, mut colors) = (vec![0; model.item_count], vec![Color::NONE; model.item_count]);
    for entry in options.iter().flat_map(|&option| model.entries(option)) {
        let before = std::mem::replace(&mut colors[entry.item.index()], entry.color);
        uses[entry.item.index()] += u32::from(entry.color == Color::NONE || entry.color != before);
    }
    uses.iter().enumerate().all(|(item, uses)| {
        let Bounds { lower, upper } =
            *model.bounds.get(item).unwrap_or(&Bounds { lower: 0, upper: 1 });
        (lower..=upper).contains(uses)
    })
}

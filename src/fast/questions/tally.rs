//! How the solutions divide: by the options that they use, or by a sum over their options.
//!
//! The search lists the solutions of one case of each symmetric kind, or the frontier tallies them
//! all in its diagram. The search may use only the symmetries that keep each option's *mark*. For a
//! sum, the mark stands for the option's value. Otherwise it is the option's orbit, whose members
//! are all used equally often, so that it is enough to tally the uses of each orbit.

use std::collections::BTreeMap;
use std::mem;
use std::sync::Mutex;

use hashbrown::HashMap;
use num_bigint::BigUint;

use crate::error::Result;
use crate::fast::case::Branch;
use crate::fast::counted::Counted;
use crate::fast::goal::Goal;
use crate::fast::lock;
use crate::fast::methods::frontier::Diagram;
use crate::fast::methods::search::{Engine, Search};
use crate::fast::plan::Planner;
use crate::fast::race::{Finish, MethodName, Outcome, Quota};
use crate::fast::solver::{OnProgress, Solver};
use crate::fast::symmetry::option_orbits;
use crate::run::job::{self, Worker};
use crate::run::memory::Reservation;
use crate::run::{Flow, Halt, Run, Stop};

/// What a key takes in a table of tallies, with its count.
const TALLY_BYTES: usize = 100;

#[derive(Clone, Copy)]
pub enum By<'a> {
    /// The keys are the problem's indices of options.
    Option,
    /// The keys are sums of these values, one for each of the problem's options. No sum may overflow.
    Sum(&'a [i128]),
}

/// How many solutions there are for each key that has any.
pub type Tallies = BTreeMap<i128, BigUint>;

/// The tallies mean nothing unless the run is complete.
pub fn tally(
    solver: &Solver,
    by: By,
    threads: usize,
    on_progress: OnProgress,
) -> Result<(Run<Counted>, Tallies)> {
    let statistic = &Statistic::new(solver, by);
    let mut methods = solver.methods(Quota { limit: usize::MAX, listing: None });
    methods.retain(|it| matches!(it.name(), MethodName::Frontier | MethodName::Refutation));
    let race = solver.race(methods, &());
    loop {
        let listed = Mutex::new((Tallies::new(), solver.tables.reservation()));
        let Finish { outcome, mut run } = race.run(|engine| {
            let engine = Engine { marks: &statistic.marks, ..engine };
            let pieces = &Planner::new(engine, Goal::Count).pieces(threads);
            let work = |worker: &Worker<Counted>| statistic.list(engine, pieces, worker, &listed);
            job::run_unstored(pieces.len(), threads, engine.halt, &work, |run| {
                on_progress(run.done)
            })
        })?;
        let tallies = outcome.map(|outcome| {
            run.totals.solutions.0 = outcome.count();
            match outcome {
                Outcome::Diagram(diagram) => statistic.of_diagram(&diagram, &solver.resources.halt),
                _ => Ok(statistic.of_listing(mem::take(&mut lock(&listed).0))),
            }
        });
        match tallies {
            // The search begins again, and now has no rival.
            Ok(Err(Stop::OutOfMemory)) => {}
            Ok(Ok(tallies)) => return Ok((run, in_users_terms(solver, by, tallies))),
            Ok(Err(stop)) | Err(stop) => {
                return Ok((Run { stop: Some(stop), ..run }, Tallies::new()));
            }
        }
    }
}

fn in_users_terms(solver: &Solver, by: By, mut tallies: Tallies) -> Tallies {
    tallies.retain(|_, count| *count != BigUint::ZERO);
    let By::Option = by else { return tallies };
    let origin = |option: i128| solver.origins.options[option as usize];
    tallies
        .into_iter()
        .filter_map(|(option, count)| Some((origin(option)?.into(), count)))
        .collect()
}

/// What is tallied, in the model's terms.
struct Statistic {
    marks: Vec<u32>,
    /// Each option's value, for a sum.
    values: Option<Vec<i128>>,
}

/// One thread's tallies of one piece: of the options, or of the sums.
struct Counters {
    uses: Vec<u64>,
    sums: HashMap<i128, u64>,
    memory: Reservation,
}

impl Statistic {
    fn new(solver: &Solver, by: By) -> Self {
        let By::Sum(values) = by else {
            return Self { marks: option_orbits(&solver.engine()), values: None };
        };
        let value = |origin: &Option<u32>| origin.map_or(0, |origin| values[origin as usize]);
        let (values, mut numbers) =
            (Vec::from_iter(solver.origins.options.iter().map(value)), HashMap::new());
        let marks =
            values.iter().zip(0..).map(|(&value, option)| *numbers.entry(value).or_insert(option));
        Self { marks: marks.collect(), values: Some(values) }
    }

    /// One thread's work. It adds its pieces' tallies to `all`.
    fn list(
        &self,
        engine: Engine,
        pieces: &[Branch],
        worker: &Worker<Counted>,
        all: &Mutex<(Tallies, Reservation)>,
    ) {
        let uses = vec![0; if self.values.is_some() { 0 } else { self.marks.len() }];
        let counters = Mutex::new(Counters {
            uses,
            sums: HashMap::new(),
            memory: engine.budget.reservation(),
        });
        let sink = |options: &[u32]| self.add(options, &mut lock(&counters));
        let mut search = Search::new(engine, Goal::List(&sink));
        search.gauge = Some(worker.gauge);
        let mut root = search.root();
        while let Some(piece) = worker.claim() {
            let case = pieces[piece].case();
            search.place = (piece, pieces.len());
            let count = search.count_case(&mut *root, &case);
            let (Counters { uses, sums, .. }, (all, memory)) =
                (&mut *lock(&counters), &mut *lock(all));
            let marks = self.marks.iter().map(|&mark| mark.into());
            for (key, count) in marks.zip(uses.iter_mut().map(mem::take)).chain(sums.drain()) {
                if count > 0 {
                    *all.entry(key).or_default() += count * &case.weight;
                }
            }
            let fits = self.values.is_none() || memory.resize(all.len() * TALLY_BYTES).is_ok();
            // Any other reason for stopping is in the halt already.
            if (count.is_err() || !fits) && worker.halt.check().is_ok() {
                worker.halt.request(Stop::OutOfMemory);
            }
            let found =
                Counted::new(&search.tally.found * case.weight, mem::take(&mut search.path.nodes));
            worker.submit(piece, found, count.is_ok());
        }
    }

    fn add(&self, options: &[u32], Counters { uses, sums, memory }: &mut Counters) -> Flow {
        let Some(values) = &self.values else {
            options.iter().for_each(|&option| uses[option as usize] += 1);
            return Ok(());
        };
        let capacity = sums.capacity();
        *sums.entry(options.iter().map(|&option| values[option as usize]).sum()).or_default() += 1;
        if sums.capacity() > capacity {
            memory.resize(sums.capacity() * TALLY_BYTES)?;
        }
        Ok(())
    }

    /// Shares the uses of each orbit among its options.
    fn of_listing(&self, tallies: Tallies) -> Tallies {
        if self.values.is_some() {
            return tallies;
        }
        let mut sizes = vec![0u32; self.marks.len()];
        self.marks.iter().for_each(|&mark| sizes[mark as usize] += 1);
        let uses = |mark: u32| Some(tallies.get(&mark.into())? / sizes[mark as usize]);
        (0..).zip(&self.marks).filter_map(|(option, &mark)| Some((option, uses(mark)?))).collect()
    }

    fn of_diagram(&self, diagram: &Diagram, halt: &Halt) -> Flow<Tallies> {
        Ok(match &self.values {
            Some(values) => diagram.distribution(values, halt)?.into_iter().collect(),
            None => (0..).zip(diagram.uses(halt)?).collect(),
        })
    }
}

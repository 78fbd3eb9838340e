//! One solution of each class, for a group that is too large to list.
//!
//! The top of the search is *orbital branching*. It picks an item and parts its options into orbits,
//! under the symmetries that fix all the choices so far. A branch takes the first option of an orbit,
//! and none of the earlier orbits, so every class keeps a member in some branch. Where no symmetry is
//! left, the case is a *seed*, which the ordinary search completes. A class may still come up many
//! times, and the registry lets only its first solution through.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::error::Result;
use crate::fast::case::Case;
use crate::fast::counted::Counted;
use crate::fast::goal::Goal;
use crate::fast::methods::search::{Engine, Search, Span, Store, Unwind};
use crate::fast::race::{MethodName, Quota};
use crate::fast::restatements::Origins;
use crate::fast::solver::{OnProgress, Output, Resources, Solver};
use crate::fast::symmetry::{Graph, Partition, Registry, orbits};
use crate::fast::{lock, recurse};
use crate::problem::Problem;
use crate::run::job::{self, Worker};
use crate::run::{Flow, Run};

/// Gives `output` one solution of each class, until it says to stop. The totals are of nodes alone.
pub fn classify(
    problem: &Problem,
    resources: &Resources,
    output: Output,
    on_progress: OnProgress,
) -> Result<Run<Counted>> {
    let options = (0..problem.options.len()).map(|option| (0, problem.terms(option)));
    let graph = &Graph::of(options, &problem.bounds, problem.item_count());
    let solver = &Solver::without_additions(problem, resources);
    let mut methods = solver.methods(Quota { limit: usize::MAX, listing: None });
    methods.retain(|method| method.name() == MethodName::Refutation);
    let finish = solver.race(methods, &()).run(|engine| {
        let partition = || Partition::new(graph, u64::MAX, engine.halt);
        let work = |worker: &Worker<Counted>| {
            let Some(piece) = worker.claim() else { return };
            let registry = Mutex::new(Registry::new(partition(), &solver.tables, engine.halt));
            let sink = |options: &[u32]| {
                let is_new =
                    lock(&registry).admits(solver.origins.of(options).map(|it| it as u32))?;
                if is_new { output(&mut solver.origins.of(options)) } else { Ok(()) }
            };
            let mut search = Search::new(engine, Goal::List(&sink));
            let (root, origins, gauge) = (search.root(), &solver.origins, worker.gauge);
            let mut seeds = Seeds { engine, origins, search, root, partition: partition(), gauge };
            let flow = seeds
                .visit(&Case::default(), Span::WHOLE)
                .inspect_err(|&stop| engine.halt.request(stop));
            worker.submit(piece, Counted::new(0u8.into(), seeds.search.path.nodes), flow.is_ok());
        };
        job::run_unstored(1, 1, engine.halt, &work, |run| on_progress(run.done))
    })?;
    Ok(finish.run)
}

struct Seeds<'a> {
    engine: Engine<'a>,
    origins: &'a Origins,
    search: Search<'a>,
    root: Box<dyn Store>,
    /// The problem's graph, with the choices of the case in hand singled out.
    partition: Partition<'a>,
    gauge: &'a AtomicU32,
}

/// How a case is to be split.
struct Fork {
    /// The vertex of an item that needs options, unless none does.
    item: Option<u32>,
    /// Whether a solution can take several of the options.
    takes_several: bool,
    options: Vec<u32>,
}

impl Seeds<'_> {
    fn visit(&mut self, case: &Case, mut span: Span) -> Flow {
        self.engine.halt.check()?;
        self.gauge.store(span.start.to_bits(), Relaxed);
        let (before, is_possible) =
            (self.search.path.work, self.search.path.settle(&mut *self.root, case));
        let fork = is_possible.then(|| self.fork());
        self.search.path.leave(&mut *self.root);
        self.engine.rivals.record_search(self.search.path.work - before);
        let Some(fork) = fork else { return Ok(()) };
        let Some(Fork { item, takes_several, options }) = fork else { return self.complete(case) };

        let outer = self.partition.summary();
        self.partition.single_out(item);
        let (orbits, inner, mut rest) =
            (self.orbits_of(&options), self.partition.summary(), case.clone());
        for (number, orbit) in orbits.iter().enumerate() {
            let mut branch = rest.clone();
            branch.included.push(orbit[0]);
            self.single_out(&orbit[..1]);
            self.single_out(&rest.excluded[case.excluded.len()..]);
            let part = span.split_off_one_of(orbits.len() - number);
            recurse(|| self.visit(&branch, part))?;
            self.partition.undo(inner);
            rest.excluded.extend(orbit.iter().filter(|_| takes_several));
        }
        self.partition.undo(outer);
        // If no item needs anything, a solution may take none of the options.
        if item.is_none() { self.complete(&rest) } else { Ok(()) }
    }

    /// `None` if no two live options are alike.
    ///
    /// Fixing an item loses the symmetries that move it. So it picks an item that few others are like,
    /// and of those one with few branches.
    fn fork(&mut self) -> Option<Fork> {
        self.search.path.survey(&*self.root);
        let subproblem = &self.search.path.subproblem;
        let mut cells = Vec::from_iter(
            subproblem.options.iter().map(|&it| self.partition.cell_of(self.vertex(it))),
        );
        cells.sort_unstable();
        cells.windows(2).find(|pair| pair[0] == pair[1])?;

        let options = self.partition.graph.option_count() as u32;
        let vertex = |item: usize| options + self.origins.items[item].expect("no item was added").0;
        let needy = subproblem.columns[..subproblem.needy].iter();
        let best = needy.min_by_key(|it| {
            (self.partition.cell_size(vertex(it.item.index()) as usize), it.size - it.need)
        });
        let has_it = |&option: &u32| {
            best.is_none_or(|best| {
                subproblem.model.entries(option).iter().any(|it| it.item == best.item)
            })
        };
        Some(Fork {
            item: best.map(|best| vertex(best.item.index())),
            takes_several: best.is_none_or(|best| best.room > 1),
            options: subproblem.options.iter().copied().filter(has_it).collect(),
        })
    }

    fn orbits_of(&mut self, options: &[u32]) -> Vec<Vec<u32>> {
        let vertices = Vec::from_iter(options.iter().map(|&option| self.vertex(option)));
        let mut orbits = orbits(&Vec::from_iter(vertices.chunks(1)), |_| true, &mut self.partition);
        let mut members = vec![Vec::new(); options.len()];
        options
            .iter()
            .enumerate()
            .for_each(|(place, &option)| members[orbits.find(place)].push(option));
        members.retain(|orbit| !orbit.is_empty());
        members
    }

    fn single_out(&mut self, options: &[u32]) {
        self.partition.single_out(self.origins.of(options).map(|vertex| vertex as u32));
    }

    fn vertex(&self, option: u32) -> usize {
        self.origins.options[option as usize].expect("no option was added") as usize
    }

    fn complete(&mut self, seed: &Case) -> Flow {
        match self.search.count_case(&mut *self.root, seed) {
            Err(Unwind::Stopped(stop)) => Err(stop),
            _ => Ok(()),
        }
    }
}

//! The solutions that `solve` and `sample` print.

use std::sync::{Mutex, PoisonError};

use serde::{Serialize, Serializer};

use super::question::{Common, how_far, statistics};
use crate::error::{Error, Result};
use crate::fast::{Counted, OnProgress, Output, Resources, Solutions};
use crate::input::escaped;
use crate::problem::{Costs, Item, Problem};
use crate::run::{Console, Flow, Run, Statistics, Stop};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum SolutionFormat {
    /// An option a line, and a blank line between solutions
    Options,
    /// A solution a line, as option numbers from 1
    Numbers,
    /// JSON Lines, each with `numbers`, `options` and any `labels`
    Json,
}

#[derive(Serialize)]
struct JsonSolution {
    numbers: Vec<usize>,
    options: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    labels: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    missing: Option<Missing>,
}

/// Names and shortfalls, as an object whose keys keep their order.
struct Missing(Vec<(String, u32)>);

impl Serialize for Missing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, shortfall)| (name, shortfall)))
    }
}

/// What is left to say once the solutions are printed.
pub struct Ending {
    pub statistics: Statistics,
    /// Why the question was left open, and how far it had got.
    pub doubt: Option<(Stop, String)>,
}

pub struct Printer<'a> {
    problem: &'a Problem,
    /// If given, each solution's cost is told.
    pub costs: Option<&'a Costs>,
    pub tells_shortfalls: bool,
    format: SolutionFormat,
    pub limit: u64,
    printed: u64,
    /// The last solution, and what it lacks.
    options: Vec<usize>,
    shortfalls: Vec<(Item, u32)>,
    pub console: Console,
}

impl<'a> Printer<'a> {
    pub fn new(problem: &'a Problem, format: SolutionFormat, limit: u64, console: Console) -> Self {
        let (options, shortfalls) = (Vec::new(), Vec::new());
        Self {
            problem,
            costs: None,
            tells_shortfalls: false,
            format,
            limit,
            printed: 0,
            options,
            shortfalls,
            console,
        }
    }

    pub fn last(&self) -> Option<&[usize]> {
        (self.printed > 0).then_some(&self.options)
    }

    /// Takes a solution as the indices of its options, in any order. Those that a restatement has
    /// added after the problem's are left out.
    pub fn print(&mut self, options: impl Iterator<Item = usize>) -> Flow {
        self.has_room()?;
        self.options.clear();
        self.options.extend(options.filter(|&option| option < self.problem.options.len()));
        self.options.sort_unstable();
        if self.tells_shortfalls {
            self.shortfalls = self.problem.shortfalls(&self.options);
        }
        let cost = self.costs.map(|costs| costs.spell(&costs.sum(self.options.iter().copied())));
        self.write_solution(cost.clone());
        if let Some((cost, costs)) = cost.zip(self.costs) {
            writeln!(
                self.console.err(),
                "dance: {} {cost}",
                if costs.are_profits { "profit" } else { "cost" }
            );
        }
        for &(item, shortfall) in &self.shortfalls {
            let (name, need) =
                (escaped(self.problem.name(item)), self.problem.bounds[item.index()].lower);
            writeln!(self.console.err(), "dance: {name} is {shortfall} short of {need}");
        }
        self.printed += 1;
        self.has_room()
    }

    fn write_solution(&mut self, cost: Option<String>) {
        let (problem, text) = (self.problem, self.console.out());
        let numbers = self.options.iter().map(|&option| problem.option_number(option));
        match self.format {
            SolutionFormat::Options => {
                text.0.extend((self.printed > 0).then_some(b'\n'));
                for &option in &self.options {
                    problem.spell_label(option, &mut text.0);
                    problem.spell_option(option, &mut text.0);
                    text.0.push(b'\n');
                }
            }
            SolutionFormat::Numbers => {
                for (position, number) in numbers.enumerate() {
                    text.0.extend((position > 0).then_some(b' '));
                    text.0.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
                }
                text.0.push(b'\n');
            }
            SolutionFormat::Json => {
                let options = self.options.iter().map(|&option| {
                    let mut bytes = Vec::new();
                    problem.spell_option(option, &mut bytes);
                    String::from_utf8_lossy(&bytes).into_owned()
                });
                let label =
                    |&option: &usize| String::from_utf8_lossy(&problem.labels[option]).into();
                let labels =
                    (problem.labels.len() > 0).then(|| self.options.iter().map(label).collect());
                let named = self.shortfalls.iter().map(|&(item, by)| (problem.bare_name(item), by));
                let solution = JsonSolution {
                    numbers: numbers.collect(),
                    options: options.collect(),
                    labels,
                    cost,
                    missing: self.tells_shortfalls.then(|| Missing(named.collect())),
                };
                self.console.json(&solution);
            }
        }
    }

    /// Prints what `find` gives its output, from any thread.
    pub fn print_all(
        &mut self,
        command: &str,
        resources: &Resources,
        find: impl FnOnce(Output, OnProgress) -> Result<Run<Counted>>,
    ) -> Result<Ending> {
        let printer = Mutex::new(self);
        let lock = || printer.lock().unwrap_or_else(PoisonError::into_inner);
        let mut run = find(&|options| lock().print(options), &mut |done| {
            let console = &mut lock().console;
            console.progress.show(done);
            if !console.send() {
                resources.halt.request(Stop::Failed);
            }
        })?;
        let Self { printed, limit, .. } = **lock();
        run.totals.solutions = Solutions(printed.into());
        run.stop = if printed == limit { Some(Stop::Limit) } else { run.stop };
        let doubt = run.stop.filter(|&stop| stop != Stop::Limit).map(|stop| (stop, how_far(&run)));
        Ok(Ending { statistics: statistics(command, &run, 0.0), doubt })
    }

    pub fn end(
        mut self,
        Ending { statistics, doubt }: Ending,
        common: &Common,
        resources: &Resources,
    ) -> Result<()> {
        let (stop, seconds) =
            (doubt.as_ref().map(|doubt| doubt.0), self.console.progress.seconds());
        let status = stop.map_or(statistics.status, |stop| Statistics::status(Some(stop)));
        common.report(
            Statistics { status, seconds, ..statistics },
            stop,
            &resources.log,
            &mut self.console,
        );
        self.console.flush()?;
        let short: u64 = self.shortfalls.iter().map(|it| u64::from(it.1)).sum();
        Err(Error::Refuted(match doubt {
            Some((stop, how_far)) => return stop.verdict(&how_far),
            None if short > 0 => format!("there is no solution; the closest is {short} short in all"),
            None if self.printed > 0 => return Ok(()),
            None if self.tells_shortfalls => "there is no solution, since what is required breaks a limit".into(),
            None => "there is no solution\ndance: `dance explain` says why, and `dance solve --closest` shows what comes nearest".into(),
        }))
    }

    fn has_room(&self) -> Flow {
        if self.printed < self.limit { Ok(()) } else { Err(Stop::Limit) }
    }
}

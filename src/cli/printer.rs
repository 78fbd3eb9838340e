//! The solutions that `solve` and `sample` print.

use std::sync::{Mutex, PoisonError};

use serde::Serialize;

use super::question::{Common, conclude, statistics};
use crate::error::{Error, Result};
use crate::fast::{Counted, OnProgress, Output, Resources, Solutions};
use crate::problem::{Costs, Problem};
use crate::run::{Console, Flow, Run, Stop};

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
}

pub struct Printer<'a> {
    problem: &'a Problem,
    costs: Option<&'a Costs>,
    format: SolutionFormat,
    limit: u64,
    options: Vec<usize>,
    pub printed: u64,
    pub console: Console,
}

impl<'a> Printer<'a> {
    pub fn new(problem: &'a Problem, format: SolutionFormat, limit: u64, console: Console) -> Self {
        Self { problem, costs: None, format, limit, options: Vec::new(), printed: 0, console }
    }

    /// Gives each solution in JSON its `cost`.
    pub fn with_costs(self, costs: &'a Costs) -> Self {
        Self { costs: Some(costs), ..self }
    }

    /// Takes a solution as the indices of its options, in any order.
    pub fn print(&mut self, options: impl Iterator<Item = usize>) -> Flow {
        self.has_room()?;
        self.options.clear();
        self.options.extend(options);
        self.options.sort_unstable();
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
                let cost =
                    self.costs.map(|costs| costs.spell(&costs.sum(self.options.iter().copied())));
                let solution = JsonSolution {
                    numbers: numbers.collect(),
                    options: options.collect(),
                    labels,
                    cost,
                };
                self.console.json(&solution);
            }
        }
        self.printed += 1;
        self.has_room()
    }

    /// Prints what `find` gives its output, from any thread, and ends the command.
    pub fn answer(
        self,
        command: &str,
        common: &Common,
        resources: &Resources,
        find: impl FnOnce(Output, OnProgress) -> Result<Run<Counted>>,
    ) -> Result<()> {
        let printer = Mutex::new(self);
        let lock = || printer.lock().unwrap_or_else(PoisonError::into_inner);
        let mut run = find(&|options| lock().print(options), &mut |done| {
            let console = &mut lock().console;
            console.progress.show(done);
            if !console.send() {
                resources.halt.request(Stop::Failed);
            }
        })?;
        let Self { printed, limit, console, .. } = &mut *lock();
        run.totals.solutions = Solutions((*printed).into());
        run.stop = if printed == limit { Some(Stop::Limit) } else { run.stop };
        let statistics = statistics(command, &run, console.progress.seconds());
        common.report(statistics, run.stop, &resources.log, console);
        conclude(&run, console)?;
        if *printed == 0 { Err(Error::Refuted("there is no solution".into())) } else { Ok(()) }
    }

    fn has_room(&self) -> Flow {
        if self.printed < self.limit { Ok(()) } else { Err(Stop::Limit) }
    }
}

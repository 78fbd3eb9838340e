//! `solve --cheapest` and `solve --maximize`.

use num_bigint::BigInt;
use num_traits::Signed;

use super::printer::{Printer, SolutionFormat};
use super::question::Common;
use crate::error::{Error, Result};
use crate::fast::{Cover, Ranked, cheapest};
use crate::problem::Costs;
use crate::run::{Console, Statistics, note, plural};

#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    Least,
    Most,
}

/// The engine finds the least, so to maximise it is given the opposite of each cost.
struct Objective<'a> {
    aim: Aim,
    costs: &'a Costs,
}

/// Prints nothing before the end, since only then is the order known.
pub fn run(
    aim: Aim,
    common: &Common,
    format: SolutionFormat,
    limit: u64,
    threads: usize,
) -> Result<()> {
    let mut console = Console::default();
    let (asked, resources) = common.open("solve")?;
    let ones;
    let costs = match &asked.written.costs {
        Some(costs) => costs,
        None => {
            ones = Costs::ones(asked.written.options.len());
            &ones
        }
    };
    if costs.are_profits && aim == Aim::Least {
        note(format_args!(
            "dance: the input gives profits, and --cheapest finds the least; for the greatest, use --maximize"
        ));
    }
    let opposite = (aim == Aim::Most)
        .then(|| Costs { units: costs.units.iter().map(|it| -it).collect(), ..*costs });
    let (question, wanted) = (
        (asked.problem(), opposite.as_ref().unwrap_or(costs)),
        limit.try_into().unwrap_or(usize::MAX),
    );
    let ranked =
        cheapest(question, &resources, wanted, threads, &mut |done| console.progress.show(done))?;
    console.progress.clear();

    let objective = Objective { aim, costs };
    let mut printer = Printer::new(&asked.written, format, limit, console).with_costs(costs);
    for cover in &ranked.covers {
        // The printer can only say that the limit is reached, and there are no more covers than that.
        let _ = printer.print(cover.options.iter().map(|&option| option as usize));
        let noun = if costs.are_profits { "profit" } else { "cost" };
        writeln!(printer.console.err(), "dance: {noun} {}", objective.spell(&cover.cost));
    }
    let (console, stop) = (&mut printer.console, ranked.doubt.as_ref().map(|&(stop, _)| stop));
    common.report(
        objective.statistics(&ranked, console.progress.seconds()),
        stop,
        &resources.log,
        console,
    );
    console.flush()?;
    match &ranked.doubt {
        Some((stop, bound)) => stop.verdict(&objective.how_far(&ranked.covers, bound)),
        None if ranked.covers.is_empty() => Err(Error::Refuted("there is no solution".into())),
        None => Ok(()),
    }
}

impl Objective<'_> {
    /// One of the engine's costs, as the user has it.
    fn spell(&self, cost: &BigInt) -> String {
        if self.aim == Aim::Most { self.costs.spell(&-cost) } else { self.costs.spell(cost) }
    }

    /// `cost` is that of the best solution found, and no solution is better than `bound`.
    fn statistics(&self, ranked: &Ranked, seconds: f64) -> Statistics {
        let (stop, bound) = ranked.doubt.as_ref().map(|(stop, bound)| (*stop, bound)).unzip();
        let cost = ranked.covers.first().map(|cover| &cover.cost);
        Statistics::new("solve", stop, ranked.covers.len(), ranked.nodes, seconds)
            .with("cost", cost.map(|cost| self.spell(cost)))
            .with("bound", cost.into_iter().chain(bound).min().map(|bound| self.spell(bound)))
    }

    fn how_far(&self, covers: &[Cover], bound: &BigInt) -> String {
        let (verb, side, better) = match self.aim {
            Aim::Least => ("costs", "above", "less"),
            Aim::Most => ("is worth", "below", "more"),
        };
        let beyond = format!("{verb} {better} than {}", self.spell(bound));
        match (covers.first(), covers.partition_point(|cover| cover.cost <= *bound)) {
            (None, _) => format!("no solution was found so far, and none {beyond}"),
            (Some(best), 0) => format!(
                "the best solution so far {verb} {}, at most {} {side} the optimum, since none {beyond}",
                self.spell(&best.cost),
                self.costs.spell(&(&best.cost - bound).abs()),
            ),
            (_, proved) => format!(
                "the order is proved for the first {proved} solution{}, and no other {beyond}",
                plural(proved as u64),
            ),
        }
    }
}

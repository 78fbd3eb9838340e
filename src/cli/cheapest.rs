//! `solve --cheapest`.

use num_bigint::BigUint;

use super::printer::{Printer, SolutionFormat};
use super::question::Common;
use crate::error::{Error, Result};
use crate::fast::{Cover, Ranked, cheapest};
use crate::problem::Costs;
use crate::run::{Console, Statistics, plural};

/// Prints nothing before the end, since only then is the order known.
pub fn run(common: &Common, format: SolutionFormat, limit: u64, threads: usize) -> Result<()> {
    let mut console = Console::default();
    let (mut problem, resources) = common.open("solve")?;
    let costs = problem.costs.take().unwrap_or_else(|| Costs::ones(problem.options.len()));
    let wanted = limit.try_into().unwrap_or(usize::MAX);
    let ranked = cheapest((&problem, &costs), &resources, wanted, threads, &mut |done| {
        console.progress.show(done)
    })?;
    console.progress.clear();

    let mut printer = Printer::new(&problem, format, limit, console).with_costs(&costs);
    for cover in &ranked.covers {
        // The printer can only say that the limit is reached, and there are no more covers than that.
        let _ = printer.print(cover.options.iter().map(|&option| option as usize));
        writeln!(printer.console.err(), "dance: cost {}", costs.spell(&cover.cost));
    }
    let console = &mut printer.console;
    let stop = ranked.doubt.as_ref().map(|&(stop, _)| stop);
    common.report(
        statistics(&ranked, &costs, console.progress.seconds()),
        stop,
        &resources.log,
        console,
    );
    console.flush()?;
    match &ranked.doubt {
        Some((stop, bound)) => stop.verdict(&how_far(&ranked.covers, bound, &costs)),
        None if ranked.covers.is_empty() => Err(Error::Refuted("there is no solution".into())),
        None => Ok(()),
    }
}

/// `cost` is that of the best solution found, and no solution costs less than `bound`.
fn statistics(ranked: &Ranked, costs: &Costs, seconds: f64) -> Statistics {
    let (stop, bound) = ranked.doubt.as_ref().map(|(stop, bound)| (*stop, bound)).unzip();
    let cost = ranked.covers.first().map(|cover| &cover.cost);
    Statistics::new("solve", stop, ranked.covers.len(), ranked.nodes, seconds)
        .with("cost", cost.map(|cost| costs.spell(cost)))
        .with("bound", cost.into_iter().chain(bound).min().map(|bound| costs.spell(bound)))
}

fn how_far(covers: &[Cover], bound: &BigUint, costs: &Costs) -> String {
    let (least, proved) =
        (costs.spell(bound), covers.partition_point(|cover| cover.cost <= *bound));
    match covers.first() {
        None => format!("no solution was found so far, and none costs less than {least}"),
        Some(best) if proved == 0 => format!(
            "the best solution so far costs {}, at most {} above the optimum, since none costs less than {least}",
            costs.spell(&best.cost),
            costs.spell(&(&best.cost - bound)),
        ),
        Some(_) => format!(
            "the order is proved for the first {proved} solution{}, and no other costs less than {least}",
            plural(proved as u64),
        ),
    }
}

//! `solve --cheapest` and `solve --maximize`.

use num_bigint::BigInt;
use num_traits::Signed;

use super::printer::{Ending, Printer};
use crate::error::Result;
use crate::fast::{Cover, Ranked, Resources, cheapest};
use crate::problem::Problem;
use crate::problem::export::{Aim, Objective};
use crate::run::{Statistics, note, plural};

/// Prints nothing before the end, since only then is the order known. Any options that the problem
/// has beyond the objective's are free.
pub fn print(
    (problem, objective): (&Problem, &Objective),
    resources: &Resources,
    wanted: usize,
    threads: usize,
    printer: &mut Printer,
) -> Result<Ending> {
    if objective.costs.are_profits && objective.aim == Aim::Least {
        note(format_args!(
            "dance: the input gives profits, and --cheapest finds the least; for the greatest, use --maximize"
        ));
    }
    let mut costs = objective.to_minimize();
    costs.units.resize(problem.options.len(), BigInt::ZERO);
    let progress = &mut printer.console.progress;
    let ranked =
        cheapest((problem, &costs), resources, wanted, threads, &mut |done| progress.show(done))?;
    progress.clear();
    for cover in &ranked.covers {
        // The printer can only say that the limit is reached, and there are no more covers than that.
        let _ = printer.print(cover.options.iter().map(|&option| option as usize));
    }
    let doubt = ranked
        .doubt
        .as_ref()
        .map(|(stop, bound)| (*stop, objective.how_far(&ranked.covers, bound)));
    Ok(Ending { statistics: objective.statistics(&ranked), doubt })
}

impl Objective {
    /// One of the engine's costs, as the user has it.
    fn spell(&self, cost: &BigInt) -> String {
        if self.aim == Aim::Most { self.costs.spell(&-cost) } else { self.costs.spell(cost) }
    }

    /// `cost` is that of the best solution found, and no solution is better than `bound`.
    fn statistics(&self, ranked: &Ranked) -> Statistics {
        let (stop, bound) = ranked.doubt.as_ref().map(|(stop, bound)| (*stop, bound)).unzip();
        let cost = ranked.covers.first().map(|cover| &cover.cost);
        Statistics::new("solve", stop, ranked.covers.len(), ranked.nodes, 0.0)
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

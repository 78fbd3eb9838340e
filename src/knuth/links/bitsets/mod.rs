//! The mems, updates and nodes of a whole subtree, without moving a link.
//!
//! Without colours or multiplicities, they depend on the shape of the tree alone, and so can be had
//! from a traversal on bitsets. The links take the search down to where a subproblem is worth a bit
//! matrix. They also take any subtree in which something is to be printed or the search is to stop,
//! so no byte of output changes.

mod charges;
mod threshold;

use crate::bits::{BitMatrix, Model, Subproblem, Traversal, vectorized};
use crate::knuth::links::search::LinksSearch;
use crate::knuth::links::store::Links;
use crate::knuth::links::variant::{Algorithm, Rules};
use crate::knuth::meter::Meter;
use crate::knuth::observer::Alarms;
use crate::knuth::setup::Setup;
use crate::problem::Problem;
use charges::{Charges, Length};
use threshold::Threshold;

/// What the bitsets of all threads share.
pub struct Arranged<'a> {
    model: Model<'a>,
    /// The problem's index for each of the model's options.
    origins: Vec<u32>,
}

impl<'a> Arranged<'a> {
    /// `None` if the problem is too large for bitsets, or if they cannot give its figures.
    pub fn new(problem: &'a Problem, rules: Rules) -> Option<Self> {
        suits(problem, rules).then_some(())?;
        match problem.options.values().len() {
            // Listing the live options would outweigh most subtrees.
            _ if problem.options.len() > 1 << 17 => None,
            // A larger copy would take more memory than the original does.
            ..100_000 => Some(Self::by_median(problem)),
            _ => Some(Self::in_place(problem)),
        }
    }

    fn by_median(problem: &Problem) -> Self {
        let origins = problem.options_by_median();
        Self { model: Model::with_order(problem, &origins), origins }
    }

    fn in_place(problem: &'a Problem) -> Self {
        Self {
            model: Model::in_place(problem),
            origins: (0..problem.options.len() as u32).collect(),
        }
    }
}

/// Whether the search always takes the first item with the fewest options, and its figures follow from that.
fn suits(problem: &Problem, rules: Rules) -> bool {
    let mut names = problem.names.iter().take(problem.primary_count());
    let has_favorites = rules.is_sharp && names.any(|name| name.starts_with(b"#"));
    // DLX2 reports the mems of secondary items' lengths, which depend on the order of an option's items.
    let has_lengths =
        rules.algorithm == Algorithm::C && problem.primary_count() < problem.item_count();
    !(has_favorites
        || has_lengths
        || problem.has_colors()
        || rules.has_free_rows
        || problem.has_multiplicities())
}

pub struct Bitsets<'a> {
    origins: &'a [u32],
    setup: Setup<'a>,
    rules: Rules,
    subproblem: Subproblem<'a>,
    traversal: Traversal,
    threshold: Threshold,
}

impl<'a> Bitsets<'a> {
    pub fn new(setup: Setup<'a>, Arranged { model, origins }: &'a Arranged, rules: Rules) -> Self {
        let (subproblem, threshold) = (Subproblem::new(model), Threshold::new());
        Self { origins, setup, rules, subproblem, traversal: Traversal::default(), threshold }
    }

    /// Adds the subtree of the search's present node to its meter, or else leaves all as it was.
    #[inline(always)]
    pub fn account<const TRACE: bool>(&mut self, search: &mut LinksSearch<TRACE>) -> bool {
        let LinksSearch { links, frames, watch, .. } = search;
        self.threshold.admits(links.live_options(), watch.meter.mems)
            && self.traverse(links, frames.len(), &mut watch.meter, watch.alarms)
    }

    #[inline(never)]
    fn traverse(&mut self, links: &Links, depth: usize, meter: &mut Meter, alarms: Alarms) -> bool {
        // A subproblem would not notice an item with no options.
        if links.active_items().any(|item| links.len(item) == 0) {
            return false;
        }
        let Self { setup: Setup { problem, kernel, .. }, subproblem, traversal, .. } = self;
        let (origins, live) = (self.origins, links.live_options());
        let is_live = |&option: &u32| links.is_live(origins[option as usize]);
        subproblem.options.clear();
        subproblem.options.extend((0..origins.len() as u32).filter(is_live));
        subproblem.take();
        let build = subproblem.model.build_cost(live) + origins.len() as u64;
        if !BitMatrix::fits(subproblem) {
            self.threshold.fail(live, build, meter.mems);
            return false;
        }
        let rows = subproblem.options.len();
        let mut matrix = BitMatrix::new(subproblem, rows);
        let length = |&option: &u32| {
            let option = origins[option as usize];
            Length {
                all: problem.options[option as usize].len() as u32,
                primary: links.primary_count_of(option),
            }
        };
        let mut charges =
            Charges::new(&matrix, matrix.options.iter().map(length).collect(), self.rules);
        let step = matrix.step_cost() + 10;
        let budget = (Threshold::budget(build) / step).min(Charges::MAX_NODES);
        let traversed = vectorized!(*kernel, |simd| {
            traversal.traverse(simd, &mut matrix, budget, &mut charges)
        });
        let (nodes, subtree) = (traversed.nodes, charges.meter(depth));
        let passes_alarm = meter.mems + subtree.mems >= alarms.mems
            || meter.solutions + subtree.solutions >= alarms.solution;
        if !traversed.is_complete || passes_alarm {
            self.threshold.fail(live, build + nodes * step, meter.mems);
            return false;
        }
        self.threshold.succeed(build, nodes * step, meter.mems, subtree.mems, nodes);
        *meter += &subtree;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::Kernel;
    use crate::knuth::flags::Flags;
    use crate::knuth::links::Trees;
    use crate::knuth::links::variant::{DLX1, DLX1_2017, DLX2, DLX2_SHARP, DLX3, DLX3_SHARP};
    use crate::knuth::observer::Quiet;
    use crate::problem::Features;
    use crate::run::Halt;
    use crate::testing::{random_problem, symmetric_problem};

    #[test]
    fn every_kernel_gives_the_meter_of_the_links() {
        let (flags, halt, mut compared) = (Flags::default(), Halt::default(), Vec::new());
        for (seed, variant) in (0..1750).zip(
            [&DLX1, &DLX1_2017, &DLX2, &DLX2_SHARP, &DLX3, &DLX3_SHARP, &DLX3_SHARP]
                .into_iter()
                .cycle(),
        ) {
            let make = if seed < 210 { symmetric_problem } else { random_problem };
            let problem = make(seed, Features::Plain);
            if !suits(&problem, variant.rules) {
                continue;
            }
            compared.push(variant);
            let setup = Setup::new(&problem, &flags);
            let run = |setup, model| Trees { setup, variant, model }.run(&mut Quiet(&halt)).meter;
            // Only DLX2 reports the mems of secondary items' lengths.
            let expected = Meter { length_mems: 0, ..run(setup, None) };
            for (name, kernel) in Kernel::available() {
                let model = if seed % 3 == 0 {
                    Arranged::in_place(&problem)
                } else {
                    Arranged::by_median(&problem)
                };
                let meter = run(Setup { kernel, ..setup }, Some(model));
                assert_eq!(Meter { length_mems: 0, ..meter }, expected, "seed {seed}, {name}");
            }
        }
        assert!([&DLX2_SHARP, &DLX3_SHARP].iter().all(|variant| compared.contains(variant)));
    }
}

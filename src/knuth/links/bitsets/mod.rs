//! DLX1's mems, updates and nodes for a whole subtree, without moving a link.
//!
//! They depend on the shape of the tree alone, and so can be had from a sweep on bitsets. The links
//! take the search down to where a subproblem is worth packing. They also take any subtree in
//! which something is to be printed or the search is to stop, so no byte of output changes.

mod charges;
mod threshold;

use crate::bits::{BitMatrix, Kernel, Model, Subproblem, Sweeper, vectorized};
use crate::knuth::links::store::Links;
use crate::knuth::links::variant::Rules;
use crate::knuth::meter::Meter;
use crate::knuth::observer::Alarms;
use crate::problem::Problem;
use charges::Charges;
use threshold::Threshold;

pub struct Bitsets<'a> {
    problem: &'a Problem,
    rules: Rules,
    kernel: Kernel,
    subproblem: Subproblem<'a>,
    sweeper: Sweeper,
    threshold: Threshold,
}

/// What the bitset engine needs beside the problem.
pub struct Accelerator<'a> {
    model: Model<'a>,
    kernel: Kernel,
}

impl<'a> Accelerator<'a> {
    pub fn new(problem: &'a Problem, kernel: Kernel) -> Option<Self> {
        let model = match problem.options.values().len() {
            // Listing the live options would outweigh most subtrees.
            _ if problem.options.len() > 1 << 17 => return None,
            // A larger copy would take more memory than the original does.
            ..100_000 => Model::new(problem),
            _ => Model::in_place(problem),
        };
        Some(Self { model, kernel })
    }
}

impl<'a> Bitsets<'a> {
    pub fn new(problem: &'a Problem, accelerator: &'a Accelerator, rules: Rules) -> Self {
        Self {
            problem,
            rules,
            kernel: accelerator.kernel,
            subproblem: Subproblem::new(&accelerator.model),
            sweeper: Sweeper::default(),
            threshold: Threshold::new(),
        }
    }

    /// Adds the subtree of the links' present state to the meter, or else leaves all as it was.
    #[inline(always)]
    pub fn account(
        &mut self,
        links: &Links,
        depth: usize,
        meter: &mut Meter,
        alarms: Alarms,
    ) -> bool {
        self.threshold.admits(links.live_options(), meter.mems)
            && self.try_sweep(links, depth, meter, alarms)
    }

    #[inline(never)]
    fn try_sweep(
        &mut self,
        links: &Links,
        depth: usize,
        meter: &mut Meter,
        alarms: Alarms,
    ) -> bool {
        // A subproblem would not notice an item with no options.
        if links.active_items().any(|item| links.len(item) == 0) {
            return false;
        }
        let (subproblem, live) = (&mut self.subproblem, links.live_options());
        let origins = &subproblem.model.origins;
        subproblem.options.clear();
        subproblem.options.extend(
            (0..origins.len() as u32).filter(|&option| links.is_live(origins[option as usize])),
        );
        subproblem.take();
        let packing = subproblem.model.packing_cost(live) + origins.len() as u64;
        if !BitMatrix::fits(subproblem) {
            self.threshold.fail(live, packing, meter.mems);
            return false;
        }
        let mut matrix = BitMatrix::new(subproblem);
        let length =
            |&option: &u32| self.problem.options[origins[option as usize] as usize].len() as u32;
        let mut charges =
            Charges::new(&matrix, matrix.options.iter().map(length).collect(), self.rules);
        let (root, step) = (matrix.start.clone(), matrix.step_cost() + 10);
        let budget = (Threshold::budget(packing) / step).min(Charges::MAX_NODES);
        let swept = vectorized!(self.kernel, |simd| self.sweeper.sweep(
            simd,
            &mut matrix,
            &root,
            budget,
            &mut charges
        ));
        let (nodes, subtree) = (swept.nodes, charges.meter(depth));
        if !swept.is_complete
            || meter.mems + subtree.mems >= alarms.mems
            || meter.solutions + subtree.solutions >= alarms.solution
        {
            self.threshold.fail(live, packing + nodes * step, meter.mems);
            return false;
        }
        self.threshold.succeed(packing, nodes * step, meter.mems, subtree.mems);
        *meter += &subtree;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::knuth::flags::Flags;
    use crate::knuth::links::Trees;
    use crate::knuth::links::variant::{DLX1, DLX1_2017};
    use crate::knuth::observer::Quiet;
    use crate::knuth::setup::Setup;
    use crate::problem::Features;
    use crate::run::Halt;
    use crate::testing::{random_problem, symmetric_problem};

    #[test]
    fn every_kernel_gives_the_meter_of_the_links() {
        let (flags, halt) = (Flags::default(), Halt::default());
        for (seed, variant) in (0..500).zip([&DLX1, &DLX1_2017].into_iter().cycle()) {
            let make = if seed < 60 { symmetric_problem } else { random_problem };
            let problem = make(seed, Features::Plain);
            let setup = Setup::new(&problem, &flags);
            let run =
                |accelerator| Trees { setup, variant, accelerator }.run(&mut Quiet(&halt)).meter;
            // DLX1 does not report the mems of secondary items' lengths.
            let expected = Meter { length_mems: 0, ..run(None) };
            for (name, kernel) in Kernel::available() {
                let model =
                    if seed % 3 == 0 { Model::in_place(&problem) } else { Model::new(&problem) };
                let meter = run(Some(Accelerator { model, kernel }));
                assert_eq!(Meter { length_mems: 0, ..meter }, expected, "seed {seed}, {name}");
            }
        }
    }
}

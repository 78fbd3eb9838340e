//! Dancing links: Algorithms X, C, M, C$, Z and P of TAOCP 7.2.2.1.

mod algorithm_m;
mod algorithm_x;
mod bitsets;
pub mod estimate;
mod footprint;
mod min_cost;
mod path;
mod preprocess;
pub mod programs;
mod scan;
mod search;
pub mod split;
#[cfg(test)]
mod split_tests;
mod store;
pub mod summary;
#[cfg(test)]
mod tests;
mod tree;
pub mod variant;
mod zdd;

use algorithm_m::AlgorithmM;
use algorithm_x::AlgorithmX;
use bitsets::{Arranged, Bitsets};
use search::LinksSearch;
use tree::{Tree, follow};
use variant::{Algorithm, Variant};

use crate::knuth::observer::Observer;
use crate::knuth::setup::{Outcome, Setup};
use crate::knuth::snapshot::Search;

/// Makes cursors in one variant's search tree, as many as there are threads to use them.
pub struct Trees<'a> {
    setup: Setup<'a>,
    variant: &'static Variant,
    /// The problem as bitsets see it, if they are to be used.
    model: Option<Arranged<'a>>,
}

impl<'a> Trees<'a> {
    pub fn new(setup: Setup<'a>, variant: &'static Variant) -> Self {
        let is_plain = setup.flags.seed.is_none() && !setup.flags.traces();
        let model = if setup.bitsets && is_plain {
            Arranged::new(setup.problem, variant.rules)
        } else {
            None
        };
        Self { setup, variant, model }
    }

    /// Searches the whole tree.
    pub fn run(&self, observer: &mut dyn Observer) -> Outcome {
        let saved = observer.saved();
        let mut tree = if self.setup.flags.traces() {
            self.tree::<true>(observer)
        } else {
            self.tree::<false>(observer)
        };
        let resumed = match saved {
            None => Ok(()),
            Some((meter, Search::Links { path, dice })) => {
                let has_arrived = follow(&mut *tree, &path).is_some();
                tree.resume(meter, dice, has_arrived)
            }
            Some((meter, Search::Cells(_))) => tree.resume(meter, None, false),
        };
        let stop = resumed.and_then(|()| tree.explore(0)).err();
        tree.finish(stop)
    }

    fn tree<'b, const TRACE: bool>(&'b self, observer: &'b mut dyn Observer) -> Box<dyn Tree + 'b> {
        let Self { setup, variant, .. } = *self;
        let search = LinksSearch::<TRACE>::new(setup, variant, observer);
        let bitsets = self.model.as_ref().map(|model| Bitsets::new(setup, model, variant.rules));
        if variant.rules.algorithm != Algorithm::M {
            Box::new(AlgorithmX { search, bitsets })
        } else if TRACE || setup.problem.has_multiplicities() {
            Box::new(AlgorithmM::<TRACE, false> { search, bitsets })
        } else {
            Box::new(AlgorithmM::<TRACE, true> { search, bitsets })
        }
    }
}

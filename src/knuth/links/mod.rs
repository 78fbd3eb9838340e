//! Dancing links: Algorithms X, C and M.

mod algorithm_m;
mod algorithm_x;
mod bitsets;
pub mod estimate;
mod search;
pub mod split;
#[cfg(test)]
mod split_tests;
pub mod store;
#[cfg(test)]
mod tests;
mod tree;

pub use bitsets::Accelerator;
pub use tree::{Tree, walk};

use algorithm_m::AlgorithmM;
use algorithm_x::AlgorithmX;
use search::Dancer;

use crate::knuth::observer::Observer;
use crate::knuth::program::Family;
use crate::knuth::setup::{Outcome, Setup};

pub fn run<const TRACE: bool>(setup: Setup, observer: &mut dyn Observer) -> Outcome {
    let mut tree = tree_as::<TRACE>(setup, observer);
    let stop = tree.explore().err();
    tree.finish(stop)
}

/// The untraced search, to be walked by the caller.
pub fn tree<'a>(setup: Setup<'a>, observer: &'a mut dyn Observer) -> Box<dyn Tree + 'a> {
    tree_as::<false>(setup, observer)
}

fn tree_as<'a, const TRACE: bool>(
    setup: Setup<'a>,
    observer: &'a mut dyn Observer,
) -> Box<dyn Tree + 'a> {
    let dancer = Dancer::<TRACE>::new(setup, observer);
    match setup.variant.family() {
        Family::Dlx3 if !TRACE && dancer.once => Box::new(AlgorithmM::<TRACE, true>::new(dancer)),
        Family::Dlx3 => Box::new(AlgorithmM::<TRACE, false>::new(dancer)),
        _ => Box::new(AlgorithmX::new(dancer)),
    }
}

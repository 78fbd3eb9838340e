//! Problems that have the same solutions as the user's, one to one, but are easier to solve.
//!
//! Each step makes a new problem from the one before, and says where its options and items came
//! from. The steps compose, so an answer is put in the user's terms by one look-up.

pub mod area;
mod choices;
pub mod cliques;
mod conditions;
mod kinds;
pub mod order;
mod quotient;
mod shortfall;
mod weights;

pub use choices::with_choices;
pub use conditions::with_only;
pub use kinds::Kinds;
pub use quotient::quotient;
pub use shortfall::with_shortfall;

use crate::bits::Model;
use crate::problem::{Bounds, Entry, Item, Lists, Problem};

/// A step's name, and its function, which returns `None` if it has nothing to add.
pub type Step = (&'static str, fn(&Problem) -> Option<Restatement>);

/// The steps that a problem goes through before it is put in order.
pub const STEPS: &[Step] = &[WEIGHTS, ("area", area::restate), ("cliques", cliques::restate)];
/// The one step that no model can do without. It adds no option and no item.
pub const WEIGHTS: Step = ("weights", weights::restate);

pub struct Restatement<P = Problem> {
    pub problem: P,
    pub origins: Origins,
}

/// What each option and item of a restatement is in an earlier problem. `None` marks one that the
/// restatement added.
#[derive(Clone)]
pub struct Origins {
    pub options: Vec<Option<u32>>,
    pub items: Vec<Option<Item>>,
}

impl Restatement {
    /// Nothing of a restatement is printed, so its items have no names.
    fn new(bounds: Vec<Bounds>, options: Lists<Entry>, origins: Origins) -> Self {
        let mut names = Lists::default();
        origins.items.iter().for_each(|_| names.push([]));
        Self { problem: Problem { names, bounds, options, ..Problem::default() }, origins }
    }

    fn weighted(bounds: Vec<Bounds>, terms: &Lists<(Entry, u32)>, origins: Origins) -> Self {
        let mut restatement = Self::new(bounds, Lists::default(), origins);
        restatement.problem.set_terms(terms);
        restatement
    }
}

impl<P> Restatement<P> {
    /// Takes the origins one step further back, through those of the problem that was restated.
    pub fn after(mut self, earlier: Option<&Origins>) -> Self {
        if let Some(Origins { options, items }) = earlier {
            self.origins
                .options
                .iter_mut()
                .for_each(|it| *it = it.and_then(|it| options[it as usize]));
            self.origins.items.iter_mut().for_each(|it| *it = it.and_then(|it| items[it.index()]));
        }
        self
    }
}

impl Origins {
    /// The earlier problem's indices for some options. Those that were added are left out.
    pub fn of(&self, options: &[u32]) -> impl Iterator<Item = usize> {
        options.iter().filter_map(|&option| Some(self.options[option as usize]? as usize))
    }

    /// The restatement's number for each option of the earlier problem. `None` marks one that was
    /// dropped, because no solution has it.
    pub fn numbers(&self, earlier: &Problem) -> Vec<Option<u32>> {
        let mut numbers = vec![None; earlier.options.len()];
        for (origin, number) in self.options.iter().zip(0..) {
            origin.inspect(|&origin| numbers[origin as usize] = Some(number));
        }
        numbers
    }

    /// What the restatement changed, in words.
    fn describe(&self, earlier: &Problem) -> String {
        let kept = self.options.iter().flatten().count();
        let new_items = self.items.iter().filter(|origin| origin.is_none()).count();
        format!(
            "items added: {new_items}, options added: {}, options dropped: {}",
            self.options.len() - kept,
            earlier.options.len() - kept
        )
    }
}

/// The model that the methods work on. `on_step` gets the name of each step that applied, and what
/// it changed.
pub fn model(
    problem: &Problem,
    steps: &[Step],
    mut on_step: impl FnMut(&'static str, String),
) -> Restatement<Model<'static>> {
    let mut latest: Option<Restatement> = None;
    for &(name, step) in steps {
        let earlier = latest.as_ref().map_or(problem, |latest| &latest.problem);
        if let Some(next) = step(earlier) {
            on_step(name, next.origins.describe(earlier));
            latest = Some(next.after(latest.as_ref().map(|latest| &latest.origins)));
        }
    }
    let ordered = order::restate(latest.as_ref().map_or(problem, |latest| &latest.problem));
    let moved = ordered.origins.items.iter().zip(0..).filter(|&(&it, at)| it != Some(Item(at)));
    let (moved, items) = (moved.count(), ordered.origins.items.len());
    on_step("order", format!("items moved: {moved} of {items}"));
    ordered.after(latest.as_ref().map(|latest| &latest.origins))
}

/// The origins of a problem's items when `added` new ones come before them.
fn shifted_items(added: usize, problem: &Problem) -> Vec<Option<Item>> {
    let own = (0..problem.item_count() as u32).map(|item| Some(Item(item)));
    std::iter::repeat_n(None, added).chain(own).collect()
}

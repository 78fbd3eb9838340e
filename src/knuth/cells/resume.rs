//! What the searches on sparse sets share in making a snapshot, and in finding their way back to one.
//!
//! A search follows the saved path on a fresh store, and checks each step. So whatever a file says,
//! the store gets only into states that a search could have reached.

use super::heuristic::Heuristic;
use super::path::Level;
use super::store::{Node, Store};
use crate::knuth::snapshot::{Cells, Decision, Search, Supports};
use crate::problem::{Item, Problem};

#[cold]
pub fn saved(
    store: &Store,
    levels: impl Iterator<Item = Level>,
    heuristic: &impl Heuristic,
    supports: Option<Supports>,
) -> Search {
    let decision = |Level { member, degree, is_included }| {
        let (item, option) = (store.item(member).0, store.matrix().option(member) as u32);
        Decision { item, option, degree, is_included }
    };
    let items = store.items();
    let primaries = items.order().iter().filter(|&&item| items.is_primary(item)).count();
    Search::Cells(Box::new(Cells {
        path: levels.map(decision).collect(),
        items: items.order().iter().map(|item| item.0).collect(),
        sets: store.sets(),
        learnt: heuristic.learnt(primaries),
        supports,
    }))
}

/// `None` unless the decision is about a live option of an active primary item.
pub fn level(problem: &Problem, store: &Store, decision: &Decision) -> Option<Level> {
    let &Decision { item, option, degree, is_included } = decision;
    let options = problem.options.len() as u32;
    (option < options && degree <= options + 1 && problem.is_primary(Item(item))).then_some(())?;
    let mut nodes = problem.options.span(option as usize).map(|node| Node(node as u32));
    let member = nodes.find(|&node| store.item(node).0 == item && store.is_live(node))?;
    Some(Level { member, degree, is_included })
}

//! Derives the cuts that say: of some options that clash in pairs, no more are taken than 1, or than of
//! some others. Those are the clique cuts and the rows of colours.

use hashbrown::HashMap;

use super::statement::View;
use super::writer::{Id, Proof};
use crate::fast::relaxation::Cut;
use crate::problem::formula::Literal;
use crate::problem::{Color, Entry, Side};

/// Of the cuts that are quick to find, these can be derived.
pub fn is_clique(cut: &Cut) -> bool {
    cut.most == 1 && cut.terms.iter().all(|term| term.1 == 1)
}

/// The cut itself for a limit, and an equation's other half for a need.
pub fn derive(view: &View, cut: &Cut, side: Side, proof: &mut Proof) -> Id {
    let options = |is_clique: bool| {
        let terms =
            cut.terms.iter().filter(|term| ((term.1 > 0) == (side == Side::Limit)) == is_clique);
        Vec::from_iter(terms.map(|term| term.0))
    };
    let (clique, others) = (options(true), options(false));
    let at_most_one = at_most_one(view, &clique, proof);
    if cut.most == 1 {
        return at_most_one;
    }
    let variables = |options: &[u32]| Vec::from_iter(options.iter().map(|&it| view.variable(it)));
    let (members, others) = (variables(&clique), variables(&others));
    let lemmas = each_needs_another(&members, &others, proof);
    let id = at_most(&members, at_most_one, &others, proof);
    proof.delete(&lemmas);
    id
}

/// Clauses by which unit propagation makes the `members` false when all the `others` are. It can show
/// that only for one member at a time.
fn each_needs_another(members: &[Literal], others: &[Literal], proof: &mut Proof) -> Vec<Id> {
    let terms = Vec::from_iter(others.iter().map(|&it| (1, it)));
    let any = (!others.is_empty()).then(|| proof.define(&terms, 1));
    let variable = any.as_ref().map(|any| any.variable);
    let clauses =
        members.iter().map(|member| proof.clause(variable.into_iter().chain([-member]), &[]));
    clauses.chain(any.into_iter().flat_map(|any| [any.if_true, any.if_false])).collect()
}

/// Begins with the options that share one item, and takes in the others one by one.
fn at_most_one(view: &View, clique: &[u32], proof: &mut Proof) -> Id {
    let limit = |entry: Entry| view.condition(entry.item.index(), Side::Limit);
    let is_exclusive = |&(entry, weight): &(Entry, u32)| {
        (entry.color, weight, view.statement.formula.bounds[limit(entry).item.index()].upper)
            == (Color::NONE, 1, 1)
    };
    let mut counts = HashMap::<Entry, usize>::new();
    let terms = clique.iter().flat_map(|&option| view.model.terms(option)).filter(is_exclusive);
    terms.for_each(|(entry, _)| *counts.entry(entry).or_default() += 1);
    let shared =
        counts.into_iter().max_by_key(|&(entry, count)| (count, entry)).map(|it| (it.0, 1));
    let (first, rest): (Vec<u32>, Vec<u32>) = clique
        .iter()
        .partition(|&&option| view.model.terms(option).any(|term| Some(term) == shared));

    let mut members = Vec::from_iter(first.iter().map(|&option| view.variable(option)));
    let mut id = match shared.and_then(|(entry, _)| view.statement.id(limit(entry))) {
        Some(row) => proof.weaken(row, members.iter().map(|it| (1, -it)), members.len() - 1),
        None => proof.propagate([(0, 1); 0], -1, &[]),
    };
    for variable in rest.into_iter().map(|option| view.variable(option)) {
        id = at_most(&members, id, &[-variable], proof);
        members.push(variable);
    }
    id
}

/// That no more of the `members` are true than of the `others`. At most one of them is, as the given
/// constraint says, which is then deleted. Unit propagation must show that none is if no other is.
fn at_most(members: &[Literal], at_most_one: Id, others: &[Literal], proof: &mut Proof) -> Id {
    let count = members.len();
    let terms =
        members.iter().map(|it| (1, -it)).chain(others.iter().map(|&it| (count.max(1), it)));
    let implied = proof.propagate(terms, count, &[]);
    let parts = [(implied, 1), (at_most_one, count.saturating_sub(1) as u128)];
    let id = proof.add(parts.into_iter().filter(|part| part.1 > 0), count.max(1));
    proof.delete(&[implied, at_most_one]);
    id
}

//! Sets of options that share no column. Their counts multiply.

use std::mem;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::ledger::Technique;
use super::search::{Count, Cut, Search, Span};
use super::store::Store;
use crate::bits::Subproblem;
use crate::problem::Lists;
use crate::run::Stop;

impl Search<'_> {
    /// The count, if the subproblem falls apart. Listing only learns from a part with no solution.
    pub(super) fn multiply_components(
        &mut self,
        store: &dyn Store,
        span: Span,
    ) -> Result<Option<BigUint>, Cut> {
        let (live, is_listing) = (store.live_count(), self.sink.is_some());
        if !self.affords(Technique::Components, live) {
            return Ok(None);
        }
        self.survey(store);
        let parts = split(&self.subproblem);
        let saved = if parts.is_some() && !is_listing { 0.5 } else { 0.0 };
        self.settle(Technique::Components, live, 300 + 14 * self.subproblem.entries as u64, saved);
        let Some(parts) = parts else { return Ok(None) };

        // A part's solutions are not the problem's.
        let limit = if is_listing { Some(BigUint::one()) } else { self.limit.clone() };
        let outer =
            (self.sink.take(), mem::replace(&mut self.limit, limit), mem::take(&mut self.found));
        let product = self.product(&parts, span);
        (self.sink, self.limit, self.found) = outer;
        product.map(|product| (!is_listing || product.is_zero()).then_some(product))
    }

    fn product(&mut self, parts: &Lists<u32>, span: Span) -> Count {
        let (mut product, luck) = (BigUint::one(), (self.dry_spell, self.next_restart));
        for (index, part) in parts.iter().enumerate() {
            self.subproblem.options.clear();
            self.subproblem.options.extend(part);
            self.subproblem.take();
            self.found.set_zero();
            // The last part is the largest.
            let span = if index + 1 == parts.len() { span } else { span.start() };
            let mut packed = self.pack();
            product *= match self.count(&mut *packed, span) {
                Err(Cut::Stopped(Stop::Limit)) if self.has_enough() => mem::take(&mut self.found),
                count => count?,
            };
            (self.dry_spell, self.next_restart) = luck;
            if product.is_zero() {
                break;
            }
        }
        Ok(product)
    }
}

/// The components of the subproblem's options, smallest first, if there are several.
fn split(subproblem: &Subproblem) -> Option<Lists<u32>> {
    let count = subproblem.options.len();
    // A forest on the options, in which each joins the first option of each of its columns.
    let mut parents = Vec::from_iter(0..count);
    let mut firsts = vec![usize::MAX; subproblem.columns.len()];
    let mut parts = count;
    for (position, &option) in subproblem.options.iter().enumerate() {
        let mut own = position;
        for column in subproblem
            .model
            .entries(option)
            .iter()
            .filter_map(|entry| subproblem.column_of(entry.item))
        {
            let other = root(&mut parents, firsts[column].min(position));
            if other != own {
                parents[own.max(other)] = own.min(other);
                own = own.min(other);
                parts -= 1;
            }
            firsts[column] = own;
        }
    }
    if parts <= 1 {
        return None;
    }
    let roots = Vec::from_iter((0..count).map(|position| root(&mut parents, position)));
    let groups = Lists::grouped(count, roots.into_iter().zip(subproblem.options.iter().copied()));
    let mut components = Vec::from_iter(groups.iter().filter(|group| !group.is_empty()));
    components.sort_by_key(|component| component.len());
    let mut lists = Lists::with_capacity(parts, count);
    components.into_iter().for_each(|component| lists.push(component.iter().copied()));
    Some(lists)
}

/// The root of a node's tree, with path halving.
pub fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}

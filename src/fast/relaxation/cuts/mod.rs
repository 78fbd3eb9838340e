//! Cutting planes: inequalities that every cover keeps, and that a solution by fractions may break.
//!
//! Floating point chooses which to try. Each is then derived in whole numbers, so it is true
//! whatever the fractions were.

mod cliques;
mod colors;
mod covers;
#[cfg(test)]
mod tests;
mod zero_half;

use std::sync::Arc;

use super::bound::Bound;
use super::constraint::{Constraint, Cut};
use super::relaxed::Relaxed;
use super::system::{Residual, System};
use crate::bits::Model;

/// A row is broken if it is out by this much. A cut is worth having if it is by the second.
const BROKEN: f64 = 1e-4;
const LEAST_VIOLATION: f64 = 0.02;
/// A round adds at most this many rows, and as many again as there are.
const MAX_NEW_ROWS: usize = 100;
/// The cuts of a round have at most this many terms, and half the size of the relaxation.
const MAX_NEW_TERMS: usize = 2000;
/// A cut must be at least this share as far from the point as the furthest is.
const LEAST_DISTANCE_SHARE: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Cliques and covers, which are quick to find and have few terms.
    Quick,
    /// Zero-half cuts too.
    Thorough,
}

/// A solution of the relaxation, as the separators see it.
pub struct Point<'a> {
    model: &'a Model<'a>,
    system: &'a System,
    residual: &'a Residual,
    relaxed: &'a Relaxed,
    /// How far each of the system's rows is met, by the options chosen and by the fractions together.
    activities: Vec<f64>,
}

impl<'a> Point<'a> {
    pub fn new(
        model: &'a Model,
        system: &'a System,
        residual: &'a Residual,
        relaxed: &'a Relaxed,
    ) -> Self {
        let mut activities = vec![0.0; system.rows.len()];
        let chosen = residual.chosen.iter().map(|&option| (option, 1.0));
        for (option, value) in chosen.chain(relaxed.support.iter().copied()) {
            system.columns.add_to(option as usize, value, &mut activities);
        }
        Self { model, system, residual, relaxed, activities }
    }

    /// How much is taken of each option, or `None` if it is not live.
    fn fractions(&self) -> Vec<Option<f64>> {
        let mut fractions = vec![None; self.system.option_count];
        self.residual
            .options(self.system)
            .iter()
            .for_each(|&it| fractions[it as usize] = Some(0.0));
        self.relaxed.taken().for_each(|(option, value)| fractions[option as usize] = Some(value));
        fractions
    }

    /// The items whose rows count options, and have some that are live.
    fn open_items(&self) -> impl Iterator<Item = usize> {
        let is_open =
            |&item: &usize| self.residual.demands[item].room > 0 && self.system.is_plain(item);
        (0..self.system.item_count).filter(is_open)
    }
}

/// The constraints that are part of the problem, and that the point breaks. A whole point that
/// breaks none is a cover.
pub fn broken(point: &Point) -> Vec<Constraint> {
    let Point { system, relaxed, activities, .. } = point;
    let mut is_heeded = vec![false; system.item_count];
    for row in &relaxed.rows {
        if let Constraint::Item(item) = row.constraint {
            is_heeded[item as usize] = true;
        }
    }
    let excess = |item: usize| {
        let (demand, activity) = (system.demands[item], activities[item]);
        (activity - f64::from(demand.room)).max(f64::from(demand.need) - activity)
    };
    let items = (0..system.item_count)
        .filter(|&it| excess(it) > BROKEN && !is_heeded[it] && system.is_plain(it));
    let mut items = Vec::from_iter(items);
    items.sort_by(|&one, &other| excess(other).total_cmp(&excess(one)));
    let room = MAX_NEW_ROWS + relaxed.rows.len();
    let items = items.into_iter().take(room).map(|item| Constraint::Item(item as u32));
    items
        .chain(
            colors::separate(point)
                .into_iter()
                .map(|cut| Constraint::Cut(Arc::new(Cut { is_required: true, ..cut }))),
        )
        .collect()
}

/// The cuts that are furthest from the point.
pub fn separate(point: &Point, bound: &Bound, effort: Effort, work: &mut u64) -> Vec<Cut> {
    let fractions = &point.fractions();
    let mut cuts = cliques::separate(point, bound, work);
    cuts.extend(covers::separate(point, fractions, work));
    if effort == Effort::Thorough {
        cuts.extend(zero_half::separate(point, fractions, work));
    }
    cuts.sort_unstable();
    cuts.dedup();

    let rated = cuts.into_iter().filter_map(|cut| {
        let terms = cut.terms.iter().map(|&(it, times)| (fractions[it as usize], f64::from(times)));
        let sum: f64 = terms.clone().map(|(value, times)| value.unwrap_or(0.0) * times).sum();
        let length = terms.map(|(_, times)| times * times).sum::<f64>().sqrt();
        let violation = sum - cut.most as f64;
        (violation > LEAST_VIOLATION).then_some((violation / length, cut))
    });
    let mut rated = Vec::from_iter(rated);
    rated.sort_by(|one, other| other.0.total_cmp(&one.0));
    let mut room = MAX_NEW_TERMS + (point.relaxed.size() + point.relaxed.cut_size()) / 2;
    let least = LEAST_DISTANCE_SHARE * rated.first().map_or(0.0, |it| it.0);
    rated.retain(|it| it.0 >= least);
    let fits = |cut: &Cut| room.checked_sub(cut.terms.len()).inspect(|&left| room = left).is_some();
    let cuts = rated.into_iter().map(|(_, cut)| cut).take_while(fits);
    cuts.take(MAX_NEW_ROWS + point.relaxed.rows.len()).collect()
}

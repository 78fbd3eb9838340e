//! Lifted cover cuts, for rows with weights: if some options do not all fit, one must be left out.
//!
//! The cut is first made for the options that are taken by fractions, as if those that are taken
//! whole were fixed. Each other option is then *lifted* in, with the best coefficient that keeps the
//! cut true. This is the order of Gu, Nemhauser and Savelsbergh.

use super::{Cut, Point};
use crate::fast::relaxation::is_fraction;

/// Lifting takes quadratic time, so longer rows are left alone.
const MAX_KNAPSACK_OPTIONS: usize = 2000;
const MAX_COEFFICIENT_SUM: usize = 4000;

#[derive(Clone, Copy)]
struct Load {
    option: u32,
    weight: u64,
    fraction: f64,
}

pub fn separate(point: &Point, fractions: &[Option<f64>], work: &mut u64) -> Vec<Cut> {
    let (system, mut cuts) = (point.system, Vec::new());
    for item in point.open_items().filter(|&item| system.heaviest[item] > 1) {
        let loads = Vec::from_iter(system.rows.terms(item).filter_map(|(option, weight)| {
            Some(Load { option, weight: weight.into(), fraction: fractions[option as usize]? })
        }));
        *work += 20 * system.rows[item].len() as u64;
        if loads.len() > MAX_KNAPSACK_OPTIONS || !loads.iter().any(|it| is_fraction(it.fraction)) {
            continue;
        }
        // A need is a limit on the options that are left out.
        let (demand, total) =
            (point.residual.demands[item], loads.iter().map(|it| it.weight).sum::<u64>());
        if let Some(spare) = total.checked_sub(demand.need.into()).filter(|_| demand.need > 0) {
            let left_out = loads.iter().map(|&load| Load { fraction: 1.0 - load.fraction, ..load });
            cuts.extend(lifted_cover(left_out.collect(), spare, work).map(
                |Cut { terms, most, .. }| {
                    let all: i64 = terms.iter().map(|term| i64::from(term.1)).sum();
                    Cut::new(terms.into_iter().map(|(option, times)| (option, -times)), most - all)
                },
            ));
        }
        cuts.extend(lifted_cover(loads, demand.room.into(), work));
    }
    cuts
}

fn lifted_cover(mut loads: Vec<Load>, capacity: u64, work: &mut u64) -> Option<Cut> {
    loads.sort_by(|a, b| b.fraction.total_cmp(&a.fraction).then(b.weight.cmp(&a.weight)));
    let whole = loads.partition_point(|load| load.fraction > 0.5 && !is_fraction(load.fraction));
    let (fixed, rest) = loads.split_at(whole);
    let room = capacity.checked_sub(fixed.iter().map(|load| load.weight).sum())?;
    let mut weight = 0;
    let end = 1 + rest.iter().position(|load| {
        weight += load.weight;
        weight > room
    })?;
    // The cover is made minimal, at the expense of the options of which least is taken.
    let (mut cover, mut others) = (Vec::new(), Vec::new());
    for &load in rest[..end].iter().rev() {
        if weight - load.weight > room {
            weight -= load.weight;
            others.insert(0, load);
        } else {
            cover.push(load);
        }
    }
    let others = others.into_iter().chain(rest[end..].iter().copied());
    let (early, late): (Vec<_>, Vec<_>) =
        others.partition(|it| is_fraction(it.fraction) && it.weight <= room);

    let mut lifting = Lifting {
        terms: Vec::new(),
        most: cover.len() - 1,
        room,
        capacity,
        least_weights: vec![0],
    };
    cover.iter().try_for_each(|load| lifting.add(load, 1))?;
    early.iter().try_for_each(|load| lifting.lift_up(load))?;
    fixed.iter().try_for_each(|load| lifting.lift_down(load))?;
    late.iter().try_for_each(|load| lifting.lift_up(load))?;
    *work += (loads.len() * (100 + 2 * lifting.least_weights.len())) as u64;
    Some(Cut::new(lifting.terms.into_iter(), lifting.most as i64))
}

/// Invariant: any of the options in `terms` that fit in `room` have coefficients of `most` at most.
struct Lifting {
    terms: Vec<(u32, i32)>,
    most: usize,
    /// The capacity, less the weights of the options that are still fixed.
    room: u64,
    capacity: u64,
    /// For each sum of coefficients, the least weight that reaches it, as far as that is in capacity.
    least_weights: Vec<u64>,
}

impl Lifting {
    /// The greatest sum of coefficients within a weight.
    fn best(&self, room: u64) -> usize {
        self.least_weights.partition_point(|&weight| weight <= room) - 1
    }

    /// For an option that has been left out so far.
    fn lift_up(&mut self, load: &Load) -> Option<()> {
        let beside = self.room.checked_sub(load.weight).map_or(0, |room| self.best(room));
        self.add(load, self.most - beside)
    }

    /// For an option that has been taken so far.
    fn lift_down(&mut self, load: &Load) -> Option<()> {
        self.room += load.weight;
        let coefficient = self.best(self.room).saturating_sub(self.most);
        self.most += coefficient;
        self.add(load, coefficient)
    }

    fn add(&mut self, load: &Load, coefficient: usize) -> Option<()> {
        let weights = &mut self.least_weights;
        (weights.len() + coefficient <= MAX_COEFFICIENT_SUM).then_some(())?;
        self.terms.push((load.option, coefficient as i32));
        weights.resize(weights.len() + coefficient, u64::MAX);
        for sum in (1..weights.len()).rev().filter(|_| coefficient > 0) {
            weights[sum] = weights[sum].min(weights[sum.saturating_sub(coefficient)] + load.weight);
        }
        weights.truncate(weights.partition_point(|&weight| weight <= self.capacity));
        Some(())
    }
}

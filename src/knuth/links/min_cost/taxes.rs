//! What DLX5 does before it searches: it taxes the items, and sorts the options by net cost.
//!
//! Each primary item in turn is taxed the least cost of its options, which is taken off them all.
//! Every solution has each primary item once, so every solution gets cheaper by the total tax.

use super::{INFINITE, TAXES};
use crate::error::{Error, Result};
use crate::knuth::wording::Report;
use crate::problem::{Entry, Item, Lists, Problem};

pub struct Taxed {
    /// The problem, with its options in order of net cost, and otherwise in the order of the input.
    pub sorted: Problem,
    /// The net costs, in that order.
    pub costs: Vec<u64>,
    /// One for each primary item.
    taxes: Vec<u64>,
    pub total_tax: u64,
    /// What the original spends on storing the costs, on the taxes, and on sorting.
    pub mems: u64,
}

impl Taxed {
    pub fn new(problem: &Problem) -> Result<Self> {
        let (options, primary) = (&problem.options, problem.primary_count());
        let mut costs = match &problem.costs {
            Some(costs) => {
                costs.units.iter().map(|cost| cost.try_into().unwrap_or(INFINITE)).collect()
            }
            None => vec![0; options.len()],
        };
        refuse_overflow(problem, &costs)?;
        let nodes = options.iter().enumerate().flat_map(|(option, entries)| {
            entries.iter().map(move |entry| (entry.item.index(), option as u32))
        });
        let columns = Lists::grouped(problem.item_count(), nodes);
        let (mut taxes, mut mems) = (Vec::new(), options.values().len());
        for column in columns.iter().take(primary) {
            let column_costs = column.iter().rev().map(|&option| costs[option as usize]);
            // The search for the least cost goes upwards, and ends at a free option.
            mems += 2 * column_costs
                .clone()
                .position(|cost| cost == 0)
                .map_or(column.len(), |free| free + 1);
            let tax = column_costs.min().unwrap_or(INFINITE);
            for &option in column.iter().filter(|_| tax > 0) {
                costs[option as usize] -= tax;
                mems += 3 + 3 * options[option as usize].len();
            }
            taxes.push(tax);
        }
        for column in columns.iter() {
            mems += sorting_mems(&Vec::from_iter(
                column.iter().rev().map(|&option| costs[option as usize]),
            ));
        }

        let mut order = Vec::from_iter(costs.iter().copied().zip(0..));
        order.sort_unstable();
        let mut sorted = Problem {
            names: problem.names.clone(),
            colors: problem.colors.clone(),
            bounds: problem.bounds.clone(),
            options: Lists::with_capacity(options.len(), options.values().len()),
            ..Problem::default()
        };
        order.iter().for_each(|&(_, option): &(u64, usize)| {
            sorted.options.push(options[option].iter().copied())
        });
        // An item with no options has an infinite tax, which wraps round as in the original.
        let total_tax = taxes.iter().fold(0, |total: u64, &tax| total.wrapping_add(tax));
        let costs = order.into_iter().map(|(cost, _)| cost).collect();
        Ok(Self { sorted, costs, taxes, total_tax, mems: mems as u64 })
    }

    #[inline(always)]
    pub fn cost(&self, option: u32) -> u64 {
        self.costs[option as usize]
    }

    /// An option's cost in the input.
    pub fn gross_cost(&self, option: u32) -> u64 {
        let entries = self.sorted.options[option as usize].iter();
        self.cost(option)
            + entries.filter_map(|entry| self.taxes.get(entry.item.index())).sum::<u64>()
    }

    pub fn report(&self, report: &mut Report) {
        let Some(text) = report.part(TAXES) else { return };
        for (&tax, item) in self.taxes.iter().zip(0..).filter(|&(&tax, _)| tax > 0) {
            writeln!(text.word(self.sorted.name(Item(item))), " tax=${tax}");
        }
        if self.total_tax > 0 {
            writeln!(text, " (total tax is ${})", self.total_tax);
        }
    }
}

/// Fails if a solution's cost might not fit 64 bits. With each option's cost shared among its
/// primary items, no solution costs more than the sum of the items' largest shares.
fn refuse_overflow(problem: &Problem, costs: &[u64]) -> Result<()> {
    let mut shares = vec![0; problem.primary_count()];
    for (entries, cost) in problem.options.iter().zip(costs) {
        let primaries = entries.iter().filter(|entry| problem.is_primary(entry.item));
        let share = cost.div_ceil(primaries.clone().count() as u64);
        primaries
            .for_each(|Entry { item, .. }| shares[item.index()] = share.max(shares[item.index()]));
    }
    if shares.into_iter().fold(0, u64::saturating_add) == INFINITE {
        let message =
            "these costs could add up to more than dlx5's 64 bits; try `dance solve --cheapest`";
        return Err(Error::Input(message.into()));
    }
    Ok(())
}

/// The mems of sorting a column, given from the bottom up, by the list merge of Algorithm 5.2.4L.
///
/// It merges neighbouring runs of falling costs, pass after pass. A merge compares until one run
/// is used up, and where that happens depends only on each run's least cost, so nothing need move.
fn sorting_mems(costs: &[u64]) -> usize {
    // Finding the runs, and afterwards the downward links.
    let mut mems = 2 + 2 * costs.len().saturating_sub(1) + 3 + 2 * costs.len();
    let mut end = 0;
    let mut runs = Vec::from_iter(costs.chunk_by(|above, below| above >= below).map(|run| {
        end += run.len();
        (end - run.len()..end, run[run.len() - 1])
    }));
    mems += if runs.len() > 1 { 3 } else { 0 };
    while runs.len() > 1 {
        mems += 5; // the start and the end of a pass
        let merged = runs.chunks(2).map(|pair| {
            let [(first, first_least), (second, second_least)] = pair else {
                return pair[0].clone();
            };
            let uncompared = if first_least >= second_least {
                costs[second.clone()].iter().filter(|&cost| cost <= first_least).count()
            } else {
                costs[first.clone()].iter().filter(|&cost| cost < second_least).count()
            };
            mems += 3 * (first.len() + second.len() - uncompared) + 1 + uncompared;
            (first.start..second.end, *first_least.min(second_least))
        });
        runs = merged.collect();
    }
    mems
}

//! Tallies of all the solutions of a diagram, without listing them.

use std::mem;

use num_bigint::BigUint;

use super::counts::Counts;
use super::diagram::{Diagram, Pass};
use super::step::Edge;
use crate::run::memory::{Budget, OutOfMemory};
use crate::run::{Flow, Halt};

/// What a value and its count take, with the allocator's share, but for the count's digits.
const VALUE_BYTES: usize = 100;

/// Values in rising order, each with the number of ways to have it.
type Distribution = Vec<(i128, BigUint)>;

/// An edge is in as many solutions as there are ways to reach it, times the ways to finish after it.
/// A number that overflows here belongs to a state from which no solution can be finished.
struct Uses<'a> {
    /// The ways to reach each state of the present layer.
    ways: Counts,
    /// For each option of the factor, by its place among all the steps' options less `first`.
    uses: Counts,
    places: &'a [u32],
    first: usize,
}

impl Pass for Uses<'_> {
    fn cross(
        &mut self,
        edges: &[Edge],
        counts: &Counts,
        last: usize,
        budget: &Budget,
    ) -> Result<(), OutOfMemory> {
        self.ways.grow_to(counts.len())?;
        let place = |option: u32| self.places[option as usize] as usize - self.first;
        self.ways.add_uses(edges, counts, &mut self.uses, place);
        self.ways = self.ways.part(last..counts.len(), budget)?;
        Ok(())
    }
}

impl Diagram<'_> {
    /// How many solutions have each option.
    pub fn uses(&self, halt: &Halt) -> Flow<Vec<BigUint>> {
        let (steps, budget) = (&self.automaton.steps, &self.budget);
        let (places, mut memory) =
            (&crate::fast::order::ranks(steps.values()), budget.reservation());
        memory.grow(places.len().saturating_mul(self.count.bits() as usize / 8))?;
        let mut all = vec![BigUint::ZERO; places.len()];
        for factor in self.factors.iter().filter(|factor| !factor.steps.is_empty()) {
            let own = steps.span(factor.steps.start).start..steps.span(factor.steps.end - 1).end;
            let limbs = factor.count.iter_u64_digits().len();
            let (ways, uses) =
                (Counts::one(limbs, budget)?, Counts::zeros(own.len(), limbs, budget)?);
            let mut pass = Uses { ways, uses, places, first: own.start };
            let after = Counts::one(limbs, budget)?;
            self.count_back(factor.steps.clone(), &factor.start, &after, Some(&mut pass), halt)?;
            let others = &self.count / &factor.count;
            for (place, &option) in steps.values()[own].iter().enumerate() {
                all[option as usize] = pass.uses.get(place) * &others;
            }
        }
        Ok(all)
    }

    /// How many solutions have each sum of their options' `values`.
    pub fn distribution(&self, values: &[i128], halt: &Halt) -> Flow<Distribution> {
        let (mut sources, mut targets) = (Vec::new(), vec![vec![(0, BigUint::from(1u8))]]);
        let (mut layer, mut terms, mut memory) = (None, [0, 1], self.budget.reservation());
        let bytes = VALUE_BYTES + self.count.bits() as usize / 8;
        self.cross(
            0..self.automaton.steps.len(),
            &self.factors[0].start,
            halt,
            |edges, passed, _| {
                if layer.replace(passed) != Some(passed) {
                    (sources, terms) = (mem::take(&mut targets), [terms[1], 0]);
                }
                for edge in edges.iter().take_while(|_| halt.check().is_ok()) {
                    targets.resize(targets.len().max(edge.target as usize + 1), Vec::new());
                    let (target, shift) =
                        (&mut targets[edge.target as usize], values.get(edge.option as usize));
                    let before = target.len();
                    add_shifted(
                        target,
                        &sources[edge.source as usize],
                        shift.copied().unwrap_or(0),
                    );
                    terms[1] += target.len() - before;
                }
                memory.resize((terms[0] + terms[1]) * bytes)
            },
        )?;
        halt.check()?;
        Ok(targets.swap_remove(0))
    }
}

fn add_shifted(sum: &mut Distribution, term: &Distribution, shift: i128) {
    let (known, mut position) = (sum.len(), 0);
    for (value, count) in term {
        position += sum[position..known].iter().take_while(|own| own.0 < value + shift).count();
        match sum[..known].get_mut(position).filter(|own| own.0 == value + shift) {
            Some(own) => own.1 += count,
            None => sum.push((value + shift, count.clone())),
        }
    }
    // It is two rising runs, which this sort merges.
    sum.sort_by_key(|&(value, _)| value);
}

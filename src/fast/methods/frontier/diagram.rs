//! Finding solutions by their ranks, once a scan has counted them.
//!
//! Two solutions compare as in the first step where they differ: taking no option comes first, and
//! then the step's options in order. With the number of ways to finish from each state, a *walker*
//! follows its rank from the first layer to the last. Those numbers are found backwards, over the
//! stored edges. If the edges do not fit, the steps are cut into parts. Only the layers between
//! the parts are kept, and the others are made again when they are needed.

use std::ops::Range;

use num_bigint::BigUint;

use super::array::Array;
use super::counts::{Counts, try_subtract};
use super::layers::{Automaton, Layers};
use super::step::Edge;
use crate::fast::goal::Sink;
use crate::run::memory::{Budget, OutOfMemory};
use crate::run::{Flow, Halt, Stop};

/// The free memory, as a multiple of the most that a batch of walkers may take; and a limit on that.
const MEMORY_PER_WALKERS_MEMORY: usize = 8;
const MAX_WALKERS_BYTES: usize = 32 << 20;
/// With counts longer than this, making layers again costs less than touching fresh memory. So only
/// about as many bytes of them are kept at once as the caches hold.
const SHORT_LIMBS: usize = 8;
const LONG_COUNTS_BYTES: usize = 4 << 20;

/// Some steps that lead from a single state to a single state, in `count` ways.
pub struct Factor {
    pub steps: Range<usize>,
    pub start: Vec<u64>,
    pub count: BigUint,
}

/// How large a step was.
#[derive(Clone, Copy, Default)]
pub struct LayerSize {
    pub sources: usize,
    pub edges: usize,
    pub work: u64,
}

/// What a finished scan knows.
pub struct Diagram<'a> {
    pub(super) automaton: Automaton<'a>,
    pub(super) factors: Vec<Factor>,
    sizes: Vec<LayerSize>,
    pub(super) budget: Budget,
    pub count: BigUint,
}

/// Something that goes through the steps from first to last, and needs the ways to finish.
pub trait Pass {
    /// Crosses some steps. `counts` has the ways to finish from each of their states, and those from
    /// `last` on are the states after them.
    fn cross(
        &mut self,
        edges: &[Edge],
        counts: &Counts,
        last: usize,
        budget: &Budget,
    ) -> Result<(), OutOfMemory>;
}

struct Walkers {
    /// Each one's state in the present layer.
    states: Array<u32>,
    /// Each one's rank among the ways to finish the factor from there.
    ranks: Counts,
    /// Each one has a row, with room for an option of every step, after the number that it has.
    options: Array<u32>,
    row: usize,
}

impl<'a> Diagram<'a> {
    pub fn new(
        automaton: Automaton<'a>,
        factors: Vec<Factor>,
        sizes: Vec<LayerSize>,
        budget: &Budget,
    ) -> Self {
        Self { count: product(&factors), automaton, factors, sizes, budget: budget.clone() }
    }

    /// The most ranks that should be asked for at once.
    fn batch(&self) -> usize {
        batch(self.sizes.len(), &self.count, &self.budget)
    }

    /// A batch whose walking takes about as long as the work that any batch needs.
    fn balanced_batch(&self) -> usize {
        let edges: usize = self.sizes.iter().map(|size| size.edges).sum();
        (edges / (self.sizes.len() + 1)).clamp(1, self.batch())
    }

    /// Gives `sink` every solution, in batches that grow.
    pub fn list(&self, sink: Sink, halt: &Halt) -> Flow {
        let count = u64::try_from(&self.count).unwrap_or(u64::MAX);
        let (mut next, mut batch) = (0, self.balanced_batch());
        while next < count {
            let ranks = Vec::from_iter((next..count).take(batch).map(BigUint::from));
            self.unrank(&ranks, halt, &mut |options| sink(options))?;
            (next, batch) = (next + ranks.len() as u64, self.batch().min(2 * batch));
        }
        Ok(())
    }

    /// Gives `sink` the solution of each rank in turn. The ranks must be below the count.
    pub fn unrank(
        &self,
        ranks: &[BigUint],
        halt: &Halt,
        sink: &mut dyn FnMut(&[u32]) -> Flow,
    ) -> Flow {
        if ranks.is_empty() {
            return Ok(());
        }
        match self.walk(ranks.to_vec(), halt) {
            Err(Stop::OutOfMemory) if ranks.len() > 1 => {
                ranks.chunks(ranks.len() / 2).try_for_each(|half| self.unrank(half, halt, sink))
            }
            rows => rows?
                .chunks(self.sizes.len() + 1)
                .try_for_each(|row| sink(&row[1..][..row[0] as usize])),
        }
    }

    /// Returns the walkers' rows. A rank has a digit for each factor, and the last is the lowest.
    fn walk(&self, mut ranks: Vec<BigUint>, halt: &Halt) -> Flow<Array<u32>> {
        let (budget, row) = (&self.budget, self.sizes.len() + 1);
        let mut options = Array::zeros(ranks.len() * row, budget)?;
        for factor in self.factors.iter().rev().filter(|factor| !factor.steps.is_empty()) {
            let limbs = factor.count.iter_u64_digits().len();
            let mut digits = Counts::zeros(ranks.len(), limbs, budget)?;
            for (walker, rank) in ranks.iter_mut().enumerate() {
                let rest = &*rank / &factor.count;
                digits.set(walker, &(&*rank - &rest * &factor.count));
                *rank = rest;
            }
            let mut walkers =
                Walkers { states: Array::zeros(ranks.len(), budget)?, ranks: digits, options, row };
            self.count_back(
                factor.steps.clone(),
                &factor.start,
                &Counts::one(limbs, budget)?,
                Some(&mut walkers),
                halt,
            )?;
            options = walkers.options;
        }
        Ok(options)
    }

    /// From the states before some steps, and the ways to finish from each state after them, finds
    /// the ways to finish from each state before them. Any pass goes through the steps too.
    pub(super) fn count_back<P: Pass>(
        &self,
        steps: Range<usize>,
        before: &[u64],
        after: &Counts,
        mut pass: Option<&mut P>,
        halt: &Halt,
    ) -> Flow<Counts> {
        let parts = self.parts(steps.clone(), after.limbs);
        if parts.len() == 1 {
            return self.count_back_at_once(steps, before, after, pass, halt);
        }
        let mut starts = vec![Array::copy_of(before, &self.budget)?];
        for (number, part) in parts[..parts.len() - 1].iter().enumerate() {
            starts.push(self.cross(part.clone(), &starts[number], halt, |_, _, _| Ok(()))?);
        }
        // The counts at the end of each part but the last, with the earliest on top.
        let mut ends: Vec<Counts> = Vec::new();
        for (part, start) in parts.iter().zip(&starts).skip(1).rev() {
            ends.push(self.count_back::<P>(
                part.clone(),
                start,
                ends.last().unwrap_or(after),
                None,
                halt,
            )?);
        }
        let mut walk = |number: usize, pass: Option<&mut P>| {
            let end = ends.pop();
            self.count_back(
                parts[number].clone(),
                &starts[number],
                end.as_ref().unwrap_or(after),
                pass,
                halt,
            )
        };
        let counts = walk(0, pass.as_deref_mut())?;
        if let Some(pass) = pass {
            (1..parts.len()).try_for_each(|number| walk(number, Some(pass)).map(drop))?;
        }
        Ok(counts)
    }

    /// Cuts steps into parts whose edges fit in memory, if the layers between that many parts do.
    fn parts(&self, steps: Range<usize>, limbs: usize) -> Vec<Range<usize>> {
        let (sizes, left) = (&self.sizes[steps.clone()], self.budget.left());
        let bytes =
            |size: &LayerSize| size.edges * size_of::<Edge>() + size.sources * (8 * limbs + 4);
        let total: usize = sizes.iter().map(bytes).sum();
        let room =
            (left / 2).min(if limbs > SHORT_LIMBS { LONG_COUNTS_BYTES } else { u32::MAX as usize });
        if total <= room {
            return vec![steps];
        }
        let layer = sizes.iter().map(|size| size.sources).max().unwrap_or(1)
            * 8
            * (limbs + self.automaton.fields.words);
        let each = (room / 2).max(total / (left / 4 / layer).max(2));
        let (mut parts, mut start, mut held) = (Vec::new(), steps.start, 0);
        for (step, size) in steps.clone().zip(sizes) {
            if step > start && held + bytes(size) / 2 > each {
                parts.push(start..step);
                (start, held) = (step, 0);
            }
            held += bytes(size);
        }
        parts.push(start..steps.end);
        parts
    }

    fn count_back_at_once(
        &self,
        steps: Range<usize>,
        before: &[u64],
        after: &Counts,
        pass: Option<&mut impl Pass>,
        halt: &Halt,
    ) -> Flow<Counts> {
        let (sizes, budget) = (&self.sizes[steps.clone()], &self.budget);
        let (all, inner, states) = self.edges(steps, before, halt, |_| ())?;
        let mut counts = Counts::zeros(states, after.limbs, budget)?;
        counts.set_tail(after);
        counts.add_backward(&all);
        if let Some(pass) = pass {
            pass.cross(&all, &counts, inner, budget)?;
        }
        Ok(counts.part(0..sizes[0].sources, budget)?)
    }

    /// Every edge, in the order of their sources, and the number of the final state.
    pub fn all_edges(&self, halt: &Halt) -> Flow<(Array<Edge>, usize)> {
        let sort = |batch: &mut [Edge]| batch.sort_by_key(|edge| edge.source);
        let (edges, last, _) =
            self.edges(0..self.sizes.len(), &self.factors[0].start, halt, sort)?;
        Ok((edges, last))
    }

    /// The edges of some steps, with the states of all their layers numbered in one sequence. Also
    /// how many states come before the last layer, and how many there are in all.
    fn edges(
        &self,
        steps: Range<usize>,
        before: &[u64],
        halt: &Halt,
        arrange: fn(&mut [Edge]),
    ) -> Flow<(Array<Edge>, usize, usize)> {
        let sizes = &self.sizes[steps.clone()];
        let inner: usize = sizes.iter().map(|size| size.sources).sum();
        u32::try_from(inner).map_err(|_| OutOfMemory)?;
        let mut all =
            Array::with_capacity(sizes.iter().map(|size| size.edges).sum(), &self.budget)?;
        let last = self.cross(steps, before, halt, |edges, sources, targets| {
            let first = all.len();
            all.extend(edges.iter().map(|edge| Edge {
                source: sources + edge.source,
                target: targets + edge.target,
                ..*edge
            }))?;
            arrange(&mut all[first..]);
            Ok(())
        })?;
        Ok((all, inner, inner + last.len() / self.automaton.fields.words))
    }

    /// Returns the states after some steps. `visit` gets each batch of edges, and how many states
    /// came before its sources' layer and before its targets'.
    pub(super) fn cross(
        &self,
        steps: Range<usize>,
        before: &[u64],
        halt: &Halt,
        mut visit: impl FnMut(&[Edge], u32, u32) -> Result<(), OutOfMemory>,
    ) -> Flow<Array<u64>> {
        let (mut layers, mut passed) =
            (Layers::new(&self.automaton, steps.start, before, &self.budget)?, 0u32);
        while layers.number < steps.end {
            halt.check()?;
            let next = passed.wrapping_add(layers.source_count() as u32);
            visit(layers.advance(&self.automaton)?.0, passed, next)?;
            passed = if layers.finish_step() { next } else { passed };
        }
        Ok(Array::copy_of(&layers.sources, &self.budget)?)
    }
}

/// How many of `count` solutions, with this number of `steps`, may be looked up at once.
pub fn batch(steps: usize, count: &BigUint, budget: &Budget) -> usize {
    let each = 4 * steps + count.bits() as usize / 2 + 100;
    ((budget.left() / MEMORY_PER_WALKERS_MEMORY).min(MAX_WALKERS_BYTES) / each).max(1)
}

/// The product of the factors' counts. Halving keeps the factors of like lengths, which is faster.
fn product(factors: &[Factor]) -> BigUint {
    match factors {
        [] => 1u8.into(),
        [factor] => factor.count.clone(),
        _ => product(&factors[..factors.len() / 2]) * product(&factors[factors.len() / 2..]),
    }
}

impl Pass for Walkers {
    /// The walkers at a state are in a linked list, which begins in `heads` and goes on in their
    /// `states`. A link is 1 more than a walker, or 0 at the end.
    fn cross(
        &mut self,
        edges: &[Edge],
        counts: &Counts,
        last: usize,
        budget: &Budget,
    ) -> Result<(), OutOfMemory> {
        let mut heads = Array::<u32>::zeros(counts.len(), budget)?;
        let links = &mut self.states[..];
        for (link, walker) in links.iter_mut().zip(1..) {
            *link = std::mem::replace(&mut heads[*link as usize], walker);
        }
        for edge in edges {
            let mut next = std::mem::take(&mut heads[edge.source as usize]);
            while let Some(walker) = (next as usize).checked_sub(1) {
                let passes = try_subtract(&mut self.ranks[walker], &counts[edge.target as usize]);
                if !passes && edge.option != Edge::NO_OPTION {
                    let row = &mut self.options[walker * self.row..];
                    row[0] += 1;
                    row[row[0] as usize] = edge.option;
                }
                let head = &mut heads[if passes { edge.source } else { edge.target } as usize];
                next = std::mem::replace(&mut links[walker], std::mem::replace(head, next));
            }
        }
        for (&head, state) in heads[last..].iter().zip(0..) {
            let mut next = head;
            while let Some(walker) = (next as usize).checked_sub(1) {
                next = std::mem::replace(&mut links[walker], state);
            }
        }
        Ok(())
    }
}

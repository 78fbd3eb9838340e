//! Whole numbers of one length, end to end. Each is some 64-bit limbs, the lowest first.

use std::ops::Range;

use num_bigint::BigUint;

use super::array::Array;
use super::step::Edge;
use crate::run::memory::{Budget, OutOfMemory};

pub struct Counts {
    words: Array<u64>,
    pub limbs: usize,
}

impl Counts {
    pub fn zeros(len: usize, limbs: usize, budget: &Budget) -> Result<Self, OutOfMemory> {
        let mut counts = Self { words: Array::new(budget), limbs };
        counts.grow_to(len)?;
        Ok(counts)
    }

    pub fn one(limbs: usize, budget: &Budget) -> Result<Self, OutOfMemory> {
        let mut counts = Self::zeros(1, limbs, budget)?;
        counts.words[0] = 1;
        Ok(counts)
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.limbs
    }

    pub fn clear(&mut self) {
        self.words.clear();
    }

    /// The new numbers are zero.
    pub fn grow_to(&mut self, len: usize) -> Result<(), OutOfMemory> {
        self.words.grow_to(len * self.limbs)
    }

    pub fn get(&self, position: usize) -> BigUint {
        let halves = self[position].iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
        BigUint::new(halves.collect())
    }

    /// The number must fit.
    pub fn set(&mut self, position: usize, number: &BigUint) {
        self[position].fill(0);
        self[position]
            .iter_mut()
            .zip(number.iter_u64_digits())
            .for_each(|(limb, digit)| *limb = digit);
    }

    /// A copy of some of the numbers.
    pub fn part(&self, range: Range<usize>, budget: &Budget) -> Result<Self, OutOfMemory> {
        let words = &self.words[range.start * self.limbs..range.end * self.limbs];
        Ok(Self { words: Array::copy_of(words, budget)?, ..*self })
    }

    /// Overwrites the last numbers.
    pub fn set_tail(&mut self, tail: &Self) {
        let start = self.words.len() - tail.words.len();
        self.words[start..].copy_from_slice(&tail.words);
    }

    /// Adds the count of each edge's source to that of its target. If a sum does not fit, both sets
    /// of counts get another limb.
    pub fn add_forward(
        &mut self,
        sources: &mut Self,
        mut edges: &[Edge],
    ) -> Result<(), OutOfMemory> {
        while let Some(overflow) = unrolled(
            self.limbs,
            #[inline(always)]
            |limbs| {
                let (targets, sources) = (&mut self.words[..], &sources.words[..]);
                for (position, edge) in edges.iter().enumerate() {
                    let target = &mut targets[edge.target as usize * limbs..][..limbs];
                    if add(target, &sources[edge.source as usize * limbs..][..limbs]) {
                        return Some(position);
                    }
                }
                None
            },
        ) {
            self.widen()?;
            sources.widen()?;
            self[edges[overflow].target as usize][sources.limbs - 1] = 1;
            edges = &edges[overflow + 1..];
        }
        Ok(())
    }

    /// From the last edge to the first, adds the count of its target to that of its source, which
    /// comes before it. The sums must fit.
    pub fn add_backward(&mut self, edges: &[Edge]) {
        unrolled(
            self.limbs,
            #[inline(always)]
            |limbs| {
                for edge in edges.iter().rev() {
                    let (before, target) = self.words.split_at_mut(edge.target as usize * limbs);
                    add(&mut before[edge.source as usize * limbs..][..limbs], &target[..limbs]);
                }
            },
        );
    }

    /// From the first edge to the last, adds the count of its source to that of its target, which
    /// comes after it. For an edge with an option, it also adds the product of that count and the
    /// target's in `finishes` to the number in `uses` at the option's `place`. Overflows are dropped.
    pub fn add_uses(
        &mut self,
        edges: &[Edge],
        finishes: &Self,
        uses: &mut Self,
        place: impl Fn(u32) -> usize,
    ) {
        unrolled(
            self.limbs,
            #[inline(always)]
            |limbs| {
                for edge in edges {
                    let (before, target) = self.words.split_at_mut(edge.target as usize * limbs);
                    let source = &before[edge.source as usize * limbs..][..limbs];
                    add(&mut target[..limbs], source);
                    if edge.option != Edge::NO_OPTION {
                        let finish = &finishes.words[edge.target as usize * limbs..][..limbs];
                        add_product(
                            &mut uses.words[place(edge.option) * limbs..][..limbs],
                            source,
                            finish,
                        );
                    }
                }
            },
        );
    }

    fn widen(&mut self) -> Result<(), OutOfMemory> {
        let (len, old) = (self.words.len() / self.limbs, self.limbs);
        self.limbs += 1;
        self.grow_to(len)?;
        for position in (0..len).rev() {
            self.words.copy_within(position * old..(position + 1) * old, position * self.limbs);
            self[position][old] = 0;
        }
        Ok(())
    }
}

impl std::ops::Index<usize> for Counts {
    type Output = [u64];

    #[inline]
    fn index(&self, position: usize) -> &[u64] {
        &self.words[position * self.limbs..][..self.limbs]
    }
}

impl std::ops::IndexMut<usize> for Counts {
    #[inline]
    fn index_mut(&mut self, position: usize) -> &mut [u64] {
        &mut self.words[position * self.limbs..][..self.limbs]
    }
}

/// Lets the compiler unroll the loops over short numbers.
#[inline(always)]
fn unrolled<T>(limbs: usize, body: impl FnOnce(usize) -> T) -> T {
    match limbs {
        1 => body(1),
        2 => body(2),
        3 => body(3),
        _ => body(limbs),
    }
}

/// Returns the carry.
#[inline(always)]
fn add(sum: &mut [u64], term: &[u64]) -> bool {
    sum.iter_mut().zip(term).fold(false, |carry, (limb, &other)| {
        let wide = u128::from(*limb) + u128::from(other) + u128::from(carry);
        *limb = wide as u64;
        wide >> 64 != 0
    })
}

/// Drops what does not fit in the sum.
#[inline(always)]
fn add_product(sum: &mut [u64], one: &[u64], other: &[u64]) {
    for (shift, &factor) in one.iter().enumerate().filter(|(_, factor)| **factor != 0) {
        sum[shift..].iter_mut().zip(other).fold(0, |carry, (limb, &other)| {
            let wide = u128::from(*limb) + u128::from(factor) * u128::from(other) + carry;
            *limb = wide as u64;
            wide >> 64
        });
    }
}

/// Subtracts, unless that would go below zero. Returns whether it did.
#[inline]
pub fn try_subtract(number: &mut [u64], term: &[u64]) -> bool {
    let fits = number.iter().rev().ge(term.iter().rev());
    if fits {
        number.iter_mut().zip(term).fold(false, |borrow, (limb, &other)| {
            let wide = i128::from(*limb) - i128::from(other) - i128::from(borrow);
            *limb = wide as u64;
            wide < 0
        });
    }
    fits
}

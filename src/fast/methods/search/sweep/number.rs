//! A small number for each node of a batch, as one set of nodes for each binary digit.
//!
//! The last digit is sticky: it stands for every number that is too large for the others.

use super::gather::Rows;
use super::mask::Mask;
use crate::bits::Bitwise;

/// The lowest digit comes first. There are at least three.
#[derive(Clone, Copy)]
pub struct Number<B: Bitwise, const DIGITS: usize>([Mask<B>; DIGITS]);

impl<B: Bitwise, const DIGITS: usize> Number<B, DIGITS> {
    #[inline(always)]
    pub fn zero(kernel: B) -> Self {
        Self([Mask::empty(kernel); DIGITS])
    }

    /// How many of the sets have each node.
    #[inline(always)]
    pub fn count(kernel: B, mut sets: Rows<Mask<B>>) -> Self {
        let mut sum = Self::zero(kernel);
        // Most of this first addition is compiled away.
        if let Some(four) = sets.next() {
            sum.add_four(four);
        }
        for four in sets {
            sum.add_four(four);
        }
        sum
    }

    #[inline(always)]
    fn add_four(&mut self, [a, b, c, d]: [Mask<B>; 4]) {
        let (first, second) = (self.add_two(0, a, b), self.add_two(0, c, d));
        let mut carry = self.add_two(1, first, second);
        for digit in &mut self.0[2..DIGITS - 1] {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
        self.0[DIGITS - 1] = self.0[DIGITS - 1] | carry;
    }

    /// Adds two bits to one digit, and returns the carry.
    #[inline(always)]
    fn add_two(&mut self, digit: usize, a: Mask<B>, b: Mask<B>) -> Mask<B> {
        let carry = (a & b) | (self.0[digit] & (a ^ b));
        self.0[digit] = self.0[digit] ^ (a ^ b);
        carry
    }

    /// The difference, but at least 0, in no more digits than this has. What was too large stays so.
    #[inline(always)]
    pub fn minus<const FEWER: usize>(mut self, kernel: B, other: &[Mask<B>]) -> Number<B, FEWER> {
        let none = Mask::empty(kernel);
        let mut borrow = none;
        for (position, digit) in self.0[..DIGITS - 1].iter_mut().enumerate() {
            let other = *other.get(position).unwrap_or(&none);
            (*digit, borrow) =
                (*digit ^ other ^ borrow, (other & borrow) | ((other | borrow) - *digit));
        }
        for &other in other.iter().skip(DIGITS - 1) {
            borrow = borrow | other;
        }
        let mut result = [none; FEWER];
        for (result, &digit) in result.iter_mut().zip(&self.0) {
            *result = digit - borrow;
        }
        result[FEWER - 1] = (self.beyond(FEWER - 1) - borrow) | self.0[DIGITS - 1];
        Number(result)
    }

    /// The nodes whose numbers need more than this many digits.
    #[inline(always)]
    pub fn beyond(&self, digits: usize) -> Mask<B> {
        let mut any = self.0[digits];
        for &digit in &self.0[digits + 1..] {
            any = any | digit;
        }
        any
    }

    /// The digits that the largest needs.
    #[inline(always)]
    pub fn digits(&self) -> usize {
        let mut digits = 0;
        for (count, digit) in (1..).zip(&self.0) {
            digits = if digit.is_empty() { digits } else { count };
        }
        digits
    }

    /// The nodes in which this is less than `other`.
    #[inline(always)]
    pub fn below(&self, other: &Self) -> Mask<B> {
        let mut less = other.0[0] - self.0[0];
        for digit in 1..DIGITS {
            less = less ^ ((less ^ other.0[digit]) & (self.0[digit] ^ other.0[digit]));
        }
        less
    }

    /// Takes `other`'s value in some nodes.
    #[inline(always)]
    pub fn set(&mut self, nodes: Mask<B>, other: &Self) {
        for (digit, &other) in self.0.iter_mut().zip(&other.0) {
            *digit = *digit ^ ((*digit ^ other) & nodes);
        }
    }
}

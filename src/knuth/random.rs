//! The random choices behind the `s` flag.

use std::convert::Infallible;

use rand::rand_core::utils;
use rand::{Rng, SeedableRng, TryRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
pub enum Generator {
    /// The Stanford GraphBase's, as in the originals
    #[default]
    Graphbase,
    Chacha,
}

pub struct Dice(Box<dyn Rng>);

impl Dice {
    /// What the originals charge for one roll.
    pub const MEMS: u64 = 4;

    pub fn new(generator: Generator, seed: i64) -> Self {
        Self(match generator {
            Generator::Graphbase => Box::new(GraphBase::new(seed)),
            Generator::Chacha => Box::new(ChaCha8Rng::seed_from_u64(seed as u64)),
        })
    }

    /// Uniform in `0..bound`, by the GraphBase's rejection rule on 31 bits.
    pub fn below(&mut self, bound: u32) -> u32 {
        let fair = (1 << 31) - (1 << 31) % bound;
        loop {
            let draw = self.0.next_u32() >> 1;
            if draw < fair {
                return draw % bound;
            }
        }
    }
}

const LONG_LAG: usize = 55;
const SHORT_LAG: usize = 24;
const MASK: u32 = (1 << 31) - 1;

/// The subtractive generator of `gb_flip`. Its 31 bits are the high ones of each `u32`.
struct GraphBase {
    batch: [u32; LONG_LAG],
    unread: usize,
}

impl GraphBase {
    fn new(seed: i64) -> Self {
        let mut seed = seed as u32 & MASK;
        let mut batch = [seed; LONG_LAG];
        let (mut previous, mut next) = (seed, 1);
        for step in 1..LONG_LAG {
            batch[21 * step % LONG_LAG - 1] = next;
            seed = seed >> 1 | (seed & 1) << 30;
            (previous, next) = (next, previous.wrapping_sub(next).wrapping_sub(seed) & MASK);
        }
        // The original's warm-up uses up the first number of its last batch.
        let mut generator = Self { batch, unread: LONG_LAG - 1 };
        (0..5).for_each(|_| generator.refill());
        generator
    }

    fn refill(&mut self) {
        for index in 0..LONG_LAG {
            let lagged = self.batch[(index + LONG_LAG - SHORT_LAG) % LONG_LAG];
            self.batch[index] = self.batch[index].wrapping_sub(lagged) & MASK;
        }
    }
}

impl TryRng for GraphBase {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        if self.unread == 0 {
            self.refill();
            self.unread = LONG_LAG;
        }
        self.unread -= 1;
        Ok(self.batch[self.unread] << 1)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        utils::next_u64_via_u32(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn graphbase_gives_its_published_check_values() {
        let mut dice = Dice::new(Generator::Graphbase, -314159);
        assert_eq!(dice.0.next_u32() >> 1, 119318998);
        for _ in 0..133 {
            dice.0.next_u32();
        }
        assert_eq!(dice.below(0x55555555), 748103812);
    }
}

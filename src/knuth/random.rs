//! The random choices behind the `s` flag.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use super::snapshot::Rolls;

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
pub enum Generator {
    /// The Stanford GraphBase's, as in the originals
    #[default]
    Graphbase,
    Chacha,
}

/// An endless source of 31-bit numbers.
pub struct Dice(Box<Source>);

enum Source {
    Graphbase(GraphBase),
    Chacha(ChaCha8Rng),
}

impl Dice {
    /// What the originals charge for one roll.
    pub const MEMS: u64 = 4;

    pub fn new(generator: Generator, seed: i64) -> Self {
        Self(Box::new(match generator {
            Generator::Graphbase => Source::Graphbase(GraphBase::new(seed)),
            Generator::Chacha => Source::Chacha(ChaCha8Rng::seed_from_u64(seed as u64)),
        }))
    }

    /// The next 31 random bits.
    #[inline(never)]
    pub fn draw(&mut self) -> u32 {
        match &mut *self.0 {
            Source::Graphbase(source) => source.draw(),
            Source::Chacha(source) => source.next_u32() >> 1,
        }
    }

    pub fn rolls(&self) -> Rolls {
        match &*self.0 {
            Source::Graphbase(GraphBase { batch, unread }) => {
                Rolls::Graphbase { batch: batch.into(), unread: *unread }
            }
            Source::Chacha(source) => Rolls::Chacha { words: source.get_word_pos() as u64 },
        }
    }

    /// `None` if this generator can have no such state.
    pub fn skip_to(&mut self, rolls: Rolls) -> Option<()> {
        match (&mut *self.0, rolls) {
            (
                Source::Graphbase(source),
                Rolls::Graphbase { batch, unread: unread @ ..LONG_LAG },
            ) if batch.iter().all(|&number| number <= MASK) => {
                *source = GraphBase { batch: batch.try_into().ok()?, unread };
            }
            (Source::Chacha(source), Rolls::Chacha { words }) => source.set_word_pos(words.into()),
            _ => return None,
        }
        Some(())
    }

    /// Uniform in `0..bound`, by the GraphBase's rejection rule on 31 bits.
    pub fn below(&mut self, bound: u32) -> u32 {
        let fair = (1 << 31) - (1 << 31) % bound;
        loop {
            let draw = self.draw();
            if draw < fair {
                return draw % bound;
            }
        }
    }
}

const LONG_LAG: usize = 55;
const SHORT_LAG: usize = 24;
const MASK: u32 = (1 << 31) - 1;

/// The subtractive generator of `gb_flip`.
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

    fn draw(&mut self) -> u32 {
        if self.unread == 0 {
            self.refill();
            self.unread = LONG_LAG;
        }
        self.unread -= 1;
        self.batch[self.unread]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn graphbase_gives_its_published_check_values() {
        let mut dice = Dice::new(Generator::Graphbase, -314159);
        assert_eq!(dice.draw(), 119318998);
        for _ in 0..133 {
            dice.draw();
        }
        assert_eq!(dice.below(0x55555555), 748103812);
    }
}

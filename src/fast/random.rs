//! Random numbers of any size.

use num_bigint::BigUint;
use rand::Rng;
use rand::rngs::ChaCha8Rng;

/// Draws as many bits as `bound` has until they make a number below it, so that all are as likely.
pub fn draw_below(bound: &BigUint, rng: &mut ChaCha8Rng) -> BigUint {
    let digits = bound.bits().div_ceil(32);
    loop {
        let number = BigUint::new((0..digits).map(|_| rng.next_u32()).collect())
            >> (32 * digits - bound.bits());
        if number < *bound {
            return number;
        }
    }
}

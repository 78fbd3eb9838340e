//! A part of the solutions that can be counted apart from the rest.

use num_bigint::BigUint;

/// The solutions that have all of some options and none of others, by the model's numbers.
#[derive(Clone)]
pub struct Case {
    pub included: Vec<u32>,
    pub excluded: Vec<u32>,
    /// The number of cases, alike by symmetry, that this one stands for.
    pub weight: BigUint,
}

impl Default for Case {
    fn default() -> Self {
        Self { included: Vec::new(), excluded: Vec::new(), weight: 1u8.into() }
    }
}

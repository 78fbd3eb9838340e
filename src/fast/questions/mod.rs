//! What users ask. Each question puts the problem to the race, once or several times.

pub mod cheapest;
pub mod distinct;
pub mod sample;
pub mod small;

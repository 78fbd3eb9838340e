//! What users ask. Each question puts the problem to the race, once or several times.

pub mod cheapest;
pub mod count;
pub mod distinct;
pub mod list;
pub mod sample;
pub mod small;
pub mod tally;

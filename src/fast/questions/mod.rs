//! What users ask. Each question puts the problem to the race, once or several times.

pub mod cheapest;
pub mod closest;
pub mod count;
pub mod distinct;
pub mod explain;
pub mod list;
pub mod prove;
pub mod sample;
pub mod small;
pub mod tally;

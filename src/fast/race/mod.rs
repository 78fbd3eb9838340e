pub mod listing;
pub mod schedule;

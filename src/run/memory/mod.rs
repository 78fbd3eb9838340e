//! How much memory there is, who may use how much of it, and what happens when there is no more.

mod budget;
mod exhaustion;
mod huge_pages;
mod system;

pub use budget::{Budget, OutOfMemory, Reservation};
pub use exhaustion::{fallibly, guard};
pub use huge_pages::prefer_huge_pages;
pub use system::available;

//! What any long job needs: stopping, output, progress, threads, shards and checkpoints.

mod checkpoint;
mod console;
mod halt;
pub mod job;
#[allow(dead_code, unused_imports)]
pub mod memory;
mod merge;
mod progress;
mod record;
mod split;
mod statistics;
mod workers;

pub use console::{Buffer, Console, plural};
pub use halt::{Flow, Halt, Stop};
pub use job::Run;
pub use merge::Shards;
pub use record::Share;
pub use split::Split;
pub use statistics::Statistics;

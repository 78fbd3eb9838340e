//! What any long job needs: stopping, memory, output, progress, threads, shards and checkpoints.

mod checkpoint;
mod console;
mod halt;
pub mod job;
mod locked_file;
pub mod memory;
mod merge;
mod progress;
mod record;
mod share;
pub mod signals;
mod snapshot_file;
mod split;
mod statistics;
#[cfg(test)]
mod tests;
mod workers;

pub use console::{Buffer, Console, check_standard_error, note, plural};
pub use halt::{Flow, Halt, Stop};
pub use job::Run;
pub use merge::Shards;
pub use record::{Settings, Task, digest_of_bytes};
pub use share::Share;
pub use snapshot_file::SnapshotFile;
pub use split::Split;
pub use statistics::Statistics;

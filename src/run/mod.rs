//! What any long job needs: stopping, output, progress, threads, shards and checkpoints.

mod checkpoint;
mod console;
mod halt;
mod merge;
mod progress;
mod record;
mod split;
mod statistics;
mod workers;

pub use console::{Buffer, Console, plural};
pub use halt::{Flow, Halt, Stop};
pub use merge::Shards;
use progress::Progress;
pub use record::{Job, Share};
pub use split::{Run, Split, Totals};
pub use statistics::Statistics;
pub use workers::Worker;

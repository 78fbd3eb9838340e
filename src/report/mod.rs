//! Results as text: Knuth's wording, JSON, and the progress bar.

mod console;
mod estimate;
mod json;
mod knuth;
mod path;
mod progress;
mod solutions;
mod summary;
mod trace;

pub use console::{Console, Text};
pub use json::Statistics;
pub use knuth::Reporter;
pub use progress::Progress;
pub use solutions::{Layout, Printer};
pub use summary::{Summary, plural, warn_of_dropped_options};

//! Results as text: Knuth's wording, JSON, and the progress bar.

mod console;
mod json;
mod knuth;
mod path;
mod progress;
mod summary;
mod trace;

pub use console::Console;
pub use json::Statistics;
pub use knuth::Reporter;
pub use progress::Progress;
pub use summary::{Summary, warn_of_dropped_options};

//! The object that `--json` prints.

use std::path::Path;

use serde::Serialize;

use super::console::Console;
use super::halt::Stop;
use super::record::fits_a_double;
use super::share::Share;

#[derive(Serialize)]
pub struct Statistics {
    pub program: String,
    pub status: &'static str,
    /// In decimal, since a count may be too large for a JSON reader's numbers. It is empty for
    /// a program that looks for no solution.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub solutions: String,
    pub nodes: serde_json::Value,
    pub seconds: f64,
    /// Those that only some programs have.
    #[serde(flatten)]
    pub more: serde_json::Map<String, serde_json::Value>,
}

impl Statistics {
    pub fn new(
        program: &str,
        stop: Option<Stop>,
        solutions: impl ToString,
        nodes: impl Into<serde_json::Value>,
        seconds: f64,
    ) -> Self {
        let status = Self::status(stop);
        let (program, solutions) = (program.into(), solutions.to_string());
        Self { program, status, solutions, nodes: nodes.into(), seconds, more: Default::default() }
    }

    pub fn status(stop: Option<Stop>) -> &'static str {
        match stop {
            None | Some(Stop::Settled) => "complete",
            Some(Stop::Limit) => "limit",
            Some(Stop::Timeout) => "timeout",
            Some(Stop::OutOfMemory) => "memory",
            Some(Stop::Interrupted | Stop::Failed) => "interrupted",
        }
    }

    pub fn with(mut self, key: &str, value: impl Into<serde_json::Value>) -> Self {
        self.more.insert(key.into(), value.into());
        self
    }

    /// The file is `null` for standard input.
    pub fn with_file(self, file: Option<&Path>) -> Self {
        self.with("file", file.filter(|&file| file != Path::new("-")).map(Path::to_string_lossy))
    }

    /// Marks the figures as a shard's, if they are.
    pub fn with_share(self, share: Option<Share>) -> Self {
        share.into_iter().fold(self, |this, share| this.with("shard", share.to_string()))
    }

    /// The seed is a string if a reader of doubles might change it.
    pub fn with_seed(self, seed: Option<impl Into<i128>>) -> Self {
        match seed.map(Into::into) {
            Some(seed) if !fits_a_double(seed) => self.with("seed", seed.to_string()),
            seed => self.with("seed", seed.map(|seed| seed as i64)),
        }
    }
}

impl Console {
    /// One line of JSON on standard output.
    pub fn json(&mut self, value: &impl Serialize) {
        let text = self.out();
        serde_json::to_writer(&mut text.0, value).expect("plain data serialises");
        writeln!(text);
    }
}

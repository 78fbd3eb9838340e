//! What a search is given, and what it gives back.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::flags::Flags;
use super::meter::Meter;
use super::random::{Dice, Generator};
use crate::bits::Kernel;
use crate::problem::Problem;
use crate::run::{Buffer, Statistics, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
pub enum Edition {
    #[serde(rename = "current")]
    Current,
    #[value(name = "2017")]
    #[serde(rename = "2017")]
    Of2017,
}

#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub problem: &'a Problem,
    pub flags: &'a Flags,
    pub generator: Generator,
    /// The vector instructions to use. They change nothing but the speed.
    pub kernel: Kernel,
    /// Whether DLX1 to DLX3 may work on bitsets, which also changes nothing but the speed.
    pub bitsets: bool,
}

impl<'a> Setup<'a> {
    #[cfg(test)]
    pub fn new(problem: &'a Problem, flags: &'a Flags) -> Self {
        let kernel = Kernel::select().unwrap();
        Self { problem, flags, generator: Generator::default(), kernel, bitsets: false }
    }

    /// The source of the random choices, if the `s` flag asks for any.
    pub fn dice(self) -> Option<Dice> {
        self.flags.seed.map(|seed| Dice::new(self.generator, seed))
    }
}

/// How a search ended. It is stored as the last snapshot of a run.
#[derive(Serialize, Deserialize)]
pub struct Outcome {
    pub meter: Meter,
    pub stop: Option<Stop>,
    pub input_mems: u64,
    /// The original's last lines. They are held back until all other output has been written.
    pub closing: Buffer,
    /// Figures for `--json` that only this program has. `solutions` here takes the place of the
    /// meter's count.
    pub more: Map<String, Value>,
}

impl Outcome {
    pub fn new(meter: Meter, stop: Option<Stop>, input_mems: u64, closing: Buffer) -> Self {
        Self { meter, stop, input_mems, closing, more: Map::new() }
    }

    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.more.insert(key.into(), value.into());
        self
    }

    pub fn statistics(&self, program: &str, seconds: f64) -> Statistics {
        let meter = &self.meter;
        let mut statistics =
            Statistics::new(program, self.stop, meter.solutions, meter.nodes(), seconds);
        statistics.more = self.more.clone();
        if let Some(Value::String(exact)) = statistics.more.remove("solutions") {
            statistics.solutions = exact;
        }
        statistics
            .with("input_mems", self.input_mems)
            .with("mems", meter.mems)
            .with("updates", meter.updates)
    }
}

//! An estimate, as a table or as JSON.

use std::time::Duration;

use indicatif::HumanDuration;
use serde_json::Value;

use super::{Estimate, Figure};
use crate::run::{Buffer, Statistics};

impl Estimate {
    fn figures(&self) -> [(&str, Figure); 4] {
        let Self { solutions, nodes, mems, seconds, .. } = *self;
        [("solutions", solutions), ("nodes", nodes), ("mems", mems), ("seconds", seconds)]
    }

    pub fn table(&self, program: &str, text: &mut Buffer) {
        writeln!(text, "{program}, estimated from {} probes (± one standard error):", self.probes);
        for (name, Figure { mean, standard_error }) in self.figures() {
            write!(text, "  {name:10}{:>9} ± {}", rounded(mean), rounded(standard_error));
            match Duration::try_from_secs_f64(mean) {
                Ok(time) if name == "seconds" && mean > 120.0 => {
                    write!(text, " (about {})", HumanDuration(time))
                }
                _ if name == "solutions" && mean == 0.0 => {
                    write!(text, " (no probe met one; there may be some)")
                }
                _ => {}
            }
            writeln!(text);
        }
    }

    /// The usual keys hold the predictions.
    pub fn statistics(&self, program: &str) -> Statistics {
        let errors = self.figures().map(|(name, figure)| (name, figure.standard_error));
        let solutions = format!("{:.0}", self.solutions.mean);
        Statistics::new(program, None, solutions, whole(self.nodes.mean), self.seconds.mean)
            .with("mems", whole(self.mems.mean))
            .with("probes", self.probes)
            .with("standard_errors", Value::from_iter(errors))
    }
}

fn whole(number: f64) -> Value {
    if number < u64::MAX as f64 { (number.round() as u64).into() } else { number.into() }
}

/// About three significant digits.
fn rounded(number: f64) -> String {
    match number {
        1e6.. => format!("{number:.2e}"),
        0.0 | 100.0.. => format!("{number:.0}"),
        1.0.. => format!("{number:.1}"),
        _ => format!("{number:.3}"),
    }
}

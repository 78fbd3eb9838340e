//! An estimate, as a table or as JSON.

use std::time::Duration;

use indicatif::HumanDuration;
use serde_json::json;

use super::{Estimate, Figure};
use crate::run::{Buffer, Statistics};

impl Estimate {
    pub fn table(&self, program: &str, text: &mut Buffer) {
        writeln!(text, "{program}, estimated from {} probes (± one standard error):", self.probes);
        let rows = [
            ("solutions", self.solutions),
            ("nodes", self.nodes),
            ("mems", self.mems),
            ("seconds", self.seconds),
        ];
        for (name, Figure { mean, standard_error }) in rows {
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
        let Self { probes, solutions, nodes, mems, seconds } = *self;
        let errors = json!({
            "solutions": solutions.standard_error,
            "nodes": nodes.standard_error,
            "mems": mems.standard_error,
            "seconds": seconds.standard_error,
        });
        Statistics::new(
            program,
            None,
            format!("{:.0}", solutions.mean),
            whole(nodes.mean),
            seconds.mean,
        )
        .with("mems", whole(mems.mean))
        .with("probes", probes)
        .with("standard_errors", errors)
    }
}

fn whole(number: f64) -> serde_json::Value {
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

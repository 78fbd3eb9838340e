//! What DLX1, DLX2 and DLX3 say before and after a search.
//!
//! A summary needs no `Problem`, so a shard carries one for `merge`. Its JSON is part of the format
//! of records.

use serde::{Deserialize, Serialize};

use super::footprint::bytes;
use super::variant::Variant;
use crate::knuth::flags::show;
use crate::knuth::footprint::Footprint;
use crate::knuth::meter::Meter;
use crate::knuth::setup::{Outcome, Setup};
use crate::knuth::wording::{Report, general, percent};
use crate::problem::Problem;
use crate::run::{Buffer, Stop};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    #[serde(bound(deserialize = ""))]
    pub variant: &'static Variant,
    verbosity: i64,
    footprint: Footprint,
    /// Each item's number of options, if they are to be shown.
    totals: Vec<u32>,
    may_overcount: bool,
}

impl Summary {
    pub fn new(
        Setup { problem, flags, .. }: Setup,
        variant: &'static Variant,
        linking_mems: u64,
    ) -> Self {
        Self {
            variant,
            verbosity: flags.shown(),
            footprint: variant.layout.footprint(problem, linking_mems),
            totals: if flags.shows(show::TOTALS) { problem.item_sizes() } else { Vec::new() },
            may_overcount: !variant.rules.covers_despite_slack && problem.has_range(),
        }
    }

    /// For a search that stopped with some options hidden.
    pub fn with_totals(self, totals: Vec<u32>) -> Self {
        Self { totals, ..self }
    }

    pub fn warnings(&self, problem: &Problem) -> Buffer {
        let mut text = Buffer::default();
        self.report(&mut text).dropped_options(problem);
        text
    }

    pub fn opening(&self, text: &mut Buffer) {
        if self.may_overcount {
            write!(
                text,
                "warning: the 2017 edition's count may be too high when items have ranges;"
            );
            writeln!(text, " the current edition's is exact");
        }
        self.report(text).opening(&self.footprint, &self.totals);
    }

    pub fn outcome(&self, meter: Meter, stop: Option<Stop>) -> Outcome {
        let mut closing = Buffer::default();
        let mut report = self.report(&mut closing);
        report.stop(stop);
        report.totals(&self.footprint, &self.totals);
        report.profile(&meter);
        if self.variant.phrasing.shows_max_degree {
            report.max_degree("branching degree", &meter);
        }
        if let Some(text) = report.altogether(&meter) {
            self.figures(&meter, text);
        }
        Outcome::new(meter, stop, self.footprint.input_mems, closing)
    }

    fn report<'a>(&self, text: &'a mut Buffer) -> Report<'a> {
        Report { verbosity: self.verbosity, nouns: &self.variant.phrasing.nouns, text }
    }

    fn figures(&self, meter: &Meter, text: &mut Buffer) {
        let phrasing = &self.variant.phrasing;
        if meter.has_free_rows {
            write!(text, " ({} total)", general(meter.total_with_free_rows(), 12));
        }
        write!(text, ", {}+{}", self.footprint.input_mems, meter.mems);
        let mut mems = meter.mems;
        if phrasing.shows_length_mems {
            write!(text, "-{}", meter.length_mems);
            mems = mems.saturating_sub(meter.length_mems);
        }
        write!(text, " mems, {} updates,", meter.updates);
        if phrasing.shows_cleansings {
            write!(text, " {} cleansings,", meter.cleansings);
        }
        write!(text, " {} bytes, {} nodes", bytes(&self.footprint, meter), meter.nodes());
        if phrasing.shows_ccost {
            write!(text, ", ccost {}%", percent(meter.choice_mems, mems));
        }
        writeln!(text, ".");
    }
}

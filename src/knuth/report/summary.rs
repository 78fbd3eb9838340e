//! What Knuth's programs say before and after a search. It needs no `Problem`, so shards carry it.

use serde::{Deserialize, Serialize};

use crate::knuth::footprint::Footprint;
use crate::knuth::meter::Meter;
use crate::knuth::program::{Family, Variant, show};
use crate::knuth::setup::Setup;
use crate::problem::Problem;
use crate::run::{Buffer, Statistics, Stop, plural};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub variant: Variant,
    pub verbosity: i64,
    pub footprint: Footprint,
    /// Each item's number of options, if they are to be shown.
    pub totals: Vec<u32>,
    pub may_overcount: bool,
}

pub fn warn_of_dropped_options(problem: &Problem, of_2017: bool, text: &mut Buffer) {
    let warning = if of_2017 {
        "Row ignored (no primary columns):"
    } else {
        "Option ignored (no primary items):"
    };
    for dropped in &problem.dropped {
        write!(text, "{warning}");
        writeln!(text.word(&dropped.line));
    }
}

impl Summary {
    pub fn new(Setup { problem, variant, flags, .. }: Setup) -> Self {
        Self {
            variant,
            verbosity: flags.shown(),
            footprint: Footprint::default(),
            totals: Vec::new(),
            may_overcount: variant.is_2017() && problem.has_range(),
        }
    }

    pub fn set_totals(&mut self, sizes: &[u32]) {
        if self.shows(show::TOTALS) {
            self.totals = sizes.to_vec();
        }
    }

    pub fn opening(&self, text: &mut Buffer) {
        if self.may_overcount {
            writeln!(
                text,
                "warning: the 2017 edition's count may be too high when items have ranges; the current edition's is exact"
            );
        }
        if self.shows(show::BASICS) {
            let Footprint { options, primary, secondary, entries, .. } = self.footprint;
            let (rows, columns) =
                if self.variant.is_2017() { ("rows", "columns") } else { ("options", "items") };
            writeln!(
                text,
                "({options} {rows}, {primary}+{secondary} {columns}, {entries} entries successfully read)"
            );
        }
        self.item_totals(text);
    }

    /// `lessons` is what an SSMCC heuristic learnt, already worded.
    pub fn closing(&self, meter: &Meter, stop: Option<Stop>, lessons: &[u8], text: &mut Buffer) {
        match stop {
            Some(Stop::Timeout) => writeln!(text, "TIMEOUT!"),
            Some(Stop::Interrupted) => writeln!(text, "INTERRUPTED!"),
            _ => {}
        }
        let family = self.variant.family();
        if family != Family::Ssmcc {
            self.item_totals(text);
        }
        if self.shows(show::PROFILE) {
            writeln!(text, "Profile:");
            for level in 0..meter.profile.len().max(1) {
                writeln!(text, "{level:3}: {}", meter.profile.get(level).unwrap_or(&0));
            }
        }
        text.0.extend(lessons);
        if self.shows(show::MAX_DEGREE) && !self.variant.is_2017() {
            match family {
                Family::Ssmcc => {
                    writeln!(text, "The maximum best_itm size was {}.", meter.max_degree)
                }
                Family::Dlx1 => {
                    writeln!(text, "The maximum branching degree was {}.", meter.max_degree)
                }
                Family::Dlx2 | Family::Dlx3 => {}
            }
        }
        if self.shows(show::BASICS) || stop == Some(Stop::Interrupted) {
            self.altogether(meter, text);
        }
    }

    pub fn statistics(&self, meter: &Meter, stop: Option<Stop>, seconds: f64) -> Statistics {
        Statistics::new(&self.variant.name(), stop, meter.solutions, meter.nodes(), seconds)
            .with("input_mems", self.footprint.input_mems)
            .with("mems", meter.mems)
            .with("updates", meter.updates)
    }

    fn shows(&self, bits: i64) -> bool {
        self.verbosity & bits != 0
    }

    fn item_totals(&self, text: &mut Buffer) {
        if self.shows(show::TOTALS) {
            write!(text, "{} totals:", if self.variant.is_2017() { "Column" } else { "Item" });
            for (size, position) in self.totals.iter().zip(0..) {
                write!(text, "{} {size}", if position == self.footprint.bar { " |" } else { "" });
            }
            writeln!(text);
        }
    }

    fn altogether(&self, meter: &Meter, text: &mut Buffer) {
        let family = self.variant.family();
        write!(text, "Altogether {} solution{}", meter.solutions, plural(meter.solutions));
        if meter.has_free_rows {
            write!(text, " ({} total)", general(meter.total_with_free_rows(), 12));
        }
        write!(text, ", {}+{}", self.footprint.input_mems, meter.mems);
        let mut mems = u128::from(meter.mems);
        if family == Family::Dlx2 {
            write!(text, "-{}", meter.length_mems);
            mems = mems.saturating_sub(meter.length_mems.into());
        }
        write!(text, " mems, {} updates,", meter.updates);
        if matches!(family, Family::Dlx2 | Family::Dlx3) {
            write!(text, " {} cleansings,", meter.cleansings);
        }
        write!(
            text,
            " {} bytes, {} nodes",
            self.footprint.bytes(self.variant, meter),
            meter.nodes()
        );
        if !self.variant.is_2017() {
            let percent = (200 * u128::from(meter.choice_mems) + mems).checked_div(2 * mems);
            write!(text, ", ccost {}%", percent.unwrap_or(0));
        }
        writeln!(text, ".");
    }
}

/// A whole number as C's `%g` prints it, with so many significant digits.
pub fn general(number: f64, digits: usize) -> String {
    let scientific = format!("{number:.*e}", digits - 1);
    match scientific.split_once('e') {
        Some((mantissa, exponent))
            if exponent.parse().is_ok_and(|power: usize| power >= digits) =>
        {
            format!("{}e+{exponent:0>2}", mantissa.trim_end_matches('0').trim_end_matches('.'))
        }
        _ => format!("{number:.0}"),
    }
}

#[cfg(test)]
mod tests {
    use super::general;

    #[test]
    fn general_agrees_with_printf() {
        assert_eq!(general(999999.0, 6), "999999");
        assert_eq!(general(1e6, 6), "1e+06");
        assert_eq!(general(16777216.0, 6), "1.67772e+07");
        assert_eq!(general(2f64.powi(400), 12), "2.58224987809e+120");
        assert_eq!(general(f64::INFINITY, 12), "inf");
    }
}

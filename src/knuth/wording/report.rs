//! The lines that come before and after a search.

use crate::knuth::flags::show;
use crate::knuth::footprint::Footprint;
use crate::knuth::meter::Meter;
use crate::problem::Problem;
use crate::run::{Buffer, Stop, plural};

/// What an edition calls options and items.
#[derive(Debug, PartialEq)]
pub struct Nouns {
    options: &'static str,
    items: &'static str,
    totals: &'static str,
    ignored: &'static str,
}

impl Nouns {
    pub const OPTIONS: Self = Self {
        options: "options",
        items: "items",
        totals: "Item totals:",
        ignored: "Option ignored (no primary items):",
    };
    pub const ROWS: Self = Self {
        options: "rows",
        items: "columns",
        totals: "Column totals:",
        ignored: "Row ignored (no primary columns):",
    };
}

/// Writes each part only if its bit of `v` is set.
pub struct Report<'a> {
    pub verbosity: i64,
    pub nouns: &'a Nouns,
    pub text: &'a mut Buffer,
}

impl<'a> Report<'a> {
    pub fn new(verbosity: i64, text: &'a mut Buffer) -> Self {
        Self { verbosity, nouns: &Nouns::OPTIONS, text }
    }

    /// Where to write a part of the program's own, if it is asked for.
    pub fn part(&mut self, bit: i64) -> Option<&mut Buffer> {
        (self.verbosity & bit != 0).then_some(self.text)
    }

    pub fn dropped_options(&mut self, problem: &Problem) {
        problem.dropped.iter().for_each(|dropped| self.dropped_option(&dropped.line));
    }

    pub fn dropped_option(&mut self, line: &[u8]) {
        let warning = self.nouns.ignored;
        if let Some(text) = self.part(show::WARNINGS) {
            write!(text, "{warning}");
            writeln!(text.word(line));
        }
    }

    /// The size of the problem that has been read, and the `sizes` of its items.
    pub fn opening(&mut self, footprint: &Footprint, sizes: &[u32]) {
        let Footprint { options, primary, secondary, entries, .. } = footprint;
        let Nouns { options: rows, items: columns, .. } = self.nouns;
        if let Some(text) = self.part(show::BASICS) {
            write!(text, "({options} {rows}, {primary}+{secondary} {columns}, ");
            writeln!(text, "{entries} entries successfully read)");
        }
        self.totals(footprint, sizes);
    }

    pub fn totals(&mut self, footprint: &Footprint, sizes: &[u32]) {
        let heading = self.nouns.totals;
        if let Some(text) = self.part(show::TOTALS) {
            write!(text, "{heading}");
            for (size, position) in sizes.iter().zip(0..) {
                write!(text, "{} {size}", if position == footprint.bar { " |" } else { "" });
            }
            writeln!(text);
        }
    }

    /// Says why the search stopped early. An interrupted one gives its figures, whatever `v` is.
    pub fn stop(&mut self, stop: Option<Stop>) {
        if stop == Some(Stop::Timeout) {
            writeln!(self.text, "TIMEOUT!");
        } else if stop == Some(Stop::Interrupted) {
            writeln!(self.text, "INTERRUPTED!");
            self.verbosity |= show::BASICS;
        }
    }

    pub fn profile(&mut self, meter: &Meter) {
        if let Some(text) = self.part(show::PROFILE) {
            writeln!(text, "Profile:");
            for level in 0..meter.profile.len().max(1) {
                writeln!(text, "{level:3}: {}", meter.profile.get(level).unwrap_or(&0));
            }
        }
    }

    /// `what` is the program's name for the degree.
    pub fn max_degree(&mut self, what: &str, meter: &Meter) {
        if let Some(text) = self.part(show::MAX_DEGREE) {
            writeln!(text, "The maximum {what} was {}.", meter.max_degree);
        }
    }

    /// Starts the last line, for the program to finish with its own figures.
    pub fn altogether(&mut self, meter: &Meter) -> Option<&mut Buffer> {
        let text = self.part(show::BASICS)?;
        write!(text, "Altogether {} solution{}", meter.solutions, plural(meter.solutions));
        Some(text)
    }
}

/// A share in percent, rounded as the originals do. It is 0 where they would divide by zero.
pub fn percent(part: u64, whole: u64) -> u128 {
    (200 * u128::from(part) + u128::from(whole)).checked_div(2 * u128::from(whole)).unwrap_or(0)
}

/// A number as C's `%g` prints it, with this many significant digits.
pub fn general(number: f64, digits: usize) -> String {
    fn trimmed(text: &str) -> &str {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
    }
    let scientific = format!("{number:.*e}", digits - 1);
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return scientific };
    let (power, digits) = (exponent.parse().unwrap_or(0), digits as i32);
    if (-4..digits).contains(&power) {
        trimmed(&format!("{number:.*}", (digits - 1 - power) as usize)).into()
    } else {
        format!("{}e{power:+03}", trimmed(mantissa))
    }
}

#[cfg(test)]
mod tests {
    use super::general;

    #[test]
    fn general_agrees_with_printf() {
        assert_eq!(general(999999.0, 6), "999999");
        assert_eq!(general(100.0, 6), "100");
        assert_eq!(general(-2.1234567, 6), "-2.12346");
        assert_eq!(general(1e-30, 6), "1e-30");
        assert_eq!(general(1e6, 6), "1e+06");
        assert_eq!(general(16777216.0, 6), "1.67772e+07");
        assert_eq!(general(2f64.powi(400), 12), "2.58224987809e+120");
        assert_eq!(general(f64::INFINITY, 12), "inf");
    }
}

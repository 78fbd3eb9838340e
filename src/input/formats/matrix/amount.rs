//! A cost as a spreadsheet formats it: with either decimal mark, thousands marks, and a unit.

use super::notation::is_one_of;
use crate::input::escaped;

/// The replacement character stands for a currency's sign in a legacy code page.
const SIGNS: [char; 12] =
    ['$', '€', '£', '¥', '￥', '₹', '₽', '₩', '₺', '₪', '₫', char::REPLACEMENT_CHARACTER];
/// These are listed, since other letters may change the number, as in `5k`.
const CURRENCIES: [&str; 12] =
    ["zł", "kr", "Kč", "Ft", "lei", "руб", "грн", "Fr", "Rs", "Rp", "元", "円"];
const WEIGHTS: [&str; 6] = ["kg", "g", "t", "lb", "lbs", "oz"];

pub struct Amount {
    written: String,
    /// Without its unit, if that is a known one.
    number: String,
    pub unit: String,
    is_negative: bool,
}

impl Amount {
    pub fn new(cell: &[u8]) -> Self {
        let written = String::from_utf8_lossy(cell).into_owned();
        // The minus comes before the number or before its currency.
        let first_digit = written.find(|mark: char| mark.is_ascii_digit()).unwrap_or(0);
        let unsigned =
            written[..first_digit].replacen(['-', '–', '−'], "", 1) + &written[first_digit..];
        Self {
            is_negative: unsigned.len() < written.len(),
            written,
            ..Self::unsigned(unsigned.trim())
        }
    }

    fn unsigned(written: &str) -> Self {
        let (written, is_negative) = (written.to_owned(), false);
        let is_dash = |mark| "-–".contains(mark);
        let start = written.find(|mark: char| mark.is_ascii_digit() || is_dash(mark));
        let end = written.trim_end_matches(|mark: char| !mark.is_ascii_digit() && !is_dash(mark));
        let start = start.unwrap_or(0);
        let (before, rest) = written.split_at(start);
        let (number, after) = rest.split_at(end.len().saturating_sub(start));
        let unit = format!("{}{}", before.trim(), after.trim());
        // The point of `$.50` belongs to the number.
        let (number, unit) = match unit.strip_suffix('.') {
            Some(sign) if before.ends_with('.') && is_sign(sign) => (format!(".{number}"), sign),
            _ => (number.into(), unit.trim_end_matches('.')),
        };
        if is_currency(unit) || is_one_of(unit.as_bytes(), &WEIGHTS) {
            Self { number, unit: unit.into(), written, is_negative }
        } else {
            Self { number: written.clone(), unit: String::new(), written, is_negative }
        }
    }

    pub fn is_number(&self) -> bool {
        let has_exponent = || self.number.replace(',', ".").parse::<f64>().is_ok();
        self.number.starts_with(|mark: char| mark.is_ascii_digit())
            && (!self.number.contains(char::is_alphabetic) || has_exponent())
    }

    /// Whether it is whole and has three digits or more, as the neighbours of a cost in thousands have.
    pub fn is_hundreds(&self) -> bool {
        self.number.len() >= 3 && self.number.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub fn is_money(&self) -> bool {
        self.is_number() && is_currency(&self.unit)
    }

    /// Whether it could as well be a name, as `CSE101` could.
    pub fn has_code(&self) -> bool {
        is_code(&self.unit)
    }

    /// Which of `.` and `,` it has before its fraction, if the number alone tells. `1,250` does
    /// not: it is over a thousand in some countries, and under two in others.
    pub fn decimal_mark(&self) -> Option<char> {
        let (before, after) = self.number.rsplit_once(['.', ','])?;
        let last = char::from(self.number.as_bytes()[before.len()]);
        if before.contains(last) {
            return Some(if last == '.' { ',' } else { '.' });
        }
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let could_be_thousands = (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
            && is_digits(before)
            && is_digits(after);
        (!could_be_thousands).then_some(last)
    }

    /// The decimal mark to assume where neither the number nor its column tells, in a file that
    /// probably has `likely`. Money seldom has three decimals, so there the mark must be the one
    /// for thousands where the currency is written so: `$1,250` and `1.250 €`.
    pub fn assumed_mark(&self, likely: char) -> Option<char> {
        let (mark, needs) = match self.is_money() {
            false => (likely, likely),
            true if self.written.trim_start_matches(['-', '–', '−']).starts_with(&self.number) => {
                (',', '.')
            }
            true if !self.written.contains(' ') => ('.', ','),
            true => return None,
        };
        self.number.contains(needs).then_some(mark)
    }

    /// As Knuth's format writes it. `usual_mark` is the decimal mark of its column, if known.
    pub fn plain(&self, usual_mark: Option<char>) -> Result<String, String> {
        // Accountants write a zero as `$ -`, and shops a whole price as `7,-`.
        if matches!(&*self.number, "" | "-" | "–") {
            return Ok("0".into());
        }
        let mark = match self.decimal_mark().or(usual_mark) {
            Some(mark) => mark,
            None if !self.number.contains(['.', ',']) => '.',
            None => {
                return Err(format!(
                    "the cost `{}` is ambiguous: write it with no mark between the thousands, or \
                     with a fourth decimal",
                    escaped(self.written.as_bytes())
                ));
            }
        };
        let (whole, fraction) = self.number.rsplit_once(mark).unwrap_or((&self.number, "-"));
        let groups: Vec<_> = whole.split(['.', ',', ' ', '\'', '’']).collect();
        // In India, all but the last have two digits.
        let is_grouped = groups[1..].split_last().is_none_or(|(last, others)| {
            last.len() == 3 && others.iter().all(|group| matches!(group.len(), 2 | 3))
        });
        let sign = if self.is_negative { "-" } else { "" };
        Ok(match fraction {
            // Anything else goes on as it is, to be refused in its own words.
            _ if !is_grouped || fraction.contains(' ') => self.written.clone(),
            "-" => format!("{sign}{}", groups.concat()),
            _ => format!("{sign}{}.{fraction}", groups.concat()),
        })
    }
}

/// A sign, perhaps with its country as in `R$`.
fn is_sign(unit: &str) -> bool {
    let country = unit.strip_suffix(SIGNS);
    country.is_some_and(|it| it.len() <= 2 && it.bytes().all(|byte| byte.is_ascii_uppercase()))
}

fn is_code(unit: &str) -> bool {
    unit.len() == 3 && unit.bytes().all(|byte| byte.is_ascii_uppercase())
}

fn is_currency(unit: &str) -> bool {
    is_sign(unit) || is_code(unit) || is_one_of(unit.as_bytes(), &CURRENCIES)
}

//! What is written in one cell of a matrix: a bit, or a cost as a spreadsheet formats it.

use crate::input::escaped;

/// Spreadsheets save truth values in the language of their user.
const ONES: [&str; 12] =
    ["x", "true", "yes", "✓", "✔", "☑", "✅", "×", "wahr", "vrai", "verdadero", "verdadeiro"];
const ZEROS: [&str; 10] = ["false", "no", "-", "–", "☐", "-0.0", ".", "falsch", "faux", "falso"];

/// The replacement character stands for a currency's sign in a legacy code page.
const CURRENCIES: [char; 8] = ['$', '€', '£', '¥', '₹', '₽', '₩', char::REPLACEMENT_CHARACTER];

/// A blank cell is no bit here, although it stands for 0 in a column of bits.
#[inline]
pub fn bit(cell: &[u8]) -> Option<bool> {
    match cell {
        b"0" => Some(false),
        b"1" => Some(true),
        b"" => None,
        // The likes of `1.`, `1,0` and `0.00e+00`.
        [b'0' | b'1', b'.' | b',' | b'e' | b'E', ..] if cell != b"0," && cell != b"1," => {
            let value: f64 = str::from_utf8(cell).ok()?.replace(',', ".").parse().ok()?;
            (value == 0.0 || value == 1.0).then_some(value == 1.0)
        }
        _ if is_one_of(cell, &ONES) => Some(true),
        _ => is_one_of(cell, &ZEROS).then_some(false),
    }
}

/// Whether the cell holds something that is not a bit.
pub fn is_text(cell: &[u8]) -> bool {
    !cell.is_empty() && bit(cell).is_none()
}

pub fn is_one_of(cell: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// Which of `.` and `,` this cost has before its fraction, if the cost alone tells. `1,250` does
/// not: it is over a thousand in some countries, and under two in others.
pub fn decimal_mark(cell: &[u8]) -> Option<char> {
    let number = bare_number(cell);
    let (before, after) = number.rsplit_once(['.', ','])?;
    let last = char::from(number.as_bytes()[before.len()]);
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

/// A cost as Knuth's format writes it. `usual_mark` is the decimal mark of its column, if known.
pub fn plain_cost(cell: &[u8], usual_mark: Option<char>) -> Result<String, String> {
    let number = bare_number(cell);
    // Accountants write a zero as `$ -`.
    if matches!(&*number, "" | "-" | "–") {
        return Ok("0".into());
    }
    let mark = match decimal_mark(cell).or(usual_mark) {
        Some(mark) => mark,
        None if !number.contains(['.', ',']) => '.',
        None => {
            return Err(format!(
                "the cost `{}` is ambiguous: write it with no mark between the thousands, or with \
                 a fourth decimal",
                escaped(cell)
            ));
        }
    };
    let (whole, fraction) = number.split_at(number.rfind(mark).unwrap_or(number.len()));
    let groups: Vec<_> = whole.split(['.', ',', ' ', '\'', '’']).collect();
    let is_grouped = groups[1..].iter().all(|group| group.len() == 3);
    // Anything else goes on as it is, to be refused in its own words.
    Ok(if is_grouped { groups.concat() + &fraction.replace(',', ".") } else { number })
}

/// The cell without a currency's sign or three-letter code.
fn bare_number(cell: &[u8]) -> String {
    let text = String::from_utf8_lossy(cell);
    let is_code = |code: &str| code.len() == 3 && code.bytes().all(|it| it.is_ascii_uppercase());
    let number = match (text.split_once(' '), text.rsplit_once(' ')) {
        (Some((code, number)), _) | (_, Some((number, code))) if is_code(code) => number,
        _ => &text,
    };
    number.trim_matches(|mark| mark == ' ' || CURRENCIES.contains(&mark)).into()
}

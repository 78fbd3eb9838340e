//! How a file writes its 0s and 1s.

use crate::input::scan::{is_space, lines};

/// Spreadsheets save truth values in the language of their user.
const ONES: [&str; 8] = ["true", "yes", "•", "●", "wahr", "vrai", "verdadero", "verdadeiro"];
const ZEROS: [&str; 10] = ["false", "no", "-", "–", "☐", "-0.0", ".", "falsch", "faux", "falso"];
/// These are truth values only in capitals, since Vero is a name.
const CAPITALS: [[&str; 2]; 4] =
    [["VERO", "FALSO"], ["WAAR", "ONWAAR"], ["PRAWDA", "FAŁSZ"], ["ИСТИНА", "ЛОЖЬ"]];
/// How pandas and R print a blank cell. The case matters, since Nan is a name.
const MISSING: [&[u8]; 4] = [b"NaN", b"nan", b"NA", b"<NA>"];
const TICKS: [&str; 4] = ["✓", "✔", "☑", "✅"];
const CROSSES: [&str; 5] = ["×", "✗", "✘", "✖", "❌"];
/// It follows a sign that was typed as an emoji.
const EMOJI_SELECTOR: &str = "\u{fe0f}";
/// The letters for 1 and for 0.
const INITIALS: [[u8; 2]; 2] = [*b"yn", *b"tf"];
/// How much of the start of a text tells whether it uses those.
const SAMPLE_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Default)]
pub struct Notation {
    /// They are bits only in a file that mostly uses them. Elsewhere they are names, or slips.
    initials: Option<[u8; 2]>,
    /// A cross marks a cell, unless ticks do. An `x` beside ticks could mean either.
    has_ticks: bool,
}

impl Notation {
    pub fn of(text: &[u8]) -> Self {
        let sample = || tokens(&text[..text.len().min(SAMPLE_BYTES)]);
        let bits = |initials| {
            let notation = Self { initials, has_ticks: false };
            sample().filter_map(|token| notation.bit(token)).count()
        };
        let usual = bits(None);
        let initials = INITIALS.into_iter().max_by_key(|&initials| bits(Some(initials)));
        Self {
            initials: initials.filter(|_| bits(initials) > 2 * usual + 1),
            has_ticks: !text.is_ascii() && tokens(text).any(|token| is_sign(token, &TICKS)),
        }
    }

    /// A blank cell is no bit here, although it stands for 0 in a column of bits.
    #[inline]
    pub fn bit(self, cell: &[u8]) -> Option<bool> {
        match cell {
            b"0" => Some(false),
            b"1" => Some(true),
            b"" => None,
            b"x" | b"X" => (!self.has_ticks).then_some(true),
            [letter] if letter.is_ascii_alphabetic() => {
                let place = self.initials?.iter().position(|it| it.eq_ignore_ascii_case(letter));
                Some(place? == 0)
            }
            // The likes of `1.`, `1,0` and `0.00e+00`.
            [b'0' | b'1', b'.' | b',' | b'e' | b'E', ..] if cell != b"0," && cell != b"1," => {
                let value: f64 = str::from_utf8(cell).ok()?.replace(',', ".").parse().ok()?;
                (value == 0.0 || value == 1.0).then_some(value == 1.0)
            }
            _ if is_one_of(cell, &ONES) || is_sign(cell, &TICKS) => Some(true),
            _ if is_sign(cell, &CROSSES) => Some(!self.has_ticks),
            _ if is_one_of(cell, &ZEROS) || MISSING.contains(&cell) => Some(false),
            _ => {
                Some(CAPITALS.as_flattened().iter().position(|it| it.as_bytes() == cell)? % 2 == 0)
            }
        }
    }

    pub fn is_bit(self, cell: &[u8]) -> bool {
        self.bit(cell).is_some()
    }

    /// Whether the cell holds something that is not a bit.
    pub fn is_text(self, cell: &[u8]) -> bool {
        !cell.is_empty() && !self.is_bit(cell)
    }

    /// Whether a line is mostly bits, whatever sets them apart.
    pub fn is_mostly_bits(self, line: &[u8]) -> bool {
        let parts = line.split(|byte| b" \t,;".contains(byte)).filter(|part| !part.is_empty());
        2 * parts.clone().filter(|part| self.is_bit(part)).count() > parts.count()
    }
}

pub fn is_one_of(cell: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

fn is_sign(cell: &[u8], signs: &[&str]) -> bool {
    is_one_of(cell.strip_suffix(EMOJI_SELECTOR.as_bytes()).unwrap_or(cell), signs)
}

/// What could be cells, under any separator. Spaces separate them only where nothing else does.
fn tokens(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let is_mark = |byte: &u8| b",;|\t".contains(byte);
    let is_spaced = lines(text).filter(|(_, line)| line.iter().any(is_mark)).nth(1).is_none();
    let is_end =
        move |byte: &u8| is_mark(byte) || b"\n\"'[]".contains(byte) || is_spaced && is_space(*byte);
    text.split(is_end).map(<[u8]>::trim_ascii)
}

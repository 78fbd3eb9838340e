//! Bounds and weights as they are written.

use crate::input::escaped;
use crate::input::scan::split_once;
use crate::problem::Bounds;

/// Whether a text can only be meant as bounds.
pub fn looks_like_bounds(text: &[u8]) -> bool {
    text.iter().all(|byte| matches!(byte, b'0'..=b'9' | b':'))
}

/// Whether bounds are written with a lower one alone, as in `2:`.
pub fn is_open(text: &[u8]) -> bool {
    matches!(text, [_, .., b':'])
}

/// Reads `upper`, `lower:upper` or `lower:`. An error completes "the item …".
pub fn parse_bounds(bounds: &[u8]) -> Result<Bounds, String> {
    let (lower, upper) = split_once(bounds, b':').unwrap_or((bounds, bounds));
    match (
        parse_bound(lower)?,
        if is_open(bounds) && upper.is_empty() { Bounds::MAX } else { parse_bound(upper)? },
    ) {
        (_, 0) => Err("needs an upper bound of at least 1".into()),
        (lower, upper) if lower > upper => {
            Err(format!("has its lower bound, {lower}, above its upper bound, {upper}; swap them"))
        }
        (lower, upper) => Ok(Bounds { lower, upper }),
    }
}

/// No digits at all make 0, as in Knuth's programs.
pub fn parse_bound(digits: &[u8]) -> Result<u32, String> {
    let append = |bound: u32, &digit: &u8| {
        let bound = bound.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?)?;
        (bound <= Bounds::MAX).then_some(bound)
    };
    digits.iter().try_fold(0, append).ok_or_else(|| {
        let (digits, most) = (escaped(digits), Bounds::MAX);
        format!("has `{digits}` for a bound, which must be a whole number from 0 to {most}")
    })
}

//! Quotes the input in messages, so that it cannot hide anything or act on a terminal.

use crate::error::printable;

/// Messages quote no more characters of the input than this at a time.
const QUOTED_CHARS: usize = 80;

/// Some of the input, cut to a readable length and safe to show on a terminal.
pub fn escaped(bytes: &[u8]) -> String {
    let mut characters = printable(bytes);
    let mut shown: String = characters.by_ref().take(QUOTED_CHARS).collect();
    if characters.next().is_some() {
        shown.push_str("...");
    }
    shown
}

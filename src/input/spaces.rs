//! The non-breaking and zero-width spaces that come with text pasted from a page.
//!
//! To Knuth's programs they are part of a name. They stay so wherever that gives a valid problem.

use crate::problem::Problem;

const LATIN1_NO_BREAK: u8 = 0xa0;

/// The text with ordinary spaces for its odd ones, if it has any.
pub fn made_plain(text: &[u8]) -> Option<Vec<u8>> {
    if text.is_ascii() {
        return None;
    }
    let mut plain = Vec::with_capacity(text.len());
    // The byte A0 is a space only outside valid UTF-8, where it also ends letters such as `à`.
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\u{200b}' | '\u{2060}' | '\u{feff}' => {}
                '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => {
                    plain.push(b' ');
                }
                _ => plain.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        let legacy = chunk.invalid().iter();
        plain.extend(legacy.map(|&byte| if byte == LATIN1_NO_BREAK { b' ' } else { byte }));
    }
    (plain != text).then_some(plain)
}

/// Whether a colour holds an odd space. Colours are not declared, so one can swallow a space and
/// the next word without any error. A colour of one byte is always valid, as in Knuth's programs.
pub fn in_a_color(problem: &Problem) -> bool {
    problem.colors.iter().any(|color| color.len() > 1 && made_plain(color).is_some())
}

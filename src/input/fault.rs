//! A mistake in the text, and the safe quoting of that text in messages.

use std::fmt;

/// Messages quote no more characters of the input than this at a time.
const QUOTED_CHARS: usize = 80;

#[derive(Debug)]
pub struct Fault {
    line: Option<usize>,
    message: String,
    /// No option has borne out the item line, so the real mistake may be there.
    pub doubts_items: bool,
}

impl Fault {
    /// For `map_err`.
    pub fn at(line: usize) -> impl Fn(String) -> Self {
        move |message| Self { line: Some(line), message, doubts_items: false }
    }

    pub fn no_items() -> Self {
        let message = "no items: the input is empty, or has only comments and blank lines".into();
        Self { line: None, message, doubts_items: false }
    }

    /// The line that the parser got to.
    pub fn reach(&self) -> usize {
        self.line.unwrap_or(usize::MAX)
    }

    pub fn adding(self, remark: &str) -> Self {
        Self { message: format!("{}\n  {remark}", self.message), ..self }
    }
}

/// What follows the file's name in a message.
impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(line) = self.line {
            write!(out, ", line {line}")?;
        }
        write!(out, ": {}", self.message)
    }
}

/// Some of the input, cut to a readable length and safe to show on a terminal.
pub fn escaped(bytes: &[u8]) -> String {
    let mut characters = printable(bytes);
    let mut shown: String = characters.by_ref().take(QUOTED_CHARS).collect();
    if characters.next().is_some() {
        shown.push_str("...");
    }
    shown
}

/// Each character, as an escape if it would not show or is not UTF-8.
pub fn printable(bytes: &[u8]) -> impl Iterator<Item = String> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().chars().map(|character| match character {
            '\0'..='\x1f' | '\x7f' => format!("\\x{:02x}", u32::from(character)),
            _ if is_hidden(character) => character.escape_unicode().to_string(),
            _ => character.to_string(),
        });
        valid.chain(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")))
    })
}

fn is_hidden(character: char) -> bool {
    let has_no_width = matches!(
        character,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}'
    );
    has_no_width || character.is_control() || (character.is_whitespace() && character != ' ')
}

//! Every way in which a command can end badly, the exit status of each, and how messages quote.

use std::io;
use std::path::Path;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The exit status for when time or memory ran out.
pub const GAVE_UP: u8 = 3;
const OUTPUT: &str = "cannot write the output";

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Input(String),
    #[error("{what}: {source}")]
    Io { what: String, source: io::Error },
    #[error("{0}")]
    Usage(String),
    /// Time or memory ran out before the answer was known.
    #[error("{0}")]
    GaveUp(String),
    /// There is no solution, or a claimed solution is wrong.
    #[error("{0}")]
    Refuted(String),
    #[error("{0}")]
    Interrupted(String),
}

impl Error {
    /// For `map_err`: says what was being read or written.
    pub fn io(what: impl ToString) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { what: what.to_string(), source }
    }

    pub fn no_thread(source: io::Error) -> Self {
        Self::GaveUp(format!("cannot start a thread, for want of memory or of processes: {source}"))
    }

    /// Whether the reader of standard output has seen enough. Any other broken pipe is a failure.
    pub fn is_closed_pipe(&self) -> bool {
        let Self::Io { what, source } = self else { return false };
        source.kind() == io::ErrorKind::BrokenPipe
            && (what == OUTPUT || what.ends_with("/dev/stdout"))
    }

    pub fn is_missing_file(&self) -> bool {
        matches!(self, Self::Io { source, .. } if source.kind() == io::ErrorKind::NotFound)
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Input(_) | Self::Io { .. } => 1,
            Self::Usage(_) => 2,
            Self::GaveUp(_) => GAVE_UP,
            Self::Refuted(_) => 4,
            Self::Interrupted(_) => 130,
        }
    }
}

/// A bare `?` on an I/O error is for writes to standard output.
impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Self::io(OUTPUT)(source)
    }
}

/// A path as messages name it.
pub fn shown(path: &Path) -> String {
    printable(path.as_os_str().as_encoded_bytes()).collect()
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

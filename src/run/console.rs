//! Standard output and standard error behind one buffer, so that they stay in order when they go
//! to the same place. Writing never fails on the spot: the first error waits for a `flush`.
//!
//! Only a failure of standard output ends a run, since the solutions go there.

use std::fmt::Arguments;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use same_file::Handle;
use serde::{Deserialize, Serialize};

use super::progress::Progress;
use super::signals;
use crate::error::{Error, Result};

/// Why some of standard error was lost, if not because its reader had seen enough.
static LOST_MESSAGES: OnceLock<io::ErrorKind> = OnceLock::new();

/// Bytes, since names need not be UTF-8. Works with `write!`.
#[derive(Default, Serialize, Deserialize)]
pub struct Buffer(pub Vec<u8>);

impl Buffer {
    pub fn write_fmt(&mut self, arguments: Arguments) {
        self.0.write_fmt(arguments).expect("writing to memory cannot fail");
    }

    /// A space, then the word.
    pub fn word(&mut self, word: &[u8]) -> &mut Self {
        self.0.push(b' ');
        self.0.extend(word);
        self
    }
}

#[derive(Default)]
pub struct Console {
    text: Buffer,
    is_for_stderr: bool,
    is_raw: bool,
    failure: Option<io::Error>,
    pub progress: Progress,
}

impl Console {
    const CAPACITY: usize = 1 << 16;

    /// One that leaves control characters as they are on a terminal too.
    pub fn raw() -> Self {
        Self { is_raw: true, ..Self::default() }
    }

    pub fn out(&mut self) -> &mut Buffer {
        self.select(false)
    }

    pub fn err(&mut self) -> &mut Buffer {
        self.select(true)
    }

    /// Writes what is waiting. False once standard output has failed.
    pub fn send(&mut self) -> bool {
        if self.failure.is_none() && !self.text.0.is_empty() {
            if !self.is_raw && !self.is_for_stderr && io::stdout().is_terminal() {
                self.text = with_controls_escaped(&self.text.0);
            }
            let text = &self.text.0;
            let write = if self.is_for_stderr { write_stderr } else { write_stdout };
            self.failure = self.progress.suspend(|| write(text)).err();
        }
        self.text.0.clear();
        self.failure.is_none()
    }

    pub fn flush(&mut self) -> Result<()> {
        self.progress.clear();
        self.send();
        self.failure.take().map_or(Ok(()), |failure| Err(failure.into()))
    }

    /// Like `send`, and waits until what went to files is on the disk.
    pub fn sync(&mut self) -> bool {
        let is_sent = self.send();
        for stream in [Handle::stdout(), Handle::stderr()].into_iter().flatten() {
            _ = stream.as_file().sync_data();
        }
        is_sent
    }

    fn select(&mut self, stderr: bool) -> &mut Buffer {
        if stderr != self.is_for_stderr || self.text.0.len() >= Self::CAPACITY {
            self.send();
            self.is_for_stderr = stderr;
        }
        &mut self.text
    }
}

/// A label from a file must not be able to steer the terminal. JSON stays valid with these escapes.
fn with_controls_escaped(text: &[u8]) -> Buffer {
    let mut escaped = Buffer::default();
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() && !"\n\t".contains(character) {
                write!(escaped, "\\u{:04x}", u32::from(character));
            } else {
                write!(escaped, "{character}");
            }
        }
        escaped.0.extend(chunk.invalid());
    }
    escaped
}

fn write_stdout(text: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text).and_then(|()| stdout.flush()) {
        // Ctrl-C ends the rest of a pipeline too, and the statistics are still wanted.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe && signals::one_was_caught() => {
            Ok(())
        }
        written => written,
    }
}

/// It fails only if standard output is the same closed pipe, as after `2>&1 | head`.
fn write_stderr(text: &[u8]) -> io::Result<()> {
    let Err(error) = io::stderr().write_all(text) else { return Ok(()) };
    if error.kind() != io::ErrorKind::BrokenPipe {
        LOST_MESSAGES.get_or_init(|| error.kind());
    } else if Handle::stderr().ok() == Handle::stdout().ok() {
        return Err(error);
    }
    Ok(())
}

/// A line on standard error, for a command that has no `Console`.
pub fn note(message: Arguments) {
    _ = write_stderr(format!("{message}\n").as_bytes());
}

/// For the end of a run. Knuth's programs give their results on standard error, so a full disk
/// there is no success.
pub fn check_standard_error() -> Result<()> {
    LOST_MESSAGES
        .get()
        .map_or(Ok(()), |&kind| Err(Error::io("cannot write the messages")(kind.into())))
}

pub fn plural(count: u64) -> &'static str {
    if count == 1 { "" } else { "s" }
}

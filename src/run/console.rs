//! Standard output and standard error behind one buffer, so that they stay in order when they go
//! to the same place. Writing never fails on the spot: the first error waits for a `flush`.

use std::fmt::Arguments;
use std::io::{self, Write};

use super::progress::Progress;
use crate::error::Result;

/// Bytes, since names need not be UTF-8. Works with `write!`.
#[derive(Default)]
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
    failure: Option<io::Error>,
    pub progress: Progress,
}

impl Console {
    const CAPACITY: usize = 1 << 16;

    pub fn out(&mut self) -> &mut Buffer {
        self.select(false)
    }

    pub fn err(&mut self) -> &mut Buffer {
        self.select(true)
    }

    /// Writes what is waiting. False once a write has failed.
    pub fn send(&mut self) -> bool {
        let text = &self.text.0;
        if self.failure.is_none() && !text.is_empty() {
            let write =
                |stream: &mut dyn Write| stream.write_all(text).and_then(|()| stream.flush());
            let written = self.progress.suspend(|| match self.is_for_stderr {
                true => write(&mut io::stderr()),
                false => write(&mut io::stdout()),
            });
            self.failure = written.err();
        }
        self.text.0.clear();
        self.failure.is_none()
    }

    pub fn flush(&mut self) -> Result<()> {
        self.progress.clear();
        self.send();
        self.failure.take().map_or(Ok(()), |failure| Err(failure.into()))
    }

    fn select(&mut self, stderr: bool) -> &mut Buffer {
        if stderr != self.is_for_stderr || self.text.0.len() >= Self::CAPACITY {
            self.send();
            self.is_for_stderr = stderr;
        }
        &mut self.text
    }
}

pub fn plural(count: u64) -> &'static str {
    if count == 1 { "" } else { "s" }
}

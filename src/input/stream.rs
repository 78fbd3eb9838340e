//! A file or standard input a line at a time, for input that may never end.
//!
//! The lines are those that [`Text`] would hold. Only UTF-16 and UTF-32 are read whole.

use std::io::{BufRead, BufReader, Cursor};
use std::path::Path;

use super::encoding::{self, Encoding};
use super::limits;
use super::mistake::Mistake;
use super::text::{self, CTRL_Z, Text, cannot_read};
use crate::error::{Error, Result};

pub struct Stream<'a> {
    /// What messages call the file.
    pub name: String,
    /// The number of the latest line.
    pub line: usize,
    source: Box<dyn BufRead + Send + 'a>,
    /// Whether the latest line ended in a CR, which may be only the start of its line end.
    after_return: bool,
    /// Empty lines that were passed in finding that out.
    empty_lines: usize,
}

impl<'a> Stream<'a> {
    /// Opens a file, or standard input for `None` or `-`. Only `-` waits for a terminal.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let (name, source, _) = text::open(path)?;
        Self::decoding(name, BufReader::with_capacity(1 << 16, source))
    }

    pub fn of(text: &'a Text) -> Self {
        Self::new(text.name.clone(), &text.bytes[..])
    }

    pub(super) fn decoding(name: String, mut source: impl BufRead + Send + 'a) -> Result<Self> {
        let head = source.fill_buf().map_err(cannot_read(&name))?;
        let encoding =
            Encoding::detect(head).map_err(|why| Mistake::overall(why).in_file(&name))?;
        if encoding.unit_bytes == 1 {
            return Ok(Self::new(name, source));
        }
        let text = Text::read(name, source, 0)?;
        Ok(Self::new(text.name, Cursor::new(text.bytes)))
    }

    fn new(name: String, source: impl BufRead + Send + 'a) -> Self {
        Self { name, line: 0, source: Box::new(source), after_return: false, empty_lines: 0 }
    }

    /// The next line, without its line end. It is returned as soon as that end has arrived.
    pub fn next_line(&mut self) -> Result<Option<Vec<u8>>> {
        self.finish_line_end()?;
        self.line += 1;
        let mut line = Vec::new();
        if self.empty_lines > 0 {
            self.empty_lines -= 1;
            return Ok(Some(line));
        }
        let is_ended = self.read_to_line_end(&mut line)?;
        while !is_ended && line.pop_if(|last| *last == CTRL_Z).is_some() {}
        if line.contains(&0) {
            return Err(Mistake::overall(encoding::nul_on(self.line)).in_file(&self.name));
        }
        // Files that were joined have byte-order marks in the middle.
        encoding::remove_marks(&mut line);
        Ok((is_ended || !line.is_empty()).then_some(line))
    }

    /// A mistake on the latest line.
    pub fn mistake(&self, reason: impl Into<String>) -> Error {
        Mistake::on(self.line, reason).in_file(&self.name)
    }

    /// Returns false if the input ended first.
    fn read_to_line_end(&mut self, line: &mut Vec<u8>) -> Result<bool> {
        loop {
            let bytes = self.source.fill_buf().map_err(cannot_read(&self.name))?;
            let end = bytes.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let length = end.unwrap_or(bytes.len());
            line.extend(&bytes[..length]);
            self.after_return = bytes.get(length) == Some(&b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            limits::LINE_BYTES.check(line.len()).map_err(|reason| self.mistake(reason))?;
            if end.is_some() || length == 0 {
                return Ok(end.is_some());
            }
        }
    }

    /// A run of CRs before an LF is one line end. Without the LF, each CR ends a line.
    fn finish_line_end(&mut self) -> Result<()> {
        while self.after_return {
            match self.source.fill_buf().map_err(cannot_read(&self.name))?.first() {
                Some(b'\r') => self.empty_lines += 1,
                Some(b'\n') => (self.empty_lines, self.after_return) = (0, false),
                _ => break,
            }
            self.source.consume(1);
        }
        self.after_return = false;
        Ok(())
    }
}

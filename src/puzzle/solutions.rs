//! Reads solutions as `solve` prints them in any format, or Knuth's programs under `m`, one at a time.

use std::io::{BufRead, Read};
use std::mem;

use serde::Deserialize;

use super::cell::number;
use crate::error::{Error, Result};
use crate::input::{escaped, words};
use crate::problem::Lists;

/// Stops an endless solution, or line, before memory runs out.
const MAX_SOLUTION_BYTES: usize = 1 << 27;
/// What a line costs to keep, beyond its text.
const LINE_OVERHEAD: usize = 16;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Solution {
    /// The line on which it starts.
    pub line: usize,
    pub options: Lists<u8>,
    pub numbers: Option<Vec<u64>>,
    /// The 2017 DLX3's free rows, which may be added at will.
    pub free: Lists<u8>,
    /// It is only a spare blank line. That may mean nothing, but it is also how `solve` prints the
    /// solution with no options.
    pub is_gap: bool,
}

/// What to make of lines that could be read in two ways.
#[derive(Clone, Copy, Default)]
pub struct Dialect {
    /// `1 4 7` is a solution, and not an option.
    pub numbers: bool,
    /// `null x (1 of 2)` is an option, and not DLX3's way to say that `x` gets no more of them.
    pub null_is_item: bool,
}

/// The kind of output that the reader is in the middle of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Plain,
    KnuthMessages,
    KnuthOptions,
    KnuthFreeRows,
}

pub struct SolutionReader<'a, R> {
    source: R,
    pub name: &'a str,
    dialect: Dialect,
    within: Within,
    line: usize,
    current: Option<Solution>,
}

#[derive(Deserialize)]
struct JsonLine {
    numbers: Option<Vec<u64>>,
    options: Option<Vec<String>>,
    /// Only the statistics have this.
    program: Option<String>,
}

impl<'a, R: BufRead> SolutionReader<'a, R> {
    pub fn new(source: R, name: &'a str, dialect: Dialect) -> Self {
        Self { source, name, dialect, within: Within::Plain, line: 0, current: None }
    }

    pub fn next(&mut self) -> Result<Option<Solution>> {
        let mut text = Vec::new();
        loop {
            text.clear();
            let mut source = self.source.by_ref().take(MAX_SOLUTION_BYTES as u64 + 1);
            let read = source.read_until(b'\n', &mut text);
            if read.map_err(|error| Error::io(format!("cannot read {}", self.name))(error))? == 0 {
                return Ok(self.current.take());
            }
            self.line += 1;
            if self.held_bytes() + text.len() > MAX_SOLUTION_BYTES {
                return Err(self.mistake(&format!("a solution is over {MAX_SOLUTION_BYTES} bytes")));
            }
            let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text).trim_ascii_end();
            if let Some(solution) = self.interpret(text)? {
                return Ok(Some(solution));
            }
        }
    }

    fn held_bytes(&self) -> usize {
        let bytes = |lines: &Lists<u8>| lines.values().len() + LINE_OVERHEAD * lines.len();
        self.current.as_ref().map_or(0, |held| bytes(&held.options) + bytes(&held.free))
    }

    /// Returns the solution that this line completes, if any.
    fn interpret(&mut self, text: &[u8]) -> Result<Option<Solution>> {
        let fresh = Solution { line: self.line, ..Solution::default() };
        if text.starts_with(b"{\"") {
            return self.json_line(text, fresh);
        }
        let is_header = is_header(text);
        if is_header || is_knuths_summary(text) {
            let within = if is_header { Within::KnuthOptions } else { Within::KnuthMessages };
            let ended = mem::replace(&mut self.current, is_header.then_some(fresh));
            // What looked like options before Knuth's first header were his traces.
            let was_knuths = mem::replace(&mut self.within, within) != Within::Plain;
            return Ok(ended.filter(|_| was_knuths));
        }
        match self.within {
            Within::Plain if is_remark(text) => {}
            Within::Plain if self.dialect.numbers => {
                let parse = |word| number(word).ok_or_else(|| self.not_a_number(word));
                let numbers = words(text).map(parse).collect::<Result<_>>()?;
                return Ok(Some(Solution { numbers: Some(numbers), ..fresh }));
            }
            Within::Plain if text.is_empty() => {
                let gap = || Solution { line: self.line, is_gap: true, ..Solution::default() };
                return Ok(self.current.replace(gap()).or(Some(gap())));
            }
            Within::Plain => {
                self.current.take_if(|solution| solution.is_gap);
                self.current.get_or_insert(fresh).options.push(text.iter().copied());
            }
            Within::KnuthMessages => {}
            _ if is_knuths_message(text) => {
                self.within = Within::KnuthMessages;
                return Ok(self.current.take());
            }
            _ => self.knuths_option(text, fresh),
        }
        Ok(None)
    }

    fn knuths_option(&mut self, text: &[u8], fresh: Solution) {
        let words: Vec<_> = words(text).collect();
        let (option, is_ranked) = match &words[..] {
            [option @ .., [b'(', ..], b"of", [.., b')']] | [option @ .., b"(?)"] => (option, true),
            option => (option, false),
        };
        match option {
            [] => {}
            [b"null", _] if is_ranked && !self.dialect.null_is_item => {}
            [b"and", _, b"free", b"row:" | b"rows:"] => self.within = Within::KnuthFreeRows,
            _ => {
                let solution = self.current.get_or_insert(fresh);
                let is_free = self.within == Within::KnuthFreeRows;
                let lines = if is_free { &mut solution.free } else { &mut solution.options };
                lines.push(option.join(&b' '));
            }
        }
    }

    fn json_line(&self, text: &[u8], mut solution: Solution) -> Result<Option<Solution>> {
        match serde_json::from_slice(text) {
            Ok(JsonLine { program: Some(_), .. }) => Ok(None),
            Ok(JsonLine { numbers, options, .. }) if numbers.is_some() || options.is_some() => {
                options.iter().flatten().for_each(|option| solution.options.push(option.bytes()));
                Ok(Some(Solution { numbers, ..solution }))
            }
            _ => Err(self.mistake("expected JSON with a list of `numbers` or of `options`")),
        }
    }

    fn not_a_number(&self, word: &[u8]) -> Error {
        self.mistake(&format!("`{}` is not the number of an option", escaped(word)))
    }

    fn mistake(&self, reason: &str) -> Error {
        Error::Input(format!("{}, line {}: {reason}", self.name, self.line))
    }
}

/// Input with no solution is an error, since it most often comes from a run that failed.
pub fn none_in(name: &str) -> Error {
    Error::Input(format!("{name} has no solutions; Knuth's programs print theirs under `m1`"))
}

fn is_decimal(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_digit)
}

/// The line that gives the number of one of Knuth's solutions.
fn is_header(text: &[u8]) -> bool {
    text.strip_suffix(b":").is_some_and(is_decimal)
}

/// Whether this could be a line of `--format numbers`.
pub fn looks_like_numbers(text: &[u8]) -> bool {
    words(text).all(|word| is_decimal(word) && (word.len() == 1 || word[0] != b'0'))
}

/// `warning: …` and the like. No option starts so, since a colour cannot be empty.
pub fn is_remark(text: &[u8]) -> bool {
    words(text).next().is_some_and(|word| word.ends_with(b":") && !is_header(word))
        || text.starts_with(b"Option ignored (")
}

/// The lines with which Knuth's programs open and close a run.
fn is_knuths_summary(text: &[u8]) -> bool {
    text.starts_with(b"(") && text.ends_with(b" successfully read)")
        || text.starts_with(b"Altogether ") && text.windows(6).any(|part| part == b" mems,")
}

/// His options are indented. His messages are not, and start with a capitalised word, or else
/// are the few below.
fn is_knuths_message(text: &[u8]) -> bool {
    let is_capitalised = matches!(text, [b'A'..=b'Z', second, ..] if *second != b' ');
    let is_indented_message = matches!(
        words(text).take(4).collect::<Vec<_>>()[..],
        [b"after", _, b"mems:", _] | [b"can't", b"cover", ..]
    );
    is_capitalised || is_remark(text) || is_indented_message
}

//! Reads solutions one at a time: as `solve` prints them in any format, as Knuth's programs print
//! them under `m`, or as someone has since edited or reformatted them.

use std::collections::VecDeque;
use std::mem;

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::input::{Mistake, Stream, escaped, made_plain, number, words};
use crate::problem::Lists;

/// Stops an endless solution before memory runs out.
const MAX_SOLUTION_BYTES: usize = 1 << 27;
/// What a line costs to keep, beyond its text.
const LINE_OVERHEAD: usize = 16;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Solution {
    /// The line on which it starts.
    pub line: usize,
    pub options: Lists<u8>,
    pub numbers: Option<Vec<u64>>,
    pub labels: Option<Vec<String>>,
    pub cost: Option<String>,
    /// The 2017 DLX3's free rows, which may be added at will.
    pub free: Lists<u8>,
    /// It is only a spare blank line. That may mean nothing, but it is also how `solve` prints the
    /// solution with no options.
    pub is_gap: bool,
}

/// What to make of lines that could be read in two ways.
#[derive(Clone, Copy)]
pub struct Dialect<'a> {
    /// `1 4 7` is a solution, and not an option.
    pub numbers: bool,
    /// `null x (1 of 2)` is an option, and not DLX3's way to say that `x` gets no more of them.
    pub null_is_item: bool,
    /// Non-breaking spaces belong to names, and do not separate them.
    pub keeps_odd_spaces: bool,
    /// The words besides `|` that begin a comment within a line, since no name has them.
    pub comment_marks: &'a [&'a [u8]],
    /// Whether a line is an option, although it begins like a comment, a message or a JSON list.
    pub is_option: &'a dyn Fn(&[u8]) -> bool,
}

impl Dialect<'_> {
    /// Whether a line is a comment, or a message such as `warning: …`.
    pub fn is_remark(&self, text: &[u8]) -> bool {
        let is_comment = ["|", "#", "//", "%", "```"].map(str::as_bytes);
        let is_comment = is_comment.iter().any(|mark| text.trim_ascii_start().starts_with(mark));
        let is_json = matches!(text.trim_ascii_start(), [b'{' | b'[', ..]);
        (is_comment || is_message(text) && !is_json) && !(self.is_option)(text)
    }

    /// Whether this could be a line of `--format numbers`.
    pub fn looks_like_numbers(&self, text: &[u8]) -> bool {
        self.numerals(text).all(is_numeral)
    }

    /// A spreadsheet puts commas or semicolons between them.
    fn numerals<'t>(&self, text: &'t [u8]) -> impl Iterator<Item = &'t [u8]> + use<'t> {
        self.uncommented(text).split(|byte| b",;".contains(byte)).flat_map(words)
    }

    /// A line without the comment at its end. A bar before a digit is a cost, and one in quotes is
    /// text.
    fn uncommented<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let is_comment = |rest: &[u8]| match rest {
            [b'|', after @ ..] => !matches!(after, [b'0'..=b'9' | b'.', ..]),
            [b'#' | b'/', ..] => {
                words(rest).next().is_some_and(|it| self.comment_marks.contains(&it))
            }
            _ => false,
        };
        let mut in_quotes = false;
        let start = (0..text.len()).find(|&at| {
            in_quotes ^= text[at] == b'"';
            !in_quotes && matches!(text[at], b' ' | b'\t') && is_comment(&text[at + 1..])
        });
        &text[..start.unwrap_or(text.len())]
    }
}

/// The kind of output that the reader is in the middle of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Plain,
    KnuthMessages,
    KnuthOptions,
    KnuthFreeRows,
}

pub struct SolutionReader<'a> {
    stream: Stream<'a>,
    dialect: Dialect<'a>,
    within: Within,
    current: Option<Solution>,
    /// Solutions that are complete. One JSON list can hold many.
    ready: VecDeque<Solution>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Json {
    Numbers(Vec<u64>),
    List(Vec<Json>),
    Object {
        numbers: Option<Vec<u64>>,
        options: Option<Vec<String>>,
        labels: Option<Vec<String>>,
        cost: Option<serde_json::Value>,
        /// Only the statistics have this.
        program: Option<String>,
    },
}

impl<'a> SolutionReader<'a> {
    pub fn new(stream: Stream<'a>, dialect: Dialect<'a>) -> Self {
        Self { stream, dialect, within: Within::Plain, current: None, ready: VecDeque::new() }
    }

    pub fn name(&self) -> &str {
        &self.stream.name
    }

    pub fn next(&mut self) -> Result<Option<Solution>> {
        while self.ready.is_empty() {
            let bytes = |lines: &Lists<u8>| lines.values().len() + LINE_OVERHEAD * lines.len();
            let held = self.current.as_ref().map_or(0, |it| bytes(&it.options) + bytes(&it.free));
            let Some(text) = self.next_line(held)? else { return Ok(self.current.take()) };
            self.interpret(text.trim_ascii_end())?;
        }
        Ok(self.ready.pop_front())
    }

    /// `held` is how many bytes the solution has so far.
    fn next_line(&mut self, held: usize) -> Result<Option<Vec<u8>>> {
        if held > MAX_SOLUTION_BYTES {
            return Err(self
                .stream
                .mistake(format!("a solution is over {MAX_SOLUTION_BYTES} bytes")));
        }
        let line = self.stream.next_line()?;
        if self.dialect.keeps_odd_spaces {
            return Ok(line);
        }
        Ok(line.map(|line| made_plain(&line).unwrap_or(line)))
    }

    fn interpret(&mut self, text: &[u8]) -> Result<()> {
        let fresh = Solution { line: self.stream.line, ..Solution::default() };
        if matches!(text.trim_ascii_start(), [b'{' | b'[', ..])
            && (self.within == Within::Plain || text.starts_with(b"{\""))
            && !(self.dialect.is_option)(text)
        {
            return self.json(text);
        }
        let is_header = is_knuths_header(text);
        if is_header || is_knuths_summary(text) {
            let within = if is_header { Within::KnuthOptions } else { Within::KnuthMessages };
            let ended = mem::replace(&mut self.current, is_header.then_some(fresh));
            // What looked like options before Knuth's first header were his traces.
            let was_knuths = mem::replace(&mut self.within, within) != Within::Plain;
            self.ready.extend(ended.filter(|_| was_knuths));
            return Ok(());
        }
        match self.within {
            Within::Plain if self.dialect.is_remark(text) => {}
            Within::Plain if self.dialect.numbers => {
                let parse = |word| number(word).ok_or_else(|| self.not_a_number(word));
                let numbers = self.dialect.numerals(text).map(parse).collect::<Result<_>>()?;
                self.ready.push_back(Solution {
                    numbers: Some(numbers),
                    is_gap: text.is_empty(),
                    ..fresh
                });
            }
            Within::Plain if text.is_empty() => {
                let gap = || Solution { line: fresh.line, is_gap: true, ..Solution::default() };
                self.ready.push_back(self.current.replace(gap()).unwrap_or_else(gap));
            }
            Within::Plain => {
                self.current.take_if(|solution| solution.is_gap);
                let option = self.dialect.uncommented(text);
                self.current.get_or_insert(fresh).options.push(option.iter().copied());
            }
            Within::KnuthMessages => {}
            _ if is_knuths_message(text) => {
                self.within = Within::KnuthMessages;
                self.ready.extend(self.current.take());
            }
            _ => self.knuths_option(text, fresh),
        }
        Ok(())
    }

    fn knuths_option(&mut self, text: &[u8], fresh: Solution) {
        let words: Vec<_> = words(text).collect();
        // DLX5 adds the option's cost, and its cost after taxes.
        let words = match &words[..] {
            [ranked @ .., [b'$', ..], [b'[', .., b']']]
                if ranked.last().is_some_and(|it| it.ends_with(b")")) =>
            {
                ranked
            }
            words => words,
        };
        let (option, is_ranked) = match words {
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

    /// Reads the JSON value that begins with this line, to the line on which its brackets close.
    fn json(&mut self, first: &[u8]) -> Result<()> {
        let (line, mut text, mut depth) = (self.stream.line, first.to_vec(), nesting(first));
        while depth > 0
            && let Some(next) = self.next_line(text.len())?
        {
            depth += nesting(&next);
            text.extend(b"\n".iter().chain(&next));
        }
        serde_json::from_slice(&text).ok().and_then(|json| self.take_json(json, line)).ok_or_else(
            || {
                let reason = "expected JSON with a list of `numbers`, of `options` or of `labels`";
                Mistake::on(line, reason).in_file(self.name())
            },
        )
    }

    /// Returns `None` if the value holds something that is not a solution.
    fn take_json(&mut self, json: Json, line: usize) -> Option<()> {
        let mut solution = Solution { line, ..Solution::default() };
        match json {
            Json::List(list) => {
                return list.into_iter().try_for_each(|it| self.take_json(it, line));
            }
            Json::Object { program: Some(_), .. } => return Some(()),
            Json::Object { numbers: None, options: None, labels: None, .. } => return None,
            Json::Object { numbers, options, labels, cost, .. } => {
                options.iter().flatten().for_each(|option| solution.options.push(option.bytes()));
                (solution.numbers, solution.labels) = (numbers, labels);
                // A tool that has turned the string into a number may have rounded it.
                solution.cost = cost.and_then(|cost| cost.as_str().map(String::from));
            }
            Json::Numbers(numbers) => solution.numbers = Some(numbers),
        }
        self.ready.push_back(solution);
        Some(())
    }

    fn not_a_number(&self, word: &[u8]) -> Error {
        self.stream.mistake(format!("`{}` is not the number of an option", escaped(word)))
    }
}

/// Input with no solution is an error, since it most often comes from a run that failed.
pub fn none_in(name: &str) -> Error {
    Error::Input(format!("{name} has no solutions; Knuth's programs print theirs under `m1`"))
}

/// How many more brackets a line of JSON opens than it closes. No string goes on past its line.
fn nesting(line: &[u8]) -> isize {
    let (mut depth, mut in_string, mut bytes) = (0, false, line.iter());
    while let Some(byte) = bytes.next() {
        match (byte, in_string) {
            (b'"', _) => in_string = !in_string,
            (b'\\', true) => _ = bytes.next(),
            (b'{' | b'[', false) => depth += 1,
            (b'}' | b']', false) => depth -= 1,
            _ => {}
        }
    }
    depth
}

/// Whether a word could be an option's number. The name of a cell may begin with a 0.
pub fn is_numeral(word: &[u8]) -> bool {
    word.iter().all(u8::is_ascii_digit) && !matches!(word, [b'0', _, ..])
}

/// `warning: …` and the like. No item looks so, since a colour cannot be empty.
fn is_message(text: &[u8]) -> bool {
    words(text).next().is_some_and(|word| word.ends_with(b":")) && !is_knuths_header(text)
        || text.starts_with(b"Option ignored (")
}

/// The line that gives the number of one of Knuth's solutions, and in DLX5 its cost.
fn is_knuths_header(text: &[u8]) -> bool {
    let (number, rest) = text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count());
    !number.is_empty() && (rest == b":" || rest.starts_with(b": (total cost $"))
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
    is_capitalised || is_message(text) || is_indented_message
}

//! Partial solutions: the files that the `x` flag writes, and from which `X` resumes.
//!
//! A file is a line `Resume at stage 2`, and then a line for each level of a path: `+` for an
//! inclusion or `-` for an exclusion, and the option as XCCDC quotes it.

use std::path::{Path, PathBuf};

use super::trace::{option_id, quote};
use crate::error::{Error, Result, shown};
use crate::knuth::cells::path::Level;
use crate::knuth::footprint::NAME_BYTES;
use crate::problem::{Color, Entry, Problem};
use crate::run::Buffer;

const HEADING: &str = "Resume at stage ";

/// Writes files whose names are a prefix and a number, from 0.
pub struct PartWriter<'a> {
    prefix: &'a str,
    pub count: usize,
}

impl<'a> PartWriter<'a> {
    pub fn new(prefix: &'a str) -> Self {
        Self { prefix, count: 0 }
    }

    pub fn write(&mut self, problem: &Problem, stage: usize, levels: &[Level]) -> Result<()> {
        let (path, mut text) = (format!("{}{}", self.prefix, self.count), Buffer::default());
        writeln!(text, "{HEADING}{stage}");
        for level in levels {
            write!(text, "{}", if level.is_included { '+' } else { '-' });
            quote(problem, problem.options.list_of(level.member.index()), &mut text);
            writeln!(text);
        }
        self.count += 1;
        std::fs::write(&path, &text.0).map_err(Error::io(format!("cannot write {path}")))
    }

    pub fn refuse_to_overwrite(&self, input: &Path) -> Result<()> {
        let resolved = input.canonicalize().unwrap_or_default();
        let name = resolved.to_string_lossy();
        let number = &name[name.trim_end_matches(|last: char| last.is_ascii_digit()).len()..];
        let part = format!("{}{number}", self.prefix);
        if !number.is_empty() && same_file::is_same_file(input, part).unwrap_or(false) {
            return Err(Error::Usage(format!("`x` may overwrite {}; move it first", shown(input))));
        }
        Ok(())
    }

    pub fn summarize(&self, text: &mut Buffer) {
        if let (prefix, Some(last)) = (self.prefix, self.count.checked_sub(1)) {
            writeln!(text, "Partial solutions saved on {prefix}0..{prefix}{last}.");
        }
    }
}

/// One line of a path.
#[derive(Clone, Copy)]
pub struct Decision {
    pub option: usize,
    pub is_included: bool,
    /// What it costs the original to read the line and check it.
    pub mems: u64,
}

#[derive(Default)]
pub struct Part {
    path: PathBuf,
    pub stages: usize,
    pub decisions: Vec<Decision>,
    pub input_mems: u64,
}

impl Part {
    pub fn read(path: &Path, problem: &Problem) -> Result<Self> {
        let text =
            std::fs::read(path).map_err(Error::io(format!("cannot read {}", shown(path))))?;
        let mut this = Self { path: path.into(), ..Self::default() };
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text);
        let mut lines = text.trim_ascii_end().split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        let digits = lines.next().and_then(|line| line.strip_prefix(HEADING.as_bytes()));
        let Some((digits, stages)) = digits.and_then(|digits| Some((digits, number(digits)?)))
        else {
            return Err(this.fault(1, "a partial solution starts with `Resume at stage N`"));
        };
        (this.stages, this.input_mems) = (stages, digits.len() as u64 + 1);
        let mut included = 0;
        while included < stages {
            let level = this.decisions.len();
            let line = lines.next().ok_or_else(|| this.misfit(level, "the file ends too soon"))?;
            let decision = Decision::parse(line, problem)
                .ok_or_else(|| this.misfit(level, "this is not an option of the problem"))?;
            included += usize::from(decision.is_included);
            this.decisions.push(decision);
        }
        Ok(this)
    }

    /// An error about the line for one level.
    pub fn misfit(&self, level: usize, what: &str) -> Error {
        self.fault(level + 2, what)
    }

    fn fault(&self, line: usize, what: &str) -> Error {
        Error::Input(format!("{}:{line}: {what}", shown(&self.path)))
    }
}

impl Decision {
    fn parse(line: &[u8], problem: &Problem) -> Option<Self> {
        let (&sign, quoted) = line.split_first().filter(|(sign, _)| b"+-".contains(sign))?;
        let digits = quoted.split(|&byte| byte == b' ').next()?;
        let id = number(digits)?;
        let (mut option, mut above) = (0, problem.options.len());
        while option < above {
            let middle = option.midpoint(above);
            if option_id(problem, middle) < id { option = middle + 1 } else { above = middle }
        }
        let mut expected = Buffer::default();
        (option < problem.options.len()).then(|| quote(problem, option, &mut expected))?;
        let entry_mems = |entry: &Entry| {
            let name = (problem.name(entry.item).len() as u64).min(NAME_BYTES);
            5 + name + if entry.color == Color::NONE { 0 } else { 2 }
        };
        let mems =
            digits.len() as u64 + 7 + problem.options[option].iter().map(entry_mems).sum::<u64>();
        (quoted == expected.0).then_some(Self { option, is_included: sign == b'+', mems })
    }
}

fn number(digits: &[u8]) -> Option<usize> {
    str::from_utf8(digits).ok()?.parse().ok()
}

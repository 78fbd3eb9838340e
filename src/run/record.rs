//! The one format of shard results and checkpoints: see `docs/long-runs.md`.
//!
//! Users keep these. Whatever goes into a record or a digest, the numbering of the pieces
//! included, changes only with `VERSION`, and with a way to read the older ones.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use xxhash_rust::xxh64::{Xxh64, xxh64};

use crate::problem::Problem;

const VERSION: u64 = 1;

/// Records add up only if they have the same identity.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    pub problem: String,
    pub settings: String,
}

impl Identity {
    /// What the other's records would be the records of.
    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        let problem = (self.problem != other.problem).then_some("another problem");
        problem.or((self != other).then_some("other settings"))
    }

    pub fn new(problem: &Problem, task: &Value, pieces: usize, cut: u64) -> Self {
        let (mut text, mut hasher) =
            (json!(problem.primary_count()).to_string().into_bytes(), Xxh64::new(0));
        for bounds in &problem.bounds {
            text.extend(format!(" {}:{}", bounds.lower, bounds.upper).bytes());
        }
        problem.names.iter().for_each(|name| text.extend([b" ", name].concat()));
        for (entries, _) in problem.options_as_read() {
            text.push(b'\n');
            problem.spell_all(entries, &mut text);
            hasher.update(&text);
            text.clear();
        }
        hasher.update(&text);
        let settings = digest(&json!([task, pieces, cut]));
        Identity { problem: format!("{:016x}", hasher.digest()), settings }
    }
}

/// Share `index`, from 1, of `count`. It has every `count`th piece.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Share {
    pub index: usize,
    pub count: usize,
}

impl Share {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    pub fn pieces(self, pieces: usize) -> impl Iterator<Item = usize> {
        (self.index - 1..pieces).step_by(self.count)
    }

    fn is_valid(&self) -> bool {
        (1..=self.count).contains(&self.index)
    }
}

impl FromStr for Share {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        let share = numbers.map(|(index, count)| Self { index, count });
        share.filter(Self::is_valid).ok_or("expected I/N, with I from 1 to N")
    }
}

impl fmt::Display for Share {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

/// The totals of a share. In a checkpoint, each share is one piece, and there is no task.
#[derive(Serialize, Deserialize)]
pub struct Record<T> {
    version: u64,
    #[serde(flatten)]
    pub identity: Identity,
    pub share: Share,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub task: Option<Value>,
    pub totals: T,
    pub millis: u64,
    checksum: String,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Defect {
    #[error("is cut short")]
    CutShort,
    #[error("is damaged, or was not written by `dance`")]
    Damaged,
    #[error("has format version {0}, and this `dance` reads version {VERSION}")]
    Version(u64),
}

impl From<serde_json::Error> for Defect {
    fn from(error: serde_json::Error) -> Self {
        if error.is_eof() { Self::CutShort } else { Self::Damaged }
    }
}

impl<T: Serialize> Record<T> {
    pub fn new(
        identity: Identity,
        share: Share,
        task: Option<Value>,
        totals: T,
        time: Duration,
    ) -> Self {
        let (millis, checksum) = (time.as_millis() as u64, String::new());
        let record = Self { version: VERSION, identity, share, task, totals, millis, checksum };
        Self { checksum: digest(&json!(record)), ..record }
    }
}

impl Record<Value> {
    pub fn read(mut value: Value) -> Result<Self, Defect> {
        let checksum =
            value.get_mut("checksum").map(|checksum| std::mem::replace(checksum, "".into()));
        let is_valid = |record: &Self| record.share.is_valid();
        match value["version"].as_u64().filter(|_| checksum.is_some()) {
            Some(version) if version != VERSION => Err(Defect::Version(version)),
            _ if checksum != Some(digest(&value).into()) => Err(Defect::Damaged),
            _ => Self::deserialize(value).ok().filter(is_valid).ok_or(Defect::Damaged),
        }
    }
}

/// How each of a job's records begins.
pub fn opening(Identity { problem, settings }: &Identity) -> String {
    format!(r#"{{"version":{VERSION},"problem":"{problem}","settings":"{settings}""#)
}

/// A `Value` prints with its keys sorted and no spaces, whatever the text that it came from.
fn digest(value: &Value) -> String {
    format!("{:016x}", xxh64(value.to_string().as_bytes(), 0))
}

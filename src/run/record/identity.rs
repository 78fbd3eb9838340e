//! What records must have in common if their totals are to be added.

use std::collections::{BTreeMap, BTreeSet};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use xxhash_rust::xxh64::{Xxh64, xxh64};

use crate::problem::Problem;

/// Values by name, each as the user would type it.
pub type Settings = BTreeMap<String, String>;

/// A command, with all that it takes to word its final answer.
pub trait Task: Serialize + DeserializeOwned {
    /// The part of it that can change the totals.
    fn settings(&self) -> Settings;
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Identity {
    pub problem: String,
    settings: Settings,
    pub cut: Cut,
}

/// How the search was cut into pieces.
#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Cut {
    Version2 {
        pieces: usize,
        digest: String,
    },
    /// Version 1 has only one digest, of the task and the cut together.
    Version1 {
        task: Value,
        digest: String,
    },
}

impl Identity {
    pub fn new(problem: &Problem, task: &impl Task, pieces: usize, digest: u64) -> Self {
        let cut = Cut::Version2 { pieces, digest: format!("{digest:016x}") };
        Self { problem: digest_of_problem(problem), settings: task.settings(), cut }
    }

    /// What the other's run has that this one has not, to follow "a run with".
    pub fn difference(&self, other: &Self) -> Option<String> {
        let [own, theirs] = [self, other].map(|it| (it.problem.as_str(), &it.settings));
        difference(own, theirs).or_else(|| self.cut.difference(&other.cut).map(String::from))
    }
}

/// The same for two problems' digests, each with its settings.
pub fn difference(own: (&str, &Settings), other: (&str, &Settings)) -> Option<String> {
    if own.0 != other.0 {
        return Some("another problem".into());
    }
    // A record leaves out some settings that were not given. Another command has other ones.
    let is_same_command = own.1.get("command") == other.1.get("command");
    let names = BTreeSet::from_iter(own.1.keys().chain(other.1.keys()));
    let named = Vec::from_iter(names.into_iter().filter_map(|name| {
        let [own, theirs] = [own.1, other.1].map(|settings| {
            settings.get(name).map(String::as_str).or(is_same_command.then_some("none"))
        });
        (own? != theirs?).then_some(format!("{name} {}, not {}", theirs?, own?))
    }));
    (!named.is_empty()).then(|| format!("other settings ({})", named.join("; ")))
}

impl Cut {
    /// Its digest in version 1, for a run of this task.
    pub fn digest_with(&self, task: &Value) -> Option<String> {
        match self {
            Self::Version2 { pieces, digest: cut } => {
                Some(digest(&json!([task, pieces, u64::from_str_radix(cut, 16).ok()?])))
            }
            Self::Version1 { task: own, digest } => (own == task).then(|| digest.clone()),
        }
    }

    /// Given the same problem and settings, version 1 always cut in the same way. So two of its
    /// cuts that cannot be compared are taken to agree.
    fn difference(&self, other: &Self) -> Option<&'static str> {
        match (self, other) {
            (Self::Version1 { task, digest }, cut) | (cut, Self::Version1 { task, digest }) => {
                let differs = cut.digest_with(task).is_some_and(|found| found != *digest);
                differs.then_some("other settings, which format version 1 does not name")
            }
            _ => (json!(self) != json!(other)).then_some("its search cut in another way"),
        }
    }
}

/// A `Value` prints with its keys sorted and no spaces, whatever the text that it came from.
pub fn digest(value: &Value) -> String {
    digest_of_bytes(value.to_string().as_bytes())
}

pub fn digest_of_bytes(bytes: &[u8]) -> String {
    format!("{:016x}", xxh64(bytes, 0))
}

pub fn digest_of_problem(problem: &Problem) -> String {
    let (mut text, mut hasher) = (problem.primary_count().to_string().into_bytes(), Xxh64::new(0));
    for bounds in &problem.bounds {
        text.extend(format!(" {}:{}", bounds.lower, bounds.upper).bytes());
    }
    problem.names.iter().for_each(|name| text.extend([b" ", name].concat()));
    let mut kept = 0..;
    for (entries, is_kept) in problem.options_as_read() {
        text.push(b'\n');
        match is_kept.then(|| kept.next()).flatten() {
            Some(option) => problem.spell_option(option, &mut text),
            None => problem.spell_terms(entries.iter().map(|&entry| (entry, 1)), &mut text),
        }
        hasher.update(&text);
        text.clear();
    }
    hasher.update(&text);
    format!("{:016x}", hasher.digest())
}

/// A command's name alone.
#[cfg(test)]
impl Task for String {
    fn settings(&self) -> Settings {
        [("command".into(), self.clone())].into()
    }
}

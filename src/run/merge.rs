//! Checking that shards' results make up exactly one whole run, and adding them.

use std::collections::BTreeMap;

use serde_json::{Deserializer, Value};

use super::job::Totals;
use super::record::{Cut, Defect, Record, Task};
use crate::error::{Error, Result};

/// How many missing shards are named.
const NAMED: usize = 10;

/// Results of one run, by the index of their share.
pub struct Shards<K>(BTreeMap<usize, Shard<K>>);

struct Shard<K> {
    file: String,
    task: K,
    record: Record,
}

impl<K> Default for Shards<K> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<K: Task> Shards<K> {
    /// A file may hold several results, and whatever else their runs printed.
    pub fn read(&mut self, file: &str, mut text: &[u8]) -> Result<()> {
        let refusal = |reason: &str| Error::Input(format!("{file} {reason}"));
        let defect = |defect: Defect| refusal(&defect.to_string());
        let before = self.0.len();
        while let Some(value) = next_result(&mut text).map_err(defect)? {
            let record = Record::read::<K>(value, None).map_err(defect)?;
            let task = record.task.as_ref().map(K::deserialize);
            let task = task
                .ok_or_else(|| refusal("is a checkpoint; run its command again for the result"))?;
            let task = task.map_err(|_| refusal("is the result of an unknown command"))?;
            if let Some(reason) = self.objection(&record) {
                return Err(refusal(&reason));
            }
            self.0.insert(record.share.index, Shard { file: file.into(), task, record });
        }
        if self.0.len() == before {
            return Err(refusal("holds no result: it is no shard, or its run has not finished"));
        }
        Ok(())
    }

    fn objection(&self, record: &Record) -> Option<String> {
        let share = record.share;
        // Any cut can be checked against one of version 2, so the first such is checked against all.
        let is_current = |record: &Record| matches!(record.identity.cut, Cut::Version2 { .. });
        let others = match self.0.values().find(|shard| is_current(&shard.record)) {
            None if is_current(record) => Vec::from_iter(self.0.values()),
            current => Vec::from_iter(current.or(self.0.values().next())),
        };
        for Shard { file, record: other, .. } in others {
            if let Some(difference) = other.identity.difference(&record.identity) {
                return Some(format!("is from a run with {difference}, unlike {file}"));
            } else if share.count != other.share.count {
                return Some(format!("is shard {share}, but {file} is shard {}", other.share));
            }
        }
        let twin = self.0.get(&share.index)?;
        Some(format!("repeats shard {share}, which is in {}", twin.file))
    }

    /// The task of the first shard, once every shard is there.
    pub fn task(&self) -> Result<&K> {
        let first = self.0.values().next();
        let first = first.ok_or_else(|| Error::Usage("there are no shards to merge".into()))?;
        let count = first.record.share.count;
        let missing = (1..=count).filter(|index| !self.0.contains_key(index));
        let named =
            Vec::from_iter(missing.take(NAMED).map(|index| format!("{index}/{count}"))).join(", ");
        Err(Error::Input(match count - self.0.len() {
            0 => return Ok(&first.task),
            1 => format!("shard {named} is missing"),
            2..=NAMED => format!("shards {named} are missing"),
            more => format!("shards {named} and {} more are missing", more - NAMED),
        }))
    }

    pub fn totals<T: Totals>(&self) -> Result<T> {
        let mut totals = T::default();
        for Shard { file, record, .. } in self.0.values() {
            totals += &T::deserialize(&record.totals)
                .map_err(|_| Error::Input(format!("{file} {}", Defect::Damaged)))?;
        }
        Ok(totals)
    }

    /// The time of all the shards together.
    pub fn seconds(&self) -> f64 {
        self.0.values().map(|shard| shard.record.millis as f64).sum::<f64>() / 1e3
    }
}

/// Takes the next JSON object from the text, passing over messages and statistics.
fn next_result(text: &mut &[u8]) -> Result<Option<Value>, Defect> {
    loop {
        *text = text.trim_ascii_start();
        if text.starts_with(b"{") {
            let mut values = Deserializer::from_slice(text).into_iter::<Value>();
            let value = values.next().transpose().map_err(|error| {
                // A text that ends within a string has been given a line end, which JSON forbids there.
                let is_at_end =
                    error.line() > text.trim_ascii_end().split(|&byte| byte == b'\n').count();
                if is_at_end { Defect::CutShort } else { error.into() }
            })?;
            *text = &text[values.byte_offset()..];
            if value.as_ref().is_some_and(|value| !value["status"].is_string()) {
                return Ok(value);
            }
        } else if let Some(line) = text.split_inclusive(|&byte| byte == b'\n').next() {
            if String::from_utf8_lossy(line).contains(r#""checksum":"#) {
                return Err(Defect::Damaged);
            }
            *text = &text[line.len()..];
        } else {
            return Ok(None);
        }
    }
}

//! Checking that shards' results make up exactly one whole run, and adding them.

use std::collections::BTreeMap;

use serde_json::Value;

use super::job::Totals;
use super::record::{Defect, Record, Share};
use crate::error::{Error, Result};

/// How many missing shards are named.
const NAMED: usize = 10;

/// Results of one run, by share, each with the name of its file.
#[derive(Default)]
pub struct Shards(BTreeMap<usize, (String, Record<Value>)>);

impl Shards {
    /// A file may hold several results, one after another.
    pub fn read(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        let refusal = |reason: &str| Error::Input(format!("{name} {reason}"));
        let values = serde_json::Deserializer::from_slice(bytes).into_iter::<Value>();
        let is_statistics = |value: &Value| value["status"].is_string();
        let before = self.0.len();
        for value in values.filter(|value| !value.as_ref().is_ok_and(is_statistics)) {
            let record = value.map_err(Defect::from).and_then(Record::read);
            let record = record.map_err(|defect| refusal(&defect.to_string()))?;
            if let Some(reason) = self.objection(&record) {
                return Err(refusal(&reason));
            }
            self.0.insert(record.share.index, (name.into(), record));
        }
        if self.0.len() == before {
            return Err(refusal("holds no result: its shard was cut short, or has not finished"));
        }
        Ok(())
    }

    fn objection(&self, record: &Record<Value>) -> Option<String> {
        if record.task.is_none() {
            return Some("is a checkpoint; run its command again for the result".into());
        }
        let (share, (name, first)) = (record.share, self.0.values().next()?);
        if let Some(difference) = first.identity.difference(&record.identity) {
            Some(format!("is from a run with {difference} than {name}"))
        } else if share.count != first.share.count {
            Some(format!("is shard {share}, but {name} is shard {}", first.share))
        } else {
            let (name, _) = self.0.get(&share.index)?;
            Some(format!("repeats shard {share}, which is in {name}"))
        }
    }

    /// The run's task, once every shard is there.
    pub fn task(&self) -> Result<&Value> {
        let Some((_, Record { share: Share { count, .. }, task: Some(task), .. })) =
            self.0.values().next()
        else {
            return Err(Error::Usage("there are no shards to merge".into()));
        };
        let missing = (1..=*count).filter(|index| !self.0.contains_key(index));
        let named =
            Vec::from_iter(missing.take(NAMED).map(|index| format!("{index}/{count}"))).join(", ");
        Err(Error::Input(match count - self.0.len() {
            0 => return Ok(task),
            1 => format!("shard {named} is missing"),
            2..=NAMED => format!("shards {named} are missing"),
            more => format!("shards {named} and {} more are missing", more - NAMED),
        }))
    }

    pub fn totals<T: Totals>(&self) -> Result<T> {
        let mut totals = T::default();
        for (name, record) in self.0.values() {
            totals += &T::deserialize(&record.totals)
                .map_err(|_| Error::Input(format!("{name} {}", Defect::Damaged)))?;
        }
        Ok(totals)
    }

    /// The time of all the shards together.
    pub fn seconds(&self) -> f64 {
        self.0.values().map(|(_, record)| record.millis as f64).sum::<f64>() / 1e3
    }
}

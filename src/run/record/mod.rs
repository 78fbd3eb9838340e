//! The one format of shard results and checkpoints: see `docs/records.md`.
//!
//! Users keep these. Whatever goes into a record or a digest, the numbering of the pieces
//! included, changes only with `VERSION`, and with a way to read the older ones.

mod identity;
mod integers;

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::share::Share;
use identity::digest;
pub use identity::{Cut, Identity, Settings, Task, difference, digest_of_bytes, digest_of_problem};
pub use integers::fits_a_double;

const VERSION: u64 = 2;

/// The totals of a share. In a checkpoint, each share is one piece, and there is no task.
#[derive(Serialize, Deserialize)]
pub struct Record {
    version: u64,
    #[serde(flatten)]
    pub identity: Identity,
    pub share: Share,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub task: Option<Value>,
    pub totals: Value,
    pub millis: u64,
    checksum: String,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Defect {
    #[error("is cut short")]
    CutShort,
    #[error("is damaged, or was not written by `dance`")]
    Damaged,
    #[error("has format version {0}, and this `dance` reads versions 1 to {VERSION}")]
    Version(u64),
}

impl From<serde_json::Error> for Defect {
    fn from(error: serde_json::Error) -> Self {
        if error.is_eof() { Self::CutShort } else { Self::Damaged }
    }
}

impl Record {
    /// A record's text, with its line end.
    pub fn line(
        identity: &Identity,
        share: Share,
        task: Option<Value>,
        totals: &impl Serialize,
        time: Duration,
    ) -> String {
        let mut record = Self {
            version: VERSION,
            identity: identity.clone(),
            share,
            task: task.map(integers::wrapped),
            totals: integers::wrapped(json!(totals)),
            millis: time.as_millis() as u64,
            checksum: String::new(),
        };
        record.checksum = digest(&json!(record));
        serde_json::to_string(&record).expect("plain data serialises") + "\n"
    }

    /// Takes any version. A checkpoint of version 1 does not say what its settings were, so they
    /// are taken to be those of `own_task`, and its digest then tells whether that is so.
    pub fn read<T: Task>(mut value: Value, own_task: Option<&Value>) -> Result<Self, Defect> {
        let checksum = value.get_mut("checksum").ok_or(Defect::Damaged)?;
        let checksum = std::mem::replace(checksum, "".into());
        let version = value["version"].as_u64().ok_or(Defect::Damaged)?;
        if !(1..=VERSION).contains(&version) {
            return Err(Defect::Version(version));
        } else if checksum != digest(&value) {
            return Err(Defect::Damaged);
        } else if version == 1 {
            let task = value.get("task").or(own_task).cloned().unwrap_or_default();
            let settings = T::deserialize(&task).map(|task| task.settings()).unwrap_or_default();
            value["cut"] = json!({ "task": task, "digest": value["settings"] });
            value["settings"] = json!(settings);
        }
        let record: Self = serde_json::from_value(integers::unwrapped(value))?;
        if record.share.is_valid() { Ok(record) } else { Err(Defect::Damaged) }
    }
}

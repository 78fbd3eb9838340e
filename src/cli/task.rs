//! What a shard's result says of its command, so that `merge` can word the final answer.

use serde::{Deserialize, Serialize};

use crate::fast::Solutions;
use crate::knuth::links::summary::Summary;

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Task {
    Dlx { warnings: Vec<u8>, summary: Summary },
    Obdd { board: String, heading: String },
    Count { limit: Option<Solutions> },
}

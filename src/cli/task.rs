//! What a shard's result says of its command, so that `merge` can word the final answer.

use serde::{Deserialize, Serialize};

use crate::fast::Solutions;
use crate::knuth::links::summary::Summary;
use crate::knuth::setup::Edition;
use crate::run::{self, Settings};

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Task {
    Dlx { warnings: Vec<u8>, summary: Summary },
    Obdd { board: String, heading: String },
    Count { limit: Option<Solutions> },
}

impl run::Task for Task {
    fn settings(&self) -> Settings {
        let (command, name, value) = match self {
            Self::Dlx { summary: Summary { variant, .. }, .. } => {
                (variant.name, "--edition", edition_name(variant.edition).into())
            }
            Self::Obdd { board, .. } => ("obdd", "--board", board.clone()),
            Self::Count { limit } => {
                ("count", "--limit", limit.as_ref().map_or("none".into(), Solutions::to_string))
            }
        };
        [("command".into(), command.into()), (name.into(), value)].into()
    }
}

pub fn edition_name(edition: Edition) -> &'static str {
    match edition {
        Edition::Current => "current",
        Edition::Of2017 => "2017",
    }
}

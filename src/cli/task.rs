//! What a shard's result says of its command, so that `merge` can word the final answer.

use serde::{Deserialize, Serialize};

use super::choices::Choices;
use crate::fast::Solutions;
use crate::knuth::links::summary::Summary;
use crate::knuth::program::name_of;
use crate::run::{self, Settings};

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Task {
    Dlx {
        warnings: Vec<u8>,
        summary: Summary,
    },
    Obdd {
        board: String,
        heading: String,
    },
    Count {
        limit: Option<Solutions>,
        /// In sorted order, as is the next.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        require: Vec<String>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        forbid: Vec<String>,
    },
}

impl Task {
    pub fn count(limit: Option<Solutions>, Choices { mut require, mut forbid }: Choices) -> Self {
        require.sort();
        forbid.sort();
        Self::Count { limit, require, forbid }
    }
}

impl run::Task for Task {
    fn settings(&self) -> Settings {
        let (command, name, value) = match self {
            Self::Dlx { summary: Summary { variant, .. }, .. } => {
                (variant.name, "--edition", name_of(variant.edition))
            }
            Self::Obdd { board, .. } => ("obdd", "--board", board.clone()),
            Self::Count { limit, .. } => {
                ("count", "--limit", limit.as_ref().map_or("none".into(), Solutions::to_string))
            }
        };
        let mut settings =
            Settings::from([("command".into(), command.into()), (name.into(), value)]);
        if let Self::Count { require, forbid, .. } = self {
            let given = [("--require", require), ("--forbid", forbid)]
                .into_iter()
                .filter(|it| !it.1.is_empty());
            settings.extend(given.map(|(name, texts)| (name.into(), format!("{texts:?}"))));
        }
        settings
    }
}

//! A shard's part of the pieces.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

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

    pub(super) fn is_valid(&self) -> bool {
        (1..=self.count).contains(&self.index)
    }
}

impl FromStr for Share {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(index, count): (&str, &str)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        };
        text.split_once('/')
            .and_then(parse)
            .filter(|share| share.is_valid() && u32::try_from(share.count).is_ok())
            .ok_or("expected I/N, with I from 1 to N")
    }
}

impl fmt::Display for Share {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

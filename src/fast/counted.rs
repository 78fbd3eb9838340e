//! What the engine finds in a piece.

use std::fmt;
use std::ops::AddAssign;

use num_bigint::{BigUint, ParseBigIntError};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Counted {
    pub solutions: Solutions,
    pub nodes: u64,
}

impl AddAssign<&Self> for Counted {
    fn add_assign(&mut self, part: &Self) {
        self.solutions.0 += &part.solutions.0;
        self.nodes += part.nodes;
    }
}

/// A count of any size. In JSON it is a decimal string.
#[derive(Clone, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Solutions(pub BigUint);

impl fmt::Display for Solutions {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl From<Solutions> for String {
    fn from(solutions: Solutions) -> Self {
        solutions.to_string()
    }
}

impl TryFrom<String> for Solutions {
    type Error = ParseBigIntError;

    fn try_from(digits: String) -> Result<Self, Self::Error> {
        digits.parse().map(Self)
    }
}

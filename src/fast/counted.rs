//! What the engine finds in a piece.

use std::fmt;
use std::ops::AddAssign;

use num_bigint::{BigUint, ParseBigIntError};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Counted {
    pub solutions: Solutions,
    pub nodes: u64,
    /// The whole problem's count, if some method found it without the pieces. It stands in for any
    /// sum of theirs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub whole: Option<Solutions>,
}

impl Counted {
    pub fn new(solutions: BigUint, nodes: u64) -> Self {
        Self { solutions: Solutions(solutions), nodes, whole: None }
    }

    /// The first shard claims all the solutions, so that the shards' figures still add up.
    pub fn whole(count: &BigUint, is_first_shard: bool) -> Self {
        let own = if is_first_shard { count.clone() } else { BigUint::ZERO };
        Self { whole: Some(Solutions(count.clone())), ..Self::new(own, 0) }
    }
}

impl AddAssign<&Self> for Counted {
    fn add_assign(&mut self, part: &Self) {
        if part.whole.is_some() {
            (self.solutions, self.whole) = (part.solutions.clone(), part.whole.clone());
        } else if self.whole.is_none() {
            self.solutions.0 += &part.solutions.0;
        }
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

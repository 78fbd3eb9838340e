//! What a search is to find out.

use num_bigint::BigUint;

use crate::run::Flow;

/// Takes a solution, as the model's option numbers, and says whether to go on.
pub type Sink<'a> = &'a (dyn Fn(&[u32]) -> Flow + Sync);

#[derive(Clone)]
pub enum Goal<'a> {
    /// The number of solutions.
    Count,
    /// The number of solutions if it is below this, and otherwise any number from this up to it.
    CountUpTo(BigUint),
    /// The solutions themselves.
    List(Sink<'a>),
}

impl Goal<'_> {
    pub fn counting(limit: Option<&BigUint>) -> Self {
        limit.cloned().map_or(Self::Count, Self::CountUpTo)
    }

    /// Whether knowing that a subproblem has `count` solutions is as good as searching it.
    pub fn is_served_by(&self, count: &BigUint) -> bool {
        !matches!(self, Self::List(_)) || *count == BigUint::ZERO
    }

    pub fn is_met_by(&self, found: &BigUint) -> bool {
        matches!(self, Self::CountUpTo(limit) if found >= limit)
    }

    /// What to ask of an independent part. A listing learns only from a part with no solution.
    pub fn for_part(&self) -> Self {
        match self {
            Self::List(_) => Self::CountUpTo(1u8.into()),
            goal => goal.clone(),
        }
    }
}

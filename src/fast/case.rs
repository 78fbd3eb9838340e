//! A part of the solutions that can be counted apart from the rest.

use std::sync::Arc;

use num_bigint::BigUint;

/// The solutions that have all of some options and none of others, by the model's numbers.
#[derive(Clone)]
pub struct Case {
    pub included: Vec<u32>,
    pub excluded: Vec<u32>,
    /// The number of cases, alike by symmetry, that this one stands for.
    pub weight: BigUint,
}

impl Default for Case {
    fn default() -> Self {
        Self { included: Vec::new(), excluded: Vec::new(), weight: 1u8.into() }
    }
}

/// A case that is split by what its solutions take of some options.
#[derive(Default)]
pub struct Fork {
    pub case: Case,
    pub options: Vec<u32>,
}

/// One side of a fork: of the fork's first `decided` options it has those that are `taken`, and no
/// others. A fork's branches share its lists, so they take little room however long those are.
#[derive(Clone)]
pub struct Branch {
    pub fork: Arc<Fork>,
    pub taken: Vec<u32>,
    pub decided: usize,
    /// How many of the fork's branches it stands for.
    pub copies: usize,
}

impl Branch {
    pub fn whole(case: Case) -> Self {
        let fork = Arc::new(Fork { case, options: Vec::new() });
        Self { fork, taken: Vec::new(), decided: 0, copies: 1 }
    }

    pub fn case(&self) -> Case {
        let (mut case, decided) = (self.fork.case.clone(), &self.fork.options[..self.decided]);
        case.included.extend(&self.taken);
        case.excluded.extend(decided.iter().filter(|option| !self.taken.contains(option)));
        case.weight *= self.copies;
        case
    }
}

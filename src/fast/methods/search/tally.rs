//! The solutions found so far, and how long the search has gone without one.

use num_bigint::BigUint;

use crate::fast::goal::Goal;

/// A search has stalled after this much work without a solution, and this many dead ends. The way
/// down a deep tree is no stall.
const STALL_WORK: u64 = 1_000_000;
const STALL_DEAD_ENDS: u64 = 8;

pub struct Tally<'a> {
    pub goal: Goal<'a>,
    pub found: BigUint,
    /// The work at which the search may begin again. Never, once it has had a solution.
    pub restart_at: u64,
    /// The work at the latest solution, and the dead ends since.
    solved_at: u64,
    dead_ends: u64,
    is_part: bool,
}

impl<'a> Tally<'a> {
    pub fn new(goal: Goal<'a>) -> Self {
        Self {
            goal,
            found: BigUint::ZERO,
            restart_at: u64::MAX,
            solved_at: 0,
            dead_ends: 0,
            is_part: false,
        }
    }

    /// An independent part has a tally of its own, since its solutions are not the problem's.
    pub fn for_part(&self) -> Self {
        Self { goal: self.goal.for_part(), found: BigUint::ZERO, is_part: true, ..*self }
    }

    /// Adds solutions that no branch below has counted.
    pub fn add(&mut self, count: &BigUint, work: u64) {
        if *count == BigUint::ZERO {
            self.dead_ends += 1;
        } else {
            (self.solved_at, self.dead_ends, self.restart_at) = (work, 0, u64::MAX);
            self.found += count;
        }
    }

    pub fn forget_stall(&mut self, work: u64) {
        (self.solved_at, self.dead_ends) = (work, 0);
    }

    /// Whether it shows that the whole problem has a solution.
    pub fn has_solution(&self) -> bool {
        !self.is_part && self.found != BigUint::ZERO
    }

    pub fn has_enough(&self) -> bool {
        self.goal.is_met_by(&self.found)
    }

    pub fn has_stalled(&self, work: u64) -> bool {
        work - self.solved_at > STALL_WORK && self.dead_ends > STALL_DEAD_ENDS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_of_one_part_is_none_of_the_problem() {
        let mut whole = Tally::new(Goal::Count);
        let mut part = whole.for_part();
        for tally in [&mut whole, &mut part] {
            tally.add(&1u8.into(), 0);
        }
        assert!(whole.has_solution() && !part.has_solution());
    }
}

//! Which of a problem's conditions are still in its conflict.

use crate::problem::{Bounds, Condition, Problem, Side};

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Dropped,
    Doubtful,
    /// The others can be met without it. That stays so as more are dropped.
    Necessary,
}

#[derive(Clone)]
pub struct Conditions(Vec<[Standing; 2]>);

impl Conditions {
    pub fn all(problem: &Problem) -> Self {
        let standing = |exists| if exists { Standing::Doubtful } else { Standing::Dropped };
        let bounds = (0..problem.item_count()).map(|item| problem.bounds_of(item));
        Self(bounds.map(|it| [it.lower > 0, it.upper < Bounds::MAX].map(standing)).collect())
    }

    pub fn set(&mut self, Condition { item, side }: Condition, standing: Standing) {
        self.0[item.index()][side as usize] = standing;
    }

    pub fn without(&self, dropped: &[Condition]) -> Self {
        let mut rest = self.clone();
        dropped.iter().for_each(|&condition| rest.set(condition, Standing::Dropped));
        rest
    }

    pub fn holds(&self, Condition { item, side }: Condition) -> bool {
        self.0[item.index()][side as usize] != Standing::Dropped
    }

    pub fn is_doubtful(&self, Condition { item, side }: Condition) -> bool {
        self.0[item.index()][side as usize] == Standing::Doubtful
    }

    /// Those that hold, in the order of their items.
    pub fn iter(&self) -> impl Iterator<Item = Condition> + Clone {
        let all = (0..self.0.len()).flat_map(|item| Side::BOTH.map(|side| side.of(item)));
        all.filter(|&condition| self.holds(condition))
    }
}

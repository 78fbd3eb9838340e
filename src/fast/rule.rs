//! The ways to choose an item to branch on. Dead ends and forced moves come first under both.

use crate::problem::Item;

#[derive(Clone, Default)]
pub enum Rule {
    /// The fewest branches.
    #[default]
    Fewest,
    /// The fewest branches for the item's weight, which grows when it runs out of options. This
    /// keeps the search where the trouble is.
    Weighted(Vec<f32>),
}

impl Rule {
    /// The other rule, with nothing learnt yet.
    pub fn rival(&self, items: usize) -> Self {
        match self {
            Self::Fewest => Self::Weighted(vec![1.0; items]),
            Self::Weighted(_) => Self::Fewest,
        }
    }

    /// The least wins.
    #[inline]
    pub fn score(&self, item: Item, degree: u32) -> f32 {
        match self {
            Self::Fewest => degree as f32,
            Self::Weighted(weights) => degree as f32 / weights[item.index()],
        }
    }

    pub fn blame(&mut self, item: Item) {
        if let Self::Weighted(weights) = self {
            weights[item.index()] += 1.0;
        }
    }
}

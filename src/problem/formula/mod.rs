//! A problem as linear constraints on variables that are 0 or 1.
//!
//! The first variables are the options. Then comes one for each colour of each item. An item's *row*
//! counts its options that give it no colour, and its colours. An option implies its colours.

pub mod clauses;

use hashbrown::HashMap;

use crate::problem::{Bounds, Color, Condition, Entry, Lists, Problem, Side};

/// A variable, counted from 1, or the negative of one for its being false.
pub type Literal = i32;
/// A weight, and the literal that has it.
pub type Term = (u32, Literal);

pub struct Formula {
    pub option_count: usize,
    /// What each variable after the options stands for.
    pub colors: Vec<Entry>,
    /// One for each item, as is the next.
    pub rows: Lists<Term>,
    pub bounds: Vec<Bounds>,
    /// An option, and a colour that it implies.
    pub implications: Vec<[Literal; 2]>,
}

pub fn variable_of(option: usize) -> Literal {
    option as Literal + 1
}

impl Formula {
    pub fn of(problem: &Problem) -> Self {
        Self::new(&problem.options, &problem.weights, &problem.bounds, problem.item_count())
    }

    /// The arguments are as in a [`Problem`].
    pub fn new(options: &Lists<Entry>, weights: &[u32], bounds: &[Bounds], items: usize) -> Self {
        let (mut colors, mut variables) = (Vec::new(), HashMap::new());
        let (mut members, mut implications) = (Vec::new(), Vec::new());
        for option in 0..options.len() {
            for (entry, weight) in options.weighted(option, weights) {
                if entry.color == Color::NONE {
                    members.push((entry.item.index(), (weight, variable_of(option))));
                    continue;
                }
                let color = *variables.entry(entry).or_insert_with(|| {
                    let variable = variable_of(options.len() + colors.len());
                    colors.push(entry);
                    members.push((entry.item.index(), (1, variable)));
                    variable
                });
                implications.push([variable_of(option), color]);
            }
        }
        let (rows, mut bounds) = (Lists::grouped(items, members.iter().copied()), bounds.to_vec());
        bounds.resize(items, Bounds::AT_MOST_ONCE);
        Self { option_count: options.len(), colors, rows, bounds, implications }
    }

    /// There is always one, since OPB cannot write an empty sum.
    pub fn variable_count(&self) -> usize {
        (self.option_count + self.colors.len()).max(1)
    }

    /// What the rows ask, in the order in which an OPB file and its proofs number it. A row with no
    /// upper bound has a need even if that is 0, so that every item is there.
    pub fn conditions(&self) -> impl Iterator<Item = Condition> {
        self.bounds.iter().enumerate().flat_map(|(item, bounds)| {
            let has_limit = bounds.upper < Bounds::MAX;
            let need = (bounds.lower > 0 || !has_limit).then_some(Side::Need.of(item));
            need.into_iter().chain(has_limit.then_some(Side::Limit.of(item)))
        })
    }

    /// A literal for each variable, which together say that just these options are taken.
    pub fn assignment(&self, options: &[usize]) -> Vec<Literal> {
        let mut literals = Vec::from_iter((0..self.variable_count()).map(|it| -variable_of(it)));
        options.iter().for_each(|&option| literals[option] = variable_of(option));
        for &[option, color] in &self.implications {
            if literals[option as usize - 1] > 0 {
                literals[color as usize - 1] = color;
            }
        }
        literals
    }
}

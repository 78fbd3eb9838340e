//! Problems that the engine makes for itself. Nothing of them is printed, so they need no names.

use crate::problem::{Bounds, Entry, Lists, Problem};

pub fn unnamed(bounds: Vec<Bounds>, secondary: usize, options: Lists<Entry>) -> Problem {
    let mut names = Lists::default();
    (0..bounds.len() + secondary).for_each(|_| names.push([]));
    Problem { names, bounds, options, ..Problem::default() }
}

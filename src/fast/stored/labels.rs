//! Permutations of a subproblem's options that map it onto itself.
//!
//! Options and *symbols* (columns, and their colours) carry labels, and each label is hashed with
//! its neighbours' until no more can be told apart. Singling out options, one after another, ends
//! with all labels distinct. Two such labellings suggest a permutation, which is then checked in
//! full. So a poor hash can miss a symmetry, but never invent one.

use hashbrown::{HashMap, HashSet};

use super::survey::Survey;
use crate::problem::{Color, Entry, Lists};

pub struct Structure {
    /// Each option's symbols. The first ones are the subproblem's columns.
    pub symbols: Lists<u32>,
    /// What a permutation must keep of each symbol: a column's need and room.
    kinds: Vec<(u32, u32)>,
    /// A colour's column, or a column itself.
    owners: Vec<u32>,
    /// The entries visited so far, and the number at which labels are refined no further.
    pub work: u64,
    budget: u64,
}

#[derive(Clone)]
pub struct Labels {
    pub options: Vec<u64>,
    symbols: Vec<u64>,
    classes: usize,
}

fn mix(label: u64) -> u64 {
    let product = u128::from(label ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// Positions in the order of their labels.
fn ranked(labels: &[u64]) -> Vec<usize> {
    let mut pairs = Vec::from_iter(labels.iter().copied().zip(0..));
    pairs.sort_unstable();
    pairs.into_iter().map(|(_, position)| position).collect()
}

/// The permutation that takes each position to the one of the same rank.
fn matching(from: &[u64], to: &[u64]) -> Vec<usize> {
    let mut images = vec![0; from.len()];
    ranked(from).into_iter().zip(ranked(to)).for_each(|(from, to)| images[from] = to);
    images
}

impl Labels {
    /// A hash that is equal for labellings that a permutation maps onto each other.
    pub fn digest(&self) -> u64 {
        self.options.iter().fold(0, |sum, &label| sum.wrapping_add(label))
    }

    /// A hash that is equal for sets of options that a symmetry maps onto each other.
    pub fn sum_over(&self, set: &[usize]) -> u64 {
        set.iter().fold(0, |sum, &option| sum.wrapping_add(self.options[option]))
    }

    /// The first option that shares its label.
    pub fn ambiguous(&self) -> Option<usize> {
        let mut seen = HashSet::with_capacity(self.options.len());
        let least_shared = self.options.iter().filter(|&&label| !seen.insert(label)).min()?;
        self.options.iter().position(|label| label == least_shared)
    }
}

impl Structure {
    pub fn new(options: &Lists<Entry>, survey: &Survey, budget: u64) -> Self {
        let mut kinds = survey.demands.clone();
        let mut owners = Vec::from_iter(0..kinds.len() as u32);
        let (mut symbols, mut colors) = (Lists::default(), HashMap::new());
        let mut own = Vec::new();
        for &option in &survey.options {
            for entry in &options[option as usize] {
                let Some(&column) = survey.columns.get(&entry.item) else { continue };
                own.push(column);
                if entry.color != Color::NONE {
                    own.push(*colors.entry(entry).or_insert_with(|| {
                        kinds.push((0, 0));
                        owners.push(column);
                        owners.len() as u32 - 1
                    }));
                }
            }
            symbols.push(own.drain(..));
        }
        Self { symbols, kinds, owners, work: 0, budget }
    }

    pub fn is_spent(&self) -> bool {
        self.work >= self.budget
    }

    /// From now on, permutations must fix this column.
    pub fn pin(&mut self, column: usize) {
        self.kinds[column] = (u32::MAX, 0);
    }

    pub fn labels(&mut self) -> Labels {
        let symbols =
            self.kinds.iter().map(|&(need, room)| mix(u64::from(need) << 32 | u64::from(room)));
        let mut labels =
            Labels { options: vec![0; self.symbols.len()], symbols: symbols.collect(), classes: 0 };
        self.refine(&mut labels);
        labels
    }

    fn single_out(&mut self, labels: &Labels, set: &[usize]) -> Labels {
        let mut labels = labels.clone();
        set.iter().for_each(|&option| labels.options[option] = !labels.options[option]);
        self.refine(&mut labels);
        labels
    }

    /// Singles out a set of options, and then others until all differ or the budget is spent.
    pub fn resolve(&mut self, labels: &Labels, set: &[usize]) -> Labels {
        let (mut labels, mut set) = (labels.clone(), set.to_vec());
        while !set.is_empty() && !self.is_spent() {
            labels = self.single_out(&labels, &set);
            set = Vec::from_iter(labels.ambiguous());
        }
        labels
    }

    /// The permutation of options that turns one labelling into the other, if it is a symmetry.
    pub fn symmetry(&mut self, from: &Labels, to: &Labels) -> Option<Vec<usize>> {
        self.work += (self.symbols.values().len() + 30 * self.symbols.len()) as u64;
        let (options, symbols) =
            (matching(&from.options, &to.options), matching(&from.symbols, &to.symbols));
        let keeps_symbols = symbols.iter().enumerate().all(|(symbol, &image)| {
            self.kinds[symbol] == self.kinds[image]
                && symbols[self.owners[symbol] as usize] == self.owners[image] as usize
        });
        let mut holders = vec![usize::MAX; symbols.len()];
        let keeps_options = self.symbols.iter().zip(&options).all(|(own, &image)| {
            self.symbols[image].iter().for_each(|&symbol| holders[symbol as usize] = image);
            own.len() == self.symbols[image].len()
                && own.iter().all(|&symbol| holders[symbols[symbol as usize]] == image)
        });
        (keeps_symbols && keeps_options).then_some(options)
    }

    fn refine(&mut self, labels: &mut Labels) {
        let mut distinct = HashSet::with_capacity(labels.symbols.len());
        // The first round may only carry a change from the options to the symbols.
        for round in 0.. {
            let mut sums = labels.symbols.clone();
            for (own, label) in self.symbols.iter().zip(&mut labels.options) {
                let neighbours = own.iter().map(|&symbol| labels.symbols[symbol as usize]);
                *label = mix(neighbours.fold(*label, u64::wrapping_add));
                for &symbol in own {
                    sums[symbol as usize] = sums[symbol as usize].wrapping_add(*label);
                }
            }
            labels.symbols = sums.into_iter().map(mix).collect();
            distinct.clear();
            distinct.extend(labels.symbols.iter().copied());
            let label_count = labels.options.len() + labels.symbols.len();
            self.work += (self.symbols.values().len() + 4 * label_count + 100) as u64;
            let before = std::mem::replace(&mut labels.classes, distinct.len());
            if (round > 0 && before >= labels.classes) || self.is_spent() {
                break;
            }
        }
    }
}

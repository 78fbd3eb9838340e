//! The decision diagram of a problem's exact covers, with one variable for each option.
//!
//! Every branch leads to the very next level or to the sink 0, every node is reachable and reaches
//! the sink 1, and no two nodes of a level are alike. An option that has met one of its primary
//! items matters on every path, so from then on this is the reduced OBDD.

use hashbrown::HashMap;
use num_bigint::BigUint;

use super::memory::Memory;
use crate::error::{Error, Result};
use crate::problem::{Item, Problem};
use crate::run::Halt;

/// A node's place in its level.
pub type Place = u32;

/// The sink 0, on whatever level.
pub const FALSE: Place = Place::MAX;

/// Where to go without the level's option, and with it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DiagramNode {
    pub low: Place,
    pub high: Place,
}

/// A node of the old diagram, and whether the item is covered on the way to it.
type Pair = (Place, bool);

/// The most that expanding or reducing a level allocates for each node involved.
const SCRATCH_BYTES: usize = 48;

pub struct Diagram {
    /// One for each option, and then one that holds only the sink 1.
    levels: Vec<Vec<DiagramNode>>,
    size: usize,
    memory: Memory,
    halt: Halt,
}

/// What taking in one more item did to a diagram.
#[derive(Clone, Copy)]
pub struct Growth {
    pub item: Item,
    /// The fraction of the items that are now in.
    pub done: f64,
    pub unreduced: usize,
    pub size: usize,
}

impl Diagram {
    /// Takes the items as their last options come, so that most work stays within a few levels.
    pub fn of(problem: &Problem, halt: &Halt, report: impl FnMut(Growth)) -> Result<Self> {
        let mut items = options_by_item(problem)?;
        items.sort_unstable_by_key(|(item, options)| (options.last().copied(), *item));
        Self::build(problem, &items, halt, report)
    }

    /// Takes the items in input order.
    pub fn in_order(problem: &Problem, halt: &Halt, report: impl FnMut(Growth)) -> Result<Self> {
        Self::build(problem, &options_by_item(problem)?, halt, report)
    }

    /// `report` is told of each item, for as long as any cover is left.
    fn build(
        problem: &Problem,
        items: &[(Item, Vec<usize>)],
        halt: &Halt,
        mut report: impl FnMut(Growth),
    ) -> Result<Self> {
        let (depth, mut memory) = (problem.options.len() + 1, Memory::default());
        memory.claim(depth, size_of::<Vec<DiagramNode>>() + SCRATCH_BYTES)?;
        let levels = vec![vec![DiagramNode { low: 0, high: 0 }]; depth];
        let mut diagram = Self { levels, size: depth + 1, memory, halt: halt.clone() };
        for ((item, options), taken) in items.iter().zip(1..) {
            let Some(unreduced) = diagram.intersect(options, problem.is_primary(*item))? else {
                return Ok(Self { levels: vec![Vec::new()], size: 1, ..diagram });
            };
            let done = f64::from(taken) / items.len() as f64;
            report(Growth { item: *item, done, unreduced, size: diagram.size });
        }
        Ok(diagram)
    }

    /// Counts the sinks too. The zero function is the sink 0 alone.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The root, unless there is no cover, is at place 0 of level 0.
    pub fn levels(&self) -> &[Vec<DiagramNode>] {
        &self.levels[..self.levels.len() - 1]
    }

    /// How many nodes forbid their option.
    pub fn null_branches(&self) -> usize {
        self.levels().iter().flatten().filter(|node| node.high == FALSE).count()
    }

    pub fn count(&self) -> Result<BigUint> {
        let mut memory = Memory::default();
        let mut below = vec![BigUint::from(self.size > 1)];
        for level in self.levels().iter().rev() {
            let digits = below.iter().map(BigUint::bits).max().unwrap_or(0) / 8;
            memory.claim(level.len(), SCRATCH_BYTES + 2 * digits as usize)?;
            let paths = |node: &DiagramNode| -> BigUint {
                [node.low, node.high].iter().filter_map(|&place| below.get(place as usize)).sum()
            };
            below = level.iter().map(paths).collect();
        }
        Ok(below.into_iter().sum())
    }

    /// Keeps the sets that have at most one of `options`, or exactly one if `required`. Gives the
    /// size before reduction, or nothing if no set is left.
    fn intersect(&mut self, options: &[usize], required: bool) -> Result<Option<usize>> {
        let (Some(&first), Some(&last)) = (options.first(), options.last()) else {
            return Ok((!required).then_some(self.size));
        };
        let mut pairs = Vec::new();
        self.memory.reserve(&mut pairs, self.levels[first].len())?;
        pairs.extend((0..self.levels[first].len()).map(|place| (place as Place, false)));

        // Past the last option nodes can only fall away: below a whole level, none does.
        let mut level = first;
        while level <= last || pairs.len() < self.levels[level].len() {
            self.heed_halt()?;
            let covers = options.binary_search(&level).is_ok();
            pairs =
                self.expand(level, &pairs, |covered, taken| match (covered, covers && taken) {
                    (true, true) => None,
                    (false, false) if level == last && required => None,
                    (before, now) => Some(level < last && (before || now)),
                })?;
            if pairs.is_empty() {
                return Ok(None);
            }
            level += 1;
        }
        let unreduced = self.size;

        // Likewise above the first option, a level that loses no node leaves all places as they
        // are.
        let mut places: Vec<Place> = pairs.into_iter().map(|(place, _)| place).collect();
        while level > 0 && (level > first || places.len() > self.levels[level].len()) {
            self.heed_halt()?;
            level -= 1;
            places = self.reduce(level, &places)?;
        }
        Ok(Some(unreduced))
    }

    /// Replaces a level by one node for each pair, and gives the pairs that those lead to. `step`
    /// takes the item's state across a branch, or forbids the branch.
    fn expand(
        &mut self,
        level: usize,
        pairs: &[Pair],
        step: impl Fn(bool, bool) -> Option<bool>,
    ) -> Result<Vec<Pair>> {
        let width_below = self.levels[level + 1].len();
        if 2 * width_below >= FALSE as usize {
            return Err(Error::GaveUp("the diagram has too many nodes on one level".into()));
        }
        self.memory.claim(pairs.len().max(width_below), SCRATCH_BYTES)?;
        let mut places = vec![[FALSE; 2]; width_below];
        let mut below = Vec::with_capacity(2 * width_below);
        let mut follow = |child: Place, covered: Option<bool>| {
            let Some(covered) = covered.filter(|_| child != FALSE) else { return FALSE };
            let place = &mut places[child as usize][usize::from(covered)];
            if *place == FALSE {
                *place = below.len() as Place;
                below.push((child, covered));
            }
            *place
        };
        let nodes = pairs.iter().map(|&(place, covered)| {
            let DiagramNode { low, high } = self.levels[level][place as usize];
            DiagramNode {
                low: follow(low, step(covered, false)),
                high: follow(high, step(covered, true)),
            }
        });
        let nodes = nodes.collect();
        self.replace(level, nodes);
        Ok(below)
    }

    /// Given the new places of the level below, drops this level's dead nodes and merges its twins.
    /// Gives its own new places.
    fn reduce(&mut self, level: usize, below: &[Place]) -> Result<Vec<Place>> {
        let old = &self.levels[level];
        let width_below = self.levels[level + 1].len();
        self.memory.claim(old.len().max(width_below), SCRATCH_BYTES)?;
        let mut nodes = Vec::with_capacity(old.len());
        // Most nodes forbid their option, and the one branch left identifies those without hashing.
        let mut by_low = vec![FALSE; width_below];
        let mut by_both =
            HashMap::with_capacity(old.iter().filter(|node| node.high != FALSE).count());
        let moved = |place: Place| below.get(place as usize).copied().unwrap_or(FALSE);
        let places = old.iter().map(|node| {
            let node = DiagramNode { low: moved(node.low), high: moved(node.high) };
            let place = match node {
                DiagramNode { low: FALSE, high: FALSE } => return FALSE,
                DiagramNode { low, high: FALSE } => &mut by_low[low as usize],
                _ => by_both.entry(node).or_insert(FALSE),
            };
            if *place == FALSE {
                *place = nodes.len() as Place;
                nodes.push(node);
            }
            *place
        });
        let places = places.collect();
        nodes.shrink_to_fit();
        self.replace(level, nodes);
        Ok(places)
    }

    fn heed_halt(&self) -> Result<()> {
        self.halt.check().or_else(|stop| stop.verdict("the diagram was not finished"))
    }

    fn replace(&mut self, level: usize, nodes: Vec<DiagramNode>) {
        self.size = self.size + nodes.len() - self.levels[level].len();
        self.levels[level] = nodes;
    }
}

fn options_by_item(problem: &Problem) -> Result<Vec<(Item, Vec<usize>)>> {
    let mut memory = Memory::default();
    let mut items = Vec::new();
    memory.reserve(&mut items, problem.item_count())?;
    items.extend((0..problem.item_count()).map(|item| (Item(item as u32), Vec::new())));
    for (option, entries) in problem.options.iter().enumerate() {
        for entry in entries {
            let options = &mut items[entry.item.index()].1;
            memory.reserve(options, 4)?;
            options.push(option);
        }
    }
    Ok(items)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::problem::{Bounds, Entry};

    fn random_problem(rng: &mut ChaCha8Rng) -> Problem {
        let primaries = rng.random_range(1..=4);
        let items = primaries + rng.random_range(0..=3);
        let mut problem = Problem { bounds: vec![Bounds::ONCE; primaries], ..Problem::default() };
        (0..items).for_each(|item| problem.names.push([b'a' + item as u8]));
        for _ in 0..rng.random_range(0..=10) {
            let primary = rng.random_range(0..primaries);
            let chosen = (0..items).filter(|&item| item == primary || rng.random_ratio(1, 4));
            problem
                .options
                .push(chosen.map(|item| Entry { item: Item(item as u32), ..Entry::default() }));
        }
        problem
    }

    /// The first option is the most significant bit of a row's number.
    fn truth_table(problem: &Problem) -> Vec<bool> {
        let is_cover = |set: usize| {
            let mut uses = vec![0; problem.item_count()];
            for (option, entries) in problem.options.iter().enumerate() {
                let taken = set >> (problem.options.len() - 1 - option) & 1;
                entries.iter().for_each(|entry| uses[entry.item.index()] += taken);
            }
            uses.iter().all(|&uses| uses <= 1) && !uses[..problem.primary_count()].contains(&0)
        };
        (0..1 << problem.options.len()).map(is_cover).collect()
    }

    /// A reduced diagram has a node for each distinct subtable whose halves differ.
    fn reduced_size(table: &[bool]) -> usize {
        let subtables = (0..=table.len().ilog2()).flat_map(|depth| table.chunks(1 << depth));
        let nodes = subtables.filter(|part| part[..part.len() / 2] != part[part.len() / 2..]);
        nodes.collect::<HashSet<_>>().len()
    }

    #[test]
    fn counts_and_sizes_are_those_of_the_truth_table() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut solvable = 0;
        for _ in 0..1000 {
            let problem = random_problem(&mut rng);
            let table = truth_table(&problem);
            let covers = table.iter().filter(|&&is_cover| is_cover).count();
            solvable += usize::from(covers > 0);
            let halt = &Halt::default();
            for diagram in
                [Diagram::of(&problem, halt, drop), Diagram::in_order(&problem, halt, drop)]
            {
                let diagram = diagram.unwrap();
                assert_eq!(diagram.count().unwrap(), covers.into(), "{problem:?}");
                assert_eq!(diagram.size(), reduced_size(&table), "{problem:?}");
            }
        }
        assert!((300..900).contains(&solvable), "{solvable}");
    }
}

//! Tells the search how little room there is for items that need several options.
//!
//! An item that needs k of its n options looks to a search as if it had n − k to spare. But if the
//! options fall into c *cliques*, within each of which any two clash, it has only c − k, and with
//! c = k each clique must supply exactly one. So where a few items together need nearly as many
//! options as they have cliques, the problem is restated with an item for each clique.

use std::cmp::Reverse;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::{Origins, Restatement, shifted_items};
use crate::fast::bitset::{flip, has, intersect, members};
use crate::fast::clashes::Clashes;
use crate::problem::{Bounds, Color, Entry, Item, Lists, Problem};

/// Cliques are tight if there is at most one to spare for this many that are needed.
const NEEDED_CLIQUES_PER_SPARE: usize = 4;
/// The most options that are looked at together.
pub const MAX_CLIQUE_OPTIONS: usize = 4096;
/// All the looking may take this many operations on words: about a millisecond.
const MAX_CLIQUE_WORD_OPERATIONS: usize = 3_000_000;
/// A partition is improved in up to this many rounds.
const PARTITION_ROUNDS: usize = 30;

/// Some options, split into cliques, of which a solution takes from at least `need`.
struct Partition {
    cliques: Vec<Vec<u32>>,
    need: usize,
}

/// `None` if there are weights, or no partition is tight. It adds an option for each clique that may supply nothing.
pub fn restate(problem: &Problem) -> Option<Restatement> {
    problem.weights.is_empty().then_some(())?;
    let Partition { cliques, need } = tightest_partition(problem)?;
    // With too few cliques, the counter needs an option and has none.
    let spare = cliques.len().checked_sub(need);
    let counter = match spare {
        Some(0) => None,
        Some(spare) => Some(Bounds { lower: 0, upper: spare as u32 }),
        None => Some(Bounds::ONCE),
    };
    let added = Vec::from_iter(cliques.iter().map(|_| Bounds::ONCE).chain(counter));
    let new_entry = |index: usize| Entry { item: Item(index as u32), color: Color::NONE };
    let shift = |entry: &Entry| Entry { item: Item(entry.item.0 + added.len() as u32), ..*entry };
    let mut clique_of = vec![None; problem.options.len()];
    for (index, clique) in cliques.iter().enumerate() {
        clique.iter().for_each(|&option| clique_of[option as usize] = Some(new_entry(index)));
    }
    let mut options = Lists::default();
    for (entries, clique) in problem.options.iter().zip(clique_of) {
        options.push(entries.iter().map(shift).chain(clique));
    }
    for index in (0..cliques.len()).filter(|_| spare > Some(0)) {
        options.push([index, cliques.len()].map(new_entry));
    }
    let origin = |option: usize| (option < problem.options.len()).then_some(option as u32);
    let origins = Origins {
        options: (0..options.len()).map(origin).collect(),
        items: shifted_items(added.len(), problem),
    };
    Some(Restatement::new([&added[..], &problem.bounds].concat(), options, origins))
}

/// Tries the items that need several options, those with the longest options first: the first
/// alone, then with the second, and so on. After that it tries the others alone.
fn tightest_partition(problem: &Problem) -> Option<Partition> {
    let needs_several = |item: usize| problem.bounds.get(item).is_some_and(|it| it.lower > 1);
    (0..problem.primary_count()).find(|&item| needs_several(item))?;
    let uses = problem.options.iter().zip(0u32..).flat_map(|(entries, option)| {
        entries.iter().map(move |entry| (entry.item.index(), option))
    });
    let uses = Lists::grouped(problem.primary_count(), uses.filter(|it| needs_several(it.0)));
    let length = |&option: &u32| problem.options[option as usize].len();
    let mut items = Vec::from_iter((0..uses.len()).filter(|&item| !uses[item].is_empty()));
    items.sort_by_key(|&item| Reverse(uses[item].iter().map(length).max()));

    let prefixes = (1..=items.len()).map(|len| &items[..len]);
    let (mut work, mut best) = (0, None::<Partition>);
    for group in prefixes.take(8).chain(items.chunks(1).skip(1)) {
        let mut options = Vec::from_iter(group.iter().flat_map(|&item| &uses[item]).copied());
        options.sort_unstable();
        // An option that served two of the items would meet two needs from one clique.
        let is_disjoint = options.windows(2).all(|pair| pair[0] != pair[1]);
        if !is_disjoint || options.len() > MAX_CLIQUE_OPTIONS || work > MAX_CLIQUE_WORD_OPERATIONS {
            continue;
        }
        let need: usize = group.iter().map(|&item| problem.bounds[item].lower as usize).sum();
        let cliques = cover(&clashes(problem, &options, &mut work), need, &mut work);
        let numbers = |clique: &Vec<usize>| clique.iter().map(|&at| options[at]).collect();
        let cover = Partition { cliques: cliques.iter().map(numbers).collect(), need };
        if cover.merit() > best.as_ref().map_or(0, Partition::merit) && cover.is_news(problem) {
            best = Some(cover);
        }
    }
    best
}

impl Partition {
    /// Positive if it is tight.
    fn merit(&self) -> usize {
        (self.need + 1)
            .saturating_sub(NEEDED_CLIQUES_PER_SPARE * self.cliques.len().saturating_sub(self.need))
    }

    /// A clique that is one option, or lies within an item that must be covered once, says little
    /// that the search does not see. Adding it would only spoil the problem's symmetries.
    fn is_news(&self, problem: &Problem) -> bool {
        let is_known = |clique: &&Vec<u32>| {
            let entries = |&option: &u32| &problem.options[option as usize];
            let is_once =
                |entry: &&Entry| problem.bounds.get(entry.item.index()) == Some(&Bounds::ONCE);
            let is_in_all = |entry| clique.iter().all(|option| entries(option).contains(entry));
            clique.len() == 1 || entries(&clique[0]).iter().filter(is_once).any(is_in_all)
        };
        let known = self.cliques.iter().filter(is_known).count();
        self.cliques.len() < self.need || 2 * known < self.cliques.len()
    }
}

fn clashes(problem: &Problem, options: &[u32], work: &mut usize) -> Clashes {
    let is_exclusive = |entry: &&Entry| problem.bounds_of(entry.item.index()).upper == 1;
    let uses = options.iter().zip(0..).flat_map(|(&option, at)| {
        problem.options[option as usize].iter().filter(is_exclusive).map(move |&entry| (entry, at))
    });
    Clashes::new(options.len(), uses.collect(), work)
}

/// Few cliques, by Culberson's iterated greedy method: dealing the options out again, clique by
/// clique in any order, never takes more cliques and often fewer.
pub fn cover(clashes: &Clashes, need: usize, work: &mut usize) -> Vec<Vec<usize>> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let mut cliques = greedy_cover(clashes, 2 * need, work);
    for round in 0..PARTITION_ROUNDS {
        if !(need + 1..=2 * need).contains(&cliques.len()) || *work > MAX_CLIQUE_WORD_OPERATIONS {
            break;
        }
        cliques.shuffle(rng);
        if round % 2 == 0 {
            cliques.sort_by_key(|clique| Reverse(clique.len()));
        }
        *work += clashes.len() * (cliques.len() + clashes.words() + 10);
        cliques = first_fit(clashes, cliques.concat());
    }
    cliques
}

/// Each clique starts from the option with the fewest clashes left, and grows by the option that
/// leaves the most to choose from. Past `most` cliques, the options that are left stand alone.
fn greedy_cover(clashes: &Clashes, most: usize, work: &mut usize) -> Vec<Vec<usize>> {
    let (count, words) = (clashes.len(), clashes.words());
    let shared = |option: usize, set: &[u64]| -> u32 {
        clashes[option].iter().zip(set).map(|(one, other)| (one & other).count_ones()).sum()
    };
    let (mut left, mut cliques) = (vec![0; words], Vec::new());
    (0..count).for_each(|option| flip(&mut left, option));
    while let Some(first) = members(&left).min_by_key(|&option| shared(option, &left))
        && cliques.len() <= most
        && *work <= MAX_CLIQUE_WORD_OPERATIONS
    {
        let (mut clique, mut candidates) = (Vec::new(), left.clone());
        let mut next = Some(first);
        *work += 4 * count * words;
        while let Some(option) = next {
            clique.push(option);
            flip(&mut left, option);
            intersect(&mut candidates, &clashes[option]);
            let mut options = Vec::from_iter(members(&candidates));
            // Once the work has run out, any candidate will do.
            options.truncate(if *work > MAX_CLIQUE_WORD_OPERATIONS { 1 } else { usize::MAX });
            *work += count + 4 * options.len() * words;
            next = options.into_iter().max_by_key(|&option| shared(option, &candidates));
        }
        cliques.push(clique);
    }
    cliques.extend(members(&left).map(|option| vec![option]));
    cliques
}

fn first_fit(clashes: &Clashes, options: Vec<usize>) -> Vec<Vec<usize>> {
    // Each clique, with the options that clash with all of it.
    let mut cliques = Vec::<(Vec<usize>, Vec<u64>)>::new();
    for option in options {
        match cliques.iter_mut().find(|(_, candidates)| has(candidates, option)) {
            Some((clique, candidates)) => {
                clique.push(option);
                intersect(candidates, &clashes[option]);
            }
            None => cliques.push((vec![option], clashes[option].to_vec())),
        }
    }
    cliques.into_iter().map(|(clique, _)| clique).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Features;
    use crate::testing::{brute_force, random_problem};

    #[test]
    fn a_restated_problem_has_the_same_solutions() {
        let mut solvable = 0;
        for seed in 0..6000 {
            let problem = random_problem(seed, Features::All);
            let Some(restated) = restate(&problem).map(|it| it.problem) else { continue };
            let mut solutions = brute_force(&restated);
            for solution in &mut solutions {
                solution.retain(|&option| (option as usize) < problem.options.len());
            }
            solutions.sort();
            assert_eq!(solutions, brute_force(&problem), "seed {seed}");
            solvable += usize::from(!solutions.is_empty());
        }
        assert!(solvable > 10, "{solvable}");
    }

    /// With rows and columns secondary, nothing says that each needs a queen. With one queen fewer,
    /// one of them may do without.
    #[test]
    fn queens_that_are_only_counted_get_an_item_for_each_line() {
        for (queens, added) in [(12, 12), (11, 13)] {
            let lines = String::from_iter((0..23).map(|k| format!(" r{k} c{k} a{k} b{k}")));
            let cell = |(i, j): (usize, usize)| format!("Q r{i} c{j} a{} b{}\n", i + j, 11 + i - j);
            let cells = String::from_iter((0..144).map(|k| cell((k * 7 % 144 / 12, k * 7 % 12))));
            let problem = crate::input::parse(format!("{queens}|Q |{lines}\n{cells}").as_bytes());
            assert_eq!(restate(&problem.unwrap()).unwrap().problem.primary_count(), 1 + added);
        }
    }
}

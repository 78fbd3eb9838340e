//! Ways to begin a solution, such that each solution has just one, and symmetries permute them.
//!
//! For the symmetries that fix a lane, they are the sets of options that the lane could take. But a
//! board's symmetries may move every item, as they do the corners. Then the options of all the
//! corners are sorted into kinds, and an opening is what a solution takes of the first kind that
//! it takes any of. So the later openings have few options left for any corner.
//!
//! The search's own folding calls this too. To improve on it there, write another.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use crate::fast::case::{Branch, Case, Fork};
use crate::problem::Lists;

/// The most sets that one lane, or one kind, may have.
const MAX_SUBSETS: usize = 1000;
/// Openings by kind list the options before their own, and so take quadratic room.
const MAX_LISTED_OPTIONS: usize = 1 << 24;
/// The most options in a kind. Every subset of them may become an opening.
const MAX_KIND_OPTIONS: usize = 8;

/// Options are given by their positions in the subproblem.
pub struct Openings {
    /// The lane that symmetries must fix, if any.
    pub lane: Option<usize>,
    options: Vec<usize>,
    pub list: Vec<Opening>,
}

/// Of the first `decided` options, it has those that are `taken` and no others.
pub struct Opening {
    pub taken: Vec<usize>,
    decided: usize,
}

impl Openings {
    /// Those of the lane with the fewest kinds of options, if some are alike and the lane is not
    /// much worse to branch on than the search's own choice.
    ///
    /// `demands` has each column's need and room, with the columns that need options first.
    /// `symbols` has each option's columns, and may have greater numbers too. Options that a symmetry
    /// may map onto each other have equal `labels`.
    pub fn best(demands: &[(u32, u32)], symbols: &Lists<u32>, labels: &[u64]) -> Option<Self> {
        let pairs = symbols.iter().enumerate().flat_map(|(option, symbols)| {
            symbols.iter().map(move |&symbol| (symbol as usize, option))
        });
        let needy = demands.partition_point(|&(need, _)| need > 0);
        let members = Lists::grouped(needy, pairs.filter(|&(symbol, _)| symbol < needy));
        let mut alike = HashMap::<u64, Vec<usize>>::new();
        for (option, &label) in labels.iter().enumerate() {
            alike.entry(label).or_default().push(option);
        }

        let (mut candidates, mut seen) = (Vec::new(), HashSet::new());
        for (lane, options) in members.iter().enumerate() {
            seen.clear();
            let own_labels = options.iter().map(|&option| labels[option]);
            let distinct = own_labels.filter(|&label| seen.insert(label));
            let kinds = Vec::from_iter(distinct.map(|label| &alike[&label][..]));
            let lanes_alike =
                kinds.iter().map(|kind| kind.len()).sum::<usize>() as f32 / options.len() as f32;
            if kinds.len() < options.len() {
                candidates.push((kinds.len() as f32, options.len(), lane, None));
            }
            // The other lanes' options are ruled out at once, but that pays only when the search
            // gets there.
            if lanes_alike > 1.0 && kinds.iter().all(|kind| kind.len() <= MAX_KIND_OPTIONS) {
                let cost = kinds.len() as f32 / lanes_alike.sqrt();
                candidates.push((cost, options.len(), lane, Some(kinds)));
            }
        }
        let fewest = members.iter().map(<[usize]>::len).min()?;
        candidates.retain(|&(cost, ..)| cost <= 2.0 * fewest as f32);
        candidates.sort_by(|one, other| one.0.total_cmp(&other.0).then(other.1.cmp(&one.1)));
        candidates.into_iter().take(8).find_map(|(_, _, lane, kinds)| match kinds {
            None => Self::of_lane(demands[lane], lane, &members[lane]),
            Some(kinds) => Self::by_kind(&demands[..needy], symbols, &kinds),
        })
    }

    /// A branch of `case` for each opening whose size is not 0, standing for that many. `numbers`
    /// has the model's number for each option. `None` if that leaves out no opening.
    pub fn branches(&self, case: Case, numbers: &[u32], sizes: &[usize]) -> Option<Vec<Branch>> {
        let renumber = |set: &[usize]| set.iter().map(|&option| numbers[option]).collect();
        let fork = Arc::new(Fork { case, options: renumber(&self.options) });
        let firsts = self.list.iter().zip(sizes).filter(|&(_, &size)| size > 0);
        let branches = firsts.map(|(&Opening { ref taken, decided }, &copies)| Branch {
            fork: fork.clone(),
            taken: renumber(taken),
            decided,
            copies,
        });
        sizes.contains(&0).then(|| branches.collect())
    }

    fn of_lane((need, room): (u32, u32), lane: usize, options: &[usize]) -> Option<Self> {
        let sets = match room {
            1 => options.iter().map(|&option| vec![option]).collect(),
            room => subsets(options, |subset, _| subset.len() < room as usize)?,
        };
        let list = sets.into_iter().filter(|set| set.len() >= need as usize).map(|taken| {
            // A full lane rules out its other options by itself.
            let decided = if taken.len() < room as usize { options.len() } else { 0 };
            Opening { taken, decided }
        });
        Some(Self { lane: Some(lane), options: options.to_vec(), list: list.collect() })
    }

    fn by_kind(lanes: &[(u32, u32)], symbols: &Lists<u32>, kinds: &[&[usize]]) -> Option<Self> {
        let is_exclusive =
            |&&symbol: &&u32| lanes.get(symbol as usize).is_some_and(|&(_, room)| room == 1);
        let (mut options, mut list) = (Vec::new(), Vec::new());
        for &kind in kinds {
            options.extend(kind);
            // Bit k stands for the kth option of the kind.
            let bit = |option: usize| 1 << kind.partition_point(|&other| other < option);
            let exclusive = |option: usize| symbols[option].iter().filter(is_exclusive);
            let mut holders = HashMap::<u32, u32>::new();
            for &option in kind {
                exclusive(option)
                    .for_each(|&symbol| *holders.entry(symbol).or_default() |= bit(option));
            }
            let rivals = HashSet::<u32>::from_iter(holders.into_values());
            let fits = |subset: &[usize], option: usize| {
                let taken: u32 = subset.iter().map(|&other| bit(other)).sum();
                !rivals.iter().any(|rivals| rivals & taken != 0 && rivals & bit(option) != 0)
            };
            let sets = subsets(kind, fits)?.into_iter().skip(1);
            list.extend(sets.map(|taken| Opening { taken, decided: options.len() }));
            if list.len() * options.len() > MAX_LISTED_OPTIONS {
                return None;
            }
        }
        Some(Self { lane: None, options, list })
    }
}

/// The empty set, and then every one that can be built of options that each fit those before.
fn subsets(options: &[usize], fits: impl Fn(&[usize], usize) -> bool) -> Option<Vec<Vec<usize>>> {
    let mut subsets = vec![Vec::new()];
    for &option in options {
        let grown = subsets.iter().filter(|subset| fits(subset, option));
        subsets.extend(Vec::from_iter(grown.map(|subset| [subset, &[option][..]].concat())));
        if subsets.len() > MAX_SUBSETS {
            return None;
        }
    }
    Some(subsets)
}

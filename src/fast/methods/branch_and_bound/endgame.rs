//! The search of a small node on bitsets, with no further relaxation.
//!
//! Each option taken adds its reduced cost to the node's bound. Options are numbered by those
//! costs, so the cheapest is tried first, and those that no longer fit under the limit are the
//! tail of the live set.

use super::ranking::Ranking;
use crate::bits::Block;
use crate::fast::methods::search::{Choice, Engine, Path, Store};
use crate::fast::relaxation::{Bound, Residual, System, least};
use crate::fast::tuning::Switch;

/// The most options that it ever takes on, and the number that it begins with.
const MAX_ENDGAME_OPTIONS: usize = 8000;
const FIRST_ENDGAME_OPTIONS: usize = 1500;
/// One try may take the work of this many nodes with a relaxation, but never enough to delay a halt.
const RELAXED_NODES_PER_ENDGAME: u64 = 4;
const MAX_ENDGAME_WORK: u64 = 200_000_000;
/// The work that a try may take however little has been done before it.
const FIRST_ENDGAME_WORK: u64 = 1_000_000;
/// All the work, as a multiple of the most that may go to tries that do not finish.
const WORK_PER_WASTED_WORK: u64 = 8;

pub struct Endgame<'a> {
    pub path: Path<'a>,
    system: &'a System,
    /// It takes on nodes with up to this many live columns: more after a success, fewer after a failure.
    size: usize,
    waste: u64,
    switch: Switch,
    ranking: &'a Ranking<'a>,
}

/// A node on the way down. Its state has lost the options of the branches already taken.
struct EndgameLevel {
    lane: Option<usize>,
    branches: usize,
    /// Two bounds: by reduced costs, and by the costs of the options taken.
    bound: i128,
    cost: i128,
}

impl<'a> Endgame<'a> {
    pub fn new(engine: &Engine<'a>, system: &'a System, ranking: &'a Ranking) -> Self {
        let path = Path::new(engine.model, engine.kernel, Switch::On, engine.budget);
        Self {
            path,
            system,
            size: FIRST_ENDGAME_OPTIONS,
            waste: 0,
            switch: engine.tuning.endgame,
            ranking,
        }
    }

    /// Tries the search if that is likely to pay, and says whether it has closed the node. The first
    /// node is worth a try on just its most promising options, for the sake of a first cover.
    pub fn closes(
        &mut self,
        residual: &Residual,
        bound: &Bound,
        (node_work, all_work): (u64, u64),
    ) -> bool {
        let (size, before) = (residual.live.len(), self.path.work);
        let pays =
            (size <= self.size || before == 0) && self.waste * WORK_PER_WASTED_WORK <= all_work;
        if self.path.subproblem.model.has_weights() || !self.switch.decide(|| pays) {
            return false;
        }
        self.path.work += 2 * self.system.pass_cost(size);
        let mut kept =
            least(bound.reduced.iter().copied().zip(residual.live.iter().copied()), self.size);
        kept.sort_unstable();
        let keeps = |position: usize| kept.binary_search(&residual.live[position]).is_ok();
        let Some(part) = self.system.narrow(residual, &[], keeps) else {
            return kept.len() == size;
        };
        let surcharge =
            |option| bound.reduced[residual.live.partition_point(|&j| j < option)].max(0);
        let forced: i128 =
            part.chosen[residual.chosen.len()..].iter().map(|&option| surcharge(option)).sum();
        let budget = (RELAXED_NODES_PER_ENDGAME * node_work)
            .min(MAX_ENDGAME_WORK)
            .min(FIRST_ENDGAME_WORK + all_work / WORK_PER_WASTED_WORK);
        let is_whole = self.search(&part, bound.value + forced, surcharge, budget);
        if is_whole {
            self.size = self.size.max(kept.len() * 5 / 4 + 1).min(MAX_ENDGAME_OPTIONS);
        } else {
            (self.size, self.waste) = (kept.len() * 3 / 4, self.waste + self.path.work - before);
        }
        is_whole && kept.len() == size
    }

    /// Offers the covers of a residual that could enter the ranking, and says whether it got through
    /// them all within the budget. `surcharge` is what an option adds to `bound`.
    fn search(
        &mut self,
        residual: &Residual,
        bound: i128,
        surcharge: impl Fn(u32) -> i128,
        budget: u64,
    ) -> bool {
        let options = residual.live.iter().take_while(|&&column| self.system.is_option(column));
        let mut options = Vec::from_iter(options.map(|&option| (surcharge(option), option)));
        options.sort_unstable();
        let (surcharges, options): (Vec<i128>, Vec<u32>) = options.into_iter().unzip();
        self.path.chosen.extend(&residual.chosen);
        residual.chosen.iter().for_each(|&option| self.path.subproblem.count_uses(option, 1));
        let mut store = self.path.store_of(options);
        let is_whole = self.explore(&mut *store, &surcharges, bound, self.path.work + budget);
        self.path.retreat(0);
        is_whole
    }

    fn explore(
        &mut self,
        store: &mut dyn Store,
        surcharges: &[i128],
        mut bound: i128,
        until: u64,
    ) -> bool {
        let (Self { path, ranking, .. }, Some(store)) = (self, store.as_dense()) else {
            return false;
        };
        // The bound by costs counts every gain in advance.
        let gains = store.options().iter().map(|&option| ranking.coarse_sum(&[option]).min(0));
        let (mut limit, mut cost) =
            (ranking.limit(), ranking.coarse_sum(&path.chosen) + gains.sum::<i128>());
        let (mut levels, first) = (Vec::new(), path.chosen.len());
        while path.work < until {
            let fitting = surcharges.partition_point(|surcharge| bound + surcharge <= limit);
            keep_first(
                &mut Block::words_mut(&mut store.state)[..surcharges.len().div_ceil(32)],
                fitting,
            );
            let (lane, branches) = match store.choose(None) {
                Choice::Dead(_) => (None, 0),
                Choice::Branch { lane, degree } => (Some(lane), degree as usize),
                Choice::Satisfied => {
                    ranking.offer(&path.chosen);
                    limit = ranking.limit();
                    (None, store.live_count())
                }
            };
            levels.push(EndgameLevel { lane, branches, bound, cost });
            while let Some(level) = levels.last_mut() {
                if level.branches == 0 {
                    levels.pop();
                    if levels.is_empty() {
                        return true;
                    }
                    store.restore();
                    path.retreat(first + levels.len() - 1);
                    continue;
                }
                let option = store.first(level.lane);
                store.exclude(option);
                level.branches -= 1;
                bound = level.bound + surcharges[option];
                cost = level.cost + ranking.coarse_sum(&store.options()[option..=option]).max(0);
                if bound.max(cost) <= limit {
                    store.save();
                    path.include(store, option);
                    break;
                }
            }
        }
        false
    }
}

/// Clears all but the first `count` bits.
fn keep_first(words: &mut [u32], count: usize) {
    if let Some((partial, rest)) = words[count / 32..].split_first_mut() {
        *partial &= (1 << (count % 32)) - 1;
        rest.fill(0);
    }
}

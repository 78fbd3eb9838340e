//! What happens to one node: it is bounded, made smaller, and then closed or split.

use super::BranchAndBound;
use super::branching::{Branching, Disjunction, RatedDisjunction, Side};
use super::cutting::{Advice, Cutting, Rounds, Standing};
use super::endgame::Endgame;
use super::tree::OpenNode;
use crate::fast::relaxation::{
    Bound, Effort, NO_LIMIT, ONE, Relaxation, Relaxed, Residual, Start, Verdict,
};
use crate::run::Halt;

pub enum Fate {
    /// Whatever covers it has that could enter the ranking have been offered.
    Closed,
    /// The turn ended first, or options were taken. This is the node again, with what has been done on it.
    Paused(OpenNode),
    Open(Bounded),
}

pub struct Bounded {
    /// The same node, with all that was learnt in place of its parent and its side.
    pub node: OpenNode,
    relaxed: Option<Box<Relaxed>>,
    bound: Bound,
    /// If the relaxation's solution takes only whole options, the one that costs least to drop.
    whole: Option<u32>,
}

impl Bounded {
    /// The options of which the relaxation takes something, and how much, in increasing order.
    pub fn taken(&self) -> Vec<(u32, f64)> {
        self.relaxed.iter().flat_map(|relaxed| relaxed.taken()).collect()
    }
}

/// Running means of the work of a node's steps.
#[derive(Default)]
struct UsualWork {
    bounding: u64,
    splitting: u64,
    separating: u64,
}

impl UsualWork {
    fn node(&self) -> u64 {
        self.bounding + self.splitting
    }

    /// That of a round of cuts, in nodes.
    fn round_nodes(&self) -> f64 {
        (self.bounding + self.separating) as f64 / (self.node() + 1) as f64
    }
}

fn blend(mean: u64, sample: u64) -> u64 {
    if mean == 0 { sample } else { (7 * mean + sample) / 8 }
}

pub struct Bounder<'a> {
    shared: &'a BranchAndBound<'a>,
    relaxation: Relaxation<'a>,
    /// The relaxation is tried on nodes with up to this many live columns.
    relaxation_size: usize,
    branching: Branching,
    cutting: Cutting,
    endgame: Endgame<'a>,
    usual: UsualWork,
    nodes: u64,
}

impl<'a> Bounder<'a> {
    pub fn new(shared: &'a BranchAndBound<'a>) -> Self {
        let BranchAndBound { engine, system, ranking, thread_bytes, .. } = shared;
        Self {
            shared,
            relaxation: Relaxation::new(engine.model, system, &ranking.coarse, *thread_bytes),
            relaxation_size: usize::MAX,
            branching: Branching::default(),
            cutting: Cutting::new(engine.tuning.cuts),
            endgame: Endgame::new(engine, system, ranking),
            usual: UsualWork::default(),
            nodes: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.relaxation.work + self.endgame.path.work
    }

    pub fn nodes(&self) -> u64 {
        self.nodes + self.endgame.path.nodes
    }

    /// Pauses if the work reaches `until`, or at a halt.
    pub fn bound(&mut self, node: &OpenNode, until: u64, halt: &Halt) -> Fate {
        let before = self.work();
        let Some(mut residual) = self.narrow(node) else { return Fate::Closed };
        let paid = self.shared.ranking.coarse_sum(&residual.chosen);
        let renewed = |residual, start, bound: i128| OpenNode {
            bound: bound.max(node.bound),
            ..node.with(residual, start)
        };
        let (relaxed, mut bound) =
            match self.relax(&residual, &node.parent.start, paid, until, halt) {
                Verdict::Beyond(_) => {
                    self.learn(node, self.shared.ranking.limit() + ONE);
                    if matches!(node.rounds, Rounds::Going(..)) && node.depth > 0 {
                        self.cutting.note_profit(1.0);
                    }
                    return Fate::Closed;
                }
                Verdict::Paused(start, bound) => {
                    return Fate::Paused(renewed(residual, start, paid + bound.value));
                }
                Verdict::Solved(relaxed, bound) => (Some(relaxed), bound),
                Verdict::Failed => (None, self.relaxation.bound_by_shares(&residual)),
            };
        bound.value += paid;
        self.learn(node, bound.value);
        let whole =
            relaxed.as_ref().and_then(|relaxed| self.offer_if_whole(&residual, relaxed, &bound));
        self.usual.bounding = blend(self.usual.bounding, self.work() - before);
        let efforts = (self.usual.node(), self.work());
        // The bitset search may find covers without finishing, and then more can be fixed.
        if !self.fix(&mut residual, &mut bound)
            || self.endgame.closes(&residual, &bound, efforts)
            || !self.fix(&mut residual, &mut bound)
        {
            return Fate::Closed;
        }
        let start = relaxed.as_ref().map_or_else(Start::default, |relaxed| {
            self.relaxation.start_near(&residual, relaxed, &bound)
        });
        let needed = self.needed_options(&residual, &bound);
        if !needed.is_empty() {
            let smaller = self.shared.system.narrow(&residual, &needed, |_| true);
            return smaller
                .map_or(Fate::Closed, |it| Fate::Paused(renewed(it, start, bound.value)));
        }
        Fate::Open(Bounded { node: renewed(residual, start, bound.value), relaxed, bound, whole })
    }

    /// The same node with other cuts, unless it is time to split it.
    pub fn cut(&mut self, bounded: &Bounded, halt: &Halt) -> Option<OpenNode> {
        let Bounded { node, relaxed, bound, whole } = bounded;
        let relaxed = relaxed.as_deref().filter(|_| whole.is_none())?;
        if !self.cutting.knows_step() {
            self.split(bounded, false, halt);
        }
        let (now, residual) = (
            Standing { bound: bound.value, size: relaxed.size(), cut_size: relaxed.cut_size() },
            &node.parent.residual,
        );
        let (start, rounds) = match self.cutting.advise(
            (&node.parent, &node.rounds),
            now,
            node.depth == 0,
            (self.gap(bound), self.usual.round_nodes()),
        ) {
            Advice::Split => return None,
            Advice::Revert(earlier) => (earlier.start.clone(), Rounds::Over),
            Advice::Cut(rounds) => {
                let before = self.work();
                let cuts = self.relaxation.separate(
                    residual,
                    relaxed,
                    bound,
                    if node.depth == 0 { Effort::Thorough } else { Effort::Quick },
                );
                self.usual.separating = blend(self.usual.separating, self.work() - before);
                if cuts.is_empty() {
                    self.cutting.note_profit(0.0);
                    return None;
                }
                (node.parent.start.with(cuts), rounds)
            }
        };
        Some(OpenNode { rounds, ..node.with(residual.clone(), start) })
    }

    /// How far the bound must rise to close its node.
    fn gap(&self, bound: &Bound) -> i128 {
        (self.shared.ranking.limit() - bound.value).max(0) + ONE
    }

    fn learn(&mut self, node: &OpenNode, bound: i128) {
        if let Some(side) = node.side.filter(|_| bound < NO_LIMIT) {
            self.branching.learn(side, bound - side.base);
        }
    }

    /// The two children, the more promising first.
    pub fn split(&mut self, bounded: &Bounded, is_dive: bool, halt: &Halt) -> [OpenNode; 2] {
        let system = &self.shared.system;
        let Bounded { node, relaxed, bound, whole } = bounded;
        let (residual, gap) = (&node.parent.residual, self.gap(bound));
        let split = relaxed.as_deref().filter(|_| !is_dive).and_then(|relaxed| {
            let (before, lp) = (self.work(), (&mut self.relaxation, relaxed));
            let split = self.branching.choose(system, residual, lp, gap, halt);
            self.usual.splitting = blend(self.usual.splitting, self.work() - before);
            split.iter().for_each(|split| self.cutting.note_split(split.rises));
            split
        });
        let RatedDisjunction { disjunction, extent, rises } = split.unwrap_or_else(|| {
            let nearest = relaxed.as_ref().and_then(|relaxed| relaxed.nearest_whole());
            let (option, extent) = nearest.unwrap_or_else(|| {
                (whole.unwrap_or_else(|| self.likeliest_option(residual, bound)), 1.0)
            });
            RatedDisjunction { disjunction: Disjunction::Column(option), extent, rises: [0; 2] }
        });
        // The cover of a whole solution has been offered, so the next cheapest drops an option of it.
        let holds_first = rises[1] <= rises[0] && whole.is_none();
        [holds_first, !holds_first].map(|holds| OpenNode {
            side: Some(Side { disjunction, extent, holds, base: bound.value }),
            estimate: bound.value + rises[usize::from(holds)],
            depth: node.depth + 1,
            rounds: Rounds::None,
            ..node.clone()
        })
    }

    /// After a failure it waits for a residual that is clearly smaller.
    fn relax(
        &mut self,
        residual: &Residual,
        start: &Start,
        paid: i128,
        until: u64,
        halt: &Halt,
    ) -> Verdict {
        let ranking = self.shared.ranking;
        if residual.live.len() > self.relaxation_size {
            return Verdict::Failed;
        }
        let goes_on = |work| work + self.endgame.path.work < until && halt.check().is_ok();
        let outcome = self.relaxation.solve(residual, start, ranking.limit() - paid, goes_on);
        if matches!(outcome, Verdict::Failed) {
            self.relaxation_size = residual.live.len() * 3 / 4;
        }
        outcome
    }

    /// The node's own residual, unless nothing is left to decide in it.
    fn narrow(&mut self, node: &OpenNode) -> Option<Residual> {
        let (BranchAndBound { system, ranking, .. }, from) = (self.shared, &node.parent.residual);
        (node.bound <= ranking.limit()).then_some(())?;
        self.nodes += 1;
        self.relaxation.work += system.node_cost(from.live.len());
        let keeps = |position: usize| {
            node.side.is_none_or(|side| !side.drops(system, from, from.live[position]))
        };
        let residual = system.narrow(from, node.side.and_then(Side::taken).as_slice(), keeps)?;
        if residual.live.first().is_some_and(|&column| system.is_option(column)) {
            return Some(residual);
        }
        ranking.offer(&residual.chosen);
        None
    }

    /// If the relaxation takes only whole options, offers them as a cover, and returns the one that
    /// costs least to drop.
    fn offer_if_whole(&self, residual: &Residual, relaxed: &Relaxed, bound: &Bound) -> Option<u32> {
        let BranchAndBound { system, ranking, .. } = self.shared;
        let taken = relaxed.whole_options()?;
        // This checks the cover exactly, and against the rows that the relaxation left out.
        system.cover(residual, &taken).inspect(|cover| ranking.offer(cover));
        let reduced = |option: &u32| Some(bound.reduced[residual.live.binary_search(option).ok()?]);
        taken.into_iter().rev().max_by_key(|option| reduced(option).map(|cost| cost.min(0)))
    }

    /// The options without which the bound would pass the limit.
    fn needed_options(&self, residual: &Residual, bound: &Bound) -> Vec<u32> {
        let gap = self.shared.ranking.limit() - bound.value;
        let needed = residual.live.iter().zip(&bound.reduced).filter(|&(_, &cost)| -cost > gap);
        needed.map(|(&column, _)| column).filter(|&it| self.shared.system.is_option(it)).collect()
    }

    /// Drops the options whose reduced costs would pass the limit. False if the bound itself does.
    fn fix(&self, residual: &mut Residual, bound: &mut Bound) -> bool {
        let gap = self.shared.ranking.limit() - bound.value;
        let mut costs = bound.reduced.iter();
        residual.live.retain(|_| costs.next().is_some_and(|&cost| cost <= gap));
        residual.live.shrink_to_fit();
        bound.reduced.retain(|&cost| cost <= gap);
        gap >= 0
    }

    /// With no relaxation to go by: the cheapest option of the row that has the fewest to spare.
    fn likeliest_option(&self, residual: &Residual, bound: &Bound) -> u32 {
        let system = &self.shared.system;
        let sizes = system.sizes(residual);
        let spare = |&row: &u32| match residual.demands[row as usize].need {
            0 => i64::MAX,
            need => i64::from(sizes[row as usize]) - i64::from(need),
        };
        let options =
            residual.live.iter().zip(&bound.reduced).filter(|(j, _)| system.is_option(**j));
        let best = options
            .min_by_key(|&(&option, &cost)| (system.rows_of(option).iter().map(spare).min(), cost));
        // With no option left, the child that takes one is a dead end, and the other has the cover.
        best.map_or(0, |(&option, _)| option)
    }
}

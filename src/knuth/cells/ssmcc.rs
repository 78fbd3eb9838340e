//! SSMCC's search: include an item's first option, or else exclude it and choose afresh.
//!
//! A *level* is one such decision, and a *stage* is the number of options included so far.

use super::footprint::footprint;
use super::heuristic::{DANGEROUS, Heuristic};
use super::trace::{Best, Event, FINAL_WEIGHTS};
use super::wording::{BinaryPath, altogether};
use crate::knuth::cells::store::{Demand, Mark, Node, SparseSets, Wipeout};
use crate::knuth::footprint::Footprint;
use crate::knuth::observer::{Observer, Watch};
use crate::knuth::setup::{Outcome, Setup};
use crate::knuth::wording::{Candidate, Move, Report, Step};
use crate::problem::Item;
use crate::run::{Buffer, Flow, Stop};

#[derive(Clone, Copy)]
struct Level {
    node: Node,
    /// 1 for a forced move, which has no second branch and saves nothing.
    degree: u32,
    mark: Mark,
    included: bool,
}

enum Choice {
    Solved,
    Forced(Item),
    Branch { item: Item, degree: u32 },
}

pub struct SsmccSearch<'a, H, const TRACE: bool> {
    setup: Setup<'a>,
    sets: SparseSets<'a>,
    heuristic: H,
    watch: Watch<'a, TRACE>,
    levels: Vec<Level>,
    stage: usize,
    /// Items that need all of their options, once for each.
    forced: Vec<Item>,
    /// Room for a scan: the active primary items, and those that may be forced.
    primaries: Vec<Item>,
    tight: Vec<Item>,
}

impl<'a, H: Heuristic, const TRACE: bool> SsmccSearch<'a, H, TRACE> {
    pub fn run(setup: Setup<'a>, observer: &'a mut dyn Observer) -> Outcome {
        let mut this = Self {
            setup,
            sets: SparseSets::new(setup.problem),
            heuristic: H::new(setup),
            watch: Watch::new(setup, observer),
            levels: Vec::new(),
            stage: 0,
            forced: Vec::new(),
            primaries: vec![Item(0); setup.problem.primary_count() + 1],
            tight: vec![Item(0); setup.problem.primary_count() + 1],
        };
        let (footprint, is_coverable) = this.prepare();
        let stop = if is_coverable { this.search().err() } else { None };
        let closing = this.closing(&footprint, stop);
        Outcome::new(this.watch.meter, stop, footprint.input_mems, closing)
    }

    fn closing(&self, footprint: &Footprint, stop: Option<Stop>) -> Buffer {
        let (meter, mut closing) = (&self.watch.meter, Buffer::default());
        let mut report = Report::new(self.setup.flags.shown(), &mut closing);
        report.stop(stop);
        report.profile(meter);
        if let Some(text) = report.part(FINAL_WEIGHTS) {
            writeln!(text, "{}", H::HEADING);
            for &item in self.sets.order().iter().filter(|&&item| self.sets.is_primary(item)) {
                if let Some(stats) = self.heuristic.stats(item) {
                    stats.write(self.setup.problem.name(item), text);
                }
            }
        }
        report.max_degree("best_itm size", meter);
        altogether(&mut report, footprint, meter);
        closing
    }

    /// Sets aside the items that no option has, and tells whether each of the others has enough.
    fn prepare(&mut self) -> (Footprint, bool) {
        let verbosity = self.setup.flags.shown();
        self.watch
            .say(|wording, text| Report::new(verbosity, text).dropped_options(wording.problem));
        let (mut uncoverable, mut optionless) = (None, 0);
        for item in (0..self.setup.problem.item_count() as u32).map(Item) {
            let Demand { size, lower, .. } = self.sets.demand(item);
            if size < lower {
                uncoverable = uncoverable.or(Some(item));
            } else if size == 0 {
                self.watch.trace(Event::Optionless(item));
                self.sets.deactivate(item);
                optionless += 1;
            }
        }
        let sizes: Vec<_> = self.sets.order().iter().map(|&item| self.sets.size(item)).collect();
        let footprint = footprint(self.setup.problem, H::FIELDS, optionless);
        self.watch.say(|_, text| Report::new(verbosity, text).opening(&footprint, &sizes));
        if let Some(item) = uncoverable {
            // The original names whatever the deactivations left in that item's first position.
            let item = self.sets.order()[item.index()];
            self.watch
                .trace(Event::Uncoverable { item, lower: self.sets.demand(item).lower as i32 });
        } else if let Some(mut dice) = self.setup.dice() {
            self.sets.shuffle(&mut dice, &mut self.watch.meter);
        }
        (footprint, uncoverable.is_none())
    }

    fn search(&mut self) -> Flow {
        loop {
            self.watch.meter.count_nodes(self.stage, 1);
            let advanced = match self.choose()? {
                Choice::Solved => {
                    self.watch.solution(|| path(&self.levels, &self.sets))?;
                    self.backtrack()
                }
                Choice::Forced(item) => self.branch(item, 1),
                Choice::Branch { item, degree } => self.branch(item, degree),
            };
            if !advanced {
                return Ok(());
            }
            self.watch.meter.charge(2); // the level's stage, and the stage's level
            self.watch.meter.max_level = self.watch.meter.max_level.max(self.levels.len());
        }
    }

    #[inline(always)]
    fn choose(&mut self) -> Flow<Choice> {
        while let Some(item) = self.forced.pop() {
            self.watch.meter.charge(2); // the stack, and the item's position
            if self.sets.is_active(item) {
                return Ok(Choice::Forced(item));
            }
        }
        self.watch.poll(|| path(&self.levels, &self.sets))?;
        let best = self.scan();
        if let Some(item) = self.forced.pop() {
            self.watch.meter.charge(1);
            return Ok(Choice::Forced(item));
        }
        Ok(best.map_or(Choice::Solved, |Best { item, degree, .. }| {
            self.watch.meter.max_degree = self.watch.meter.max_degree.max(degree as u32);
            Choice::Branch { item, degree: degree as u32 }
        }))
    }

    /// Stacks the forced items. If there are none, or to trace it, finds the best of the rest.
    #[inline(always)]
    fn scan(&mut self) -> Option<Best> {
        let active = self.sets.active_items();
        let primaries = if self.sets.has_active_secondary() {
            select(&mut self.primaries, active, |item| self.sets.is_primary(item))
        } else {
            active
        };
        let (count, mut unforced) = (primaries.len(), primaries.len());
        for &item in select(&mut self.tight, primaries, |item| self.sets.is_tight(item)) {
            let Demand { size, lower, .. } = self.sets.demand(item);
            if size == lower {
                (0..lower).for_each(|_| self.forced.push(item));
                unforced -= 1;
            }
        }
        let weights_read = if self.heuristic.weight(Item(0)).is_some() { unforced } else { 0 };
        let mems = active.len() + 3 * count + weights_read + self.forced.len();
        self.watch.meter.charge_choice(mems as u64);
        if !TRACE && !self.forced.is_empty() {
            return None;
        }
        let weigh = |item| candidate(&self.sets, &self.heuristic, item);
        let (mut cutoff, mut least_rank) = (f32::INFINITY, u128::MAX);
        for &item in primaries {
            // The quotient alone rules out most items, unless the scores are being capped.
            let degree = self.sets.degree(item);
            let quotient = degree as f32 / self.heuristic.weight(item).unwrap_or(1.0);
            if quotient <= cutoff && (!TRACE || degree > 1) {
                cutoff = if quotient < DANGEROUS { quotient } else { cutoff };
                least_rank = least_rank.min(rank(weigh(item)));
            }
        }
        let best = (least_rank != u128::MAX).then(|| {
            let one = weigh(Item(least_rank as u32));
            Best { item: one.item, degree: one.degree, score: score(one).filter(|_| TRACE) }
        });
        if TRACE {
            let level = self.levels.len();
            let candidates = &Vec::from_iter(primaries.iter().copied().map(weigh));
            self.watch.trace(Event::Scanned { level, candidates, best, forced: &self.forced });
        }
        best
    }

    /// Moves to the next node, by way of the item's first option. False if there is none.
    #[inline(always)]
    fn branch(&mut self, item: Item, degree: u32) -> bool {
        let (level, stage, node) = (self.levels.len(), self.stage, self.sets.first_node(item));
        let mark = if degree == 1 {
            self.watch.trace(Event::Forcing { level });
            self.watch.meter.charge(1); // the height of the save stack
            Mark::default()
        } else {
            self.sets.save(&mut self.watch.meter)
        };
        self.watch.meter.charge(3); // the choice and its degree
        if TRACE {
            let step = Step {
                choice: Move::Include(self.sets.place(node)),
                rank: 1,
                degree: self.sets.size(item),
            };
            self.watch.trace(Event::TryingInStage { stage, step });
        }
        let culprit = self.apply::<true>(node);
        self.heuristic.learn(item, culprit, &mut self.watch);
        let level = Level { node, degree, mark, included: true };
        if culprit.is_none() {
            self.levels.push(level);
            self.stage += 1;
            return true;
        }
        self.forced.clear();
        if degree > 1 {
            self.watch.trace(Event::BacktrackingIn { stage });
            self.watch.meter.charge(1); // the degree
        }
        self.exclude(level) || self.backtrack()
    }

    /// Takes the second branch of the latest inclusion that has one. False if none has.
    #[inline(always)]
    fn backtrack(&mut self) -> bool {
        while let Some(level) = self.levels.pop() {
            if level.included {
                self.stage -= 1;
                self.watch.trace(Event::BacktrackingTo { stage: self.stage });
                self.watch.meter.charge(2); // the stage's level, and its degree
                if self.exclude(level) {
                    return true;
                }
            }
        }
        false
    }

    /// Takes a level's second branch, if it has one and no item dies of it.
    #[inline(always)]
    fn exclude(&mut self, level: Level) -> bool {
        if level.degree > 1 {
            self.sets.restore(level.mark, &mut self.watch.meter);
            self.watch.meter.charge(1); // the choice
            if self.apply::<false>(level.node).is_none() {
                self.levels.push(Level { included: false, ..level });
                return true;
            }
        }
        self.watch.meter.charge(1); // the height of the save stack
        false
    }

    /// Includes or excludes an option. Returns the item that ran out of options, if one did.
    #[inline(always)]
    fn apply<const INCLUDE: bool>(&mut self, node: Node) -> Option<Item> {
        let (meter, mut emptied) = (&mut self.watch.meter, Vec::new());
        let note = &mut |item| emptied.extend(TRACE.then_some(item));
        let outcome = if INCLUDE {
            self.sets.include(node, meter, note)
        } else {
            self.sets.exclude(node, meter, note)
        };
        for item in emptied {
            self.watch.trace(if INCLUDE {
                Event::EmptiedByInclusion(item)
            } else {
                Event::EmptiedByExclusion(item)
            });
        }
        let Wipeout(item) = outcome.err()?;
        if TRACE {
            let (level, Demand { size, lower, upper }) =
                (self.levels.len(), self.sets.demand(item));
            self.watch.trace(match INCLUDE {
                true => Event::InclusionFailed {
                    level,
                    item,
                    size: size - 1,
                    bound: upper,
                    slack: upper - lower,
                },
                false => Event::ExclusionFailed { level, item },
            });
        }
        Some(item)
    }
}

/// Copies the wanted items to the front of `room`, with no branch for the processor to guess.
#[inline(always)]
fn select<'a>(room: &'a mut [Item], items: &[Item], wanted: impl Fn(Item) -> bool) -> &'a [Item] {
    let mut count = 0;
    for &item in items {
        room[count] = item;
        count += usize::from(wanted(item));
    }
    &room[..count]
}

#[inline(always)]
fn candidate(sets: &SparseSets, heuristic: &impl Heuristic, item: Item) -> Candidate {
    let Demand { lower, upper, .. } = sets.demand(item);
    let (degree, weight) = (sets.degree(item), heuristic.weight(item));
    Candidate { item, lower: lower as i32, upper: upper as i32, degree, weight }
}

#[inline(always)]
fn score(candidate: Candidate) -> Option<f32> {
    let score = candidate.degree as f32 / candidate.weight?;
    Some(if score >= 2.0 * DANGEROUS { DANGEROUS } else { score })
}

/// Orders items by score, then slack, then most options, then number, which is the low word.
#[inline(always)]
fn rank(candidate: Candidate) -> u128 {
    let Candidate { item, lower, upper, degree, .. } = candidate;
    let score = score(candidate).map_or(degree as u32, |score| {
        // Flipping these bits makes floats of either sign sort as integers.
        score.to_bits() ^ ((score.to_bits() as i32 >> 31) as u32 | 1 << 31)
    });
    let words = [score, (upper - lower) as u32, !((degree + lower) as u32), item.0];
    words.into_iter().fold(0, |rank, word| rank << 32 | u128::from(word))
}

/// An inclusion that follows `k` exclusions in its stage counts as branch `k + 1`.
#[cold]
fn path(levels: &[Level], sets: &SparseSets) -> BinaryPath {
    let mut excluded = 0;
    let step = |level: &Level| {
        let place = sets.place(level.node);
        let rank = excluded + 1;
        excluded = if level.included { 0 } else { rank };
        let choice = if level.included { Move::Include(place) } else { Move::Exclude(place) };
        Step { choice, rank, degree: level.degree }
    };
    BinaryPath(levels.iter().map(step).collect())
}

//! DLX5: Algorithm C$, which finds the k cheapest solutions.
//!
//! Invariant: the options are numbered in order of net cost, so those that a node can still afford
//! are the ones below some *limit*. Limits only fall along a path, and a change leaves alone the
//! options that are beyond its own. Costs are net of taxes, except in what is printed.

mod best;
mod bound;
mod path;
mod taxes;
#[cfg(test)]
mod tests;

use super::footprint::{Layout, bytes};
use super::store::Links;
use crate::error::{Error, Result};
use crate::knuth::footprint::Footprint;
use crate::knuth::observer::{Observer, Watch};
use crate::knuth::setup::{Outcome, Setup};
use crate::knuth::wording::{Move, Report, Step};
use crate::problem::Item;
use crate::run::{Buffer, Flow, Stop};
use best::BestCosts;
use bound::LowerBound;
use path::CostPath;
use taxes::Taxed;

pub const TAXES: i64 = 8;
pub const BEST_COSTS: i64 = 16;

const INFINITE: u64 = u64::MAX;

pub fn run(setup: Setup, observer: &mut dyn Observer) -> Result<Outcome> {
    let Setup { problem, flags, .. } = setup;
    let wanted = usize::try_from(flags.cheapest.unwrap_or(1)).ok().filter(|&wanted| wanted > 0);
    let best = BestCosts::new(wanted.ok_or(Error::Usage("k must be at least 1".into()))?)?;
    let (bound, taxed) = (LowerBound::new(problem, flags)?, Taxed::new(problem)?);

    // The original links its nodes upwards only, until it has sorted them.
    let layout = Layout { unlinking_mems: 5, node_bytes: 24, ..Layout::DLX2 };
    let nodes: usize = problem.options_as_read().map(|(entries, _)| entries.len()).sum();
    let footprint = layout.footprint(problem, 3 * nodes as u64 + taxed.mems + 1);
    if let Some(console) = observer.console() {
        let mut report = Report::new(flags.shown(), console.err());
        bound.check_options(&mut report);
        taxed.report(&mut report);
        report.opening(&footprint, &problem.item_sizes());
    }
    let setup = Setup { problem: &taxed.sorted, ..setup };
    Ok(if flags.traces() {
        MinCost::<true>::new(setup, observer, &taxed, best, bound).run(&footprint)
    } else {
        MinCost::<false>::new(setup, observer, &taxed, best, bound).run(&footprint)
    })
}

struct CostLevel {
    item: Item,
    /// The cost of the options above.
    cost: u64,
    /// Where the item's options start in `branches`, and where the current one is.
    start: usize,
    current: usize,
}

struct MinCost<'a, const TRACE: bool> {
    setup: Setup<'a>,
    links: Links<'a>,
    watch: Watch<'a, TRACE>,
    taxed: &'a Taxed,
    best: BestCosts,
    bound: LowerBound<'a>,
    frames: Vec<CostLevel>,
    /// For each frame, the options that it could afford when it began, and the first that it could not.
    branches: Vec<u32>,
}

impl<'a, const TRACE: bool> MinCost<'a, TRACE> {
    fn new(
        setup: Setup<'a>,
        observer: &'a mut dyn Observer,
        taxed: &'a Taxed,
        best: BestCosts,
        bound: LowerBound<'a>,
    ) -> Self {
        let (links, watch) =
            (Links::new(setup.problem, false, None).0, Watch::new(setup, observer));
        Self { setup, links, watch, taxed, best, bound, frames: Vec::new(), branches: Vec::new() }
    }

    fn run(mut self, footprint: &Footprint) -> Outcome {
        let stop = match self.bound.contradiction() {
            Some(message) => {
                self.watch.say(|_, text| writeln!(text, "{message}"));
                None
            }
            None => self.search().err(),
        };
        self.finish(footprint, stop)
    }

    fn search(&mut self) -> Flow {
        self.watch.meter.charge(self.best.wanted() as u64); // clearing the heap
        let mut is_open = self.open(0, self.limit(0))?;
        while is_open {
            self.descend()?;
            is_open = self.advance();
        }
        Ok(())
    }

    /// The options below this number are those that can be added to `cost`.
    #[inline(always)]
    fn limit(&self, cost: u64) -> u32 {
        let budget = self.best.cutoff() - cost;
        self.taxed.costs.partition_point(|&cost| cost < budget) as u32
    }

    /// Visits a node, and opens it at its cheapest branch unless it is hopeless.
    #[inline(always)]
    fn open(&mut self, cost: u64, limit: u32) -> Flow<bool> {
        let (level, cutoff) = (self.frames.len(), self.best.cutoff());
        self.watch.meter.visit(level);
        self.watch
            .poll(|| path(&self.frames, &self.branches, &self.links, self.taxed, cutoff, cutoff))?;
        let explains = TRACE && self.watch.wording().shows_details(level);
        let cheapest =
            |item| self.links.options_of(item).next().map(|option| self.taxed.cost(option));
        let items = self.links.active_items().map(|item| (item, cheapest(item)));
        if let Err(excess) = self.bound.check(level, cost, cutoff, items, &mut self.watch.meter) {
            if explains {
                self.watch.say(|wording, text| excess.explain(level, wording, text));
            }
            return Ok(false);
        }
        let Some(item) = self.choose(limit, explains) else { return Ok(false) };
        let start = self.branches.len();
        for option in self.links.options_of(item) {
            self.branches.push(option);
            if option >= limit {
                break;
            }
        }
        self.frames.push(CostLevel { item, cost, start, current: start });
        self.watch.meter.charge(4); // the level's cost, and the first choice with its cost
        let limit = self.limit(cost + self.taxed.cost(self.branches[start]));
        self.links.cover_below(item, limit, &mut self.watch.meter);
        Ok(true)
    }

    /// The item with the fewest affordable options, or among equals the one whose cheapest option
    /// is dearest. Beyond `h` options, an item's length stands in for their number.
    #[inline(always)]
    fn choose(&mut self, limit: u32, explains: bool) -> Option<Item> {
        let (links, mut trace) = (&self.links, Buffer::default());
        let patience =
            self.setup.flags.counted_options.unwrap_or(10).clamp(1, i32::MAX.into()) as i32;
        let cheapest =
            |item| links.options_of(item).next().map_or(0, |option| self.taxed.cost(option));
        let (mut best, mut least, mut dearest, mut mems) = (Item(0), i32::MAX, 0, 1);
        for item in links.active_items() {
            let (len, enough) = (links.len(item), least.min(patience));
            let count = links.count_below(item, limit, enough.saturating_add(1));
            // A link and a cost for each option that is read, and a link for the end of the list.
            mems += 2 * (count.min(enough) as u64 + 1) - u64::from(count == len && count <= enough);
            let is_estimate = count > enough && enough < least;
            let score = if is_estimate { len } else { count };
            if explains {
                trace.word(self.setup.problem.name(item));
                match count {
                    _ if len == 0 => write!(trace, "(0)"),
                    _ if is_estimate => write!(trace, "({len}?${})", cheapest(item)),
                    _ if count > enough => write!(trace, "(>{least})"),
                    _ => write!(trace, "({count}${})", cheapest(item)),
                }
            }
            if count == 0 {
                (best, least) = (item, 0);
                break;
            }
            mems += 1 + u64::from(is_estimate); // the next item, and this one's length
            if score <= least {
                let cost = cheapest(item);
                if score < least || cost > dearest {
                    (best, least, dearest) = (item, score, cost);
                }
            }
        }
        self.watch.meter.charge(mems);
        if explains {
            let level = self.frames.len();
            self.watch.say(|wording, text| {
                write!(text, "Level {level}:");
                text.0.extend(trace.0);
                wording.branching(best, least, text);
                writeln!(text);
            });
        }
        self.watch.shape(Some((least, best)));
        (least > 0).then_some(best)
    }

    /// Follows current branches down to a solution or a hopeless node.
    #[inline(always)]
    fn descend(&mut self) -> Flow {
        loop {
            let (level, cutoff) = (self.frames.len() - 1, self.best.cutoff());
            let CostLevel { item, cost, current, .. } = self.frames[level];
            let option = self.branches[current];
            if TRACE && self.watch.wording().shows_choices(level) {
                let path =
                    path(&self.frames, &self.branches, &self.links, self.taxed, cutoff, cutoff);
                self.watch.say(|wording, text| path.trying(level, wording, text));
            }
            let cost = cost + self.taxed.cost(option);
            let (limit, meter) = (self.limit(cost), &mut self.watch.meter);
            self.links.include_below(option, item, limit, meter);
            meter.charge(1); // the test for a solution
            if self.links.active_count() == 0 {
                meter.visit(level + 1);
                self.best.insert(cost, meter);
                self.watch.shape(None);
                return self.watch.solution(|| {
                    path(&self.frames, &self.branches, &self.links, self.taxed, cutoff, cost)
                });
            }
            if !self.open(cost, limit)? {
                self.watch.meter.charge(3); // the choice above, its item, and its level's cost
                return Ok(());
            }
        }
    }

    /// Backtracks to the next branch that is affordable. False if there is none.
    #[inline(always)]
    fn advance(&mut self) -> bool {
        let meter = &mut self.watch.meter;
        while let Some(frame) = self.frames.last_mut() {
            self.links.undo(meter);
            frame.current += 1;
            meter.charge(2); // the link, and the choice
            if let Some(&option) = self.branches.get(frame.current) {
                meter.charge(1); // its cost
                if self.taxed.cost(option) < self.best.cutoff().saturating_sub(frame.cost) {
                    return true;
                }
            }
            self.links.undo(meter);
            self.branches.truncate(frame.start);
            self.frames.pop();
            meter.charge(if self.frames.is_empty() { 0 } else { 3 }); // as after a hopeless node
        }
        false
    }

    fn finish(self, footprint: &Footprint, stop: Option<Stop>) -> Outcome {
        let (Setup { problem, flags, .. }, meter) = (self.setup, self.watch.meter);
        // The original never changes the length of a secondary item.
        let (mut totals, primary) = (problem.item_sizes(), problem.primary_count());
        totals[..primary].copy_from_slice(&self.links.totals()[..primary]);
        let costs = Vec::from_iter(self.best.into_sorted().map(|cost| cost + self.taxed.total_tax));

        let mut closing = Buffer::default();
        let mut report = Report::new(flags.shown(), &mut closing);
        report.stop(stop);
        report.totals(footprint, &totals);
        report.profile(&meter);
        if let Some(text) = report.altogether(&meter) {
            write!(text, ", {}+{} mems,", footprint.input_mems, meter.mems);
            write!(text, " {} updates, {} cleansings,", meter.updates, meter.cleansings);
            writeln!(text, " {} bytes, {} nodes.", bytes(footprint, &meter), meter.nodes());
        }
        if let Some(text) = report.part(BEST_COSTS).filter(|_| !costs.is_empty()) {
            write!(
                text,
                "The optimum cost{}",
                if flags.cheapest > Some(1) { "s are:\n" } else { " is" }
            );
            for equals in costs.chunk_by(u64::eq) {
                match equals.len() {
                    1 => writeln!(text, " ${}", equals[0]),
                    times => writeln!(text, " ${} (repeated {times} times)", equals[0]),
                }
            }
        }
        let costs = Vec::from_iter(costs.iter().map(u64::to_string));
        Outcome::new(meter, stop, footprint.input_mems, closing).with("costs", costs)
    }
}

/// A level's degree is the number of its branches that are affordable under `cutoff`. `quoted` is
/// the cost that the path's heading or last line shows.
#[cold]
fn path<'a>(
    frames: &[CostLevel],
    branches: &[u32],
    links: &Links,
    taxed: &'a Taxed,
    cutoff: u64,
    quoted: u64,
) -> CostPath<'a> {
    let ends = frames.iter().skip(1).map(|frame| frame.start).chain([branches.len()]);
    let step = |(&CostLevel { item, cost, start, current }, end): (&CostLevel, usize)| Step {
        choice: Move::Include(links.place(branches[current], item)),
        rank: (current - start + 1) as u32,
        degree: branches[start..end].partition_point(|&option| taxed.cost(option) < cutoff - cost)
            as u32,
    };
    let cost = (quoted != INFINITE).then(|| quoted + taxed.total_tax);
    CostPath { steps: frames.iter().zip(ends).map(step).collect(), taxed, cost }
}

//! What Algorithms X, C and M have in common: the links, and the path through them.

use super::path::LinksPath;
use super::scan::{Best, Scan, Scanner};
use super::store::{Cursor, Links};
use super::summary::Summary;
use super::variant::{Algorithm, Rules, Variant};
use crate::knuth::meter::Meter;
use crate::knuth::observer::{Observer, Watch};
use crate::knuth::random::Dice;
use crate::knuth::setup::{Outcome, Setup};
use crate::knuth::snapshot::{Rolls, Search};
use crate::knuth::wording::{Candidate, Move, Step};
use crate::problem::Item;
use crate::run::{Flow, Stop};

/// An open node of the search tree.
#[derive(Clone, Copy)]
pub struct Frame {
    pub item: Item,
    /// The current branch, unless that is the null one.
    pub option: Option<u32>,
    /// How far down its column the branches have come, if the item is not `covered`.
    cursor: Cursor,
    pub rank: u32,
    pub degree: u32,
    /// Whether the item's options were all hidden when the node was opened.
    pub covered: bool,
}

impl Frame {
    pub fn step(&self, links: &Links) -> Step {
        let choice = self
            .option
            .map_or(Move::Null(self.item), |option| Move::Include(links.place(option, self.item)));
        Step { choice, rank: self.rank, degree: self.degree }
    }
}

pub struct LinksSearch<'a, const TRACE: bool> {
    pub rules: Rules,
    pub links: Links<'a>,
    pub frames: Vec<Frame>,
    pub watch: Watch<'a, TRACE>,
    pub scanner: Scanner,
    pub summary: Summary,
    /// Whether the end of a branch costs what `take_last_option` says.
    is_predictable: bool,
}

impl<'a, const TRACE: bool> LinksSearch<'a, TRACE> {
    pub fn new(
        setup: Setup<'a>,
        variant: &'static Variant,
        observer: &'a mut dyn Observer,
    ) -> Self {
        let (problem, rules, mut dice) = (setup.problem, variant.rules, setup.dice());
        let (links, mems) = Links::new(problem, rules.algorithm == Algorithm::M, dice.as_mut());
        let (summary, mut watch) =
            (Summary::new(setup, variant, mems), Watch::new(setup, observer));
        watch.say(|_, text| {
            text.0.extend(summary.warnings(problem).0);
            summary.opening(text);
        });
        let is_predictable = !problem.has_multiplicities()
            && problem.primary_count() == problem.item_count()
            && dice.is_none()
            && rules.counts_solutions_as_nodes
            && !rules.has_free_rows;
        let scanner = Scanner::new(problem, rules.is_sharp, dice);
        Self { rules, links, frames: Vec::new(), watch, scanner, summary, is_predictable }
    }

    #[inline(always)]
    pub fn visit(&mut self) -> Flow {
        self.watch.meter.visit(self.frames.len());
        self.watch.poll_and_save(
            || path(&self.frames, &self.links, &[], self.summary.variant),
            || saved(&self.frames, self.scanner.dice.as_ref()),
        )
    }

    /// What a scan would give if it chose this item. `None` unless it is active and has a branch.
    pub fn choice_of(&self, item: Item) -> Option<Best> {
        let degree =
            self.links.active_items().find(|&it| it == item).map(|it| self.links.degree(it))?;
        (degree > 0).then_some(Best { item, degree, score: degree })
    }

    pub fn resume(&mut self, meter: Meter, rolls: Option<Rolls>, has_arrived: bool) -> Flow {
        let has_dice = match (&mut self.scanner.dice, rolls) {
            (Some(dice), Some(rolls)) => dice.skip_to(rolls).is_some(),
            (dice, rolls) => dice.is_none() && rolls.is_none(),
        };
        let depth = (has_arrived && has_dice).then_some(self.frames.len());
        self.watch.resume(meter, depth).inspect_err(|_| self.frames.clear())
    }

    #[inline(always)]
    pub fn solution(&mut self, free_rows: &[Step]) -> Flow {
        self.watch.solution(|| path(&self.frames, &self.links, free_rows, self.summary.variant))
    }

    #[inline(always)]
    pub fn push(&mut self, Best { item, degree, .. }: Best, covered: bool) {
        self.watch.meter.charge(2); // the first choice
        self.frames.push(Frame {
            item,
            option: None,
            cursor: if covered { Cursor::default() } else { self.links.cursor(item) },
            rank: 0,
            degree: degree as u32,
            covered,
        });
    }

    #[inline(always)]
    pub fn frame(&self) -> Frame {
        self.frames[self.frames.len() - 1]
    }

    /// Moves the deepest frame to its next option.
    #[inline(always)]
    pub fn next_option(&mut self) -> Option<u32> {
        let top = self.frames.len() - 1;
        let frame = &mut self.frames[top];
        self.watch.meter.charge(if frame.rank > 0 { 2 } else { 0 }); // the link, and the choice
        frame.option = if frame.covered {
            self.links.covered_option(frame.item, frame.rank)
        } else {
            self.links.next_option(&mut frame.cursor)
        };
        frame.rank += 1;
        frame.option
    }

    /// If one live option is left and has every active item, accounts for the node that forces it
    /// and for the solution, as far as Algorithms X and M agree. Returns the number of items.
    ///
    /// Where solutions are dense, these two are most of the nodes.
    #[inline(always)]
    pub fn take_last_option(&mut self) -> Option<u64> {
        if TRACE || self.links.live_options() != 1 || !self.is_predictable {
            return None;
        }
        let count = |items, item| (self.links.len(item) == 1).then_some(items + 1);
        let items = self.links.active_items().try_fold(0, count)?;
        let Watch { meter, alarms, .. } = &mut self.watch;
        // Neither algorithm spends as much as this on the way.
        if meter.mems + 32 * items + 16 >= alarms.poll || meter.solutions + 1 >= alarms.solution {
            return None;
        }
        meter.visit(self.frames.len() + 1);
        meter.count_nodes(self.frames.len(), 1);
        meter.solutions += 1;
        meter.charge_choice(1 + 2 * items);
        // Two choices; then, each way, the cover that hides the option, and the empty ones.
        meter.charge(2 * 2 + 2 * ((6 * items + 1) + (5 * items - 3)));
        meter.updates += 2 * items - 1;
        self.leave_level();
        Some(items)
    }

    /// Charges for finding the choice of the level above, if there is one.
    #[inline(always)]
    pub fn leave_level(&mut self) {
        self.watch.meter.charge(if self.frames.is_empty() { 0 } else { 2 });
    }

    #[inline(always)]
    pub fn trace_branch(&mut self) {
        let level = self.frames.len() - 1;
        if TRACE && self.watch.wording().shows_choices(level) {
            let step = self.frame().step(&self.links);
            self.watch.say(|wording, text| wording.trying(level, step, text));
        }
    }

    #[inline(always)]
    pub fn trace_scan(&mut self, scan: &Scan) {
        let (level, links) = (self.frames.len(), &self.links);
        if !TRACE || !self.watch.wording().shows_details(level) {
            return;
        }
        self.watch.say(|wording, text| {
            write!(text, "Level {level}:");
            for item in links.active_items().take(scan.scanned) {
                let (lower, upper) = (links.need(item), links.primary(item).bound);
                let degree = links.degree(item);
                wording.candidate(Candidate { item, lower, upper, degree, weight: None }, text);
            }
            match scan.best {
                Some(Best { item, degree, .. }) => wording.branching(item, degree, text),
                None if self.rules.has_free_rows => write!(text, " core solution"),
                None => write!(text, " solution"),
            }
            writeln!(text);
        });
    }

    /// `totals` are the items' lengths at this point.
    pub fn finish(self, totals: Vec<u32>, stop: Option<Stop>) -> Outcome {
        self.summary.with_totals(totals).outcome(self.watch.meter, stop)
    }
}

#[cold]
fn saved(frames: &[Frame], dice: Option<&Dice>) -> Search {
    let path = frames.iter().map(|frame| (frame.item.0, frame.rank)).collect();
    Search::Links { path, dice: dice.map(Dice::rolls) }
}

#[cold]
fn path<'a>(
    frames: &[Frame],
    links: &Links,
    free_rows: &'a [Step],
    variant: &'a Variant,
) -> LinksPath<'a> {
    let steps = frames.iter().map(|frame| frame.step(links)).collect();
    LinksPath { steps, free_rows, phrasing: &variant.phrasing }
}

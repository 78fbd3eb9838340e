//! What Algorithms X, C and M have in common: the links, and the path through them.

use crate::knuth::array::Array;
use crate::knuth::footprint::Footprint;
use crate::knuth::links::store::{Cursor, Links};
use crate::knuth::observer::{Best, Candidate, Event, Move, Observer, Step, Watch};
use crate::knuth::program::Family;
use crate::knuth::random::Dice;
use crate::knuth::setup::{Outcome, Setup};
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

pub struct Dancer<'a, const TRACE: bool> {
    pub setup: Setup<'a>,
    pub links: Links<'a>,
    pub frames: Vec<Frame>,
    pub watch: Watch<'a, TRACE>,
    pub dice: Option<Dice>,
    /// What a sharp program adds to the degree of each item: 0 if its name starts with `#`.
    pub penalties: Array<Item, i32>,
    /// Whether every primary item takes exactly one option.
    pub once: bool,
    /// Whether the end of a branch costs what `take_last_option` says.
    predictable: bool,
}

impl<'a, const TRACE: bool> Dancer<'a, TRACE> {
    pub fn new(setup: Setup<'a>, observer: &'a mut dyn Observer) -> Self {
        let Setup { problem, variant, .. } = setup;
        let mut dice = setup.dice();
        let (links, mems) = Links::new(problem, variant.family() == Family::Dlx3, dice.as_mut());
        let footprint = Footprint::of_links(problem, variant, mems);
        observer.loaded(footprint, &links.lens());
        let names = problem.names.iter().take(problem.primary_count());
        let penalties =
            names.map(|name| if name.starts_with(b"#") { 0 } else { footprint.last_node() as i32 });
        let once = !problem.has_multiplicities();
        let all_primary = problem.primary_count() == problem.item_count();
        Self {
            once,
            predictable: once && all_primary && dice.is_none() && !variant.is_2017(),
            setup,
            links,
            frames: Vec::new(),
            watch: Watch::new(observer),
            dice,
            penalties: penalties.collect(),
        }
    }

    #[inline(always)]
    pub fn visit(&mut self) -> Flow {
        self.watch.meter.visit(self.frames.len());
        self.watch.poll(|| path(&self.frames, &self.links))
    }

    #[inline(always)]
    pub fn solution(&mut self, free_rows: &[Step]) -> Flow {
        self.watch.solution(|| path(&self.frames, &self.links), free_rows)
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
        if TRACE || self.links.live_options() != 1 || !self.predictable {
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
        if TRACE {
            let step = self.frame().step(&self.links);
            self.watch.trace(Event::Trying { level: self.frames.len() - 1, step });
        }
    }

    #[inline(always)]
    pub fn candidate(&self, item: Item) -> Candidate {
        let primary = self.links.primary(item);
        let lower = (primary.bound - primary.slack).max(0);
        Candidate {
            item,
            lower,
            upper: primary.bound,
            degree: self.links.len(item) - lower + 1,
            weight: None,
        }
    }

    #[inline(always)]
    pub fn trace_scan(&mut self, scanned: usize, best: Option<Best>) {
        if TRACE {
            let items = self.links.active_items().take(scanned);
            let candidates: Vec<_> = items.map(|item| self.candidate(item)).collect();
            self.watch.trace(Event::Scanned {
                level: self.frames.len(),
                candidates: &candidates,
                best,
                forced: &[],
            });
        }
    }

    pub fn finish(self, lens: &[u32], stop: Option<Stop>) -> Outcome {
        self.watch.observer.ended(lens, &[]);
        Outcome { meter: self.watch.meter, stop }
    }
}

#[cold]
fn path(frames: &[Frame], links: &Links) -> Vec<Step> {
    frames.iter().map(|frame| frame.step(links)).collect()
}

/// Breaks ties among equally good items at random, each being equally likely.
pub struct Ties<'a> {
    pub dice: Option<&'a mut Dice>,
    pub count: u32,
}

impl Ties<'_> {
    /// Whether one more equal item displaces the best so far.
    #[inline(always)]
    pub fn displaces(&mut self, mems: &mut u64) -> bool {
        self.dice.as_mut().is_some_and(|dice| {
            self.count += 1;
            *mems += Dice::MEMS;
            dice.below(self.count) == 0
        })
    }
}

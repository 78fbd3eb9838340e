//! What Algorithms X, C and M have in common: the links, and the path through them.

use super::{Best, Candidate, Event, Footprint, Move, Observer, Outcome, Setup, Step, Watch};
use crate::halt::{Flow, Stop};
use crate::problem::Item;
use crate::program::Family;
use crate::random::Dice;
use crate::store::array::Array;
use crate::store::links::{Links, Node};

/// An open node of the search tree.
#[derive(Clone, Copy)]
pub struct Frame {
    pub item: Item,
    /// The top of the item's ring when the node was opened.
    pub first: Node,
    /// The current branch. The item's header stands for the null one.
    pub node: Node,
    pub rank: u32,
    pub degree: u32,
}

impl Frame {
    pub fn is_at_header(&self) -> bool {
        self.node == Node::header(self.item)
    }

    pub fn step(&self, links: &Links) -> Step {
        let choice = if self.is_at_header() {
            Move::Null(self.item)
        } else {
            Move::Include(links.place(self.node))
        };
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
        Self {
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
    pub fn push(&mut self, Best { item, degree, .. }: Best) {
        let first = self.links.down(Node::header(item));
        self.watch.meter.charge(2); // the first choice
        self.frames.push(Frame { item, first, node: first, rank: 0, degree: degree as u32 });
    }

    #[inline(always)]
    pub fn frame(&self) -> Frame {
        self.frames[self.frames.len() - 1]
    }

    /// Moves the deepest frame to its next node.
    #[inline(always)]
    pub fn next_node(&mut self) -> Frame {
        let top = self.frames.len() - 1;
        let frame = &mut self.frames[top];
        if frame.rank > 0 {
            self.watch.meter.charge(2);
            frame.node = self.links.down(frame.node);
        }
        frame.rank += 1;
        *frame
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

    pub fn finish(self, stop: Option<Stop>) -> Outcome {
        self.watch.observer.ended(&self.links.lens(), &[]);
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

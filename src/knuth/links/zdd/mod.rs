//! DLX6: Algorithm Z, which remembers its subproblems and gives all solutions as a ZDD.
//!
//! Invariant: a frame's `zdd` is the diagram of the solutions below the branches that it has
//! finished. A search that is stopped therefore closes its frames, and leaves a whole diagram of
//! the solutions that it found.

mod memo;
mod signature;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use super::footprint::{Layout, bytes};
use super::scan::{Best, Scan, Scanner};
use super::store::Links;
use crate::error::Result;
use crate::knuth::flags::show;
use crate::knuth::footprint::Footprint;
use crate::knuth::observer::{Observer, Watch};
use crate::knuth::random::{Dice, Generator};
use crate::knuth::setup::{Outcome, Setup};
use crate::knuth::wording::{Move, Path, Report, Step, Wording};
use crate::problem::Item;
use crate::run::{Buffer, Stop, plural};
use memo::{Count, Lookup, Memo};
use signature::Signature;

pub const HITS: i64 = 8;
pub const SECONDARY_DETAILS: i64 = 16;

/// The diagram's two sinks: no solution, and the solution that needs no more options.
const BOTTOM: u64 = 0;
const TOP: u64 = 1;

pub fn run(setup: Setup, observer: &mut dyn Observer) -> Result<Outcome> {
    if setup.flags.traces() || setup.flags.shows(HITS | SECONDARY_DETAILS) {
        AlgorithmZ::<true>::new(setup, observer).run()
    } else {
        AlgorithmZ::<false>::new(setup, observer).run()
    }
}

struct ZddLevel {
    item: Item,
    /// The current branch, which is number `rank` of `degree`.
    option: u32,
    rank: u32,
    degree: u32,
    zdd: u64,
    /// The subproblem's number in the memo.
    entry: usize,
    count_before: Count,
}

struct AlgorithmZ<'a, const TRACE: bool> {
    setup: Setup<'a>,
    links: Links<'a>,
    scanner: Scanner,
    signature: Signature<'a>,
    memo: Memo,
    frames: Vec<ZddLevel>,
    watch: Watch<'a, TRACE>,
    footprint: Footprint,
    /// The meter has only the low 64 bits of the count, as the original has. These are the rest.
    carries: BigUint,
    zdd_nodes: u64,
    hits: u64,
    stop: Option<Stop>,
}

impl<'a, const TRACE: bool> AlgorithmZ<'a, TRACE> {
    fn new(setup: Setup<'a>, observer: &'a mut dyn Observer) -> Self {
        let (problem, mut dice) = (setup.problem, setup.dice());
        let (links, linking_mems) = Links::new(problem, false, dice.as_mut());
        let unseeded = &mut Dice::new(Generator::Graphbase, 0);
        let (signature, mems) = Signature::new(problem, &links, dice.as_mut().unwrap_or(unseeded));
        let layout = Layout { item_bytes: 24, ..Layout::DLX2 };
        let footprint = layout.footprint(problem, linking_mems + mems);
        let mut watch = Watch::new(setup, observer);
        watch.open(&footprint, &problem.item_sizes());
        Self {
            setup,
            links,
            scanner: Scanner::new(problem, false, dice),
            memo: Memo::new(signature.words().len()),
            signature,
            frames: Vec::new(),
            watch,
            footprint,
            carries: BigUint::ZERO,
            zdd_nodes: 2,
            hits: 0,
            stop: None,
        }
    }

    fn run(mut self) -> Result<Outcome> {
        // The diagram of the node that has just been left, if there is one.
        let mut finished = self.open()?;
        loop {
            match finished {
                Some(root) if self.frames.is_empty() => return Ok(self.finish(root)),
                Some(zdd) => {
                    self.watch.meter.charge(3); // the choice, its item, and the level's diagram
                    self.ascend(zdd);
                }
                None => {}
            }
            finished = if self.advance() { self.descend()? } else { Some(self.close()) };
        }
    }

    /// Visits a node. Returns its diagram if the memo has it, and otherwise branches.
    #[inline(always)]
    fn open(&mut self) -> Result<Option<u64>> {
        self.watch.meter.visit(self.frames.len());
        if let Err(stop) = self.watch.poll(|| path(&self.frames, &self.links, self.hits)) {
            // The original goes on down to a leaf, and says this at each node on the way.
            if stop == Stop::Timeout {
                self.watch.say(|_, text| writeln!(text, "TIMEOUT!"));
            }
            self.stop.get_or_insert(stop);
        }
        let meter = &mut self.watch.meter;
        meter.charge(self.signature.mems(self.links.active_count()));
        let entry = match self.memo.look_up(&self.signature, meter)? {
            Lookup::Known(entry) => return Ok(Some(self.recall(entry))),
            Lookup::New(entry) => entry,
        };
        let scan = self.scanner.scan::<true>(&self.links, 0);
        let Some(Best { item, degree, .. }) = scan.best else {
            unreachable!("some item is active")
        };
        meter.charge(scan.mems + 3); // with the count so far, and the first choice
        if TRACE {
            self.trace_scan(entry, &scan);
        }
        self.watch.shape(Some((degree, item)));
        self.links.cover(item, &mut self.watch.meter);
        self.signature.cover(item, &self.links, &mut self.watch.meter);
        let (degree, count_before) = (degree as u32, self.count());
        self.frames.push(ZddLevel {
            item,
            option: 0,
            rank: 0,
            degree,
            zdd: BOTTOM,
            entry,
            count_before,
        });
        Ok(None)
    }

    fn recall(&mut self, entry: usize) -> u64 {
        let (zdd, count) = self.memo.result(entry);
        self.hits += 1;
        self.watch.meter.charge(if zdd == BOTTOM { 1 } else { 2 }); // the diagram, and its count
        if TRACE && self.setup.flags.shows(HITS) {
            let (address, count) = (self.memo.address(entry), count.low);
            self.watch
                .say(|_, text| writeln!(text, "Hit[{address:x}] (zdd={zdd:x}, sols={count})"));
        }
        if zdd != BOTTOM {
            self.add_solutions(count);
        }
        zdd
    }

    /// Moves the deepest frame to its next option. False if it has none, or the search is ending.
    #[inline(always)]
    fn advance(&mut self) -> bool {
        let frame = self.frames.last_mut().expect("a node is open");
        if frame.rank > 0 {
            if self.stop.is_some() {
                return false;
            }
            self.watch.meter.charge(2); // the link, and the choice
        }
        let Some(option) = self.links.covered_option(frame.item, frame.rank) else { return false };
        (frame.option, frame.rank) = (option, frame.rank + 1);
        true
    }

    /// Follows the current branch, and returns what `open` does. A solution is dealt with at once.
    #[inline(always)]
    fn descend(&mut self) -> Result<Option<u64>> {
        let level = self.frames.len() - 1;
        let frame @ &ZddLevel { item, option, .. } = &self.frames[level];
        if TRACE && self.watch.wording().shows_choices(level) {
            self.watch.say(|wording, text| wording.trying(level, frame.step(&self.links), text));
        }
        let meter = &mut self.watch.meter;
        self.links.include_unless_empty(option, item, meter);
        self.signature.include(option, &self.links, meter);
        meter.charge(1); // the test for a solution
        if self.links.active_count() > 0 {
            meter.charge(1); // the level's diagram
            return self.open();
        }
        meter.visit(level + 1);
        self.hits += 1;
        if TRACE && self.setup.flags.shows(HITS) {
            self.watch.say(|_, text| writeln!(text, "Solution"));
        }
        self.watch.shape(None);
        self.add_solutions(Count { low: 1, high: BigUint::ZERO });
        self.ascend(TOP);
        Ok(None)
    }

    /// Takes back the current branch, whose solutions are those of the diagram `below`.
    #[inline(always)]
    fn ascend(&mut self, below: u64) {
        self.undo();
        if below != BOTTOM {
            let frame = self.frames.last_mut().expect("a node is open");
            let (option, without) = (frame.option + 1, frame.zdd);
            frame.zdd = self.zdd_nodes;
            self.write_node(option, without, below);
            self.zdd_nodes += 1;
            if self.setup.flags.max_zdd_nodes.is_some_and(|most| self.zdd_nodes > most) {
                self.stop.get_or_insert(Stop::Limit);
            }
        }
    }

    /// Leaves the deepest node, and returns its diagram.
    #[inline(always)]
    fn close(&mut self) -> u64 {
        self.undo();
        let ZddLevel { zdd, entry, count_before, .. } = self.frames.pop().expect("a node is open");
        if zdd != BOTTOM {
            self.watch.meter.charge(5); // finding its place in the memo, and the two results
            self.memo.store(entry, zdd, self.count().since(&count_before));
        }
        zdd
    }

    #[inline(always)]
    fn undo(&mut self) {
        self.signature.undo(&self.links, &mut self.watch.meter);
        self.links.undo(&mut self.watch.meter);
    }

    fn count(&self) -> Count {
        Count { low: self.watch.meter.solutions, high: self.carries.clone() }
    }

    fn add_solutions(&mut self, count: Count) {
        let (low, carries) = self.watch.meter.solutions.overflowing_add(count.low);
        self.watch.meter.solutions = low;
        self.carries += count.high;
        if carries {
            self.carries += 1u8;
            self.watch.say(|_, text| writeln!(text, "(the solution count has overflowed!)"));
        }
        if self.setup.flags.max_solutions.is_some_and(|most| low >= most) {
            self.stop.get_or_insert(Stop::Limit);
        }
    }

    /// Writes the next node of the diagram, if the `m` flag asks for them.
    fn write_node(&mut self, option: u32, without: u64, with: u64) {
        if self.setup.flags.solution_spacing.is_some_and(|spacing| spacing != 0) {
            let node = self.zdd_nodes;
            self.watch.print(|text| writeln!(text, "{node:x}: (~{option}?{without:x}:{with:x})"));
        }
    }

    fn trace_scan(&mut self, entry: usize, scan: &Scan) {
        let (level, wording, flags) = (self.frames.len(), self.watch.wording(), self.setup.flags);
        let is_traced = wording.is_shallow(level) && wording.is_deep(level);
        if !is_traced || !flags.shows(show::DETAILS | SECONDARY_DETAILS) {
            return;
        }
        self.watch.say(|wording, text| {
            let list =
                |(item, len), text: &mut Buffer| write!(text.word(wording.name(item)), "({len})");
            if flags.shows(show::DETAILS) {
                write!(text, "Level {level}:");
                if flags.shows(HITS) {
                    write!(text, "[{:x}]", self.memo.address(entry));
                }
                let items = self.links.active_items().take(scan.scanned);
                items.for_each(|item| list((item, self.links.len(item) as u32), text));
            }
            if flags.shows(SECONDARY_DETAILS) {
                write!(text, ";");
                self.signature.active_secondaries().for_each(|secondary| list(secondary, text));
            }
            if let Some(best) = scan.best.filter(|_| flags.shows(show::DETAILS)) {
                wording.branching(best.item, best.degree, text);
                writeln!(text);
            }
        });
    }

    fn finish(mut self, root: u64) -> Outcome {
        self.write_node(0, BOTTOM, root);
        let (count, meter, mut closing) =
            (self.count().whole(), self.watch.meter, Buffer::default());
        let (input_mems, hits, memo) = (self.footprint.input_mems, self.hits, &self.memo);
        // A diagram of no solutions is just its bottom.
        let size = if self.zdd_nodes == 2 { 1 } else { self.zdd_nodes };
        let mut report = Report::new(self.setup.flags.shown(), &mut closing);
        report.stop(self.stop.filter(|&stop| stop != Stop::Timeout));
        report.totals(&self.footprint, &self.setup.problem.item_sizes());
        report.profile(&meter);
        if let Some(text) = report.altogether(&meter) {
            let bytes = bytes(&self.footprint, &meter) + self.signature.bytes() + memo.bytes();
            write!(text, ", {input_mems}+{} mems, {} updates,", meter.mems, meter.updates);
            write!(text, " {} cleansings, {bytes} bytes,", meter.cleansings);
            write!(text, " {} search nodes, {size} ZDD node{},", meter.nodes(), plural(size));
            // The book counts the signature of the empty problem among those with solutions.
            let (unsolvable, solvable) = (memo.len() - memo.solvable, memo.solvable + 1);
            writeln!(text, " {unsolvable}+{solvable} signatures, {hits} hits.");
        }
        Outcome::new(meter, self.stop, input_mems, closing)
            .with("solutions", count.to_string())
            .with("zdd_nodes", size)
    }
}

impl ZddLevel {
    fn step(&self, links: &Links) -> Step {
        let choice = Move::Include(links.place(self.option, self.item));
        Step { choice, rank: self.rank, degree: self.degree }
    }
}

struct ZddPath {
    steps: Vec<Step>,
    hits: u64,
}

#[cold]
fn path(frames: &[ZddLevel], links: &Links, hits: u64) -> ZddPath {
    ZddPath { steps: frames.iter().map(|frame| frame.step(links)).collect(), hits }
}

impl Path for ZddPath {
    fn steps(&self) -> &[Step] {
        &self.steps
    }

    fn state(&self, wording: Wording, text: &mut Buffer) {
        wording.state_heading(self.steps.len(), text);
        wording.state(&self.steps, text, |&step, text| wording.step(step, text));
        wording.so_far(&format!("solutions, {} hits", self.hits), text);
    }

    fn progress(&self, wording: Wording, text: &mut Buffer) {
        wording.after(text);
        write!(text, " {} hits,", self.hits);
        wording.branches(&self.steps, false, text);
    }
}

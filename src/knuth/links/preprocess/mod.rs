//! DLX-PRE: Algorithm P, which removes the options and items that cannot matter.
//!
//! Invariant: what is left has as many solutions as the input. Each round hides every item's
//! options in turn. If a primary item is then left with none, it *forces* the hidden item, which
//! can go. Otherwise, an option goes if choosing it would leave some primary item with none.

mod reduced;
#[cfg(test)]
mod tests;

use super::footprint::Layout;
use crate::error::Result;
use crate::knuth::flags::show;
use crate::knuth::observer::{Observer, Watch};
use crate::knuth::setup::{Outcome, Setup};
use crate::knuth::wording::{Path, Report, Step, Wording};
use crate::problem::{Color, Entry, Item};
use crate::run::{Buffer, Stop, plural};
use reduced::{ColumnEntry, NODE_MEMS, ReducedProblem, SPACER_MEMS};

pub const ORIGINS: i64 = 8;

pub fn run(setup: Setup, observer: &mut dyn Observer) -> Result<Outcome> {
    let Setup { problem, flags, .. } = setup;
    let nodes: usize = problem.options_as_read().map(|(entries, _)| entries.len()).sum();
    let layout = Layout { secondary_mems: 2, ring_mems: 2, ..Layout::DLX2 };
    let (footprint, mut watch) =
        (layout.footprint(problem, 4 * nodes as u64), Watch::new(setup, observer));
    watch.open(&footprint, &problem.item_sizes());
    let position = Position { items: problem.item_count(), ..Position::default() };
    let mut this = Preprocessor { setup, matrix: ReducedProblem::new(problem), watch, position };

    let mut closing = Buffer::default();
    let mut report = Report::new(flags.shown(), &mut closing);
    let stop = match this.reduce() {
        Ok(stop) => {
            this.write_problem();
            // The original says nothing of a timeout.
            report.stop(stop.filter(|&stop| stop != Stop::Timeout));
            report.totals(&footprint, this.matrix.lengths());
            stop
        }
        Err(Uncoverable(item)) => {
            this.write_unsolvable_problem(item);
            None
        }
    };
    let (meter, Position { round, options_out, items_out, .. }) = (this.watch.meter, this.position);
    if let Some(text) = report.part(show::BASICS) {
        write!(text, "Removed {options_out} option{}", plural(options_out));
        write!(text, " and {items_out} item{},", plural(items_out));
        write!(text, " after {}+{} mems,", footprint.input_mems, meter.mems);
        writeln!(text, " {round} round{}.", plural(round));
    }
    let outcome = Outcome::new(meter, stop, footprint.input_mems, closing).with("solutions", "");
    Ok(outcome.with("removed_options", options_out).with("removed_items", items_out))
}

struct Preprocessor<'a> {
    setup: Setup<'a>,
    matrix: ReducedProblem<'a>,
    watch: Watch<'a, false>,
    position: Position,
}

/// A primary item that has no options left, so that there is no solution.
struct Uncoverable(Item);

impl Preprocessor<'_> {
    fn items(&self) -> impl Iterator<Item = Item> + use<> {
        (0..self.position.items as u32).map(Item)
    }

    /// Reads an item's length, as every loop over the items does.
    fn has_options(&mut self, item: Item) -> bool {
        self.watch.meter.charge(1);
        self.matrix.lengths()[item.index()] > 0
    }

    /// Makes rounds until one changes nothing, or there is a reason to stop.
    fn reduce(&mut self) -> Result<Option<Stop>, Uncoverable> {
        for item in self.items() {
            if !self.has_options(item) {
                self.note_empty(item)?;
            }
        }
        loop {
            self.position.round += 1;
            let before @ Position { round, .. } = self.position;
            if self.setup.flags.last_round.is_some_and(|last| round as i64 >= last) {
                return Ok(Some(Stop::Limit));
            }
            if self.setup.flags.shows(show::CHOICES) {
                self.watch.say(|_, text| writeln!(text, "Beginning round {round}:"));
            }
            for item in self.items() {
                if self.has_options(item) {
                    self.position.item = item.index();
                    if let Err(stop) = self.watch.poll(|| self.position) {
                        return Ok(Some(stop));
                    }
                    self.reduce_item(item)?;
                    if let Err(stop) = self.watch.poll_in_step() {
                        return Ok(Some(stop));
                    }
                }
            }
            if (self.position.options_out, self.position.items_out)
                == (before.options_out, before.items_out)
            {
                return Ok(None);
            }
        }
    }

    fn reduce_item(&mut self, item: Item) -> Result<(), Uncoverable> {
        let nodes = self.matrix.column(item);
        if let Some(forcing) = self.matrix.hide_item(item, &mut self.watch.meter) {
            self.matrix.unhide_all();
            return self.remove_item(item, &nodes, forcing);
        }
        let mut blocking = Vec::new();
        self.watch.meter.charge(1); // the top of the list
        for node in nodes {
            if self.watch.poll_in_step().is_err() {
                break;
            }
            // An option is tried once a round: at its first item, provided that has no colour.
            if !self.matrix.is_first(node, &mut self.watch.meter) {
                continue;
            }
            self.watch.meter.charge(1);
            if node.color == Color::NONE
                && let Some(blocked) = self.matrix.blocked_by(node, &mut self.watch.meter)
            {
                self.explain(&[b" ", self.setup.problem.name(blocked), b" blocked by"], Some(node));
                self.watch.meter.charge(1); // it goes on a stack
                self.position.options_out += 1;
                blocking.push(node);
            }
        }
        self.matrix.unhide_all();
        for node in blocking.into_iter().rev() {
            self.watch.meter.charge(2); // it comes off the stack
            self.delete_option(node, 0)?;
            self.watch.meter.charge(NODE_MEMS);
            self.shorten_column(item)?;
        }
        Ok(())
    }

    /// Every option of `forcing` has `item`. Those lose the item, and the item's other options go.
    fn remove_item(
        &mut self,
        item: Item,
        nodes: &[ColumnEntry],
        forcing: Item,
    ) -> Result<(), Uncoverable> {
        let name = |item| self.setup.problem.name(item);
        self.explain(&[b"Deleting item ", name(item), b", forced by ", name(forcing)], None);
        self.watch.meter.charge(1); // the top of the list
        for &node in nodes {
            self.watch.meter.charge(1); // the next node
            let has_forcing = self.matrix.others(node).any(|other| {
                self.watch.meter.charge(if other.is_some() { 1 } else { SPACER_MEMS });
                other == Some(forcing)
            });
            if has_forcing {
                self.explain(&[b" shortening"], Some(node));
                self.watch.meter.charge(2); // the node becomes a spacer
            } else {
                self.explain(&[b" deleting"], Some(node));
                self.watch.meter.charge(1);
                self.position.options_out += 1;
                self.delete_option(node, 4)?;
            }
        }
        self.matrix.remove_item(item);
        self.watch.meter.charge(2); // its empty list
        self.position.items_out += 1;
        Ok(())
    }

    /// Takes an option out of its other items. Of a node's mems, `late` come after the original has
    /// looked whether the item is empty, and so are not spent if that ends the run.
    fn delete_option(&mut self, node: ColumnEntry, late: u64) -> Result<(), Uncoverable> {
        self.matrix.delete_option(node.option);
        for other in Vec::from_iter(self.matrix.others(node)) {
            let Some(item) = other else {
                self.watch.meter.charge(SPACER_MEMS);
                continue;
            };
            self.watch.meter.charge(NODE_MEMS - late);
            self.shorten_column(item)?;
            self.watch.meter.charge(late);
        }
        Ok(())
    }

    fn shorten_column(&mut self, item: Item) -> Result<(), Uncoverable> {
        if self.matrix.shorten_column(item) == 0 { self.note_empty(item) } else { Ok(()) }
    }

    fn note_empty(&mut self, item: Item) -> Result<(), Uncoverable> {
        if self.setup.problem.is_primary(item) {
            return Err(Uncoverable(item));
        }
        self.position.items_out += 1;
        self.explain(&[b" ", self.setup.problem.name(item), b" is in no options"], None);
        Ok(())
    }

    /// Writes a line of details: some words, and perhaps the option of a node.
    fn explain(&mut self, words: &[&[u8]], node: Option<ColumnEntry>) {
        if self.setup.flags.shows(show::DETAILS) {
            self.watch.say(|_, text| {
                text.0.extend(words.concat());
                if let Some(ColumnEntry { option, .. }) = node {
                    self.matrix.write_option(option, text);
                    write!(text, " (option {})", option + 1);
                }
                writeln!(text);
            });
        }
    }

    /// The options come in the order of their first items.
    fn write_problem(&mut self) {
        let Setup { problem, flags, .. } = self.setup;
        let items = Vec::from_iter(self.items().filter(|&item| self.has_options(item)));
        let bar = items.partition_point(|&item| problem.is_primary(item));
        self.watch.print(|text| {
            for (position, &item) in items.iter().enumerate() {
                write!(text, "{}", if position == bar { " |" } else { "" });
                self.matrix.write_entry(Entry { item, color: Color::NONE }, text);
            }
            writeln!(text);
        });
        self.watch.meter.charge((problem.item_count() + items.len()) as u64); // lengths, and lists
        for item in items {
            for node in self.matrix.column(item) {
                if self.matrix.is_first(node, &mut self.watch.meter) {
                    self.watch.print(|text| {
                        self.matrix.write_option(node.option, text);
                        writeln!(text);
                        if flags.shows(ORIGINS) {
                            writeln!(text, "| (from {})", node.option + 1);
                        }
                    });
                }
            }
        }
    }

    /// That is one item, with no options.
    fn write_unsolvable_problem(&mut self, item: Item) {
        let problem = self.setup.problem;
        self.explain(&[b"Primary item ", problem.name(item), b" is in no options!"], None);
        let mut line = Buffer::default();
        self.matrix.write_entry(Entry { item, color: Color::NONE }, &mut line);
        writeln!(line);
        self.watch.print(|text| text.0.extend(&line.0[1..]));
        self.position.options_out = problem.options.len() as u64;
        self.position.items_out = problem.item_count() as u64;
    }
}

#[derive(Clone, Copy, Default)]
struct Position {
    round: u64,
    /// The item in hand, among this many.
    item: usize,
    items: usize,
    options_out: u64,
    items_out: u64,
}

impl Path for Position {
    fn steps(&self) -> &[Step] {
        &[]
    }

    fn state(&self, wording: Wording, text: &mut Buffer) {
        self.progress(wording, text);
    }

    fn progress(&self, wording: Wording, text: &mut Buffer) {
        let Self { round, item, options_out, items_out, .. } = self;
        write!(text, " after {} mems: {round}.{},", wording.meter.mems, item + 1);
        writeln!(text, " {items_out} items out, {options_out} options out");
    }

    /// How many rounds there will be is not known, so this is the fraction of the current one.
    fn fraction(&self) -> f64 {
        self.item as f64 / self.items as f64
    }
}

//! Counting by bucket elimination, for problems that are narrow as a tree, if not as a path.
//!
//! The *variables* are the options and the items. Each entry of an option begins as a small table
//! over the two. To eliminate a variable is to join all the tables that have it, and to sum it out of
//! the result. When none is left, the count is the product of what remains.

mod ordering;
mod table;

use std::collections::VecDeque;

use num_bigint::BigUint;
use num_traits::One;

use ordering::Ordering;
use table::{Join, Kind, Table};

use crate::bits::Model;
use crate::fast::race::{Method, MethodName, Outcome, Quota, Turn};
use crate::problem::Color;
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// Its shares of the search's work while it looks for an order, and once it has found one.
const ORDERING_SHARE: f64 = 1.0 / 128.0;
const JOINING_SHARE: f64 = 1.0;
/// Its share is halved when a table has had this many rows.
const HALVING_ROWS: f64 = 20_000.0;
/// It starts once it is owed the work of this many builds of a store.
const BUILDS_BEFORE_ELIMINATION: u64 = 4;
/// The memory for each entry: its edge in the graph, and then its table.
const ENTRY_BYTES: usize = 300;
/// A listing has a use only for a count of 0, which the other methods are better at showing.
const LISTING_FACTOR: f64 = 1.0 / 16.0;

pub struct Elimination<'a> {
    model: &'a Model<'a>,
    is_listing: bool,
    memory: Reservation,
    stage: Stage,
}

enum Stage {
    /// It has been given this much work.
    Waiting(u64),
    Ordering(Ordering, Vec<Kind>),
    Joining(Buckets),
}

/// The tables that are left, each under the first of its variables. A variable's number is now its
/// place in the order.
struct Buckets {
    kinds: Vec<Kind>,
    tables: VecDeque<VecDeque<Table>>,
    /// The join that the first bucket is in the middle of.
    join: Option<Join>,
    count: BigUint,
    bytes: usize,
    most_rows: usize,
}

impl<'a> Elimination<'a> {
    pub fn new(model: &'a Model, quota: Quota, budget: &Budget) -> Self {
        Self {
            model,
            is_listing: quota.listing.is_some(),
            memory: budget.reservation(),
            stage: Stage::Waiting(0),
        }
    }

    /// `None` if it gives up.
    fn step(&mut self, work: &mut u64) -> Option<Turn<'a>> {
        let fixed_bytes = ENTRY_BYTES * self.model.options.values().len();
        match &mut self.stage {
            Stage::Waiting(_) => {
                self.memory.resize(fixed_bytes).ok().filter(|_| !self.model.is_hopeless)?;
                let kinds = kinds(self.model);
                self.stage = Stage::Ordering(Ordering::new(self.model, &kinds), kinds);
            }
            Stage::Ordering(ordering, kinds) => {
                if let Some(ranks) = ordering.step(work)? {
                    self.stage = Stage::Joining(Buckets::new(self.model, kinds, &ranks));
                }
            }
            Stage::Joining(buckets)
                if buckets.tables.is_empty() || buckets.count == BigUint::ZERO =>
            {
                let count = std::mem::take(&mut buckets.count);
                return (!self.is_listing || count == BigUint::ZERO)
                    .then(|| Turn::Ended(Outcome::counted(count)));
            }
            Stage::Joining(buckets) => {
                buckets.step(work);
                let joined = buckets.join.as_ref().map_or(0, Join::bytes);
                self.memory.resize(fixed_bytes + buckets.bytes + joined).ok()?;
            }
        }
        Some(Turn::Paused)
    }
}

impl<'a> Method<'a> for Elimination<'a> {
    fn name(&self) -> MethodName {
        MethodName::Elimination
    }

    fn share(&self) -> f64 {
        let share = match &self.stage {
            Stage::Joining(buckets) => {
                JOINING_SHARE / (1.0 + buckets.most_rows as f64 / HALVING_ROWS)
            }
            _ => ORDERING_SHARE,
        };
        if self.is_listing { share * LISTING_FACTOR } else { share }
    }

    fn advance(&mut self, work: u64, halt: &Halt) -> (Turn<'a>, u64) {
        if let Stage::Waiting(saved) = &mut self.stage {
            *saved = saved.saturating_add(work);
            if *saved < BUILDS_BEFORE_ELIMINATION * self.model.build_cost(self.model.options.len())
            {
                return (Turn::UsedUp, 0);
            }
        }
        let mut spent = 0;
        loop {
            match self.step(&mut spent).unwrap_or(Turn::GaveUp) {
                Turn::Paused if spent < work && halt.check().is_ok() => {}
                turn => return (turn, spent),
            }
        }
    }
}

/// Those of the items, and then those of the options. Colours are numbered from 1 within each item.
fn kinds(model: &Model) -> Vec<Kind> {
    let (mut loads, mut colors) = (vec![0u64; model.item_count], vec![0; model.item_count]);
    (0..model.options.len() as u32).flat_map(|it| model.terms(it)).for_each(|(entry, weight)| {
        loads[entry.item.index()] += u64::from(weight);
    });
    color_numbers(model, &mut colors);
    let item = |item: usize| match model.bounds.get(item) {
        Some(it) if loads[item] <= it.upper.into() && it.upper > 1 => Kind::AtLeast(it.lower),
        Some(&bounds) => Kind::Counter(bounds),
        None if colors[item] == 0 => Kind::Counter(crate::problem::Bounds { lower: 0, upper: 1 }),
        None => Kind::Colors(colors[item]),
    };
    (0..model.item_count).map(item).chain(model.options.iter().map(|_| Kind::OPTION)).collect()
}

/// Each colour's number within its item, from 1. `counts` gets the number that each item has.
fn color_numbers(model: &Model, counts: &mut [u32]) -> Vec<u32> {
    let mut numbers = vec![0; model.color_count];
    for entry in model.options.values().iter().filter(|entry| entry.color != Color::NONE) {
        if numbers[entry.color.0 as usize] == 0 {
            counts[entry.item.index()] += 1;
            numbers[entry.color.0 as usize] = counts[entry.item.index()];
        }
    }
    numbers
}

impl Buckets {
    fn new(model: &Model, kinds: &[Kind], ranks: &[u32]) -> Self {
        let mut ranked = kinds.to_vec();
        ranks.iter().zip(kinds).for_each(|(&rank, &kind)| ranked[rank as usize] = kind);
        let mut buckets = Self {
            kinds: ranked,
            tables: kinds.iter().map(|_| VecDeque::new()).collect(),
            join: None,
            count: BigUint::one(),
            bytes: 0,
            most_rows: 0,
        };
        let colors = color_numbers(model, &mut vec![0; model.item_count]);
        for option in 0..model.options.len() {
            for (entry, weight) in model.terms(option as u32) {
                let (item, kind) = (entry.item.index(), kinds[entry.item.index()]);
                let value = kind.value(weight, colors[entry.color.0 as usize]);
                buckets.file(Table::of_entry(
                    ranks[model.item_count + option],
                    (ranks[item], kind, value),
                ));
            }
        }
        buckets
    }

    /// The variable that is to go next.
    fn variable(&self) -> usize {
        self.kinds.len() - self.tables.len()
    }

    fn file(&mut self, table: Table) {
        self.most_rows = self.most_rows.max(table.len());
        match table.first_variable() {
            Some(first) if table.len() > 0 => {
                let bucket = first as usize - self.variable();
                self.bytes += table.bytes();
                self.tables[bucket].push_back(table);
            }
            _ => self.count *= table.total(),
        }
    }

    /// Goes on with a join, or begins one on the first two tables of the first bucket, or sums the
    /// variable out of its last.
    fn step(&mut self, work: &mut u64) {
        if let Some(join) = &mut self.join {
            self.most_rows = self.most_rows.max(join.len());
            if let Some(table) = join.step(work) {
                self.join = None;
                self.file(table);
            }
            return;
        }
        let bucket = &mut self.tables[0];
        // The result of a join goes to the back, so that small tables meet small ones first.
        let (one, other) = (bucket.pop_front(), bucket.pop_front());
        self.bytes -= one.iter().chain(&other).map(Table::bytes).sum::<usize>();
        let is_last = bucket.is_empty();
        match (one, other) {
            (None, _) => {
                self.tables.pop_front();
                self.tables
                    .front_mut()
                    .into_iter()
                    .for_each(|it| it.make_contiguous().sort_by_key(Table::len));
            }
            (Some(one), other) => {
                self.join = Some(Join::new(one, other.unwrap_or_else(Table::unit), is_last, work));
            }
        }
    }
}

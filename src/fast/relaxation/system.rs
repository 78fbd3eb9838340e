//! A model as linear constraints: take each *column* of a matrix of zeros and ones at most once, so
//! that every *row* gets what it demands.
//!
//! The first columns are the model's options and the first rows its items. A secondary item with
//! colours gets a column for each colour, which means "the item does not have this colour". The
//! item's row needs all of those but one, and further rows make each clash with the options that
//! give its colour. A set of options is a cover exactly if some of these columns complete it.

use crate::bits::Model;
use crate::problem::{Color, Entry, Lists};

/// The work of a pass for each entry and each row. A column counts as a few entries more.
const PASS_ENTRY_CYCLES: u64 = 3;
const COLUMN_OVERHEAD_ENTRIES: usize = 3;
/// The work of narrowing a residual: a fixed part, and some passes.
const NARROWING_CYCLES: u64 = 1000;
const NARROWING_PASSES: u64 = 3;

/// A row must get at least `need` more columns, and at most `room`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Demand {
    pub need: u32,
    pub room: u32,
}

impl Demand {
    pub const ONCE: Self = Self { need: 1, room: 1 };
    const AT_MOST_ONCE: Self = Self { need: 0, room: 1 };

    pub fn is_exact(self) -> bool {
        self.need == self.room
    }
}

pub struct System {
    /// The rows of each column, in increasing order.
    pub columns: Lists<u32>,
    /// The columns of each row, in increasing order.
    pub rows: Lists<u32>,
    pub option_count: usize,
    pub primary_count: usize,
    pub item_count: usize,
    demands: Vec<Demand>,
}

/// What is left to decide once some columns are taken and others dropped.
///
/// As `narrow` leaves it, no row needs or has room for more columns than it has live, and a full row
/// has none.
#[derive(Clone)]
pub struct Residual {
    /// In increasing order, so the options come first.
    pub live: Vec<u32>,
    /// The options taken.
    pub chosen: Vec<u32>,
    pub demands: Vec<Demand>,
}

impl Residual {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.demands[..]) + size_of::<u32>() * (self.live.len() + self.chosen.len())
    }
}

impl System {
    pub fn new(model: &Model) -> Self {
        let (option_count, primary_count) = (model.options.len(), model.bounds.len());
        let bounds = model.bounds.iter();
        let mut demands = Vec::from_iter(bounds.map(|b| Demand { need: b.lower, room: b.upper }));
        demands.resize(model.item_count, Demand::AT_MOST_ONCE);
        let mut has_colors = vec![false; model.item_count];
        for entry in model.options.values() {
            has_colors[entry.item.index()] |= entry.color != Color::NONE;
        }

        // The ones of the matrix, as (column, row).
        let mut ones = Vec::with_capacity(model.options.values().len());
        // Options that exclude one another can share a row, which is both smaller and tighter.
        let mut colored: Vec<(Entry, Clique, u32)> = Vec::new();
        for (entries, option) in model.options.iter().zip(0..) {
            let once = entries.iter().map(|entry| entry.item.index());
            let once = once.filter(|&item| item < primary_count && demands[item].room == 1).min();
            for &entry in entries {
                match (has_colors[entry.item.index()], entry.color) {
                    (false, _) => ones.push((option, entry.item.0)),
                    (true, Color::NONE) => colored.push((entry, Clique::Uncolored, option)),
                    _ => colored.push((
                        entry,
                        once.map_or(Clique::Lone(option), Clique::Item),
                        option,
                    )),
                }
            }
        }
        colored.sort_unstable();
        let mut column_count = option_count as u32;
        for uses in colored.chunk_by(|a, b| a.0.item == b.0.item) {
            let (item, first) = (uses[0].0.item, column_count);
            for color in uses.chunk_by(|a, b| a.0 == b.0) {
                ones.push((column_count, item.0));
                for clique in color.chunk_by(|a, b| a.1 == b.1) {
                    let members = clique.iter().map(|&(_, _, option)| option).chain([column_count]);
                    ones.extend(members.map(|column| (column, demands.len() as u32)));
                    demands.push(Demand::AT_MOST_ONCE);
                }
                column_count += 1;
            }
            let colors = column_count - first;
            demands[item.index()] = Demand { need: colors - 1, room: colors };
        }
        let rows = Lists::grouped(demands.len(), ones.iter().map(|&(j, i)| (i as usize, j)));
        drop(ones);
        let columns = transpose(&rows, column_count as usize);
        Self { columns, rows, option_count, primary_count, item_count: model.item_count, demands }
    }

    /// About the most that a system takes, with the vectors of one method on it.
    pub fn bytes_for(model: &Model) -> usize {
        let colored = model.options.values().iter().filter(|entry| entry.color != Color::NONE);
        16 * model.options.values().len()
            + 48 * (model.options.len() + model.item_count + colored.count())
    }

    /// The whole problem after its forced moves, unless they lead to a dead end.
    pub fn root(&self) -> Option<Residual> {
        let live = Vec::from_iter(0..self.columns.len() as u32);
        self.narrow(
            &Residual { live, chosen: Vec::new(), demands: self.demands.clone() },
            &[],
            |_| true,
        )
    }

    /// Drops the live columns whose positions are not kept, takes the `taken` ones, and makes the
    /// moves that this forces. `None` at a dead end.
    pub fn narrow(
        &self,
        from: &Residual,
        taken: &[u32],
        mut keeps: impl FnMut(usize) -> bool,
    ) -> Option<Residual> {
        let kept = from.live.iter().enumerate().filter(|&(position, _)| keeps(position));
        let mut live = Vec::from_iter(kept.map(|(_, &column)| column));
        let mut reduction = Reduction {
            system: self,
            is_live: vec![false; self.columns.len()],
            sizes: vec![0; self.rows.len()],
            demands: from.demands.clone(),
            chosen: from.chosen.clone(),
            changed: Vec::from_iter(0..self.rows.len() as u32),
        };
        for &column in &live {
            reduction.is_live[column as usize] = true;
            self.rows_of(column).iter().for_each(|&row| reduction.sizes[row as usize] += 1);
        }
        taken.iter().try_for_each(|&column| reduction.take(column))?;
        reduction.propagate()?;
        let Reduction { is_live, sizes, mut demands, chosen, .. } = reduction;
        live.retain(|&column| is_live[column as usize]);
        live.shrink_to_fit();
        demands
            .iter_mut()
            .zip(sizes)
            .for_each(|(demand, size)| demand.room = demand.room.min(size));
        Some(Residual { live, chosen, demands })
    }

    /// All the options of a cover, in increasing order, if just these complete the residual. They
    /// must be in that order too.
    pub fn cover(&self, from: &Residual, taken: &[u32]) -> Option<Vec<u32>> {
        let keeps = |column: u32| !self.is_option(column) || taken.binary_search(&column).is_ok();
        let mut cover = self.narrow(from, taken, |position| keeps(from.live[position]))?.chosen;
        cover.sort_unstable();
        Some(cover)
    }

    #[inline]
    pub fn rows_of(&self, column: u32) -> &[u32] {
        &self.columns[column as usize]
    }

    pub fn is_option(&self, column: u32) -> bool {
        (column as usize) < self.option_count
    }

    /// The work of narrowing a residual that has this many live columns.
    pub fn node_cost(&self, columns: usize) -> u64 {
        NARROWING_CYCLES + NARROWING_PASSES * self.pass_cost(columns)
    }

    /// The work of one pass over this many columns.
    pub fn pass_cost(&self, columns: usize) -> u64 {
        let length =
            COLUMN_OVERHEAD_ENTRIES + self.columns.values().len() / self.columns.len().max(1);
        PASS_ENTRY_CYCLES * (columns * length + self.rows.len()) as u64
    }
}

/// Why at most one of some options that give an item the same colour can be taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Clique {
    Uncolored,
    Item(usize),
    Lone(u32),
}

pub fn transpose(lists: &Lists<u32>, count: usize) -> Lists<u32> {
    let ones =
        lists.iter().zip(0..).flat_map(|(list, j)| list.iter().map(move |&i| (i as usize, j)));
    Lists::grouped(count, ones)
}

/// A residual in the making.
struct Reduction<'a> {
    system: &'a System,
    is_live: Vec<bool>,
    sizes: Vec<u32>,
    demands: Vec<Demand>,
    chosen: Vec<u32>,
    /// The rows that may now force a move.
    changed: Vec<u32>,
}

impl Reduction<'_> {
    fn propagate(&mut self) -> Option<()> {
        while let Some(row) = self.changed.pop() {
            let (Demand { need, room }, size) =
                (self.demands[row as usize], self.sizes[row as usize]);
            if size < need {
                return None;
            } else if size == 0 || (room > 0 && size > need) {
                continue;
            }
            for &column in &self.system.rows[row as usize] {
                match (self.is_live[column as usize], room) {
                    (false, _) => {}
                    (true, 0) => self.remove(column),
                    (true, _) => self.take(column)?,
                }
            }
        }
        Some(())
    }

    fn take(&mut self, column: u32) -> Option<()> {
        self.is_live[column as usize].then_some(())?;
        self.chosen.extend(self.system.is_option(column).then_some(column));
        for &row in self.system.rows_of(column) {
            let Demand { need, room } = &mut self.demands[row as usize];
            (*need, *room) = (need.saturating_sub(1), room.checked_sub(1)?);
            self.changed.push(row);
        }
        self.remove(column);
        Some(())
    }

    fn remove(&mut self, column: u32) {
        self.is_live[column as usize] = false;
        for &row in self.system.rows_of(column) {
            self.sizes[row as usize] -= 1;
            if self.sizes[row as usize] <= self.demands[row as usize].need {
                self.changed.push(row);
            }
        }
    }
}

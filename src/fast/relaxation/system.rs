//! A model as linear constraints: take each *column* of a matrix at most once, so
//! that every *row* gets what it demands. The matrix has the options' weights, and otherwise ones.
//!
//! The first columns are the model's options and the first rows its items. A secondary item with
//! colours gets a column for each colour, which means "the item does not have this colour". The
//! item's row needs all of those but one, and further rows make each clash with the options that
//! give its colour. A set of options is a cover exactly if some of these columns complete it.

use super::color_cliques::{Clique, ColorCliques};
use super::matrix::SparseMatrix;
use crate::bits::Model;
use crate::problem::Color;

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
    pub columns: SparseMatrix,
    /// The columns of each row, in increasing order.
    pub rows: SparseMatrix,
    /// The greatest value in each row, and the sum of all values.
    pub heaviest: Vec<u32>,
    pub total_weight: u64,
    pub option_count: usize,
    pub primary_count: usize,
    pub item_count: usize,
    pub demands: Vec<Demand>,
    /// For a colour's row whose clique is that of an *owner*, that item. An owner is covered exactly
    /// once, and all its options give the secondary item some colour.
    pub owners: Vec<Option<u32>>,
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
    /// Whether each option is taken, or `None` if it is live.
    pub fn values(&self, system: &System) -> Vec<Option<bool>> {
        let mut values = vec![Some(false); system.option_count];
        self.options(system).iter().for_each(|&option| values[option as usize] = None);
        self.chosen.iter().for_each(|&option| values[option as usize] = Some(true));
        values
    }

    /// The live options.
    pub fn options(&self, system: &System) -> &[u32] {
        &self.live[..self.live.partition_point(|&column| system.is_option(column))]
    }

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

        // The entries of the matrix, as (column, row, value).
        let mut terms = Vec::with_capacity(model.options.values().len());
        let mut colored = Vec::new();
        for option in 0..option_count as u32 {
            for (entry, weight) in model.terms(option) {
                match has_colors[entry.item.index()] {
                    true => colored.push((entry, Clique::Uncolored, option)),
                    false => terms.push((option, entry.item.0, weight)),
                }
            }
        }
        colored.sort_unstable();
        let mut cliques = ColorCliques::new(model, &has_colors);
        let (mut column_count, mut owners) = (option_count as u32, vec![None; demands.len()]);
        for uses in colored.chunk_by_mut(|a, b| a.0.item == b.0.item) {
            let (item, first) = (uses[0].0.item, column_count);
            cliques.sort(uses);
            for color in uses.chunk_by(|a, b| a.0 == b.0) {
                terms.push((column_count, item.0, 1));
                for clique in color.chunk_by(|a, b| a.1 == b.1) {
                    let members = clique.iter().map(|&(_, _, option)| option).chain([column_count]);
                    terms.extend(members.map(|column| (column, demands.len() as u32, 1)));
                    demands.push(Demand::AT_MOST_ONCE);
                    owners.push(if let Clique::Owner(item) = clique[0].1 {
                        Some(item)
                    } else {
                        None
                    });
                }
                column_count += 1;
            }
            let colors = column_count - first;
            demands[item.index()] = Demand { need: colors - 1, room: colors };
        }
        let rows =
            SparseMatrix::new(demands.len(), terms.iter().map(|&(j, i, it)| (i as usize, j, it)));
        let (mut heaviest, mut total_weight) = (vec![1; demands.len()], 0);
        for (_, row, weight) in terms {
            heaviest[row as usize] = weight.max(heaviest[row as usize]);
            total_weight += u64::from(weight);
        }
        let (columns, item_count) = (rows.transposed(column_count as usize), model.item_count);
        Self {
            columns,
            rows,
            heaviest,
            total_weight,
            option_count,
            primary_count,
            item_count,
            demands,
            owners,
        }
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
            is_changed: vec![true; self.rows.len()],
        };
        for &column in &live {
            reduction.is_live[column as usize] = true;
            self.columns.for_each(column as usize, |row, weight| reduction.sizes[row] += weight);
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

    /// What each row would get from all the live columns.
    pub fn sizes(&self, residual: &Residual) -> Vec<u32> {
        let mut sizes = vec![0; self.rows.len()];
        for &column in &residual.live {
            self.columns.for_each(column as usize, |row, weight| sizes[row] += weight);
        }
        sizes
    }

    #[inline]
    pub fn rows_of(&self, column: u32) -> &[u32] {
        &self.columns[column as usize]
    }

    /// Whether a row is an item's, and counts options: that of an item with colours does not.
    pub fn is_plain(&self, row: usize) -> bool {
        row < self.item_count && self.rows[row].first().is_some_and(|&it| self.is_option(it))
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
            COLUMN_OVERHEAD_ENTRIES + self.columns.entry_count() / self.columns.len().max(1);
        PASS_ENTRY_CYCLES * (columns * length + self.rows.len()) as u64
    }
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
    is_changed: Vec<bool>,
}

impl Reduction<'_> {
    fn propagate(&mut self) -> Option<()> {
        while let Some(row) = self.changed.pop().map(|row| row as usize) {
            self.is_changed[row] = false;
            let surplus = self.sizes[row].checked_sub(self.demands[row].need)?;
            if self.sizes[row] == 0
                || self.demands[row].room.min(surplus) >= self.system.heaviest[row]
            {
                continue;
            }
            for (column, weight) in self.system.rows.terms(row) {
                let Demand { need, room } = self.demands[row];
                if !self.is_live[column as usize] {
                    continue;
                } else if weight > room {
                    self.remove(column);
                } else if self.sizes[row] - weight < need {
                    self.take(column)?;
                }
            }
        }
        Some(())
    }

    fn take(&mut self, column: u32) -> Option<()> {
        self.is_live[column as usize].then_some(())?;
        self.chosen.extend(self.system.is_option(column).then_some(column));
        for (row, weight) in self.system.columns.terms(column as usize) {
            let Demand { need, room } = &mut self.demands[row as usize];
            (*need, *room) = (need.saturating_sub(weight), room.checked_sub(weight)?);
            self.note_change(row as usize);
        }
        self.remove(column);
        Some(())
    }

    fn remove(&mut self, column: u32) {
        self.is_live[column as usize] = false;
        let system = self.system;
        system.columns.for_each(column as usize, |row, weight| {
            self.sizes[row] -= weight;
            if self.sizes[row] < self.demands[row].need + system.heaviest[row] {
                self.note_change(row);
            }
        });
    }

    fn note_change(&mut self, row: usize) {
        if !std::mem::replace(&mut self.is_changed[row], true) {
            self.changed.push(row as u32);
        }
    }
}

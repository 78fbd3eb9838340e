//! The simplex method on one working set of rows and columns, in the system's terms.

use super::bound::Weights;
use super::constraint::Constraint;
use super::matrix::SparseMatrix;
use super::simplex::{Constraints, Elimination, Simplex, Variable};
use super::start::{Row, Start};
use super::system::{Residual, System};

/// A column is taken whole, or not at all, if it is within this of that.
const WHOLE_TOLERANCE: f64 = 1e-6;
/// Less than this of a column is a rounding error.
const NEGLIGIBLE: f64 = 1e-9;
/// A row slows the simplex method as much as this many entries.
const ROW_ENTRIES: usize = 20;
/// A cut's entries cause more fill in the factors than others do.
const CUT_ENTRY_FACTOR: usize = 2;
const ABSENT: u32 = u32::MAX;

pub struct Relaxed {
    pub(super) simplex: Simplex,
    pub(super) rows: Vec<Row>,
    /// The least and the most that the live options of each row can add up to.
    pub(super) ranges: Vec<[i64; 2]>,
    /// The options that follow the slacks, in increasing order.
    pub columns: Vec<u32>,
    /// The options of which the last solution takes something, and how much, in increasing order.
    pub(super) support: Vec<(u32, f64)>,
    pub(super) entry_count: usize,
}

impl Relaxed {
    /// Options of the basis that have since died stay in it for now, fixed at 0. `None` if the basis
    /// cannot be factored in `max_terms` terms.
    pub(super) fn load(
        (system, residual): (&System, &Residual),
        Start { mut rows, basis, mut columns }: Start,
        cost: impl Fn(u32) -> f64,
        (elimination, max_terms): (&mut Elimination, usize),
    ) -> Option<Self> {
        let values = residual.values(system);
        // A row with no live option can go, once it has no effect.
        rows.retain(|row| {
            row.slack_norm.is_none()
                || match &row.constraint {
                    &Constraint::Item(item) => residual.demands[item as usize].room > 0,
                    Constraint::Cut(cut) => !cut.is_sure(&values),
                }
        });
        columns.retain(|&option| values[option as usize].is_none());
        columns.extend(basis.iter().map(|basic| basic.0));
        columns.sort();
        columns.dedup();
        let mut variable_of = vec![ABSENT; system.option_count];
        let numbered = || columns.iter().map(|&option| option as usize).zip(rows.len() as u32..);
        numbered().for_each(|(option, variable)| variable_of[option] = variable);

        // The entries of the matrix, as (row, variable, value).
        let mut entries = Vec::with_capacity(rows.len() + 8 * columns.len());
        entries.extend((0..rows.len() as u32).map(|row| (row, row, 1.0)));
        let (mut ranges, mut row_of) =
            (Vec::with_capacity(rows.len()), vec![ABSENT; system.rows.len()]);
        for (Row { constraint, .. }, row) in rows.iter().zip(0..) {
            match constraint {
                &Constraint::Item(item) => {
                    let demand = residual.demands[item as usize];
                    ranges.push([demand.need, demand.room].map(i64::from));
                    row_of[item as usize] = row;
                }
                Constraint::Cut(cut) => {
                    ranges.push(cut.range(&values));
                    let terms = cut
                        .terms
                        .iter()
                        .map(|&(it, times)| (row, variable_of[it as usize], f64::from(times)));
                    entries.extend(terms.filter(|entry| entry.1 != ABSENT));
                }
            }
        }
        let slack = |&[least, most]: &[i64; 2]| Variable {
            lower: -most as f64,
            upper: -least as f64,
            cost: 0.0,
        };
        let mut variables = Vec::with_capacity(rows.len() + columns.len());
        variables.extend(ranges.iter().map(slack));
        for (option, variable) in numbered() {
            let mut is_limited = false;
            system.columns.for_each(option, |item, times| {
                if row_of[item] != ABSENT {
                    entries.push((row_of[item], variable, times.into()));
                    is_limited |= residual.demands[item].room == 1;
                }
            });
            // Where a row limits a column anyway, its own bound is kept just out of reach. If that
            // took weight from the row, the column's rivals would lose reduced cost.
            let upper = f64::from(values[option].is_none()) * if is_limited { 1.01 } else { 1.0 };
            variables.push(Variable { lower: 0.0, upper, cost: cost(option as u32) });
        }
        let matrix = Constraints {
            rows: SparseMatrix::new(
                rows.len(),
                entries.iter().map(|&(i, j, it)| (i as usize, j, it)),
            ),
            columns: SparseMatrix::new(
                variables.len(),
                entries.iter().map(|&(i, j, it)| (j as usize, i, it)),
            ),
            max_terms: max_terms + entries.len(),
        };
        let slacks = rows.iter().zip(0..).filter_map(|(row, at)| Some((at, row.slack_norm?)));
        let options = basis.iter().map(|&(option, norm)| (variable_of[option as usize], norm));
        let simplex = Simplex::new(matrix, variables, slacks.chain(options), elimination)?;
        Some(Self {
            simplex,
            rows,
            ranges,
            columns,
            support: Vec::new(),
            entry_count: entries.len(),
        })
    }

    /// A measure of what a pivot costs, apart from cuts: the entries of the matrix, and some more for
    /// each row.
    pub fn size(&self) -> usize {
        let own = (0..self.rows.len()).filter(|&row| !self.is_optional(row));
        own.map(|row| ROW_ENTRIES + self.simplex.row_length(row)).sum()
    }

    /// The same for the cuts that have an effect.
    pub fn cut_size(&self) -> usize {
        let size = |row: usize| ROW_ENTRIES + CUT_ENTRY_FACTOR * self.simplex.row_length(row);
        let slacks =
            self.simplex.basis().map(|it| it.0 as usize).filter(|&it| it < self.rows.len());
        let idle: usize = slacks.filter(|&row| self.is_optional(row)).map(size).sum();
        (0..self.rows.len()).filter(|&row| self.is_optional(row)).map(size).sum::<usize>() - idle
    }

    fn is_optional(&self, row: usize) -> bool {
        matches!(&self.rows[row].constraint, Constraint::Cut(cut) if !cut.is_required)
    }

    /// Takes note of where the simplex method has got to.
    pub(super) fn read_solution(&mut self) {
        let values = self.simplex.solution().into_iter().skip(self.rows.len());
        let taken = self.columns.iter().copied().zip(values).filter(|it| it.1 > NEGLIGIBLE);
        self.support = taken.collect();
    }

    /// Sorts out the simplex method's weights, which are in the order of its rows.
    pub(super) fn weights(&self, system: &System, weights: &[f64]) -> Weights<'_> {
        let mut sorted = Weights::from(vec![0.0; system.item_count]);
        for ((row, &range), &weight) in self.rows.iter().zip(&self.ranges).zip(weights) {
            match &row.constraint {
                &Constraint::Item(item) => sorted.rows[item as usize] = weight,
                Constraint::Cut(cut) if weight != 0.0 => sorted.cuts.push((cut, range, weight)),
                Constraint::Cut(_) => {}
            }
        }
        sorted
    }

    /// Its rows and its basis, with these other columns.
    pub(super) fn start(&self, columns: Vec<u32>) -> Start {
        let rows = self.rows.iter().map(|row| Row { slack_norm: None, ..row.clone() });
        let mut start = Start { rows: rows.collect(), basis: Vec::new(), columns };
        for (variable, norm) in self.simplex.basis() {
            match (variable as usize).checked_sub(self.rows.len()) {
                Some(position) => start.basis.push((self.columns[position], norm)),
                None => start.rows[variable as usize].slack_norm = Some(norm),
            }
        }
        start
    }

    /// The options of which something is taken, and how much, in increasing order.
    pub fn taken(&self) -> impl Iterator<Item = (u32, f64)> {
        self.support.iter().copied().filter(|&(_, value)| value > WHOLE_TOLERANCE)
    }

    pub fn fraction(&self, option: u32) -> f64 {
        self.support.binary_search_by_key(&option, |it| it.0).map_or(0.0, |at| self.support[at].1)
    }

    /// The options that it takes, unless one is taken by a fraction.
    pub fn whole_options(&self) -> Option<Vec<u32>> {
        self.taken().map(|(option, value)| (!is_fraction(value)).then_some(option)).collect()
    }

    /// The options that are taken by a fraction, and those fractions.
    pub fn fractional(&self) -> impl Iterator<Item = (u32, f64)> {
        self.taken().filter(|&(_, value)| is_fraction(value))
    }

    /// The option that it comes nearest to taking without doing so, and how much it takes of that.
    pub fn nearest_whole(&self) -> Option<(u32, f64)> {
        self.fractional().max_by(|one, other| one.1.total_cmp(&other.1))
    }
}

pub fn is_fraction(value: f64) -> bool {
    WHOLE_TOLERANCE < value && value < 1.0 - WHOLE_TOLERANCE
}

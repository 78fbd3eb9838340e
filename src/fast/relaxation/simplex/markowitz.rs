//! Gaussian elimination of a sparse square matrix, in an order that keeps it sparse.
//!
//! Columns and rows with a single entry go first, since they cause no fill. After them the pivot is
//! the entry of a few short columns that promises the least fill (Markowitz's rule), among those
//! that are not small beside their column.

use super::vector::Term;
use crate::problem::Lists;

/// A pivot is at least this share of its column's largest entry.
const LEAST_PIVOT_SHARE: f64 = 0.1;
/// An entry this small has cancelled.
const CANCELLED: f64 = 1e-10;
const COLUMNS_TRIED: usize = 4;
/// An elimination that takes more steps than this would delay a halt, and be of little use.
const MAX_ELIMINATION_WORK: u64 = 400_000_000;
/// The work of factoring, for each column and each term, apart from that of any fill.
const COLUMN_CYCLES: usize = 100;
const TERM_CYCLES: usize = 40;

pub struct Pivot {
    pub row: u32,
    pub position: u32,
    pub value: f64,
}

/// The result, and storage that serves one elimination after another.
#[derive(Default)]
pub struct Elimination {
    pub pivots: Vec<Pivot>,
    /// The multipliers of each pivot, by row.
    pub lower: Lists<Term>,
    /// The rest of each pivot's row, by position.
    pub upper: Lists<Term>,
    /// Roughly the cycles that it took.
    pub work: u64,
    /// Each column's entries in the rows that have had no pivot.
    columns: Vec<Vec<Term>>,
    /// The columns that have an entry in each row, and some that have lost it.
    rows: Vec<Vec<u32>>,
    row_sizes: Vec<u32>,
    /// Columns by their size, each also under the sizes that it once had.
    by_size: Vec<Vec<u32>>,
    /// Rows that have had a single entry.
    single_rows: Vec<u32>,
    /// The present pivot's multiplier for each row, and otherwise 0.
    multipliers: Vec<f64>,
    terms: usize,
}

impl Elimination {
    /// False if the matrix is singular, or its factors would have more than `max_terms` terms.
    pub fn run(&mut self, basis: &Lists<Term>, max_terms: usize) -> bool {
        let size = basis.len();
        self.terms = basis.values().len();
        self.lower.clear();
        self.upper.clear();

        self.work = (COLUMN_CYCLES * size + TERM_CYCLES * self.terms) as u64;
        self.pivots.clear();
        let has_pivot = self.single_columns(basis);
        if self.pivots.len() == size {
            return true;
        }
        reset(&mut self.columns, size);
        reset(&mut self.rows, size);
        reset(&mut self.by_size, size + 1);
        self.multipliers = vec![0.0; size];
        for (position, terms) in basis.iter().enumerate() {
            let column = &mut self.columns[position];
            column.extend(terms.iter().filter(|term| !has_pivot[term.0 as usize]));
            column.iter().for_each(|&(row, _)| self.rows[row as usize].push(position as u32));
            self.by_size[column.len()].push(position as u32);
        }
        self.row_sizes = self.rows[..size].iter().map(|row| row.len() as u32).collect();
        self.single_rows =
            (0..size as u32).filter(|&row| self.row_sizes[row as usize] == 1).collect();
        while self.terms <= max_terms
            && self.work <= MAX_ELIMINATION_WORK
            && let Some(pivot) = self.single_row().or_else(|| self.least_fill())
        {
            self.eliminate(&pivot);
            self.pivots.push(pivot);
        }
        self.pivots.len() == size
    }

    /// Pivots on single columns while there are any, which takes no arithmetic and is often all that
    /// there is to do. Returns which rows have had their pivots.
    fn single_columns(&mut self, basis: &Lists<Term>) -> Vec<bool> {
        let (rows, mut has_pivot) = (basis.transposed(basis.len()), vec![false; basis.len()]);
        let mut sizes = Vec::from_iter(basis.iter().map(<[_]>::len));
        let mut singles =
            Vec::from_iter((0..basis.len() as u32).filter(|&at| sizes[at as usize] == 1));
        while let Some(position) = singles.pop() {
            let mut terms = basis[position as usize].iter();
            let Some(&(row, value)) = terms.find(|term| !has_pivot[term.0 as usize]) else { break };
            has_pivot[row as usize] = true;
            self.pivots.push(Pivot { row, position, value });
            self.lower.push([]);
            self.upper.push(rows[row as usize].iter().copied().filter(|term| term.0 != position));
            for &(other, _) in &rows[row as usize] {
                sizes[other as usize] -= 1;
                singles.extend((sizes[other as usize] == 1).then_some(other));
            }
        }
        has_pivot
    }

    fn single_row(&mut self) -> Option<Pivot> {
        // A single column is better still, since it leaves the lower triangle empty.
        while self.by_size.get(1)?.is_empty() {
            let row = self.single_rows.pop()?;
            for &position in &self.rows[row as usize] {
                let mut stable = stable_entries(&self.columns[position as usize]);
                if let Some((row, value)) = stable.find(|entry| entry.0 == row) {
                    return Some(Pivot { row, position, value });
                }
            }
        }
        None
    }

    fn least_fill(&mut self) -> Option<Pivot> {
        let (mut best, mut least, mut tried) = (None, usize::MAX, 0);
        for (size, positions) in self.by_size.iter_mut().enumerate().skip(1) {
            for index in (0..positions.len()).rev() {
                let position = positions[index];
                let column = &self.columns[position as usize];
                if column.len() != size {
                    positions.swap_remove(index);
                    continue;
                }
                for (row, value) in stable_entries(column) {
                    let fill = (size - 1) * (self.row_sizes[row as usize] as usize - 1);
                    if fill < least {
                        (best, least) = (Some(Pivot { row, position, value }), fill);
                    }
                }
                tried += 1;
                if least == 0 {
                    positions.swap_remove(index);
                }
                if least == 0
                    || tried == COLUMNS_TRIED.min(self.row_sizes.len() - self.pivots.len())
                {
                    return best;
                }
            }
        }
        best
    }

    fn eliminate(&mut self, pivot: &Pivot) {
        let Self { columns, rows, row_sizes, single_rows, multipliers, .. } = self;
        let below = columns[pivot.position as usize].drain(..).filter(|entry| entry.0 != pivot.row);
        self.lower.push(below.map(|(row, value)| (row, value / pivot.value)));
        let below = &self.lower[self.pivots.len()];
        let mut pivot_row = std::mem::take(&mut rows[pivot.row as usize]);
        self.upper.push(pivot_row.drain(..).filter_map(|position| {
            let column = &mut columns[position as usize];
            let index = column.iter().position(|entry| entry.0 == pivot.row)?;
            let (size, above) = (column.len(), column.swap_remove(index));
            self.work += 30 + 6 * (size + below.len()) as u64;
            if !below.is_empty() {
                below.iter().for_each(|&(row, value)| multipliers[row as usize] = value);
                column.retain_mut(|(row, value)| {
                    *value -= above.1 * std::mem::take(&mut multipliers[*row as usize]);
                    let stays = value.abs() > CANCELLED;
                    row_sizes[*row as usize] -= u32::from(!stays);
                    stays
                });
                // The multipliers that met no entry make new ones.
                for &(row, value) in below {
                    if std::mem::take(&mut multipliers[row as usize]) != 0.0 {
                        column.push((row, -above.1 * value));
                        rows[row as usize].push(position);
                        row_sizes[row as usize] += 1;
                        self.terms += 1;
                    }
                }
            }
            if column.len() != size {
                self.by_size[column.len()].push(position);
            }
            Some((position, above.1))
        }));
        rows[pivot.row as usize] = pivot_row;
        for &(row, _) in below {
            row_sizes[row as usize] -= 1;
            single_rows.extend((row_sizes[row as usize] == 1).then_some(row));
        }
    }
}

fn stable_entries(column: &[Term]) -> impl Iterator<Item = Term> {
    let largest = column.iter().fold(0.0, |most, entry| entry.1.abs().max(most));
    column.iter().copied().filter(move |entry| entry.1.abs() >= LEAST_PIVOT_SHARE * largest)
}

/// Empties the lists, and keeps their storage.
fn reset<T>(lists: &mut Vec<Vec<T>>, count: usize) {
    lists.resize_with(count.max(lists.len()), Vec::new);
    lists.iter_mut().for_each(Vec::clear);
}

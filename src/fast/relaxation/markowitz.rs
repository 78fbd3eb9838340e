//! Gaussian elimination of a sparse square matrix, in an order that keeps it sparse.
//!
//! Columns and rows with a single entry go first, since they cause no fill. After them the pivot is
//! the entry of a few short columns that promises the least fill (Markowitz's rule), among those
//! that are not small beside their column.

use crate::problem::Lists;

/// An index, and the value there.
pub type Term = (u32, f64);

/// A pivot is at least this share of its column's largest entry.
const LEAST_PIVOT_SHARE: f64 = 0.1;
/// An entry this small has cancelled.
const CANCELLED: f64 = 1e-10;
const COLUMNS_TRIED: usize = 4;
/// An elimination that takes more steps than this would delay a halt, and be of little use.
const MAX_ELIMINATION_WORK: u64 = 400_000_000;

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
    /// Each column's entries in the rows of earlier pivots.
    pub upper: Vec<Vec<Term>>,
    /// Roughly the cycles that it took.
    pub work: u64,
    /// Each column's entries in the other rows.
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
    pub fn run(
        &mut self,
        columns: impl ExactSizeIterator<Item = impl Iterator<Item = (u32, u32)>>,
        max_terms: usize,
    ) -> bool {
        let size = columns.len();
        reset(&mut self.upper, size);
        reset(&mut self.columns, size);
        reset(&mut self.rows, size);
        reset(&mut self.by_size, size + 1);
        (self.lower, self.multipliers, self.terms) = (Lists::default(), vec![0.0; size], 0);
        self.pivots.clear();
        for (position, rows) in columns.enumerate() {
            self.columns[position].extend(rows.map(|(row, value)| (row, f64::from(value))));
            let rows = &self.columns[position];
            rows.iter().for_each(|&(row, _)| self.rows[row as usize].push(position as u32));
            self.by_size[rows.len()].push(position as u32);
            self.terms += rows.len();
        }
        self.work = (40 * self.terms + 200 * size) as u64;
        self.row_sizes = self.rows.iter().map(|row| row.len() as u32).collect();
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
                if least == 0 || tried == COLUMNS_TRIED.min(self.columns.len() - self.pivots.len())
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
        for position in pivot_row.drain(..) {
            let column = &mut columns[position as usize];
            let Some(index) = column.iter().position(|entry| entry.0 == pivot.row) else {
                continue;
            };
            let (size, above) = (column.len(), column.swap_remove(index));
            self.upper[position as usize].push(above);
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
        }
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
    lists.resize_with(count, Vec::new);
    lists.iter_mut().for_each(Vec::clear);
}

//! A chessboard folded in half, so that each cell is one with its image under a half turn.
//!
//! The upper half stands for the whole. Its black cells and its red cells are each numbered from 0
//! in reading order.

use std::fmt;
use std::str::FromStr;

use super::memory::{self, Memory};
use crate::error::{Error, Result};
use crate::problem::{Bounds, Entry, Item, Problem};

/// In the order of the GraphBase's `board`, which settles the diagram's size and the tours' order.
const KNIGHT_MOVES: [(isize, isize); 8] =
    [(2, -1), (-2, 1), (2, 1), (-2, -1), (1, -2), (-1, 2), (1, 2), (-1, -2)];

/// Keeps the matchings within a `Problem`'s 32-bit indices.
const MAX_CELLS: usize = 1 << 29;

/// Both sides are even and positive.
#[derive(Clone, Copy, Debug)]
pub struct Dimensions {
    rows: usize,
    columns: usize,
}

impl Default for Dimensions {
    fn default() -> Self {
        Self { rows: 8, columns: 8 }
    }
}

impl FromStr for Dimensions {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let sides =
            text.split_once(['x', 'X']).map(|(rows, columns)| (rows.parse(), columns.parse()));
        let Some((Ok(rows), Ok(columns))) = sides else {
            return Err("expected rows and columns, as in 6x8");
        };
        if [rows, columns].iter().any(|side| *side == 0 || side % 2 == 1) {
            return Err("both sides must be even and positive");
        }
        Ok(Self { rows, columns })
    }
}

impl fmt::Display for Dimensions {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}x{}", self.rows, self.columns)
    }
}

impl Dimensions {
    /// Whether the diagram is sure not to fit, so that nobody need wait for memory to fill.
    /// Diagrams grow linearly with the rows and exponentially with the columns, at rates that are
    /// rounded down here from those of the boards that do fit.
    fn is_hopeless(self) -> bool {
        let doublings_per_column = match self.rows {
            2 => 0.0,
            4 => 0.4,
            6 => 1.3,
            8 => 1.8,
            10 => 2.0,
            _ => 2.2,
        };
        let bytes = self.rows as f64 * (doublings_per_column * self.columns as f64).exp2();
        self.rows.saturating_mul(self.columns) > MAX_CELLS || !memory::has_room_for(bytes as u64)
    }
}

/// A knight's move, from a black cell to a red one.
#[derive(Clone, Copy)]
pub struct Edge {
    pub black: usize,
    pub red: usize,
    /// The move really ends on the red cell's image, in the lower half.
    pub crosses: bool,
}

pub struct Board {
    dimensions: Dimensions,
    /// In order of their black cells.
    pub edges: Vec<Edge>,
}

impl Board {
    pub fn new(dimensions: Dimensions) -> Result<Self> {
        if dimensions.is_hopeless() {
            let reason = format!("a {dimensions} board is too large for the memory available");
            return Err(Error::GaveUp(reason));
        }
        let Dimensions { rows, columns } = dimensions;
        let mut board = Self { dimensions, edges: Vec::new() };
        Memory::default().reserve(&mut board.edges, KNIGHT_MOVES.len() * rows * columns / 4)?;
        for black in 0..board.blacks() {
            let (row, column) = board.position(black, false);
            board.edges.extend(KNIGHT_MOVES.iter().filter_map(|&(down, right)| {
                let row = row.checked_add_signed(down).filter(|&row| row < rows)?;
                let column = column.checked_add_signed(right).filter(|&column| column < columns)?;
                let to = row * columns + column;
                let image = rows * columns - 1 - to;
                Some(Edge { black, red: to.min(image) / 2, crosses: image < to })
            }));
        }
        Ok(board)
    }

    /// How many black cells there are, and so how many red ones.
    pub fn blacks(&self) -> usize {
        self.dimensions.rows * self.dimensions.columns / 4
    }

    /// The row and the column of a black or a red cell.
    fn position(&self, number: usize, red: bool) -> (usize, usize) {
        let row = 2 * number / self.dimensions.columns;
        (row, 2 * number % self.dimensions.columns + (row + usize::from(red)) % 2)
    }

    fn name(&self, number: usize, red: bool) -> String {
        let (row, column) = self.position(number, red);
        format!("{row}.{column}")
    }

    pub fn spell(&self, edge: Edge, dash: &str) -> String {
        let star = if edge.crosses { "*" } else { "" };
        format!("{}{dash}{}{star}", self.name(edge.black, false), self.name(edge.red, true))
    }

    /// The perfect matchings: the black cells and then the red are items, and the edges options.
    pub fn matchings(&self) -> Result<Problem> {
        Memory::default().claim(self.edges.len(), 8 * size_of::<Entry>())?;
        let blacks = self.blacks();
        let mut problem = Problem { bounds: vec![Bounds::ONCE; 2 * blacks], ..Problem::default() };
        for item in 0..2 * blacks {
            problem.names.push(self.name(item % blacks, item >= blacks).bytes());
        }
        for edge in &self.edges {
            let entry = |item| Entry { item: Item(item as u32), ..Entry::default() };
            problem.options.push([edge.black, blacks + edge.red].map(entry));
        }
        Ok(problem)
    }
}

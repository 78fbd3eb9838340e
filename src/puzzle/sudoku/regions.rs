//! The boxes of a sudoku, or the regions of a jigsaw.

use std::str::FromStr;

use super::line::{MAX_SIDE, is_ruling};
use crate::input::{Mistake, Text, number};

/// The rows and the columns of a box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoxSize(pub [usize; 2]);

/// The region of each cell, row by row. There are as many as each has cells, numbered from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Regions(pub Vec<u8>);

impl FromStr for BoxSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let sides = text
            .split(['x', 'X', '×'])
            .map(|side| number::<u8>(side.trim().as_bytes()).map(usize::from));
        match Vec::from_iter(sides)[..] {
            [Some(rows), Some(columns)] if (4..=MAX_SIDE).contains(&(rows * columns)) => {
                Ok(Self([rows, columns]))
            }
            _ => Err(format!("expected rows by columns, as in 3x2, with 4 to {MAX_SIDE} cells")),
        }
    }
}

impl Regions {
    pub fn of_boxes(BoxSize([rows, columns]): BoxSize) -> Self {
        let side = rows * columns;
        let row = |row: usize| {
            (0..rows).flat_map(move |stack| {
                std::iter::repeat_n((row - row % rows + stack) as u8, columns)
            })
        };
        Self((0..side).flat_map(row).collect())
    }

    /// A map has a symbol for each cell, or a word, with any ruling.
    pub fn read(text: &Text) -> Result<Self, Mistake> {
        let text = String::from_utf8_lossy(&text.bytes);
        let lines = text.lines().filter(|line| !line.trim_start().starts_with(['#', '%']));
        let words = lines
            .flat_map(|line| line.split(|mark| is_ruling(mark) || mark == '-'))
            .filter(|it| !it.is_empty());
        let most = MAX_SIDE * MAX_SIDE + 1;
        let symbols = Vec::from_iter(words.clone().flat_map(str::chars).take(most));
        Self::of(&symbols).or_else(|| Self::of(&Vec::from_iter(words.take(most)))).ok_or_else(|| {
            Mistake::overall(format!(
                "a map of regions has a symbol for each cell, row by row: for a side of n, from 4 to {MAX_SIDE}, \
                 n symbols that come n times each"
            ))
        })
    }

    fn of<T: PartialEq>(symbols: &[T]) -> Option<Self> {
        let side = Some(symbols.len().isqrt())
            .filter(|side| side * side == symbols.len() && (4..=MAX_SIDE).contains(side))?;
        let mut kinds = Vec::<(&T, usize)>::new();
        let regions = symbols.iter().map(|symbol| {
            let region = kinds.iter().position(|kind| kind.0 == symbol).unwrap_or(kinds.len());
            kinds.extend((region == kinds.len()).then_some((symbol, 0)));
            kinds[region].1 += 1;
            (region < side && kinds[region].1 <= side).then_some(region as u8)
        });
        regions.collect::<Option<_>>().map(Self)
    }

    /// The regions that some symbols show, if they could be nothing else: each is in one piece, and they
    /// are not just the columns.
    pub fn recognized(symbols: &[char]) -> Option<Self> {
        let side = symbols.len().isqrt().max(1);
        symbols
            .chunks(side)
            .any(|row| row.windows(2).any(|pair| pair[0] == pair[1]))
            .then_some(())?;
        let regions = Self::of(symbols)?;
        let (mut is_reached, mut parts) = (vec![false; symbols.len()], 0);
        while let Some(first) = is_reached.iter().position(|is| !is) {
            let mut pending = vec![first];
            while let Some(cell) = pending.pop() {
                if symbols.get(cell) == Some(&symbols[first])
                    && !std::mem::replace(&mut is_reached[cell], true)
                {
                    let beside = [cell.wrapping_sub(1), cell + 1]
                        .into_iter()
                        .filter(|it| it / side == cell / side);
                    pending.extend(beside.chain([cell.wrapping_sub(side), cell + side]));
                }
            }
            parts += 1;
        }
        (parts == side).then_some(regions)
    }

    pub fn side(&self) -> usize {
        self.0.len().isqrt()
    }
}

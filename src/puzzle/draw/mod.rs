//! Pictures of solutions. The names of the items tell the family of a puzzle and its geometry.

mod chessboard;
mod coloring;
mod langford;
mod layer;
mod palette;
mod screen;
mod solid;
mod sudoku;
mod tiling;

use std::io::Write;

use super::cell;
use super::solutions::{self, Dialect, Solution, SolutionReader, is_numeral};
use super::svg::Svg;
use crate::error::{Error, Result};
use crate::input::{Stream, escaped, words};
use chessboard::Chessboard;
use langford::Langford;
use screen::Screen;
use sudoku::FilledGrid;
use tiling::Tiling;

/// The side of a cell in SVG.
const UNIT: f64 = 40.0;

/// The names in one option, in any order.
type OptionWords<'a> = Vec<&'a [u8]>;

trait Picture {
    fn print(&self, screen: &mut Screen);
    fn svg(&self) -> Svg;
}

pub struct Pictures<'a> {
    solutions: SolutionReader<'a>,
    count: usize,
}

impl<'a> Pictures<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        let dialect = Dialect {
            numbers: false,
            null_is_item: false,
            keeps_odd_spaces: false,
            // A dominating queen's item is `#`, and a piece may have any name.
            comment_marks: &[b"//"],
            is_option: &|line| {
                let is_cell = |word| cell::named(word).is_some();
                let mut words = words(line);
                words.next().is_some_and(|name| !name.ends_with(b":") && !name.starts_with(b"|"))
                    && words.clone().next().is_some()
                    && words.all(is_cell)
            },
        };
        Self { solutions: SolutionReader::new(stream, dialect), count: 0 }
    }

    /// Prints each picture as soon as its solution has been read.
    pub fn print(mut self, limit: usize, in_color: bool, mut out: impl Write) -> Result<()> {
        while self.count < limit
            && let Some(picture) = self.next()?
        {
            let mut screen = Screen { text: String::new(), in_color };
            if self.count > 1 {
                screen.end_line();
            }
            picture.print(&mut screen);
            out.write_all(screen.text.as_bytes())?;
        }
        Ok(out.flush()?)
    }

    /// An SVG document with the next pictures. Several are numbered, and each is in a frame.
    pub fn sheet(&mut self, limit: usize) -> Result<String> {
        let mut parts = Vec::new();
        while self.count < limit
            && let Some(picture) = self.next()?
        {
            parts.push(picture.svg());
        }
        if parts.len() > 1 {
            let card = |(number, part): (usize, Svg)| part.captioned(number).framed(0.4 * UNIT);
            parts = (1..).zip(parts).map(card).collect();
        }
        Ok(Svg::sheet(&parts, 0.5 * UNIT, 0.5 * UNIT).document())
    }

    pub fn has_more(&mut self) -> Result<bool> {
        Ok(self.next()?.is_some())
    }

    fn next(&mut self) -> Result<Option<Box<dyn Picture>>> {
        while let Some(solution) = self.solutions.next()? {
            if !solution.is_gap {
                self.count += 1;
                let place = format!("{}, line {}", self.solutions.name(), solution.line);
                let refuse =
                    |why| Error::Input(format!("{place}: cannot picture this solution: {why}"));
                return picture(&solution).map(Some).map_err(refuse);
            }
        }
        if self.count == 0 { Err(solutions::none_in(self.solutions.name())) } else { Ok(None) }
    }
}

fn picture(solution: &Solution) -> Result<Box<dyn Picture>, String> {
    fn boxed(picture: impl Picture + 'static) -> Box<dyn Picture> {
        Box::new(picture)
    }
    let first = solution.options.iter().next().ok_or("it spells out no options")?;
    if solution.options.iter().flat_map(words).all(is_numeral) {
        return Err("it is all numbers, and a picture takes the names of the items".into());
    }
    let options: Vec<OptionWords> =
        solution.options.iter().map(|text| words(text).collect()).collect();
    None.or_else(|| Chessboard::of_queens(&options).map(boxed))
        .or_else(|| Chessboard::of_dominators(&options).map(boxed))
        .or_else(|| Langford::of(&options).map(boxed))
        .or_else(|| FilledGrid::of(&options).map(boxed))
        .or_else(|| Tiling::of(&options).map(boxed))
        .ok_or_else(|| {
            format!(
                "its options, from `{}` on, are not queens, Langford's pairs, a sudoku or a \
                 packing, with items named as `dance gen` names them",
                escaped(first)
            )
        })
}

/// What follows `kind` in the names that start with it, if there are just `N` of those.
fn fields<'a, const N: usize>(names: &OptionWords<'a>, kind: &[u8]) -> Option<[&'a [u8]; N]> {
    names.iter().filter_map(|name| name.strip_prefix(kind)).collect::<Vec<_>>().try_into().ok()
}

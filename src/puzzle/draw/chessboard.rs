//! Queens on a board, whether they keep the peace or dominate it.

use std::collections::BTreeSet;

use super::screen::{Screen, Style};
use super::{OptionWords, Picture, UNIT, fields};
use crate::input::number;
use crate::puzzle::cell::{self, Cell, Size};
use crate::puzzle::generate::dominating::{QUEEN, reaches};
use crate::puzzle::generate::queens::MAX_QUEENS;
use crate::puzzle::lattice::Lattice;
use crate::puzzle::svg::{Point, Rgb, Svg, disc, polygon, rectangle};

const LIGHT: (Rgb, u8) = (Rgb(0xf3e3c3), 223);
const DARK: (Rgb, u8) = (Rgb(0xc39a6b), 137);

pub struct Chessboard {
    side: i32,
    queens: BTreeSet<Cell>,
}

impl Chessboard {
    pub fn of_queens(options: &[OptionWords]) -> Option<Self> {
        let side = i32::try_from(options.len()).ok().filter(|&side| side <= MAX_QUEENS as i32)?;
        let queen = |names: &OptionWords| {
            let line = |kind| number(fields::<1>(names, kind)?[0]).filter(|&line| line < side);
            let is_line = |name: &&[u8]| matches!(name, [b'r' | b'c' | b'a' | b'b', _, ..]);
            names.iter().all(is_line).then_some([0, line(b"r")?, line(b"c")?])
        };
        Some(Self { side, queens: options.iter().map(queen).collect::<Option<_>>()? })
    }

    /// An option lists what a queen reaches, and not where she stands.
    pub fn of_dominators(options: &[OptionWords]) -> Option<Self> {
        let reach = |names: &OptionWords| {
            fields::<1>(names, QUEEN.as_bytes())?;
            let squares = names.iter().filter(|&&name| name != QUEEN.as_bytes());
            squares.map(|name| Some(cell::named(name)?.1)).collect::<Option<BTreeSet<_>>>()
        };
        let reached: Vec<_> = options.iter().map(reach).collect::<Option<_>>()?;
        let board = Size::around(Lattice::Squares, reached.iter().flatten().copied()).ok()?;
        let [_, side, _] = board.sides();
        if board.sides() != [1, side, side] {
            return None;
        }
        let mut queens = BTreeSet::new();
        for squares in reached {
            let reaches_all = |&queen: &Cell| squares.iter().all(|&square| reaches(queen, square));
            // On the smallest boards, queens on several squares reach the same ones.
            let queen = squares.iter().copied().filter(reaches_all).find(|queen| {
                let reach = board.cells().filter(|&square| reaches(*queen, square));
                !queens.contains(queen) && reach.count() == squares.len()
            })?;
            queens.insert(queen);
        }
        Some(Self { side, queens })
    }
}

impl Picture for Chessboard {
    fn print(&self, screen: &mut Screen) {
        for rank in 0..self.side {
            for file in 0..self.side {
                let (_, ground) = if (rank + file) % 2 == 0 { LIGHT } else { DARK };
                let square = match (self.queens.contains(&[0, rank, file]), screen.in_color) {
                    (true, true) => "♛ ",
                    (false, true) => "  ",
                    (true, false) => "Q ",
                    (false, false) => ". ",
                };
                screen.paint(Style::Ground(ground), square);
            }
            screen.end_line();
        }
    }

    fn svg(&self) -> Svg {
        let length = f64::from(self.side) * UNIT;
        let mut svg = Svg::new(length, length);
        let board = rectangle((0.0, 0.0), length, length);
        svg.swell(&board, DARK.0.blend(Rgb::INK, 55), 4.0);
        svg.fill(&board, LIGHT.0);
        // Ranks and files are traced in opposite senses, so that they cancel where they cross.
        let stripes = (1..self.side).step_by(2).map(|line| f64::from(line) * UNIT).map(|at| {
            rectangle((0.0, at), length, UNIT) + &rectangle((at + UNIT, 0.0), -UNIT, length)
        });
        svg.fill(&stripes.collect::<String>(), DARK.0);
        for &[_, rank, file] in &self.queens {
            let middle = |line| (f64::from(line) + 0.5) * UNIT;
            svg.swell(&crown((middle(file), middle(rank))), Rgb::INK, 0.5);
        }
        svg
    }
}

fn crown((x, y): Point) -> String {
    const TIPS: [Point; 5] =
        [(-13.5, -7.0), (-7.5, -11.0), (0.0, -13.0), (7.5, -11.0), (13.5, -7.0)];
    const DIPS: [Point; 5] = [(-7.5, 1.5), (-3.0, 0.0), (3.0, 0.0), (7.5, 1.5), (9.0, 8.0)];
    let moved = |(right, down): Point| (x + right, y + down);
    let outline = TIPS.into_iter().zip(DIPS).flat_map(<[Point; 2]>::from).chain([(-9.0, 8.0)]);
    polygon(&outline.map(moved).collect::<Vec<_>>())
        + &TIPS.map(|tip| disc(moved(tip), 1.5)).concat()
        + &rectangle(moved((-9.5, 11.0)), 19.0, 2.5)
}

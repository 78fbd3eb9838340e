//! A filled sudoku, with its clues set apart from the values that were found.

use super::screen::{Screen, Style};
use super::{OptionWords, Picture, UNIT, fields};
use crate::input::escaped;
use crate::puzzle::cell::digit_value;
use crate::puzzle::svg::{Font, Rgb, Svg, line, rectangle};

const TERMINAL_BLUE: u8 = 32;

struct Square {
    symbol: String,
    is_given: bool,
    box_name: u8,
}

impl Square {
    fn print(&self, width: usize, screen: &mut Screen) {
        let style = if self.is_given { Style::Bold } else { Style::Ink(TERMINAL_BLUE) };
        screen.paint(style, format!("{:>width$}", self.symbol));
    }
}

pub struct FilledGrid {
    side: usize,
    /// Row by row.
    squares: Vec<Square>,
}

impl FilledGrid {
    pub fn of(options: &[OptionWords]) -> Option<Self> {
        let side = options.len().isqrt();
        let square = |names: &OptionWords| {
            let given = fields(names, b"g");
            let [&[row, column]] = given.or_else(|| fields(names, b"p"))? else { return None };
            let (&box_name, symbol) = fields::<1>(names, b"b")?[0].split_first()?;
            let place = (digit_value(row)?, digit_value(column)?);
            let square = Square { symbol: escaped(symbol), is_given: given.is_some(), box_name };
            // A cell on a diagonal may have an item for each of the two.
            ((4..=6).contains(&names.len()) && !symbol.is_empty()).then_some((place, square))
        };
        let mut squares: Vec<_> = options.iter().map(square).collect::<Option<_>>()?;
        squares.sort_by_key(|&(place, _)| place);
        let (places, squares): (Vec<_>, _) = squares.into_iter().unzip();
        let is_full = places.into_iter().eq((0..side * side).map(|at| (at / side, at % side)));
        is_full.then_some(Self { side, squares })
    }

    /// Whether a new box starts on a row or column, whose squares are `stride` apart.
    fn starts_box(&self, line: usize, stride: usize) -> bool {
        let box_name = |line: usize| self.squares[line * stride].box_name;
        (1..self.side).contains(&line) && box_name(line) != box_name(line - 1)
    }

    /// Whether there is a wall on the left of a square, and one above it, within the grid.
    fn walls(&self, at: usize) -> [bool; 2] {
        let differs =
            |stride: usize| self.squares[at].box_name != self.squares[at - stride].box_name;
        [!at.is_multiple_of(self.side) && differs(1), at >= self.side && differs(self.side)]
    }

    fn is_jigsaw(&self) -> bool {
        let rules = |at: usize| {
            [self.starts_box(at % self.side, 1), self.starts_box(at / self.side, self.side)]
        };
        (0..self.squares.len()).any(|at| self.walls(at) != rules(at))
    }

    /// Each square has room for a wall on its left and above it.
    fn print_jigsaw(&self, width: usize, [across, down]: [&str; 2], screen: &mut Screen) {
        for (row, squares) in self.squares.chunks(self.side).enumerate() {
            let walls = (0..self.side).map(|column| self.walls(row * self.side + column));
            if row > 0 {
                let rules = walls
                    .clone()
                    .map(|[_, above]| if above { across } else { " " }.repeat(width + 2) + " ");
                screen.paint(Style::Faint, String::from_iter(rules).trim_end());
                screen.end_line();
            }
            for (column, (square, [left, _])) in squares.iter().zip(walls).enumerate() {
                let wall = if left { down } else { " " };
                screen
                    .paint(Style::Faint, if column > 0 { format!(" {wall} ") } else { " ".into() });
                square.print(width, screen);
            }
            screen.end_line();
        }
    }
}

impl Picture for FilledGrid {
    fn print(&self, screen: &mut Screen) {
        let width = self.squares.iter().map(|square| square.symbol.len()).max().unwrap_or(1);
        let [across, down, cross] =
            if screen.in_color { ["─", "│", "┼"] } else { ["-", "|", "+"] };
        if self.is_jigsaw() {
            return self.print_jigsaw(width, [across, down], screen);
        }
        let mut rule = across.repeat(width);
        for column in 1..self.side {
            if self.starts_box(column, 1) {
                rule += &format!("{across}{cross}");
            }
            rule += &across.repeat(width + 1);
        }
        for (row, squares) in self.squares.chunks(self.side).enumerate() {
            if self.starts_box(row, self.side) {
                screen.paint(Style::Faint, &rule);
                screen.end_line();
            }
            for (column, square) in squares.iter().enumerate() {
                if self.starts_box(column, 1) {
                    screen.paint(Style::Faint, format!("{down} "));
                }
                square.print(width, screen);
                screen.text += " ";
            }
            screen.end_line();
        }
    }

    fn svg(&self) -> Svg {
        let length = self.side as f64 * UNIT;
        let (mut svg, mut walls) =
            (Svg::new(length, length), rectangle((0.0, 0.0), length, length));
        for (at, square) in self.squares.iter().enumerate() {
            let (x, y) = ((at % self.side) as f64 * UNIT, (at / self.side) as f64 * UNIT);
            let (ground, font) = match square.is_given {
                true => (Rgb(0xeceff4), Font::new(22.0, Rgb::INK).bold()),
                false => (Rgb::PAPER, Font::new(22.0, Rgb::BLUE)),
            };
            svg.outlined(&rectangle((x, y), UNIT, UNIT), ground, Rgb::RULE, 1.0);
            svg.text((x + UNIT / 2.0, y + UNIT / 2.0), font, &square.symbol);
            let ends = [(x, y + UNIT), (x + UNIT, y)].into_iter().zip(self.walls(at));
            walls.extend(ends.filter(|end| end.1).map(|(end, _)| line(&[(x, y), end])));
        }
        svg.stroke(&walls, Rgb::INK, 2.5);
        svg
    }
}

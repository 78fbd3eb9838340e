//! Langford's pairs: the row of numbers, and in SVG an arc over each pair.

use super::screen::{Screen, Style};
use super::{OptionWords, Picture, UNIT, fields, palette};
use crate::input::number;
use crate::puzzle::svg::{Font, Rgb, Svg, disc};

/// An arc's height for each slot that it spans.
const RISE: f64 = 0.3 * UNIT;

/// The number in each slot.
pub struct Langford(Vec<usize>);

impl Langford {
    pub fn of(options: &[OptionWords]) -> Option<Self> {
        let mut slots = vec![0; 2 * options.len()];
        for names in options {
            let pair =
                number(fields::<1>(names, b"d")?[0]).filter(|&pair| pair <= options.len())?;
            let [left, right] = fields(names, b"s")?.map(number::<usize>);
            if names.len() != 3 || left?.abs_diff(right?) != pair + 1 {
                return None;
            }
            for slot in [left?, right?] {
                *slots.get_mut(slot.checked_sub(1)?)? = pair;
            }
        }
        (!slots.contains(&0)).then_some(Self(slots))
    }
}

fn color(pair: usize) -> usize {
    (pair - 1) % palette::SIZE
}

impl Picture for Langford {
    fn print(&self, screen: &mut Screen) {
        for &pair in &self.0 {
            let text = if screen.in_color { format!(" {pair} ") } else { format!("{pair} ") };
            screen.paint(Style::Ground(palette::terminal(color(pair))), text);
        }
        screen.end_line();
    }

    fn svg(&self) -> Svg {
        let tallest = (self.0.len() / 2 + 1) as f64 * RISE;
        let mut svg = Svg::new(self.0.len() as f64 * UNIT, tallest + UNIT);
        for (slot, &pair) in self.0.iter().enumerate() {
            let (x, rgb) = ((slot as f64 + 0.5) * UNIT, palette::rgb(color(pair)));
            if self.0.get(slot + pair + 1) == Some(&pair) {
                let span = (pair + 1) as f64;
                let (width, height) = (span * UNIT, span * RISE);
                let arc =
                    format!("M{x} {}a{} {height} 0 0 1 {width} 0", tallest + 6.0, width / 2.0);
                svg.stroke(&arc, rgb, 3.5);
            }
            let centre = (x, tallest + UNIT / 2.0);
            svg.fill(&disc(centre, 0.43 * UNIT), rgb);
            svg.text(centre, Font::new(17.0, Rgb::INK).bold(), pair);
        }
        svg
    }
}

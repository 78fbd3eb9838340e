//! Just enough SVG for the pictures. Text gets in only through [`Svg::text`], which escapes it.

use std::fmt::{self, Display};

pub type Point = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rgb(pub u32);

impl Rgb {
    pub const INK: Self = Self(0x2b3040);
    pub const GREY: Self = Self(0x6b7280);
    pub const RULE: Self = Self(0xd9dce3);
    pub const BLUE: Self = Self(0x3f7fd0);
    pub const PAPER: Self = Self(0xffffff);
}

impl Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

#[derive(Clone, Copy)]
pub struct Font {
    size: f64,
    color: Rgb,
    anchor: &'static str,
    weight: &'static str,
}

impl Font {
    /// Text that is centred on its point.
    pub const fn new(size: f64, color: Rgb) -> Self {
        Self { size, color, anchor: "middle", weight: "normal" }
    }

    pub const fn bold(self) -> Self {
        Self { weight: "bold", ..self }
    }

    pub const fn flush_left(self) -> Self {
        Self { anchor: "start", ..self }
    }

    pub const fn flush_right(self) -> Self {
        Self { anchor: "end", ..self }
    }
}

pub struct Svg {
    pub width: f64,
    pub height: f64,
    body: String,
}

impl Svg {
    pub fn new(width: f64, height: f64) -> Self {
        Self { width, height, body: String::new() }
    }

    pub fn fill(&mut self, path: &str, color: Rgb) {
        self.body += &format!("<path d=\"{path}\" fill=\"{color}\"/>\n");
    }

    pub fn stroke(&mut self, path: &str, color: Rgb, width: f64) {
        self.body += &format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{color}\" stroke-width=\"{width}\"/>\n"
        );
    }

    pub fn text(&mut self, (x, y): Point, font: Font, text: impl Display) {
        let Font { size, color, anchor, weight } = font;
        // Not every viewer knows `dominant-baseline`.
        let baseline = y + 0.36 * size;
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size}\" font-weight=\"{weight}\" \
             text-anchor=\"{anchor}\" fill=\"{color}\">{}</text>\n",
            escaped(&text.to_string())
        );
    }

    pub fn document(&self) -> String {
        let (width, height) = (self.width.ceil(), self.height.ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" \
             stroke-linejoin=\"round\" stroke-linecap=\"round\">\n\
             <rect width=\"{width}\" height=\"{height}\" rx=\"10\" fill=\"{}\"/>\n{}</svg>\n",
            Rgb::PAPER,
            self.body
        )
    }
}

/// Path data for a rectangle. Paths join by concatenation.
pub fn rectangle((x, y): Point, width: f64, height: f64) -> String {
    format!("M{x:.2} {y:.2}h{width:.2}v{height:.2}h-{width:.2}z")
}

pub fn line(from: Point, to: Point) -> String {
    format!("M{:.1} {:.1}L{:.1} {:.1}", from.0, from.1, to.0, to.1)
}

fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        match character {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            // XML has no way to spell these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => safe.push(char::REPLACEMENT_CHARACTER),
            _ => safe.push(character),
        }
    }
    safe
}

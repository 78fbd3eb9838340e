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

    /// This colour, moved towards `other` by `percent`.
    pub fn blend(self, other: Self, percent: u32) -> Self {
        let channel = |shift: u32| {
            let (from, to) = (self.0 >> shift & 0xff, other.0 >> shift & 0xff);
            ((from * (100 - percent) + to * percent) / 100) << shift
        };
        Self(channel(16) | channel(8) | channel(0))
    }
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

    /// Text that has its `start` or its `end` on its point.
    pub const fn anchored(self, anchor: &'static str) -> Self {
        Self { anchor, ..self }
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
        self.outlined(path, "none", color, width);
    }

    /// Fills `path` and a margin around it, which rounds its corners.
    pub fn swell(&mut self, path: &str, color: Rgb, margin: f64) {
        self.outlined(path, color, color, 2.0 * margin);
    }

    pub fn outlined(&mut self, path: &str, fill: impl Display, outline: Rgb, width: f64) {
        self.body += &format!(
            "<path d=\"{path}\" fill=\"{fill}\" stroke=\"{outline}\" stroke-width=\"{width}\"/>\n"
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

    /// This picture, with a line of text below it.
    pub fn captioned(self, caption: impl Display) -> Self {
        const SIZE: f64 = 14.0;
        let caption = caption.to_string();
        let mut line = Self::new(0.6 * SIZE * caption.len() as f64, SIZE);
        line.text((line.width / 2.0, SIZE / 2.0), Font::new(SIZE, Rgb::GREY), caption);
        let mut whole = Self::new(self.width.max(line.width), self.height + 1.8 * SIZE);
        whole.place(&self, ((whole.width - self.width) / 2.0, 0.0));
        whole.place(&line, ((whole.width - line.width) / 2.0, whole.height - SIZE));
        whole
    }

    /// This picture, with a thin line around it at a distance of `margin`.
    pub fn framed(self, margin: f64) -> Self {
        let mut whole = Self::new(self.width + 2.0 * margin, self.height + 2.0 * margin);
        whole.stroke(&rectangle((0.0, 0.0), whole.width, whole.height), Rgb::RULE, 1.5);
        whole.place(&self, (margin, margin));
        whole
    }

    fn place(&mut self, part: &Self, (x, y): Point) {
        let (x, y) = (rounded(x), rounded(y));
        self.body += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", part.body);
    }

    /// Lays `parts` out in rows of `columns`, with `gap` between them and `margin` around.
    pub fn grid(parts: &[Self], columns: usize, gap: f64, margin: f64) -> Self {
        let mut whole = Self::new(2.0 * margin, 2.0 * margin);
        let mut top = margin;
        for row in parts.chunks(columns) {
            let height = row.iter().map(|part| part.height).fold(0.0, f64::max);
            let mut left = margin;
            for part in row {
                whole.place(part, (left, top + (height - part.height) / 2.0));
                whole.width = whole.width.max(left + part.width + margin);
                left += part.width + gap;
            }
            whole.height = top + height + margin;
            top += height + gap;
        }
        whole
    }

    /// Lays `parts` out on something like a page in landscape.
    pub fn sheet(parts: &[Self], gap: f64, margin: f64) -> Self {
        let aspect = parts.first().map_or(1.0, |part| (part.width + gap) / (part.height + gap));
        let most_columns = (2.0 * parts.len() as f64 / aspect).sqrt().ceil() as usize;
        let rows = parts.len().div_ceil(most_columns.max(1)).max(1);
        Self::grid(parts, parts.len().div_ceil(rows).max(1), gap, margin)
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
    let [x, y, width, height] = [x, y, width, height].map(rounded);
    format!("M{x} {y}h{width}v{height}h{}z", -width)
}

/// Path data for a line through `points`.
pub fn line(points: &[Point]) -> String {
    let points: Vec<_> =
        points.iter().map(|&(x, y)| format!("{} {}", rounded(x), rounded(y))).collect();
    format!("M{}", points.join("L"))
}

pub fn polygon(corners: &[Point]) -> String {
    line(corners) + "z"
}

pub fn disc((x, y): Point, radius: f64) -> String {
    let half = |across| format!("a{radius} {radius} 0 0 1 {across} 0");
    format!("M{} {}{}{}z", rounded(x - radius), rounded(y), half(2.0 * radius), half(-2.0 * radius))
}

fn rounded(length: f64) -> f64 {
    (length * 1000.0).round() / 1000.0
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

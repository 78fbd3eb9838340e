//! One layer of a packing in SVG, on any lattice.

use super::UNIT;
use crate::puzzle::lattice::{Cell, Lattice};
use crate::puzzle::svg::{Font, Point, Rgb, Svg, disc, line, polygon, rectangle};

/// Half of the space between two pieces.
const GAP: f64 = 1.5;
const CORNER_RADIUS: f64 = 5.0;

pub struct Layer {
    lattice: Lattice,
    /// The lattice's point at the top left.
    origin: Point,
    pub svg: Svg,
}

impl Layer {
    /// One with room for any of these cells, in whichever layer.
    pub fn new(lattice: Lattice, cells: impl Iterator<Item = Cell>) -> Self {
        let (least, most) = extent(cells.flat_map(|cell| lattice.corners(cell)));
        Self {
            lattice,
            origin: least,
            svg: Svg::new((most.0 - least.0) * UNIT, (most.1 - least.1) * UNIT),
        }
    }

    pub fn blank_copy(&self) -> Self {
        Self { svg: Svg::new(self.svg.width, self.svg.height), ..*self }
    }

    pub fn draw_vacancy(&mut self, cell: Cell) {
        let ((x, y), scale) = (self.centre(cell), 1.0 - 4.0 * GAP / UNIT);
        let inner = self
            .corners(cell)
            .into_iter()
            .map(|it| (x + (it.0 - x) * scale, y + (it.1 - y) * scale));
        let path = match self.lattice {
            Lattice::Balls => disc((x, y), scale * UNIT / 2.0),
            _ => polygon(&Vec::from_iter(inner)),
        };
        self.svg.stroke(&path, Rgb::RULE, 1.5);
    }

    /// `cells` are those that the piece has in this layer, in order.
    pub fn draw_piece(&mut self, cells: &[Cell], color: Rgb, name: &str, label_size: f64) {
        match self.lattice {
            Lattice::Squares => self.draw_squares(cells, color),
            Lattice::Hexagons | Lattice::Triangles => self.draw_polygons(cells, color),
            Lattice::Balls => self.draw_balls(cells, color),
        }
        let centres = Vec::from_iter(cells.iter().map(|&cell| self.centre(cell)));
        let (x, y) = mean(&centres);
        let distance = |centre: &&Point| (centre.0 - x).hypot(centre.1 - y);
        let central =
            centres.iter().min_by(|left, right| distance(left).total_cmp(&distance(right)));
        if let Some(&centre) = central.filter(|_| !name.is_empty()) {
            self.svg.text(centre, Font::new(label_size, color.blend(Rgb::INK, 75)).bold(), name);
        }
    }

    fn corners(&self, cell: Cell) -> Vec<Point> {
        let corners = self.lattice.corners(cell).into_iter();
        corners.map(|(x, y)| ((x - self.origin.0) * UNIT, (y - self.origin.1) * UNIT)).collect()
    }

    fn centre(&self, cell: Cell) -> Point {
        mean(&self.corners(cell))
    }

    fn touching(&self, cell: Cell, cells: &[Cell]) -> impl Iterator<Item = Cell> {
        self.lattice.neighbours(cell).filter(|other| cells.binary_search(other).is_ok())
    }

    fn draw_squares(&mut self, cells: &[Cell], color: Rgb) {
        let inset = GAP + CORNER_RADIUS;
        let length = |cells: i32| f64::from(cells) * UNIT - 2.0 * inset;
        let mut path = String::new();
        for &cell @ [layer, row, column] in cells {
            let has =
                |down, right| cells.binary_search(&[layer, row + down, column + right]).is_ok();
            let (x, y) = self.corners(cell)[0];
            let corner = (x + inset, y + inset);
            // Blocks that overlap leave no seams between cells.
            let (down, right) = (i32::from(has(1, 0)), i32::from(has(0, 1)));
            if down == right && has(down, right) {
                path += &rectangle(corner, length(1 + right), length(1 + down));
            } else {
                path += &rectangle(corner, length(1 + right), length(1));
                path += &rectangle(corner, length(1), length(1 + down));
            }
        }
        self.svg.swell(&path, color, CORNER_RADIUS);
    }

    /// The gap around a piece is painted over the edges that only one of its cells has.
    fn draw_polygons(&mut self, cells: &[Cell], color: Rgb) {
        let (mut path, mut outline) = (String::new(), String::new());
        for &cell in cells {
            let corners = self.corners(cell);
            let around =
                Vec::from_iter(self.touching(cell, cells).map(|other| self.corners(other)));
            path += &polygon(&corners);
            for (at, &corner) in corners.iter().enumerate() {
                let edge = [corner, corners[(at + 1) % corners.len()]];
                let is_shared = |other: &Vec<Point>| {
                    edge.iter()
                        .all(|end| other.iter().any(|it| (it.0 - end.0).hypot(it.1 - end.1) < GAP))
                };
                if !around.iter().any(is_shared) {
                    outline += &line(&edge);
                }
            }
        }
        self.svg.swell(&path, color, 0.25);
        self.svg.stroke(&outline, Rgb::PAPER, 2.0 * GAP);
    }

    fn draw_balls(&mut self, cells: &[Cell], color: Rgb) {
        let mut bonds = String::new();
        for &cell in cells {
            let touching = self.touching(cell, cells).filter(|&other| other > cell);
            bonds.extend(touching.map(|other| line(&[self.centre(cell), self.centre(other)])));
        }
        self.svg.stroke(&bonds, color, 0.45 * UNIT);
        self.svg.fill(
            &String::from_iter(cells.iter().map(|&it| disc(self.centre(it), UNIT / 2.0 - GAP))),
            color,
        );
    }
}

/// The top left and the bottom right.
pub fn extent(points: impl Iterator<Item = Point>) -> (Point, Point) {
    let widen = |(least, most): (Point, Point), (x, y): Point| {
        ((least.0.min(x), least.1.min(y)), (most.0.max(x), most.1.max(y)))
    };
    points.fold(((f64::MAX, f64::MAX), (f64::MIN, f64::MIN)), widen)
}

fn mean(points: &[Point]) -> Point {
    let (x, y) = points.iter().fold((0.0, 0.0), |sum, point| (sum.0 + point.0, sum.1 + point.1));
    (x / points.len() as f64, y / points.len() as f64)
}

//! The `.xmpuzzle` files of BurrTools. Only the assembly is read, and not what moves.

use std::borrow::Cow;
use std::str::FromStr;

use foldhash::HashSet;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::packing::{Board, MAX_PIECES, Packing, Spot};
use super::piece::{Copies, Freedom, Paint, Piece, Shape};
use crate::input::{Mistake, escaped};
use crate::puzzle::cell::{Cell, MAX_CELLS};
use crate::puzzle::lattice::Lattice;

/// Real files stay far below these.
const MAX_DEPTH: usize = 32;
const MAX_SHAPES: usize = 100_000;
const MAX_NAME_CHARS: usize = 100;

#[derive(Default)]
struct Puzzle<'a> {
    board: Board,
    voxels: Vec<Voxel<'a>>,
    /// How many problems have begun, and which is wanted.
    problems: usize,
    wanted: usize,
    /// The wanted problem's shapes, each with where the text names it.
    parts: Vec<(usize, usize, Copies)>,
    result: Option<(usize, usize)>,
}

struct Voxel<'a> {
    offset: usize,
    name: String,
    /// Along x, y and z.
    sides: [u16; 3],
    cells: Cow<'a, str>,
}

pub fn parse(text: &str, problem: Option<usize>) -> Result<Packing, Mistake> {
    let at = |offset: usize| {
        move |reason: String| {
            Mistake::on(1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count(), reason)
        }
    };
    let mut puzzle = Puzzle { wanted: problem.unwrap_or(1), ..Puzzle::default() };
    let (mut reader, mut path) = (Reader::from_str(text), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            format!("this is not valid XML: {}", escaped(error.to_string().as_bytes()))
        });
        match event.map_err(at(offset))? {
            Event::Start(_) if path.len() == MAX_DEPTH => {
                Err("the elements are nested too deeply".into())
            }
            Event::Start(element) => {
                path.push(element.name().0.to_owned());
                puzzle.begin(&Vec::from_iter(path.iter().map(String::as_str)), &element, offset)
            }
            Event::End(_) => path.pop().map(drop).ok_or_else(|| "this ends no element".into()),
            Event::Text(cells) if path == ["puzzle", "shapes", "voxel"] => {
                puzzle
                    .voxels
                    .last_mut()
                    .into_iter()
                    .for_each(|voxel| voxel.cells += cells.clone().into_inner());
                Ok(())
            }
            Event::DocType(_) => Err("a file of BurrTools has no DOCTYPE".into()),
            Event::Eof if path.is_empty() => break,
            Event::Eof => Err("the file ends before its last element does".into()),
            _ => Ok(()),
        }
        .map_err(at(offset))?;
    }

    let Puzzle { mut board, voxels, problems, wanted, parts, result } = puzzle;
    let (offset, result) = result.ok_or_else(|| {
        Mistake::overall(match problems {
            _ if wanted <= problems => format!("problem {wanted} has no result shape"),
            _ => format!("there is no problem {wanted}: the file has {problems}"),
        })
    })?;
    let (lattice, mut room) = (board.lattice, 2 * MAX_CELLS);
    let mut cells_of = |id: usize, offset: usize| {
        let voxel =
            voxels.get(id).ok_or_else(|| format!("there is no shape {id}")).map_err(at(offset))?;
        let cells = voxel.cells(lattice, room).map_err(at(voxel.offset))?;
        room -= cells.len();
        Ok((voxel, cells))
    };
    board.cells = cells_of(result, offset)?.1.into_iter().collect();
    let (mut pieces, mut names) = (Vec::new(), HashSet::default());
    for (offset, id, copies) in parts {
        let (voxel, cells) = cells_of(id, offset)?;
        if cells.iter().any(|(_, spot)| spot.may_be_vacant) {
            return Err(at(voxel.offset)(
                "this shape is a piece, and only the result can have cells that may stay empty"
                    .into(),
            ));
        }
        let mut name =
            if voxel.name.is_empty() { format!("S{}", id + 1) } else { voxel.name.clone() };
        while !names.insert(name.clone()) {
            name.push('\'');
        }
        let shape =
            Shape::new(lattice, cells.into_iter().map(|(cell, spot)| (cell, spot.paint)).collect());
        pieces.push(Piece { name, shape, copies, freedom: Freedom::Free });
    }
    // BurrTools heeds its limit on holes only where their number can vary.
    let has_range = pieces
        .iter()
        .any(|piece| matches!(piece.copies, Copies::Between(least, most) if least < most));
    board.max_vacancies =
        board.max_vacancies.filter(|_| has_range).map(|most| most.min(MAX_CELLS as u32));
    let mut packing = Packing::new(board, pieces)?;
    packing.remark = (problem.is_none() && problems > 1)
        .then(|| format!("this is problem 1 of {problems}; --problem picks another"));
    Ok(packing)
}

impl Puzzle<'_> {
    fn begin(&mut self, path: &[&str], element: &BytesStart, offset: usize) -> Result<(), String> {
        match path {
            ["puzzle"] => {}
            [root] => {
                return Err(format!(
                    "a file of BurrTools holds a `puzzle`, and this holds `{}`",
                    escaped(root.as_bytes())
                ));
            }
            [_, "gridType"] => self.board.lattice = lattice(required(element, "type")?)?,
            [_, "shapes", "voxel"] if self.voxels.len() == MAX_SHAPES => {
                return Err(format!("there are over {MAX_SHAPES} shapes"));
            }
            [_, "shapes", "voxel"] => {
                let name: String = attribute(element, "name")?.unwrap_or_default();
                let plain = |mark: char| {
                    if mark.is_whitespace() || mark.is_control() || ":|".contains(mark) {
                        '_'
                    } else {
                        mark
                    }
                };
                let name = name.trim().chars().take(MAX_NAME_CHARS).map(plain).collect();
                let sides =
                    [required(element, "x")?, required(element, "y")?, required(element, "z")?];
                self.voxels.push(Voxel { offset, name, sides, cells: Cow::default() });
            }
            [_, "problems", "problem", rest @ ..] => {
                self.problems += usize::from(rest.is_empty());
                if self.problems == self.wanted {
                    self.begin_in_problem(rest, element, offset)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn begin_in_problem(
        &mut self,
        path: &[&str],
        element: &BytesStart,
        offset: usize,
    ) -> Result<(), String> {
        match path {
            [] => self.board.max_vacancies = attribute(element, "maxHoles")?,
            ["shapes", "shape"] if self.parts.len() == MAX_PIECES => {
                return Err(format!("there are over {MAX_PIECES} pieces"));
            }
            ["shapes", "shape"] => {
                let count = attribute::<u32>(element, "count")?.map(|count| (count, count));
                let (least, most) = count
                    .or(attribute(element, "min")?.zip(attribute(element, "max")?))
                    .unwrap_or((1, 1));
                if least > most || most as usize > MAX_CELLS {
                    return Err(format!("{least} to {most} is not a number of copies"));
                }
                self.parts.push((offset, required(element, "id")?, Copies::Between(least, most)));
            }
            ["result"] => self.result = Some((offset, required(element, "id")?)),
            ["bitmap", "pair"] => {
                let paint = |name| {
                    required::<Paint>(element, name).map(|from_zero| from_zero.saturating_add(1))
                };
                self.board.matching_paints.insert([paint("piece")?, paint("result")?]);
            }
            _ => {}
        }
        Ok(())
    }
}

fn lattice(number: u32) -> Result<Lattice, String> {
    let grid = match number {
        0 => return Ok(Lattice::Squares),
        1 => return Ok(Lattice::Triangles),
        2 => return Ok(Lattice::Balls),
        3 => "the rhombic grid of tetrahedra",
        4 => "the grid of tetrahedra and octahedra",
        _ => "an unknown grid",
    };
    Err(format!(
        "this puzzle is on {grid} (type {number}); only cubes, triangular prisms and spheres can be read"
    ))
}

fn attribute<T: FromStr>(element: &BytesStart, name: &str) -> Result<Option<T>, String> {
    let invalid =
        || format!("`{}` has a `{name}` that is not valid", escaped(element.name().0.as_bytes()));
    let Some(attribute) = element.try_get_attribute(name).map_err(|_| invalid())? else {
        return Ok(None);
    };
    let text = attribute.normalized_value(XmlVersion::Explicit1_0).map_err(|_| invalid())?;
    text.trim().parse().map(Some).map_err(|_| invalid())
}

fn required<T: FromStr>(element: &BytesStart, name: &str) -> Result<T, String> {
    attribute(element, name)?
        .ok_or_else(|| format!("`{}` lacks its `{name}`", escaped(element.name().0.as_bytes())))
}

impl Voxel<'_> {
    /// There may be `most`. Each is a mark and perhaps a colour's number, and x runs fastest.
    fn cells(&self, lattice: Lattice, most: usize) -> Result<Vec<(Cell, Spot)>, String> {
        let (marks, [width, depth, height]) = (['#', '+', '_'], self.sides.map(u64::from));
        let mut paints = self.cells.split(marks).map(str::trim);
        let (mut cells, count) = (Vec::new(), self.cells.matches(marks).count() as u64);
        if count != width * depth * height || paints.next() != Some("") {
            return Err(format!(
                "this shape does not have the {width}x{depth}x{height} cells that it claims"
            ));
        }
        for ((mark, paint), at) in
            self.cells.matches(marks).zip(paints).zip(0..).filter(|it| it.0.0 != "_")
        {
            let paint = if paint.is_empty() { Ok(0) } else { paint.parse() };
            let paint =
                paint.map_err(|_| "a shape has only `#`, `+`, `_` and the numbers of colours")?;
            let [x, y, z] =
                [at % width, at / width % depth, at / width / depth].map(|it| it as i32);
            let cell = match lattice {
                // Its prisms with an even sum touch the row before.
                Lattice::Triangles => [z, y, x + y + 1],
                Lattice::Balls if (x + y + z) % 2 == 1 => continue,
                Lattice::Balls => Lattice::ball_in([z, x, y]),
                Lattice::Squares | Lattice::Hexagons => [z, y, x],
            };
            cells.push((cell, Spot { letter: None, may_be_vacant: mark == "+", paint }));
            if cells.len() > most {
                return Err(format!("the shapes have over {} cells", 2 * MAX_CELLS));
            }
        }
        lattice.normalize(&mut cells);
        Some(cells).filter(|cells| !cells.is_empty()).ok_or_else(|| "this shape is empty".into())
    }
}

//! `gen`, `sudoku`, `draw` and `verify`.

mod sudoku;

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::value_parser;

use super::files::keep_apart;
use super::source::Source;
use crate::error::{Error, Result};
use crate::input::{Features, Stream, Text, read_text, shown};
use crate::puzzle::draw::Pictures;
use crate::puzzle::generate::packing::Packing;
use crate::puzzle::generate::presets::{DOMINOES, PENTOMINOES, SOMA};
use crate::puzzle::generate::{dominating, langford, queens};
use crate::puzzle::sudoku::{GridReader, Sudoku};
use crate::puzzle::{self, Size, Verified};
use crate::run::{note, plural};

/// How many solutions go on a sheet, unless `--limit` says.
const SHEET: usize = 24;

/// `verify` gives the costs of this many solutions one by one.
const LISTED_COSTS: usize = 20;

const PACKING_HELP: &str = "\
The file has one board and any number of pieces:

  | A comment.
  board                 or `board 6x10`, or `board 3x4x5`, with no drawing;
  ##L#                  `+` is a cell that may stay empty, as all may on `board loose`
  #LL.                  `#` is a cell, `.` a gap, and a piece's name puts it there
  piece L 1:2 one-sided
  #.
  ##
  pieces 5              one of every piece of 5 cells

`grid hexagons` takes a space between marks, and each row shifted by one; `grid triangles`
takes `^` and `v`; `grid balls` also has `board pyramid 4` and `board tetrahedron 4`.
A blank line in a drawing starts the next layer up. After a piece's name may come:

  0, 3, 0:2, any   how many copies to use (default: 1)
  one-sided        it turns, but does not flip over
  fixed            it does neither
  mirrored         a solid piece may also be its mirror image";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write a puzzle as a problem
    #[command(subcommand, subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
    Gen(Puzzle),
    /// Solve sudokus, or count their solutions
    Sudoku(sudoku::Puzzles),
    /// Picture the solutions of a puzzle
    Draw(Draw),
    /// Check solutions against their problem
    Verify(Verify),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Gen(family) => family.run(),
            Self::Sudoku(puzzles) => puzzles.run(),
            Self::Draw(draw) => draw.run(),
            Self::Verify(verify) => verify.run(),
        }
    }
}

#[derive(clap::Subcommand)]
pub enum Puzzle {
    /// N queens on an NxN board, none attacking another
    Queens {
        #[arg(value_parser = value_parser!(u32).range(1..=queens::MAX_QUEENS.into()))]
        n: u32,
    },
    /// Two each of 1 to N in a row, with k others between the two k's
    Langford {
        #[arg(value_parser = value_parser!(u32).range(1..=1000))]
        n: u32,
    },
    /// K queens that occupy or attack every square of an NxN board
    DominatingQueens {
        #[arg(value_parser = value_parser!(i32).range(1..=99))]
        n: i32,
        #[arg(value_parser = value_parser!(u32).range(1..=99 * 99))]
        k: u32,
    },
    /// The twelve pentominoes in a rectangle or a box
    Pentominoes {
        /// MxN or LxMxN
        size: Size,
    },
    /// The seven Soma pieces in a cube
    Soma,
    /// Dominoes that fill a rectangle or a box
    Dominoes {
        /// MxN or LxMxN
        size: Size,
    },
    /// Any board and pieces, drawn in ASCII or saved by BurrTools
    #[command(after_help = PACKING_HELP)]
    Packing {
        /// The drawings, or an .xmpuzzle file [default: standard input]
        file: Option<PathBuf>,
        /// Which problem of an .xmpuzzle file [default: 1]
        #[arg(long, value_name = "N")]
        problem: Option<NonZeroUsize>,
    },
    /// A sudoku from 4x4 to 25x25
    Sudoku {
        /// A file with the grid, in one line or in rows, with any ruling, and with `.`, `0`, `-`,
        /// `x` or nothing for blanks; or the line itself [default: standard input]
        grid: Option<PathBuf>,
        #[command(flatten)]
        variant: sudoku::Variant,
    },
}

impl Puzzle {
    fn run(self) -> Result<()> {
        let out = &mut BufWriter::new(io::stdout().lock());
        match self {
            Self::Queens { n } => queens::write(n, out),
            Self::Langford { n } => langford::write(n, out),
            Self::DominatingQueens { n, k } => {
                dominating::write(Size::new([1, n, n]).map_err(Error::Usage)?, k, out)
            }
            Self::Pentominoes { size } => write_packing(&Packing::preset(PENTOMINOES, size)?, out),
            Self::Soma => write_packing(&Packing::preset(SOMA, "3x3x3")?, out),
            Self::Dominoes { size } => write_packing(&Packing::preset(DOMINOES, size)?, out),
            Self::Packing { file, problem } => {
                keep_apart(&[file.as_deref()], &[])?;
                write_packing(
                    &Packing::parse(&read_text(file.as_deref())?, problem.map(NonZeroUsize::get))?,
                    out,
                )
            }
            Self::Sudoku { grid, variant } => {
                keep_apart(&[grid.as_deref()], &[])?;
                let text = grid_in_argument(grid.as_deref())
                    .map_or_else(|| read_text(grid.as_deref()), Ok)?;
                let rules = variant.rules()?;
                let grid = GridReader::new(Stream::of(&text), rules.side()).only()?;
                let sudoku =
                    Sudoku::new(grid, &rules).map_err(|mistake| mistake.in_file(&text.name))?;
                sudoku.check_clues().map_err(|mistake| mistake.in_file(&text.name))?;
                sudoku.write(out)
            }
        }?;
        Ok(out.flush()?)
    }
}

fn write_packing(packing: &Packing, out: &mut dyn Write) -> io::Result<()> {
    for warning in packing.warnings() {
        note(format_args!("warning: {warning}"));
    }
    packing.write(out)
}

/// A sudoku may stand in the place of its file's name.
fn grid_in_argument(argument: Option<&Path>) -> Option<Text> {
    let is_grid =
        |text: &&str| text.bytes().filter(|mark| b".0123456789-_xX".contains(mark)).count() >= 16;
    let not_a_file = argument.filter(|path| !path.exists() && path.components().count() == 1);
    let grid = not_a_file?.to_str().filter(is_grid)?;
    Some(Text { name: "the grid".into(), bytes: grid.into() })
}

#[derive(clap::Args)]
pub struct Draw {
    /// What `solve` printed, or one of Knuth's programs under `m` [default: standard input]
    solutions: Option<PathBuf>,
    /// Write the pictures to FILE as SVG; `-` is standard output
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Stop after N pictures [default: all, or 24 with --svg]
    #[arg(long, value_name = "N")]
    limit: Option<NonZeroUsize>,
}

impl Draw {
    fn run(self) -> Result<()> {
        let svg = self.svg.as_deref().filter(|path| !is_dash(path));
        keep_apart(&[self.solutions.as_deref()], &[svg])?;
        let mut pictures = Pictures::new(Stream::open(self.solutions.as_deref())?);
        let limit = self.limit.map(NonZeroUsize::get);
        let Some(path) = self.svg else {
            let in_color = io::stdout().is_terminal()
                && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
            return pictures.print(limit.unwrap_or(usize::MAX), in_color, io::stdout().lock());
        };
        let sheet = pictures.sheet(limit.unwrap_or(SHEET))?;
        if is_dash(&path) {
            io::stdout().write_all(sheet.as_bytes())?;
        } else {
            fs::write(&path, sheet).map_err(Error::io(format!("cannot write {}", shown(&path))))?;
            if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
                note(format_args!(
                    "note: --svg writes SVG, although the file is named {}",
                    shown(&path)
                ));
            }
        }
        if limit.is_none() && pictures.has_more()? {
            note(format_args!("note: drew the first {SHEET} solutions; --limit draws more"));
        }
        Ok(())
    }
}

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

#[derive(clap::Args)]
pub struct Verify {
    /// The problem; `-` is standard input
    problem: PathBuf,
    /// What `solve` printed, or one of Knuth's programs under `m` [default: standard input]
    solutions: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

impl Verify {
    fn run(self) -> Result<()> {
        if is_dash(&self.problem) && self.solutions.as_deref().is_none_or(is_dash) {
            return Err(Error::Usage(
                "the problem and the solutions cannot both be standard input".into(),
            ));
        }
        keep_apart(&[Some(&self.problem), self.solutions.as_deref()], &[])?;
        let problem = self.source.read(Some(&self.problem), Features::All)?;
        let Verified { count, costs } =
            puzzle::verify(&problem, &read_text(self.solutions.as_deref())?)?;
        writeln!(io::stdout(), "{count} solution{} verified", plural(count))?;
        if let Some(scale) = &problem.costs {
            let listed: Vec<_> =
                costs.iter().take(LISTED_COSTS).map(|it| scale.spell(it)).collect();
            let mut report = format!("cost{}: {}", plural(count), listed.join(", "));
            if let (Some(least), Some(most), true) =
                (costs.iter().min(), costs.iter().max(), costs.len() > LISTED_COSTS)
            {
                report += &format!(", …; from {} to {}", scale.spell(least), scale.spell(most));
            }
            note(format_args!("{report}"));
        }
        Ok(())
    }
}

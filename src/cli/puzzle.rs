//! `gen`, `draw` and `verify`.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::value_parser;

use super::source::Source;
use crate::error::{Error, Result};
use crate::input::{Features, Text, read_lines, read_text, shown};
use crate::puzzle::draw::Pictures;
use crate::puzzle::generate::packing::Packing;
use crate::puzzle::generate::presets::{DOMINOES, PENTOMINOES, SOMA, packing as preset};
use crate::puzzle::generate::sudoku::Sudoku;
use crate::puzzle::generate::{dominating, langford, queens};
use crate::puzzle::{self, Size};
use crate::run::plural;

/// How many solutions go on a sheet, unless `--limit` says.
const SHEET: usize = 24;

const PACKING_HELP: &str = "\
The file has one board and any number of pieces:

  | A comment.
  board                 or `board 6x10`, or `board 3x4x5`, with no drawing
  ####
  ##.#                  `#` is a cell, and `.` a gap
  piece L 1:2 one-sided
  #.
  ##

A blank line in a drawing starts the next layer up. After a piece's name may come:

  3, 0:2, any   how many copies to use (default: 1)
  one-sided     it turns, but does not flip over
  fixed         it does neither
  mirrored      a solid piece may also be its mirror image";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write a puzzle as a problem
    #[command(subcommand, subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
    Gen(Puzzle),
    /// Picture the solutions of a puzzle
    Draw(Draw),
    /// Check solutions against their problem
    Verify(Verify),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Gen(family) => family.run(),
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
    /// Any board and pieces, drawn in ASCII
    #[command(after_help = PACKING_HELP)]
    Packing {
        /// The drawings [default: standard input]
        file: Option<PathBuf>,
    },
    /// A sudoku from 4x4 to 25x25
    Sudoku {
        /// A file with the grid, in one line or in rows, with `.` or `0` for blanks and any
        /// ruling; or the line itself [default: standard input]
        grid: Option<PathBuf>,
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
            Self::Pentominoes { size } => write_packing(&preset(PENTOMINOES, size)?, out),
            Self::Soma => write_packing(&preset(SOMA, "3x3x3")?, out),
            Self::Dominoes { size } => write_packing(&preset(DOMINOES, size)?, out),
            Self::Packing { file } => {
                write_packing(&Packing::parse(&read_text(file.as_deref())?)?, out)
            }
            Self::Sudoku { grid } => Sudoku::parse(&read_grid(grid.as_deref())?)?.write(out),
        }?;
        Ok(out.flush()?)
    }
}

fn write_packing(packing: &Packing, out: &mut dyn Write) -> io::Result<()> {
    if let Some(misfit) = packing.misfit() {
        writeln!(io::stderr(), "warning: there is no solution, since {misfit}")?;
    }
    packing.write(out)
}

fn read_grid(argument: Option<&Path>) -> Result<Text> {
    let is_grid =
        |text: &&str| text.bytes().filter(|mark| b".0123456789".contains(mark)).count() >= 16;
    let not_a_file = argument.filter(|path| !path.exists() && path.components().count() == 1);
    match not_a_file.and_then(Path::to_str).filter(is_grid) {
        Some(grid) => Ok(Text { name: "the grid".into(), bytes: grid.into() }),
        None => read_text(argument),
    }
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
        let (name, source) = read_lines(self.solutions.as_deref())?;
        let mut pictures = Pictures::new(source, &name);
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
        }
        if limit.is_none() && pictures.has_more()? {
            writeln!(io::stderr(), "note: drew the first {SHEET} solutions; --limit draws more")?;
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
        let problem = self.source.read(Some(&self.problem), Features::All)?;
        let count = puzzle::verify(&problem, &read_text(self.solutions.as_deref())?)?;
        Ok(writeln!(io::stdout(), "{count} solution{} verified", plural(count))?)
    }
}

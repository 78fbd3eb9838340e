//! The arguments of `obdd`.

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::error::{Error, Result};
use crate::input::{self, Features};
use crate::obdd::{Diagram, Shape, print};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Count symmetric knight's tours, or a file's exact covers, with a decision diagram
    Obdd {
        /// Rows and columns, both even
        #[arg(long, value_name = "MxN", default_value = "8x8")]
        board: Shape,
        /// m<N> shows every Nth tour (100000; m0 shows none), v1 traces the diagram's
        /// construction, and a FILE or - is counted in place of the board
        #[arg(value_name = "FLAG|FILE")]
        words: Vec<OsString>,
    },
}

impl Command {
    pub fn run(self) -> Result<()> {
        let Self::Obdd { board, words } = self;
        let number =
            |word: &OsString, letter| word.to_str()?.strip_prefix(letter)?.parse::<u64>().ok();
        let flag = |letter| words.iter().find_map(|word| number(word, letter));
        let files = words.iter().filter(|word| number(word, 'm').or(number(word, 'v')).is_none());
        let out = &mut BufWriter::new(io::stdout().lock());
        match files.map(Path::new).collect::<Vec<_>>()[..] {
            [] => {
                let tours = print::prepare(board, flag('v').unwrap_or(0) != 0, out)?;
                print::totals(print::search(&tours, flag('m').unwrap_or(100_000), out)?, out)?;
            }
            [file] => {
                let input = input::read(Some(file), None, Features::Plain)?;
                if let Some(note) = &input.note {
                    writeln!(io::stderr(), "{note}")?;
                }
                print::covers(&Diagram::of(&input.problem)?, out)?;
            }
            _ => return Err(Error::Usage("obdd takes one file at most".into())),
        }
        Ok(out.flush()?)
    }
}

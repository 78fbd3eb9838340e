//! Where a command's problem comes from.

use std::path::Path;

use crate::error::Result;
use crate::input::{self, Features, Format, Request};
use crate::knuth::flags::show;
use crate::knuth::wording::Report;
use crate::problem::Problem;
use crate::run::Console;

#[derive(Clone, Copy, clap::Args)]
pub struct Source {
    /// The input's format [default: recognised]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
}

impl Source {
    pub fn read(&self, path: Option<&Path>, features: Features) -> Result<Problem> {
        let problem = read(path, Request { from: self.from, features, is_knuths: false })?;
        let mut console = Console::default();
        Report::new(show::WARNINGS, console.err()).dropped_options(&problem);
        console.flush()?;
        Ok(problem)
    }

    /// For Knuth's programs, whose warnings depend on their flags.
    pub fn read_without_warnings(
        &self,
        path: Option<&Path>,
        features: Features,
    ) -> Result<Problem> {
        read(path, Request { from: self.from, features, is_knuths: true })
    }
}

fn read(path: Option<&Path>, request: Request) -> Result<Problem> {
    let input = input::read(path, request)?;
    if let Some(note) = input.note {
        let mut console = Console::default();
        writeln!(console.err(), "dance: {note}");
        console.flush()?;
    }
    Ok(input.problem)
}

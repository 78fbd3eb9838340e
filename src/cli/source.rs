//! Where a command's problem comes from.

use std::path::Path;

use crate::error::{Error, Result};
use crate::input::{self, Features, Format, Request};
use crate::knuth::flags::show;
use crate::knuth::wording::Report;
use crate::problem::Problem;
use crate::run::Console;

#[derive(Clone, clap::Args)]
pub struct Source {
    /// The input's format, of those in `dance convert --help` [default: recognised]
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    from: Option<Format>,
    /// Columns of a matrix that are covered at most once, by number or by name: `3,4`
    #[arg(long, value_name = "COLUMNS")]
    secondary: Vec<String>,
}

impl Source {
    pub fn read(&self, path: Option<&Path>, features: Features) -> Result<Problem> {
        let problem = self.read_for(path, features, false)?;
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
        self.read_for(path, features, true)
    }

    fn read_for(
        &self,
        path: Option<&Path>,
        features: Features,
        is_knuths: bool,
    ) -> Result<Problem> {
        let Self { from, ref secondary } = *self;
        if !secondary.is_empty() && from.is_some_and(|format| !format.has_columns()) {
            return Err(Error::Usage("--secondary is only for the columns of a matrix".into()));
        }
        let input = input::read(path, Request { from, secondary, features, is_knuths })?;
        let mut console = Console::default();
        input.notes.iter().for_each(|note| writeln!(console.err(), "dance: {note}"));
        console.flush()?;
        Ok(input.problem)
    }
}

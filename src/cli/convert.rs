//! `convert`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::choices::Choices;
use super::files;
use super::source::Source;
use crate::error::Result;
use crate::problem::Features;
use crate::problem::export::{self, Aim, Objective, Target};
use crate::run::note;

#[derive(clap::Args)]
#[command(mut_arg("from", |it| it.hide_possible_values(false).help("The input's format [default: recognised]")))]
pub struct Convert {
    /// The format to write
    #[arg(long, value_name = "FORMAT")]
    to: Target,
    /// The problem [default: standard input]
    file: Option<PathBuf>,
    /// Ask for the least cost; with no costs given, the fewest options [default: if there are costs]
    #[arg(long)]
    cheapest: bool,
    /// Ask for the greatest; with no costs given, the most options [default: if there are profits]
    #[arg(long, conflicts_with = "cheapest")]
    maximize: bool,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    choices: Choices,
}

impl Convert {
    pub fn run(self) -> Result<()> {
        files::keep_apart(&[self.file.as_deref()], &[])?;
        let problem =
            self.choices.stated(&self.source.read(self.file.as_deref(), Features::All)?)?;
        let objective = Objective::stated(&problem, Aim::asked(self.cheapest, self.maximize));
        let mut out = BufWriter::new(io::stdout().lock());
        let notes = export::write(self.to, &problem, objective.as_ref(), &mut out)?;
        notes.iter().for_each(|remark| note(format_args!("dance: {remark}")));
        Ok(out.flush()?)
    }
}

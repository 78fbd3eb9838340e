//! `merge`: the answer of a whole run, from the results of its shards.

use std::path::PathBuf;

use super::knuth::Extras;
use super::task::Task;
use super::{count, files, obdd, question};
use crate::error::{Error, Result};
use crate::input::read_text;
use crate::run::{Console, Run, Shards};

#[derive(clap::Args)]
pub struct Merge {
    /// What each run with `--shard` printed; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    extras: Extras,
}

impl Merge {
    pub fn run(self) -> Result<()> {
        let (mut shards, console) = (Shards::default(), &mut Console::raw());
        let inputs = Vec::from_iter(self.files.iter().map(|file| Some(&**file)));
        files::keep_apart(&inputs, &[self.extras.plot.as_deref()])?;
        for file in &self.files {
            let text = read_text(Some(file))?;
            shards.read(&text.name, &text.bytes)?;
        }
        let seconds = self.extras.json.then(|| shards.seconds());
        match shards.task()? {
            Task::Dlx { warnings, summary } => {
                let outcome = summary.outcome(shards.totals()?, None);
                console.err().0.extend(warnings);
                summary.opening(console.err());
                console.err().0.extend(&outcome.closing.0);
                let statistics = outcome.statistics(summary.variant.name, shards.seconds());
                self.extras.conclude(statistics, summary.variant.edition, &outcome, console)
            }
            _ if self.extras.plot.is_some() => {
                Err(Error::Usage("only the DLX programs have a profile to plot".into()))
            }
            Task::Obdd { heading, .. } => {
                let run = Run { totals: shards.totals()?, ..Run::default() };
                write!(console.out(), "{heading}");
                obdd::conclude(&run, seconds, console)
            }
            Task::Count { limit, .. } => {
                let mut run = Run { totals: shards.totals()?, ..Run::default() };
                count::print_count(&mut run, limit.as_ref(), true, console);
                seconds.inspect(|&it| console.json(&question::statistics("count", &run, it)));
                question::conclude(&run, console)
            }
        }
    }
}

//! Times the built binary as a process, beside Knuth's own programs, and prints Markdown tables.

mod job;
mod sections;
mod table;

use std::path::{Path, PathBuf};

use clap::{Parser, ValueEnum};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// The ports against their originals, on every file that they take
    Faithful,
    /// `count` against the rival that cases.tsv names for each file
    Count,
    /// `dlx1` on the book's problems, to the end
    Book,
    /// Two threads against two processes
    Threads,
}

#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Bench {
    /// The tables to print [default: all]
    sections: Vec<Section>,
    /// The folder of .dlx files [default: ../shared/bench, or else examples]
    #[arg(long, env = "FILES")]
    files: Option<PathBuf>,
    /// The folder of Knuth's compiled programs [default: time ours alone]
    #[arg(long, env = "PEERS")]
    peers: Option<PathBuf>,
    /// Report the best of so many runs, or of fewer once they have taken ten seconds
    #[arg(long, default_value_t = 5)]
    runs: u32,
    /// Where `faithful` stops each search
    #[arg(long, default_value_t = 700_000_000)]
    mems: u64,
    /// Given by `cargo bench`, and not by `cargo test`.
    #[arg(long, hide = true)]
    bench: bool,
}

impl Bench {
    fn folder(&self) -> &Path {
        let shared = Path::new("../shared/bench");
        self.files.as_deref().unwrap_or(if shared.is_dir() { shared } else { "examples".as_ref() })
    }

    fn problems(&self) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for entry in self.folder().read_dir()? {
            files.push(entry?.path());
        }
        files.retain(|file| file.extension().is_some_and(|extension| extension == "dlx"));
        files.sort();
        Ok(files)
    }
}

fn main() -> Result {
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let bench = Bench::parse();
    let sections = match &bench.sections[..] {
        [] => Section::value_variants(),
        chosen => chosen,
    };
    sections.iter().try_for_each(|section| match section {
        Section::Faithful => bench.faithful(),
        Section::Count => bench.count(),
        Section::Book => bench.book(),
        Section::Threads => bench.threads(),
    })
}

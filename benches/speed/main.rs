//! Times the built binary as a process, beside its rivals, and prints Markdown tables.
//!
//! Every answer is checked. A wrong one takes the place of its row, and fails the benchmark.

mod answers;
mod cases;
mod job;
mod ports;
mod reasons;
mod sudoku;
mod table;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Parser, ValueEnum};

use job::Job;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// The ports against their originals, on every file that they take
    Faithful,
    /// `dlx1` on the book's problems, to the end
    Book,
    /// `count` against the rival that cases.tsv names for each file
    Count,
    /// `count` on each file with its items and options shuffled, against the file as it is
    Shuffled,
    /// Problems that are hard, or are written in an unlucky way
    Cliffs,
    /// `solve --cheapest` against HiGHS and DLX5
    Costs,
    /// Planners' problems against HiGHS and CP-SAT
    Planning,
    /// `solve --proof` against `solve`, and the checker's time; needs `veripb` on the path
    Proofs,
    /// `explain` against `solve`
    Conflicts,
    /// `count --distinct` and `sample` against `count`
    Questions,
    /// `count --by option` against `count`
    Tallies,
    /// `count --distinct` with a large group
    Designs,
    /// `sudoku` on a collection, against a loop of `gen sudoku | solve` and tdoku
    Sudoku,
    /// Two threads against two processes
    Threads,
}

#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Bench {
    /// The tables to print [default: all]
    sections: Vec<Section>,
    /// Only the problems whose names contain one of these
    #[arg(long, value_delimiter = ',', value_name = "WORD,...")]
    only: Vec<String>,
    /// None of the problems whose names contain one of these
    #[arg(long, value_delimiter = ',', value_name = "WORD,...")]
    skip: Vec<String>,
    /// Only these of Knuth's programs, in `faithful`
    #[arg(long, value_delimiter = ',', value_name = "NAME,...")]
    programs: Vec<String>,
    /// The folder of .dlx files [default: ../shared/bench, or else examples]
    #[arg(long, env = "FILES")]
    files: Option<PathBuf>,
    /// The folder of Knuth's compiled programs, kissat and tdoku [default: time ours alone]
    #[arg(long, env = "PEERS")]
    peers: Option<PathBuf>,
    /// A Python for the rivals.py beside the folder of files, with python-sat, ortools and highspy
    #[arg(long, env = "PYTHON")]
    python: Option<PathBuf>,
    /// Another build of dance, such as the last release, as a further rival
    #[arg(long, env = "BASELINE")]
    baseline: Option<PathBuf>,
    /// The build of dance to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_dance"), hide_default_value = true)]
    dance: PathBuf,
    /// Report the best of this many runs; what takes over a second is run once
    #[arg(long, default_value_t = 5)]
    runs: u32,
    /// Stop any run after this many seconds
    #[arg(long, default_value = "240", value_parser = |text: &str| text.parse().map(Duration::from_secs))]
    cap: Duration,
    /// Take the slow rivals' times from the last benchmark with the same cap
    #[arg(long)]
    reuse: bool,
    /// Where `faithful` stops each search
    #[arg(long, default_value_t = 700_000_000)]
    mems: u64,
    /// For the shuffles and the sudokus
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Given by `cargo bench`, and not by `cargo test`.
    #[arg(long, hide = true)]
    bench: bool,
    #[arg(skip)]
    failures: Cell<u32>,
}

impl Bench {
    fn dance(&self, arguments: &str) -> Job {
        Job::new(&self.dance, arguments)
    }

    fn peer(&self, program: &str, arguments: &str) -> Option<Job> {
        let job = Job::new(&self.peers.as_ref()?.join(program), arguments);
        // DLX6 writes a whole diagram.
        Some(Job { discards_output: program == "dlx6", ..job })
    }
}

/// A file that lasts from one benchmark to the next.
fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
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
        Section::Book => bench.book(),
        Section::Count => bench.count(),
        Section::Shuffled => bench.shuffled(),
        Section::Cliffs => bench.cliffs(),
        Section::Costs => bench.costs(),
        Section::Planning => bench.planning(),
        Section::Proofs => bench.proofs(),
        Section::Conflicts => bench.conflicts(),
        Section::Questions => bench.questions(),
        Section::Tallies => bench.tallies(),
        Section::Designs => bench.designs(),
        Section::Sudoku => bench.sudoku(),
        Section::Threads => bench.threads(),
    })?;
    match bench.failures.get() {
        0 => Ok(()),
        failures => Err(format!("{failures} rows have no right answer").into()),
    }
}

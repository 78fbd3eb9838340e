//! Arguments to a call.

mod obdd;
mod puzzle;

use clap::{Parser, Subcommand};

use crate::error::Result;

#[derive(Parser)]
#[command(name = "dance", version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Obdd(obdd::Command),
    #[command(flatten)]
    Puzzle(puzzle::Command),
}

pub fn run() -> Result<()> {
    match Cli::parse().command {
        Command::Obdd(command) => command.run(),
        Command::Puzzle(command) => command.run(),
    }
}

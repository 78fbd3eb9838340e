//! Knuth's exact-cover solvers, exact to the mem, and a faster engine for the answer alone.

mod bits;
mod cli;
mod error;
mod fast;
mod input;
mod knuth;
mod problem;
mod puzzle;
mod run;
#[cfg(test)]
mod testing;

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    match run::memory::guard(cli::run) {
        Err(error) if !error.is_closed_pipe() => {
            // With standard error gone too, the status is all that is left to say.
            let _ = writeln!(io::stderr(), "dance: {error}");
            ExitCode::from(error.exit_status())
        }
        _ => ExitCode::SUCCESS,
    }
}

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

use std::process::ExitCode;

#[allow(unsafe_code)]
fn main() -> ExitCode {
    // SAFETY: no thread has been started yet.
    unsafe { fast::ignore_cadical_variables() };
    let status = match run::memory::guard(cli::run).and_then(|()| run::check_standard_error()) {
        Err(error) if !error.is_closed_pipe() => {
            run::note(format_args!("dance: {error}"));
            error.exit_status()
        }
        _ => 0,
    };
    run::signals::raise_again();
    status.into()
}

//! The binary, as a user runs it.

mod answers;
mod cheapest;
mod choices;
mod distinct;
mod grids;
mod input;
mod knuth;
mod long_runs;
#[cfg(unix)]
mod modelling;
mod obdd;
mod puzzles;
mod reasons;
mod run;
mod sample;
mod sudoku;

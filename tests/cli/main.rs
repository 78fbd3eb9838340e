//! The binary, as a user runs it.

mod answers;
mod cheapest;
mod distinct;
mod input;
mod knuth;
mod long_runs;
mod obdd;
mod puzzles;
mod run;
mod sample;
mod sudoku;

//! Queens that between them occupy or attack every square.

use std::io::{self, Write};

use super::{bounded, write_items};
use crate::puzzle::cell::{Cell, Size};

/// The item that counts the queens.
pub const QUEEN: &str = "#";

/// A queen reaches her own square too.
pub fn reaches([_, rank, file]: Cell, [_, other_rank, other_file]: Cell) -> bool {
    let (ranks, files) = (rank.abs_diff(other_rank), file.abs_diff(other_file));
    ranks == 0 || files == 0 || ranks == files
}

pub fn write(board: Size, queens: u32, out: &mut dyn Write) -> io::Result<()> {
    let squares: Vec<_> = board.cells().map(|square| (square, board.name(square))).collect();
    let mut items: Vec<_> = squares.iter().map(|(_, name)| bounded(name, 1, queens)).collect();
    items.push(bounded(QUEEN, queens, queens));

    writeln!(out, "| {queens} queens dominate {board}: an option is a queen and all she reaches")?;
    write_items(out, &items, &[])?;
    for queen in board.cells() {
        write!(out, "{QUEEN}")?;
        for (_, name) in squares.iter().filter(|&&(square, _)| reaches(queen, square)) {
            write!(out, " {name}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

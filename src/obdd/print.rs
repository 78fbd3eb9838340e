//! A run of the program, stage by stage, in Knuth's wording.

use std::io::Write;
use std::num::NonZeroU128;

use super::tours::Tour;
use super::{Board, Diagram, Shape, Tally, Tours};
use crate::error::Result;

pub fn covers(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    let (count, size) = (diagram.count()?, diagram.size());
    Ok(writeln!(out, "Total solutions {count} in OBDD of size {size}.")?)
}

/// Builds and describes the diagram of a board's matchings, ready for the search.
pub fn prepare(shape: Shape, verbose: bool, out: &mut impl Write) -> Result<Tours> {
    let board = Board::new(shape)?;
    if verbose {
        for (number, &edge) in board.edges.iter().enumerate() {
            writeln!(out, "{number}: {}", board.spell(edge, "--"))?;
        }
    }
    let diagram = Diagram::traced(&board.matchings()?, |item, unreduced, reduced| {
        // The original starts from the black cells' diagram, and so reports only the red ones.
        if verbose && item.index() >= board.blacks() {
            writeln!(out, " ... unreduced size {unreduced}, reduced {reduced}")?;
        }
        Ok(())
    })?;
    covers(&diagram, out)?;
    writeln!(out, "(I removed {} null right branches.)", diagram.null_branches())?;
    out.flush()?;
    Tours::new(board, &diagram)
}

/// Searches the pieces in order, and shows one tour in every `interval`, or for 0 none.
pub fn search(tours: &Tours, interval: u64, out: &mut impl Write) -> Result<Tally> {
    let mut searcher = tours.searcher()?;
    let mut tally = Tally::default();
    let labels = Vec::from_iter(
        tours.board.edges.iter().map(|&edge| format!(" {}", tours.board.spell(edge, "-"))),
    );
    for piece in 0..tours.piece_count() {
        tally += match NonZeroU128::new(interval.into()) {
            None => searcher.count_piece(piece),
            Some(interval) => searcher.sample_piece(piece, tally.solutions, interval, |tour| {
                write_tour(tours, &labels, tour, out)
            })?,
        };
        out.flush()?;
    }
    Ok(tally)
}

/// Leaves out the first and last edge of each matching, as the original does.
fn write_tour(tours: &Tours, labels: &[String], tour: Tour, out: &mut impl Write) -> Result<()> {
    write!(out, "{}:", tour.number)?;
    for matching in tour.matchings {
        for edge in tours.matchings.edges(matching).take(tours.board.blacks() - 1).skip(1) {
            out.write_all(labels[edge].as_bytes())?;
        }
    }
    Ok(writeln!(out)?)
}

pub fn totals(tally: Tally, out: &mut impl Write) -> Result<()> {
    let Tally { solutions, pseudo_solutions, .. } = tally;
    Ok(writeln!(out, "Total {solutions} solutions and {pseudo_solutions} pseudo-solutions.")?)
}

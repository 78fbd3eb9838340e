//! A run of the program, stage by stage, in Knuth's wording.

use std::num::NonZeroU128;

use num_bigint::BigUint;

use super::diagram::Growth;
use super::tours::Tour;
use super::{Board, Diagram, Dimensions, TourCounts, Tours};
use crate::error::Result;
use crate::run::job::Job;
use crate::run::{Buffer, Console, Halt, Stop};

pub fn covers(diagram: &Diagram, out: &mut Buffer) -> Result<BigUint> {
    let (count, size) = (diagram.count()?, diagram.size());
    writeln!(out, "Total solutions {count} in OBDD of size {size}.");
    Ok(count)
}

/// Builds and describes the diagram of a board's matchings, ready for the search.
pub fn prepare(
    dimensions: Dimensions,
    verbose: bool,
    halt: &Halt,
    mut watch: impl FnMut(Growth),
    out: &mut Buffer,
) -> Result<Tours> {
    let board = Board::new(dimensions)?;
    if verbose {
        for (number, &edge) in board.edges.iter().enumerate() {
            writeln!(out, "{number}: {}", board.spell(edge, "--"));
        }
    }
    let diagram = Diagram::in_order(&board.matchings()?, halt, |growth| {
        let Growth { item, unreduced, size, .. } = growth;
        watch(growth);
        // The original starts from the black cells' diagram, and so reports only the red ones.
        if verbose && item.index() >= board.blacks() {
            writeln!(out, " ... unreduced size {unreduced}, reduced {size}");
        }
    })?;
    covers(&diagram, out)?;
    writeln!(out, "(I removed {} null right branches.)", diagram.null_branches());
    Tours::new(board, &diagram)
}

/// Searches the pieces in order, and shows one tour in every `interval`, or for 0 none.
pub fn search(
    tours: &Tours,
    interval: u64,
    halt: &Halt,
    console: &mut Console,
) -> Result<(TourCounts, Option<Stop>)> {
    let mut counts = TourCounts::default();
    let label = |&edge| format!(" {}", tours.board.spell(edge, "-"));
    let labels = Vec::from_iter(tours.board.edges.iter().map(label));
    for piece in 0..tours.piece_count() {
        console.progress.show(piece as f64 / tours.piece_count() as f64);
        let show = |tour| write_tour(tours, &labels, tour, console.out());
        counts += &match NonZeroU128::new(interval.into()) {
            None => tours.count_piece(piece, halt),
            Some(interval) => tours.sample_piece(piece, halt, counts.solutions, interval, show)?,
        };
        if !console.send() {
            console.flush()?;
        } else if let Err(stop) = halt.check() {
            return Ok((counts, Some(stop)));
        }
    }
    Ok((counts, None))
}

/// Leaves out the first and last edge of each matching, as the original does.
fn write_tour(tours: &Tours, labels: &[String], tour: Tour, out: &mut Buffer) {
    write!(out, "{}:", tour.number);
    for matching in tour.matchings {
        for edge in tours.matchings.edges(matching).take(tours.board.blacks() - 1).skip(1) {
            out.0.extend(labels[edge].as_bytes());
        }
    }
    writeln!(out);
}

pub fn totals(counts: TourCounts, out: &mut Buffer) {
    let TourCounts { solutions, pseudo_solutions, .. } = counts;
    writeln!(out, "Total {solutions} solutions and {pseudo_solutions} pseudo-solutions.");
}

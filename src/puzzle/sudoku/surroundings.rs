//! What stands around the cells of a sudoku, and bears on them: a map of its regions, the sections of
//! a saved game, a web address, and the ruling of its boxes.

use std::borrow::Cow;

use super::line::{MAX_SIDE, is_ruling, side_of};
use super::regions::Regions;

/// In a saved game, these sections only repeat the puzzle with the player's work.
const PLAYERS_SECTIONS: [&str; 5] = ["state", "pencilmarks", "colours", "colors", "solution"];
/// What may part boxes within a row, the boldest first.
const WALLS: [&[&str]; 3] = [&["║", "┃", "‖", "||"], &["|", "│", "!", ":"], &["  ", "\t\t"]];
const MAP_ADVICE: &str =
    "this is a map of regions: put it on its puzzle's line, or give it with --regions";

#[derive(Default)]
pub struct Surroundings {
    has_puzzle_section: bool,
    is_in_players_section: bool,
    /// The symbols of the last few lines, which have the same number of them.
    recent: Vec<Vec<char>>,
}

impl Surroundings {
    /// The part of a line that may hold cells, and any map of regions beside it.
    pub fn strip<'a>(
        &mut self,
        line: &'a str,
    ) -> Result<(Cow<'a, str>, Option<Regions>), &'static str> {
        let heading = line.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        if let Some(heading) =
            heading.filter(|it| it.chars().all(char::is_alphabetic)).map(str::to_lowercase)
        {
            self.has_puzzle_section |= heading == "puzzle";
            self.is_in_players_section =
                self.has_puzzle_section && PLAYERS_SECTIONS.contains(&&*heading);
        }
        if self.is_in_players_section {
            return Ok((Cow::default(), None));
        }
        if line.trim_start().starts_with(['#', '%']) {
            return Ok((line.into(), None));
        }
        let line = without_addresses(line)?;
        self.follow_rows(&line)?;
        let fields = || line.split(is_ruling).filter(|field| field.len() >= 16);
        let is_map = |field: &&str| field.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let map = fields()
            .filter(is_map)
            .find_map(|field| Some((field, Regions::recognized(&Vec::from_iter(field.chars()))?)));
        match map {
            None => Ok((line, None)),
            Some((map, _)) if fields().filter(|field| field.len() == map.len()).count() < 2 => {
                Err(MAP_ADVICE)
            }
            Some((map, regions)) => Ok((line.replacen(map, "", 1).into(), Some(regions))),
        }
    }

    /// Fails at the last row of a map, which may be in letters beside the rows of its puzzle.
    fn follow_rows(&mut self, line: &str) -> Result<(), &'static str> {
        let letters = line.chars().filter(|mark| mark.is_alphabetic() && !"xX".contains(*mark));
        let mut symbols = Vec::from_iter(letters.take(MAX_SIDE + 1));
        if symbols.len() < 4 {
            symbols = line.chars().filter(char::is_ascii_alphanumeric).take(MAX_SIDE + 1).collect();
        }
        if symbols.is_empty() {
            return Ok(());
        }
        let side = symbols.len();
        self.recent.retain(|row| row.len() == side && side <= MAX_SIDE);
        self.recent.push(symbols);
        self.recent.drain(..self.recent.len().saturating_sub(side));
        let is_map =
            self.recent.len() == side && Regions::recognized(&self.recent.concat()).is_some();
        if is_map { Err(MAP_ADVICE) } else { Ok(()) }
    }
}

/// An address gives way to the puzzle in it, unless the line has a puzzle anyway.
fn without_addresses(line: &str) -> Result<Cow<'_, str>, &'static str> {
    let is_address = |word: &&str| word.contains("://") || word.starts_with("www.");
    let words = || line.split(|mark: char| mark.is_whitespace() || ",;\"".contains(mark));
    let Some(address) = line.contains(['/', 'w']).then(|| words().find(is_address)).flatten()
    else {
        return Ok(line.into());
    };
    let is_cell = |mark: char| mark.is_ascii_digit() || "._-*".contains(mark);
    let is_grid =
        |part: &&str| part.len() >= 36 && side_of(part.len()).is_some() || part.len() == 729;
    let rest = line.replacen(address, "", 1);
    let runs = || address.split(|mark| !is_cell(mark));
    let parts = address.split(['/', '?', '&', '=', '#', ':']).filter(|part| part.contains(is_cell));
    match runs().find(is_grid).or_else(|| parts.filter(is_grid).find(|part| part.len() > 81)) {
        _ if rest.split(is_ruling).any(|field| is_grid(&field)) => Ok(rest.into()),
        Some(puzzle) => Ok(line.replacen(address, puzzle, 1).into()),
        None if runs().any(|run| run.len() > 60) => {
            Err("this address seems to hold a puzzle, but not as 81 cells; copy them out of it")
        }
        None => Ok(rest.into()),
    }
}

/// How many of a row's cells stand between two walls, if its ruling parts them evenly.
pub fn box_width(line: &str, cells: usize) -> Option<usize> {
    (cells <= MAX_SIDE).then_some(())?;
    let count = |walls: &[&str]| {
        let parted =
            walls.iter().fold(line.trim().to_owned(), |line, wall| line.replace(wall, "\n"));
        let lengths =
            parted.split('\n').map(|part| part.chars().filter(|&mark| !is_ruling(mark)).count());
        Some(lengths.filter(|&length| length > 0).count()).filter(|&parts| parts > 1)
    };
    let parts = WALLS.into_iter().chain([&[" "][..]]).find_map(count)?;
    (parts < cells && cells.is_multiple_of(parts)).then_some(cells / parts)
}
